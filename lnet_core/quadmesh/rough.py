"""A user's own mesh, laid onto the regions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Floats, cross, diagonal, dot, norm
from ..congruence import Congruence
from ..errors import InputError
from ..halfedge import HalfEdgeMesh, components
from ..surface.validation import numbers
from .plan import Plan, RegionMesh
from .sizing import MAX_SPHERES

_MOST_TRIANGLES = 2000
"""A mesh with more, and mostly triangles, is a render mesh and no pattern."""
_FARTHEST = 0.2
"""How far a rough mesh may lie from its surface, as a share of the surface's size."""


def checked_vertices(vertices: Any) -> Floats:
    points = numbers(vertices, "mesh's vertices")
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError("The mesh's vertices must be rows of three numbers.")
    return points


def checked_faces(faces: Sequence[Sequence[int]] | HalfEdgeMesh, count: int) -> HalfEdgeMesh:
    try:
        lists = faces.to_lists() if isinstance(faces, HalfEdgeMesh) else [list(face) for face in faces]
    except TypeError:
        raise InputError("The mesh's faces must be lists of vertex indices.") from None
    corners = numbers([vertex for face in lists for vertex in face], "mesh's vertex indices")
    if not 0 < len(lists) <= MAX_SPHERES or min(map(len, lists)) < 3 or corners.ndim != 1:
        raise InputError(f"The mesh needs from 1 to {MAX_SPHERES:,} faces, each of at least three vertices.")
    if ((corners < 0) | (corners >= count) | (corners % 1 != 0)).any():
        raise InputError(f"The mesh has an index out of range: it has {count} vertices, numbered from 0.")
    mesh = HalfEdgeMesh(corners, np.array([len(face) for face in lists]), count)
    if not mesh.is_oriented:
        raise InputError("The mesh is not a consistently oriented manifold. Unify its normals and remove double faces.")
    return mesh


def mean_cell_size(faces: HalfEdgeMesh, points: Floats) -> float:
    return float(np.sqrt(norm(_vector_areas(faces, points)).mean()))


def rough_meshes(
    congruence: Congruence, vertices: Any, faces: Sequence[Sequence[int]] | HalfEdgeMesh
) -> list[RegionMesh]:
    """Each connected part of the mesh, projected onto the region that it lies on."""
    vertices = checked_vertices(vertices)
    mesh = checked_faces(faces, len(vertices))
    if (mesh.sizes == 3).sum() > max(_MOST_TRIANGLES, len(mesh) / 2):
        raise InputError("The mesh is mostly triangles, like a render mesh. Make quads of it with Rhino's QuadRemesh.")
    if not mesh.is_inner.any():
        raise InputError("The mesh has no inner vertex. Weld its faces together, or give a finer mesh.")
    label = components(mesh.vertex, mesh.head, len(vertices))
    parts = [mesh.select(label[mesh.vertex[mesh.starts]] == own) for own in np.unique(label[mesh.is_inner])]
    return [_projected(congruence, part, vertices[kept]) for part, kept in parts]


def _projected(congruence: Congruence, faces: HalfEdgeMesh, points: Floats) -> RegionMesh:
    gaps = [reference.distances(points).mean() for reference in congruence.references]
    index = int(np.argmin(gaps))
    if gaps[index] > _FARTHEST * diagonal(congruence.references[index].mesh.points):
        raise InputError(f"The mesh lies about {gaps[index]:.3g} from the surface. Check its units and position.")
    frames = congruence.references[index].closest(points).frames
    areas = _vector_areas(faces, frames.points)
    if norm(areas).min() <= 0 or faces.valence[faces.is_inner].min() < 3:
        raise InputError("The mesh has faces of no area, or inner vertices with only two edges. Remove them.")
    faces_inward = dot(areas, faces.means(frames.normals)).sum() > 0
    spacing = mean_cell_size(faces, frames.points)
    plan = Plan(index, congruence.regions[index], spacing, spacing**-2, rolls_saddles=congruence.rule.rolls_saddles)
    return RegionMesh(plan, plan.radius_field(congruence, None), faces.reversed() if faces_inward else faces, frames)


def _vector_areas(faces: HalfEdgeMesh, points: Floats) -> Floats:
    """(faces, 3)"""
    spokes = points[faces.vertex] - faces.means(points)[faces.face]
    return faces.sums(cross(spokes, spokes[faces.next])) / 2
