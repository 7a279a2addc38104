"""Closest points on a set of pieces: Newton's method from the nearest sample, on each piece that could be nearest."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, norm
from .boundary import onto_segments, subdivided
from .frames import Frames
from .pieces import Piece
from .sampling import grid_of

_SAMPLES = 6000
"""On all pieces together; enough to start Newton's method two steps from the foot."""
_RESTARTS = 6
"""Nearby samples from which a descent is repeated if it stalls, as it can at a pole."""


class Projection:
    """Finds feet on pieces. Their frames have the normals fu × fv times that piece's side, 1 or −1."""

    def __init__(self, pieces: Sequence[Piece], sides: Sequence[float]) -> None:
        spacing = np.sqrt(sum(piece.area for piece in pieces) / _SAMPLES)
        self._pieces = [_SampledPiece(piece, spacing) for piece in pieces]
        self._sides = sides
        self._owners = np.repeat(np.arange(len(pieces)), [len(piece.uv) for piece in self._pieces])
        self._firsts = np.cumsum([0] + [len(piece.uv) for piece in self._pieces])
        self._tree = _tree(np.concatenate([piece.points for piece in self._pieces]))

    def closest(self, points: Floats) -> Frames:
        """The frames at the feet of points (n, 3). Past a trim, a foot is on the nearest piece's untrimmed surface."""
        points = np.asarray(points, dtype=float).reshape(-1, 3)
        if len(self._pieces) == 1 or not len(points):
            return self._frames(0, self._pieces[0].descend(points, self._tree.query(points)[1]))
        owners, uv, _ = self._feet(points)
        groups = _groups(owners)
        frames = Frames.joined([self._frames(owner, uv[rows]) for owner, rows in groups])
        return frames[np.argsort(np.concatenate([rows for _, rows in groups]))]

    def distances(self, points: Floats) -> Floats:
        """(n,) how far points (n, 3) are from the trimmed pieces."""
        return self._feet(points)[2]

    def _frames(self, owner: int, uv: Floats) -> Frames:
        return self._pieces[owner].piece.surface.frames(uv).oriented(self._sides[owner])

    def _feet(self, points: Floats) -> tuple[Ints, Floats, Floats]:
        """The nearest piece (n,), the uv (n, 2) of the foot on it, and the distance (n,)."""
        bounds, nearest = self._tree.query(points)
        firsts = self._owners[nearest]
        owners = firsts.copy()
        uv = np.zeros((len(points), 2))
        distances = np.full(len(points), np.inf)
        coordinates = np.ascontiguousarray(points.T)
        for index, sampled in enumerate(self._pieces):
            # A piece can beat the nearest sample only if it has a sample of its own within this reach.
            reach = np.minimum(bounds, distances) + sampled.radius
            low, high = sampled.piece.extent[..., None]
            rows = np.flatnonzero((np.maximum(low - coordinates, coordinates - high) < reach).all(axis=0))
            starts = nearest[rows] - self._firsts[index]
            is_other = firsts[rows] != index
            to_sample, starts[is_other] = sampled.tree.query(points[rows[is_other]])
            is_rival = ~is_other
            is_rival[is_other] = to_sample < reach[rows[is_other]]
            rows = rows[is_rival]
            if not len(rows):
                continue
            feet, gaps = sampled.feet(points[rows], starts[is_rival])
            is_nearer = gaps < distances[rows]
            rows = rows[is_nearer]
            owners[rows] = index
            uv[rows] = feet[is_nearer]
            distances[rows] = gaps[is_nearer]
        return owners, uv, distances


