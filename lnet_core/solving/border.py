"""Where the outline runs over the panels of a net."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..halfedge import HalfEdgeMesh
from ..reference.outline import Outline


def corners_by_outline(faces: HalfEdgeMesh, inside: Bools, rings: int = 0) -> Ints:
    """Those at the spheres of the faces that the outline crosses, and of so many rings around them.

    inside: (n,) whether each sphere's foot lies within the outline.
    """
    is_crossed = faces.faces_at(inside) & faces.faces_at(~inside)
    return np.flatnonzero(faces.widened(faces.vertices_of(is_crossed), rings)[faces.vertex])


def crossings(
    faces: HalfEdgeMesh, inside: Bools, outline: Outline, points: Floats, normals: Floats
) -> tuple[Ints, Floats]:
    """The corners (m, 2) at the ends of the lines and arcs that cross the outline, and their weights (m, 2) there.

    points, normals: (corners, 3) of the panels.
    """
    near = corners_by_outline(faces, inside)
    near = near[faces.twin[near] >= 0]
    distances = np.full(len(faces.vertex), np.nan)
    distances[near] = outline.signed_distances(points[near], normals[near])[0]
    lines = np.stack([near, faces.next[near]], axis=1)[near < faces.twin[near]]
    arcs = np.stack([near, faces.next[faces.twin[near]]], axis=1)
    ends = np.concatenate([lines, arcs])
    ends = ends[distances[ends[:, 0]] * distances[ends[:, 1]] < 0]
    gaps = np.abs(distances[ends])
    return ends, gaps[:, ::-1] / gaps.sum(axis=1, keepdims=True)
