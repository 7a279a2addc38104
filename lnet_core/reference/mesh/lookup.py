"""Closest points on a jet surface, from a tree of seeds: its vertices, and more where these are far apart."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Bools, Floats, Ints, dot, norm, ramps, rows_of
from ...surface import Frames
from .jets import Jets
from .surface import JetSurface, blend

_RIVALS = 12
"""Seeds that are compared where another sheet passes close by."""
_SEEDS_ACROSS = 80
"""Seeds per √area, along the longest side of a triangle."""
_PLASTIC = 1.324717957244746
"""The multiples of its inverse and of that number's square fill the unit square evenly."""


class Lookup:
    """For a surface whose jets are relative to origin (3,)."""

    def __init__(self, surface: JetSurface, origin: Floats) -> None:
        self._origin = origin
        self._surface = surface
        between, triangles = surface.feet(*_scattered(surface))
        self._seeds = Jets.joined([surface.jets, between])
        self._triangles = np.append(surface.mesh.triangle_at, triangles)
        self._tree = cKDTree(self._seeds.points, balanced_tree=False)
        self._is_contested = self._contested()

    def closest(self, points: Floats) -> Frames:
        """The frames at the feet of points (n, 3) near the surface."""
        points = np.asarray(points, dtype=float).reshape(-1, 3) - self._origin
        nearest = self._tree.query(points)[1]
        contested = np.flatnonzero(self._is_contested[nearest])
        if len(contested):
            distances, rivals = self._tree.query(points[contested], _RIVALS)
            # The height tells the sheet. The distance counts a little, since a jet is wrong far from its point.
            costs = np.abs(self._heights(points[contested, None], rivals)) + 0.02 * distances
            nearest[contested] = rivals[np.arange(len(rivals)), costs.argmin(axis=1)]
        heights = self._heights(points, nearest)
        starts = points - heights[:, None] * self._seeds.normals[nearest]
        return self._surface.feet(points, self._triangles[nearest], starts)[0].frames(self._origin)

    def _heights(self, points: Floats, seeds: Ints) -> Floats:
        """Of points (..., 3) above the osculating paraboloids of seeds (...)."""
        jets = self._seeds[seeds]
        offsets = points - jets.points
        along = dot(jets.tangents, offsets[..., None, :])
        bends = dot(along, dot(jets.shape_operators, along[..., None, :]))
        return dot(offsets, jets.normals) + bends / 2

    def _contested(self) -> Bools:
        """(seeds,) whether one of the nearest seeds lies off this seed's sheet."""
        points = self._seeds.points
        normals = self._seeds.normals
        distances, others = self._tree.query(points, _RIVALS)
        # Within a smooth sheet, a chord is nearly perpendicular to the sum of the normals at its ends.
        other_points, other_normals = rows_of(others.T, points, normals)
        rises = dot(other_points - points, other_normals + normals)
        return ((np.abs(rises) > 0.05 * distances.T) | (dot(other_normals, normals) < 0)).any(axis=0)


def _scattered(surface: JetSurface) -> tuple[Floats, Ints]:
    """Points (n, 3) on the flat triangles, as many as their size or length needs, and their triangles (n,)."""
    corners = surface.jets.points[surface.mesh.corners]
    areas = norm(surface.mesh.area_vectors(surface.jets.points))
    spacing = np.sqrt(areas.sum()) / _SEEDS_ACROSS
    longest = norm(corners - np.roll(corners, 1, axis=1)).max(axis=1)
    # Its corners stand for one seed of each triangle.
    counts = np.maximum(np.maximum(areas / spacing**2, longest / spacing / 2) - 1, 0)
    triangles, numbers = ramps(counts.astype(np.int64))
    shares = (1 / 3 + numbers[:, None] / _PLASTIC ** np.array([1, 2])) % 1
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1, 1 - shares, shares)
    return blend(np.column_stack([shares, 1 - shares.sum(axis=1)]), corners[triangles]), triangles
