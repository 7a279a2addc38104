"""The paper's two initializations."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Floats, dot
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net.start import Start
from ..quadmesh.piece import Piece
from ..surface import Frames
from ..surface.region_mesh import RegionMesh


def start_on(piece: Piece, rule: RadiusRule, at_vertices: str = "planes") -> Start:
    """Tangent planes at the mesh's vertices and tangent spheres amid its faces, or the other way round."""
    ground, mesh = piece.ground, piece.faces
    middles, inside = ground.feet(mesh.means(piece.frames.points), piece.frames.uv[mesh.vertex[mesh.starts]])
    if at_vertices == "spheres":
        (feet, inside), faces, touching = ground.feet(piece.frames.points, piece.frames.uv), mesh, middles
    else:
        faces, kept = mesh.dual().select(np.ones(mesh.is_inner.sum(), bool))
        feet, inside, touching = middles[kept], inside[kept], piece.frames[mesh.is_inner]
    if not inside.any():
        raise NoValidNetError("the region is smaller than a panel")
    planes = np.column_stack([touching.normals, -dot(touching.normals, touching.points)])
    hold = rule.moulds is not None or ground.region.is_faceted
    start = Start(faces, np.empty(0), planes, feet, inside, ground.project, hold)
    return with_radii(start, ground, rule, 1.0)


def with_radii(start: Start, ground: RegionMesh, rule: RadiusRule, shares: Floats | float) -> Start:
    """The start with spheres of the prescribed radii, each lowered to its share."""
    radii_at = partial(rule.at, ground, shares=shares)
    return replace(start, spheres=_tangent_spheres(start.feet, radii_at(start.feet)), radii_at=radii_at)


def _tangent_spheres(feet: Frames, radii: Floats) -> Floats:
    return np.column_stack([feet.points + radii[:, None] * feet.normals, radii])