class _SampledPiece:
    """A piece with samples about spacing apart: the middles of a grid's cells, and points along its trims."""

    def __init__(self, piece: Piece, spacing: float) -> None:
        self.piece = piece
        lines = []
        for probes, lengths, basis in zip(piece.probes, piece.lengths, piece.surface.bases):
            count = int(np.clip(lengths[-1] / spacing, np.clip(len(basis.breaks), 12, 200), 1000))
            lines.append(np.interp((np.arange(count) + 0.5) / count * lengths[-1], lengths, probes))
        jets = piece.surface.grid_derivatives(lines, 6)
        grid = jets[0]
        self.radius = float(norm(grid[1:, 1:] - grid[:-1, :-1]).max() + norm(grid[1:, :-1] - grid[:-1, 1:]).max()) / 2
        """No point of the piece is farther than this from a sample."""
        is_within = piece.contains(grid_of(lines))
        on_trims = [np.empty((0, 2))]
        for curve in (curve for loop in piece.loops for curve in loop if curve.axis is None):
            count = int(curve.length / min(spacing, self.radius)) + 1
            on_trims.append(curve.uv_at((np.arange(count) + 0.5) / count))
        self.uv = np.concatenate([grid_of(lines)[is_within], *on_trims])
        jets = jets.reshape(6, -1, 3).compress(is_within, axis=1)
        self._jets = np.concatenate([jets, piece.surface.derivatives(np.concatenate(on_trims))], axis=1)
        self.points = self._jets[0]

    @cached_property
    def tree(self) -> cKDTree:
        return _tree(self.points)

    def feet(self, points: Floats, samples: Ints) -> tuple[Floats, Floats]:
        """The uv (n, 2) that `descend` finds, and the distances (n,) of the points from the trimmed piece."""
        uv = self.descend(points, samples)
        feet = self.piece.surface.points_at(uv)
        distances = norm(points - feet)
        is_past = ~self.piece.contains(uv)
        if is_past.any():
            distances[is_past] = np.hypot(distances[is_past], self._to_boundary(feet[is_past]))
        return uv, distances

    def descend(self, points: Floats, samples: Ints) -> Floats:
        """The uv (n, 2) of the feet of points (n, 3) on the untrimmed surface, found from these samples (n,)."""
        piece = self.piece
        jets = self._jets.take(samples, axis=1)
        uv, _, is_settled = piece.surface.descend(points, self.uv[samples], piece.box, jets=jets)
        # A descent that ends on a seam or a pole may belong beyond it.
        is_past = np.stack([uv <= piece.bounds[0], uv >= piece.bounds[1]], axis=1)
        rows = np.flatnonzero(~is_settled | (is_past & (piece.is_pole | piece.is_closed)).any(axis=(1, 2)))
        if not len(rows):
            return uv
        across = np.where(is_past[rows].any(axis=1) & piece.is_closed, piece.bounds.sum(axis=0) - uv[rows], uv[rows])
        nearby = self.uv[self.tree.query(points[rows], range(1, min(_RESTARTS, len(self.uv)) + 1))[1]]
        starts = np.concatenate([across[:, None], nearby], axis=1)
        repeated = np.repeat(points[rows], starts.shape[1], axis=0)
        others, gaps, _ = piece.surface.descend(repeated, np.clip(starts.reshape(-1, 2), *piece.box), piece.box)
        best = gaps.reshape(len(rows), -1).argmin(axis=1) + np.arange(len(rows)) * starts.shape[1]
        uv[rows] = others[best]
        return uv

    @cached_property
    def _segments(self) -> tuple[Floats, Floats, cKDTree]:
        """The starts and ends (k, 3) of short segments along the boundary, and a tree of their middles."""
        polylines = []
        for curve in (curve for loop in self.piece.loops for curve in loop):
            counts = 4 * norm(np.diff(curve.points, axis=0)) // self.radius + 1
            polylines.append(subdivided(curve.points, counts.astype(int)))
        starts = np.concatenate([polyline[:-1] for polyline in polylines])
        ends = np.concatenate([polyline[1:] for polyline in polylines])
        return starts, ends, _tree((starts + ends) / 2)

    def _to_boundary(self, points: Floats) -> Floats:
        starts, ends, tree = self._segments
        nearest = tree.query(points, 3)[1]
        return onto_segments(points[:, None], starts[nearest], ends[nearest])[1].min(axis=1)


def _tree(points: Floats) -> cKDTree:
    """A k-d tree that is quick to build, and quick to ask about points off the surface."""
    return cKDTree(points, balanced_tree=False, compact_nodes=False)


def _groups(owners: Ints) -> list[tuple[int, Ints]]:
    """Each value that occurs, in rising order, with the rows that have it."""
    order = np.argsort(owners, kind="stable")
    values, starts = np.unique(owners[order], return_index=True)
    return list(zip(values.tolist(), np.split(order, starts[1:])))
