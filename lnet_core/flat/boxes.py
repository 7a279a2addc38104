"""Simple shapes around flat parts, and a plain layout of them."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, phase, ramps
from .drawing import Paths, Points, firsts_of, xy

_TRIED_SIDES = 4


def fence(paths: Paths) -> tuple[Points, Ints]:
    """Points whose convex hull holds each path with little to spare, and (points,) the path of each."""
    is_arc = paths.bulges != 0
    side, step = ramps(np.where(is_arc, 3, 1))
    starts, ends, bulges = paths.points[is_arc], paths.ends[is_arc], paths.bulges[is_arc]
    # The tangents at an arc's ends meet the one at its middle in these two points.
    points = paths.points[side]
    points[step == 1] = starts + (ends - starts) / 4 * (1 - 1j * bulges) ** 2
    points[step == 2] = ends - (ends - starts) / 4 * (1 + 1j * bulges) ** 2
    return points, ramps(paths.sizes)[0][side]


def bounds(points: Points, group: Ints) -> tuple[Points, Floats]:
    """The lower left corner (groups,) and the extent (groups, 2) of each run of points."""
    coordinates, firsts = xy(points), firsts_of(group)
    low = np.minimum.reduceat(coordinates, firsts)
    return low[:, 0] + 1j * low[:, 1], np.maximum.reduceat(coordinates, firsts) - low


def tight_boxes(paths: Paths) -> tuple[Points, Points, Floats]:
    """Turns and shifts (paths,) that lay each path into a small box (paths, 2) at the origin, long side along x."""
    (points, path), chords = fence(paths), paths.ends - paths.points
    longest_first = np.lexsort((-np.abs(chords), ramps(paths.sizes)[0]))
    sides = [chords[longest_first[paths.starts + rank % paths.sizes]] for rank in range(_TRIED_SIDES)]
    turns = np.conj(phase(np.array([np.ones(len(paths)), *sides])))
    extents = np.array([bounds(points * turn[path], path)[1] for turn in turns])
    # The earlier of two equal boxes must win, whatever the rounding.
    best = (extents.prod(axis=2) * (1 + 1e-6 * np.arange(len(turns)))[:, None]).argmin(axis=0)
    each = np.arange(len(paths))
    turn = turns[best, each] * np.where(extents[best, each, 1] > extents[best, each, 0] * (1 + 1e-9), 1j, 1)
    corners, sizes = bounds(points * turn[path], path)
    return turn, -corners, sizes


def in_rows(sizes: Floats, gap: float) -> Points:
    """(boxes,) lower left corners for boxes (boxes, 2) in reading order, below and to the right of the origin."""
    if not len(sizes):
        return np.zeros(0, complex)
    lengths, widths = (sizes + gap).T
    before = np.cumsum(lengths) - lengths
    span = max(np.sqrt(2 * (lengths * widths).sum()), lengths.max())
    firsts = firsts_of((before / span + 1e-9).astype(int))
    row = ramps(np.diff(firsts, append=len(sizes)))[0]
    return before - before[firsts][row] - 1j * np.cumsum(np.maximum.reduceat(widths, firsts))[row]
