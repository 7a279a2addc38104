"""On which side of a region's outlines a point lies, and how far from them."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, cross, dot, norm, rows_of, unit
from ..halfedge import HalfEdgeMesh
from ..surface import Frames


class Outline:
    """Closed polylines on a surface, with the region to their left as seen from outside.

    frames: at the points of all the polylines, in a row, with inward normals.
    sizes: the number of points of each.
    normal_weight: the length that a turn of the normal by one radian counts as in a search.
    """

    def __init__(self, frames: Frames, sizes: list[int], normal_weight: float) -> None:
        self.frames = frames
        self.loops = HalfEdgeMesh(np.arange(len(frames)), np.array(sizes), len(frames))
        self.segments = frames.points[self.loops.next] - frames.points
        self._squares = np.maximum(dot(self.segments, self.segments), 1e-300)
        self._outward = unit(cross(frames.normals, self.segments))
        self._normal_weight = normal_weight
        self._tree = cKDTree(np.hstack([frames.points, normal_weight * frames.normals]), balanced_tree=False)

    def signed_distances(self, points: Floats, normals: Floats) -> tuple[Floats, Floats]:
        """The distances (n,) of points (n, 3) near the outlines, positive outside, and their gradients (n, 3).

        normals (n, 3): roughly those of the surface at the points.
        """
        near = self._tree.query(np.hstack([points, self._normal_weight * normals]), [1, 2])[1].T
        segment = np.concatenate([near, self.loops.previous[near]])
        starts, vectors = rows_of(segment, self.frames.points, self.segments)
        offsets = points - starts
        shares = np.clip(dot(offsets, vectors) / self._squares[segment], 0, 1)
        offsets -= shares[..., None] * vectors

        best = dot(offsets, offsets).argmin(axis=0) * len(points) + np.arange(len(points))
        segment, shares, offsets = rows_of(best, segment.ravel(), shares.ravel(), offsets.reshape(-1, 3))
        # At a corner, only the sum of both segments' normals tells inside from outside.
        other = np.where(shares == 0, self.loops.previous[segment], segment)
        other = np.where(shares == 1, self.loops.next[segment], other)
        outward = self._outward.take(segment, axis=0) + self._outward.take(other, axis=0)
        signs = np.where(dot(offsets, outward) > 0, 1.0, -1.0)
        offsets -= dot(offsets, normals)[:, None] * normals
        return signs * norm(offsets), signs[:, None] * unit(offsets)
