"""The boundary of a trimmed area, as curves that run from corner to corner."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints, dot, norm, ramps, unit
from .nurbs import Surface

SAG = 1e-5
"""How far a polyline may lie from the curve that it stands for, as a share of the face's size."""
_CORNER_ANGLE = np.radians(15.0)
"""Trims are polygons, whose vertices turn by less than this where they follow a smooth curve."""
_SAME_UV = 1e-7
"""Parameters that differ by less are the same but for rounding."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A polyline on a face. A place on it is given as a share of its arc length."""

    uv: Floats
    """(k, 2)"""
    points: Floats
    """(k, 3)"""
    axis: int | None
    """0 or 1 if it runs along u or v on a side of its area's bounding rectangle, as seams and poles do."""

    @cached_property
    def length(self) -> float:
        return float(norm(np.diff(self.points, axis=0)).sum())

    @cached_property
    def shares(self) -> Floats:
        """(k,) the place of each point. A trace of the length in uv keeps them rising along a pole."""
        steps = norm(np.diff(self.points, axis=0)) + 1e-9 * (self.length or 1.0) * norm(np.diff(self.uv, axis=0))
        lengths = np.append(0, np.cumsum(steps))
        return lengths / lengths[-1]

    def uv_at(self, shares: Floats) -> Floats:
        """(n, 2) the parameters at shares (n,)."""
        return np.stack([np.interp(shares, self.shares, column) for column in self.uv.T], axis=-1)

    def points_at(self, shares: Floats) -> Floats:
        """(n, 3) the points at shares (n,)."""
        return np.stack([np.interp(shares, self.shares, column) for column in self.points.T], axis=-1)

    def part(self, start: float, end: float) -> Curve:
        """The curve between two shares."""
        shares = np.concatenate(
            [[start], self.shares[(self.shares > start + 1e-9) & (self.shares < end - 1e-9)], [end]]
        )
        return Curve(self.uv_at(shares), self.points_at(shares), self.axis)

    def reversed(self) -> Curve:
        return Curve(self.uv[::-1], self.points[::-1], self.axis)

    def nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """The shares (n,) that are nearest to a few points (n, 3), and the distances (n,)."""
        along, distances = onto_segments(points[:, None], self.points[:-1], self.points[1:])
        segment = distances.argmin(axis=1)
        rows = np.arange(len(points))
        return self.shares[segment] + along[rows, segment] * np.diff(self.shares)[segment], distances[rows, segment]


def onto_segments(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """How far along each segment the foot of its point lies, from 0 to 1, and the distance to the foot."""
    chords = ends - starts
    along = np.clip(dot(points - starts, chords) / np.maximum(dot(chords, chords), 1e-300), 0, 1)
    return along, norm(points - starts - along[..., None] * chords)


def boundary_loops(surface: Surface, polygon: Any, size: float) -> list[list[Curve]]:
    """For each ring of a polygon in uv, its curves in order. size is that of the polygon's image in space."""
    bounds = np.reshape(polygon.bounds, (2, 2))
    return [_loop(surface, shapely.get_coordinates(ring), bounds, SAG * size) for ring in shapely.get_rings(polygon)]


def _loop(surface: Surface, ring: Floats, bounds: Floats, sag: float) -> list[Curve]:
    """The curves of a ring (k, 2) whose last vertex repeats the first."""
    is_distinct = np.abs(np.diff(ring, axis=0)).max(axis=1) > _SAME_UV
    uv = ring[:-1][is_distinct] if is_distinct.sum() > 2 else ring[:-1]
    axes = _side_axes(uv, bounds)
    corners = np.flatnonzero(_is_sharp(surface, uv) | (axes != np.roll(axes, 1)))
    if not len(corners):
        corners = np.array([uv[:, 0].argmin()])
    first = corners[0]
    closed = np.concatenate([uv[first:], uv[: first + 1]])
    dense, points, places = _refined(surface, closed, bounds, sag)
    ends = places[np.append(corners - first, len(uv))]
    return [
        Curve(dense[start : end + 1], points[start : end + 1], None if axis < 0 else int(axis))
        for start, end, axis in zip(ends, ends[1:], axes[corners])
    ]


def _side_axes(uv: Floats, bounds: Floats) -> Ints:
    """(k,) for each side of a polygon: the axis along which it runs on a side of the bounds, or −1."""
    touches = np.abs(uv[:, None] - bounds) < _SAME_UV
    stays = (touches & np.roll(touches, -1, axis=0)).any(axis=1)
    return np.select([stays[:, 1], stays[:, 0]], [0, 1], -1)


def _is_sharp(surface: Surface, uv: Floats) -> Bools:
    """(k,) whether the image of a polygon has a corner at each vertex."""
    tangents = surface.derivatives(uv, 3)[1:]
    steps = np.roll(uv, -1, axis=0) - uv
    leaving = unit(np.einsum("ka,aki->ki", steps, tangents))
    arriving = unit(np.einsum("ka,aki->ki", np.roll(steps, 1, axis=0), tangents))
    return dot(leaving, arriving) < np.cos(_CORNER_ANGLE)


def _refined(surface: Surface, uv: Floats, bounds: Floats, sag: float) -> tuple[Floats, Floats, Ints]:
    """A polyline (k, 2) subdivided until its image is linear to within sag: uv, points, and where its vertices went."""
    spans = np.array([len(basis.breaks) - 1 for basis in surface.bases])
    density = np.maximum(16 / (bounds[1] - bounds[0]), 2 * spans)
    counts = np.ceil((np.abs(np.diff(uv, axis=0)) * density).max(axis=1)).astype(int)
    places = np.arange(len(uv))
    for _ in range(6):
        places = np.append(0, np.cumsum(counts))[places]
        uv = subdivided(uv, counts)
        points, middles = np.split(surface.points_at(np.concatenate([uv, (uv[1:] + uv[:-1]) / 2])), [len(uv)])
        errors = norm(middles - (points[1:] + points[:-1]) / 2) / sag
        if errors.max() <= 1:
            break
        # The error falls with the square of the step. Aiming below the limit saves a round.
        counts = np.clip(np.ceil(np.sqrt(1.5 * errors)), 1, 64).astype(int)
    return uv, points, places


def subdivided(polyline: Floats, counts: Ints) -> Floats:
    """A polyline (k, d) with each side cut into counts (k − 1,) equal parts."""
    side, position = ramps(counts)
    starts = polyline[side] + (position / counts[side])[:, None] * np.diff(polyline, axis=0)[side]
    return np.concatenate([starts, polyline[-1:]])
