"""The background mesh of a region: the triangles on which its directions and its map are computed."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats, dot, norm
from ..halfedge import HalfEdgeMesh
from ..surface import Frames
from .regions import Region
from .triangulation import Triangulation

_GREATEST_TURN = 0.3
"""Radians by which the normal may turn along an edge. Cells shrink where it turns faster, and so must triangles."""
_HIDDEN_TURN = 0.02
"""Radians along an edge that the curvature at its ends may fail to explain. More is a ridge or a jump between them."""
_REFINEMENTS = 2
"""Cells shrink to no less than about a quarter of their usual size."""

# The triangles into which a triangle is split, for each set of split edges. 0 to 2 are its corners, and 3 to 5 the
# midpoints of the edges that start there. The triangle is first turned so that the split edges come first.
_SPLITS = {
    0: [(0, 1, 2)],
    1: [(0, 3, 2), (3, 1, 2)],
    2: [(3, 1, 4), (0, 3, 4), (0, 4, 2)],
    3: [(0, 3, 5), (3, 1, 4), (4, 2, 5), (3, 4, 5)],
}


def covering_mesh(region: Region, spacing: float, bay_width: float) -> tuple[Triangulation, bool]:
    """Triangles with edges of at most about this length that cover the region, seen from outside.

    They also cover the parts of the patch in bays of the outline that are narrower than bay_width, so that the rows
    from both shores agree where they meet.

    Also tells whether the surface has ridges or jumps of curvature that are finer than the triangles.
    """
    triangulation = region.sampled.triangulated(spacing)
    if not region.is_whole:
        triangulation = triangulation.selected(_covering(region, triangulation, bay_width))
    triangulation = triangulation.oriented(region.orientation)
    has_fine_detail = False
    for _ in range(_REFINEMENTS):
        turns, hidden_turns = _turns(triangulation)
        if not region.is_whole:
            is_own = (region.level_on(triangulation, region.orientation) > 0)[triangulation.mesh.faces.vertex]
            turns = turns * is_own
            hidden_turns = hidden_turns * is_own
        has_fine_detail |= bool(hidden_turns.max() > _HIDDEN_TURN)
        is_split = (turns > _GREATEST_TURN) | (hidden_turns > _HIDDEN_TURN)
        if not is_split.any():
            break
        triangulation = _refined(region, triangulation, is_split)
    return triangulation, has_fine_detail


def _covering(region: Region, triangulation: Triangulation, bay_width: float) -> Bools:
    """(triangles,) those that the region or its narrow bays touch, as one manifold piece."""
    faces = triangulation.mesh.faces
    is_own = region.level_on(triangulation) > 0
    # A morphological closing.
    is_far = ~triangulation.mesh.dilated(is_own, bay_width / 2)
    marked = faces.faces_at(is_own | ~triangulation.mesh.dilated(is_far, bay_width / 2))
    outline = np.concatenate(region.outlines)
    marked[triangulation.locate(outline, region.sampled.patch.closest(outline).normals)[0]] = True
    while (pinched := _pinched(faces, marked)).any():
        marked |= faces.faces_at(pinched)
    return faces.largest_piece(marked)


def _pinched(faces: HalfEdgeMesh, marked: Bools) -> Bools:
    """(vertices,) where the marked faces meet in more than one fan."""
    is_marked = marked[faces.face]
    starts_fan = is_marked & ((faces.twin < 0) | ~is_marked[faces.twin])
    return np.bincount(faces.vertex[starts_fan], minlength=faces.vertex_count) > 1


def _refined(region: Region, triangulation: Triangulation, is_split: Bools) -> Triangulation:
    """The mesh with the marked half-edges (half-edges,) halved, and their twins."""
    faces = triangulation.mesh.faces
    frames = triangulation.frames
    is_split = is_split | (is_split[faces.twin] & (faces.twin >= 0))
    leads = is_split & (faces.twin < np.arange(len(is_split)))
    number = len(frames) + np.cumsum(leads) - 1
    midpoint = np.where(leads, number, number[faces.twin]).reshape(-1, 3)
    added = region.closest((frames.points[faces.vertex[leads]] + frames.points[faces.head[leads]]) / 2)

    is_split = is_split.reshape(-1, 3)
    first = (is_split & ~np.roll(is_split, 1, axis=1)).argmax(axis=1)
    turned = (first[:, None] + np.arange(3)) % 3
    nodes = np.hstack([np.take_along_axis(each, turned, axis=1) for each in (triangulation.mesh.corners, midpoint)])
    counts = is_split.sum(axis=1)
    triangles = np.concatenate([nodes[counts == count][:, split].reshape(-1, 3) for count, split in _SPLITS.items()])
    frames = Frames.joined([frames, added])
    return Triangulation.of(HalfEdgeMesh.from_lists(triangles, len(frames)), frames)


def _turns(triangulation: Triangulation) -> tuple[Floats, Floats]:
    """(half-edges,) the radians by which the normal turns along each, and those that its ends' curvature misses."""
    faces = triangulation.mesh.faces
    frames = triangulation.frames
    edge = np.flatnonzero(faces.twin < np.arange(len(faces.twin)))
    starts, ends = frames[faces.vertex[edge]], frames[faces.head[edge]]
    steps = ends.points - starts.points
    turns = ends.normals - starts.normals
    # By the trapezoidal rule, the turn is −(W₀ + W₁)·step / 2.
    hidden = turns.copy()
    for end in (starts, ends):
        for axis, curvature in ((end.t1, end.k1), (end.t2, end.k2)):
            hidden += (curvature * dot(steps, axis) / 2)[:, None] * axis
    # Twins have the same turns.
    own = np.searchsorted(edge, np.maximum(faces.twin, np.arange(len(faces.twin))))
    return norm(turns)[own], norm(hidden)[own]
