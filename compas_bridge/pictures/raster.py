"""A z-buffer on numpy. Screen points are rows of x, y in pixels and a depth in [0, 1], small when near."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import numpy as np

from lnet_core.arrays import Bools, Floats, Ints, norm, ramps

# A sample is one integer: depth, then paint, then light. So the least is the nearest and brings the rest along,
# and one multiplication steps depth and light together along a row.
_LIGHT_BITS, _PAINT_BITS, _DEPTH_BITS = 20, 16, 26
_DEPTH_SHIFT = _LIGHT_BITS + _PAINT_BITS
_EMPTY = 1 << (_DEPTH_SHIFT + _DEPTH_BITS)
_FIELD_SCALES = np.array([[2.0**_DEPTH_BITS], [2.0**_LIGHT_BITS]])
_TRIANGLES_AT_ONCE = 3000
_SAMPLES_AT_ONCE = 30_000
"""So few that their arrays stay in the processor's cache."""
MOST_PAINTS = 1 << _PAINT_BITS


@dataclass(frozen=True, eq=False)
class Buffer:
    """What is nearest at each sample. Paint 0 means nothing."""

    samples: Ints
    """(height, width)"""

    @classmethod
    def empty(cls, width: int, height: int) -> Buffer:
        return cls(np.full((height, width), _EMPTY, np.int64))

    def fill(self, points: Floats, light: Floats, triangles: Ints, paints: Ints) -> None:
        """Draws triangles (t, 3) over screen points (n, 3) with light (n,) in [0, 1], each in its paint (t,)."""
        fields = np.clip([points[:, 2], light], 0.004, 0.996) * _FIELD_SCALES
        table = np.concatenate([points[:, :2].T - 0.5, fields])
        # On a coarse buffer most triangles fall between two rows or two columns of samples.
        corners = np.ceil(table[:2]).take(triangles.T, axis=1)
        wide = np.flatnonzero(np.ptp(corners, axis=1).all(axis=0))
        for start in range(0, len(wide), _TRIANGLES_AT_ONCE):
            some = wide[start : start + _TRIANGLES_AT_ONCE]
            self._fill_spans(*_spans(table, triangles[some], paints[some], *self.samples.shape))

    def _fill_spans(self, places: Ints, lengths: Ints, firsts: Ints, steps: Ints) -> None:
        cuts = np.searchsorted(np.cumsum(lengths), np.arange(_SAMPLES_AT_ONCE, lengths.sum(), _SAMPLES_AT_ONCE))
        for place, length, first, step in zip(*(np.split(each, cuts) for each in (places, lengths, firsts, steps))):
            along = np.arange(length.sum()) - np.repeat(np.cumsum(length) - length, length)
            values = np.repeat(first, length) + np.repeat(step, length) * along
            np.minimum.at(self.samples.ravel(), np.repeat(place, length) + along, values)

    def drawn_columns(self, rows: slice) -> Ints:
        """Those that show something in these rows."""
        return np.flatnonzero(self.samples[rows].min(axis=0) < _EMPTY)

    def shades(self, rows: slice = slice(None), columns: slice = slice(None)) -> Ints:
        """For each sample in these rows and columns, 256 × its paint + its light as a byte."""
        shades = self.samples[rows, columns] >> (_LIGHT_BITS - 8)
        shades &= 256 * MOST_PAINTS - 1
        return shades

    def shows(self, points: Floats, slack: float) -> Bools:
        """(n,) whether screen points (n, 3) lie at most slack behind what is drawn around them."""
        height, width = self.samples.shape
        x = np.clip(points[:, 0] - 0.5, 0, width - 2).astype(np.int64)
        place = np.clip(points[:, 1] - 0.5, 0, height - 2).astype(np.int64) * width + x
        farthest = reduce(np.maximum, (self.samples.take(place + step) for step in (0, 1, width, width + 1)))
        return (points[:, 2] - slack) * 2.0**_DEPTH_BITS <= farthest >> _DEPTH_SHIFT


def _spans(table: Floats, triangles: Ints, paints: Ints, height: int, width: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The runs of samples that triangles cover: where each starts, its length, its first value and its step."""
    order = np.argsort(table[1][triangles], axis=1)
    top, middle, bottom = (table.take(corner, axis=1) for corner in np.take_along_axis(triangles, order, axis=1).T)
    upper, long, lower = middle - top, bottom - top, bottom - middle
    area = upper[0] * long[1] - upper[1] * long[0]
    is_seen = np.abs(area) > 1e-9
    per_x = (upper[2:] * long[1] - long[2:] * upper[1]) / np.where(is_seen, area, 1)
    long, upper, lower = (side / np.maximum(side[1], 1e-12) for side in (long, upper[:2], lower[:2]))

    first_row, end_row = np.clip(np.ceil([top[1], bottom[1]]), 0, height).astype(np.int64)
    own, row = ramps((end_row - first_row) * is_seen)
    row += first_row[own]
    on_long = top.take(own, axis=1) + long.take(own, axis=1) * (row - top[1][own])
    past_middle = row - middle[1][own]
    on_short = middle[0][own] + np.where(past_middle < 0, upper[0][own], lower[0][own]) * past_middle
    ends = np.ceil([np.minimum(on_long[0], on_short), np.maximum(on_long[0], on_short)])
    left, right = np.clip(ends, 0, width).astype(np.int64)

    kept = np.flatnonzero(right > left)
    own, left, lengths = own[kept], left[kept], (right - left)[kept]
    per_x = per_x.take(own, axis=1)
    depth, light = (on_long[2:].take(kept, axis=1) + per_x * (left - on_long[0][kept])).astype(np.int64)
    depth_step, light_step = (per_x * (lengths > 1)).astype(np.int64)
    firsts = (depth << _DEPTH_SHIFT) + (paints[own].astype(np.int64) << _LIGHT_BITS) + light
    return row[kept] * width + left, lengths, firsts, depth_step * (1 << _DEPTH_SHIFT) + light_step


def dots_along(segments: Floats, spacing: float) -> tuple[Floats, Floats]:
    """Screen points (k, 3) at most spacing apart on segments (n, 2, 3), and the length (k,) that each stands for."""
    runs = segments[:, 1] - segments[:, 0]
    lengths = norm(runs[:, :2])
    counts = np.ceil(lengths / spacing).astype(np.int64)
    own, position = ramps(counts)
    dots = segments[:, 0].take(own, axis=0) + runs.take(own, axis=0) * ((position + 0.5) / counts[own])[:, None]
    return dots, lengths[own] / counts[own]


def spread(ink: Floats, dots: Floats, weights: Floats) -> None:
    """Adds the weights (k,) of screen points (k, 3) to ink (height, width), each to the four pixels around it."""
    height, width = ink.shape
    x = np.clip(dots[:, 0] - 0.5, 0, width - 1.001)
    y = np.clip(dots[:, 1] - 0.5, 0, height - 1.001)
    column = x.astype(np.int64)
    row = y.astype(np.int64)
    place = row * width + column
    right = (x - column).astype(ink.dtype)
    below = ((y - row) * weights).astype(ink.dtype)
    for step, share in ((0, weights.astype(ink.dtype) - below), (width, below)):
        np.add.at(ink.ravel(), place + step, share * (1 - right))
        np.add.at(ink.ravel(), place + (step + 1), share * right)
