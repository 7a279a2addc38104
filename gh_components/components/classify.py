from __future__ import annotations

from typing import Any

import numpy as np

from lnet_core import Congruence
from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.laguerre import CLASSES, ContactElements, in_space, tangents_at
from lnet_core.lengths import parse_length
from lnet_core.reference.shapes import patches_of
from lnet_core.surface import Frames

from ..canvas import Canvas
from ..exchange import Archived, archived_mesh
from ..settings import shapes_of, word
from ..spec import COLOUR, LINE, MESH, STUDY, TEXT, Input, Kind, Output, Results, component

_COLOURS = np.array([(208, 70, 60), (240, 200, 90), (86, 140, 205), (240, 240, 240)])
_VERTICES = 4000
"""About so many carry the colours of one shape: enough for smooth borders between the classes, and quick to draw."""
_EDGES_BETWEEN_CROSSES = 4
"""Keeps the crosses clear of each other."""


@component(
    "Classify",
    STUDY,
    Input(
        "surface",
        Kind("Brep, mesh, SubD or congruence"),
        "Any surface, including saddles, or a congruence from Surface+Radius.",
    ),
    Input(
        "radius",
        Kind("length or text"),
        "The sphere radius, positive on a dome's hollow side. 'first' and 'second' use a principal curvature radius, "
        "and 'mid' their mean. If empty, a congruence keeps its radii and a surface gets 0.",
    ),
    Output("mesh", MESH, "The surface, coloured by class."),
    Output("colours", COLOUR, "The legend's colours.", many=True),
    Output("tags", TEXT, "The legend's labels.", many=True),
    Output("asymptotic", LINE, "Pairs of L-asymptotic tangents, where they exist.", many=True),
    Output("characteristic", LINE, "Pairs of L-characteristic tangents, where they exist.", many=True),
)
def classify(canvas: Canvas, surface: Any, radius: Any) -> Results:
    """Shows where a surface with its spheres is L-elliptic, L-parabolic, L-hyperbolic or L-flat."""
    if not isinstance(surface, (Archived, Congruence)):
        raise InputError("The input 'surface' got something else. Wire a surface, or Surface+Radius.")
    radius = _radius_of(radius, canvas)
    shapes = surface.surfaces if isinstance(surface, Congruence) else shapes_of(canvas, [surface], [])
    meshes = []
    vertices = []
    classes = []
    lines: dict[str, list[Any]] = {"asymptotic": [], "characteristic": []}
    for shape in canvas.watched(shapes):
        patches = patches_of(shape)
        spacing = np.sqrt(sum(patch.area for patch in patches) / _VERTICES)
        for patch in patches:
            mesh, frames = patch.triangulate(spacing)
            # A given radius is positive on the side where the patch is mostly hollow.
            side = -1.0 if np.median(frames.k1 + frames.k2) < 0 else 1.0
            frames, elements = _contact_elements(frames.oriented(side), surface, radius)
            meshes.append(mesh)
            vertices.append(frames.points)
            classes.append(elements.classes)

            coarse, frames = patch.triangulate(_EDGES_BETWEEN_CROSSES * spacing)
            if coarse.is_inner.any():
                frames, elements = _contact_elements(frames[coarse.is_inner].oriented(side), surface, radius)
                lines["asymptotic"] += _crosses(frames, elements.asymptotic_angles, spacing).tolist()
                lines["characteristic"] += _crosses(frames, elements.characteristic_angles, spacing).tolist()
    triangles = HalfEdgeMesh.joined(meshes).vertex.reshape(-1, 3)
    coloured = archived_mesh(np.concatenate(vertices), triangles, colours=_COLOURS[np.concatenate(classes)])
    return {"mesh": coloured, "colours": _COLOURS, "tags": CLASSES, **lines}


def _contact_elements(frames: Frames, surface: Any, radius: Any) -> tuple[Frames, ContactElements]:
    """With the radius that was wired, or else with the congruence's radii and its inward normals."""
    if radius is None and isinstance(surface, Congruence):
        frames, radii = surface.frames_near(frames.points)
        return frames, ContactElements.on(frames, radii)
    return frames, ContactElements.on(frames, radius or 0.0)


def _crosses(frames: Frames, angles: Floats, half_length: float) -> Floats:
    """(lines, 2, 3) the ends of two tangents, at ± the angle from t1, at each frame where the angle is real."""
    arms = half_length * np.stack([in_space(frames, tangents_at(turn * angles)) for turn in (1, -1)], axis=1)
    ends = np.stack([frames.points[:, None] - arms, frames.points[:, None] + arms], axis=2)
    return ends[np.isfinite(angles)].reshape(-1, 2, 3)


def _radius_of(given: Any, canvas: Canvas) -> Any:
    """A panel gives words and lengths alike as text."""
    if not isinstance(given, str):
        return given
    return word(given) if word(given).isalpha() else parse_length(given, canvas.host.units)
