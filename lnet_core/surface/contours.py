"""The area in which a function on a grid is positive, by marching squares."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ..arrays import Floats


def positive_area(lines: list[Floats], values: Floats) -> Any:
    """The shapely area in which values (len(u), len(v)) on the grid of these lines exceed zero."""
    whole = shapely.box(lines[0][0], lines[1][0], lines[0][-1], lines[1][-1])
    if (values > 0).all():
        return whole
    if not (values > 0).any():
        return shapely.Polygon()
    # A frame of copies, then one of negative values, closes every contour well outside the box.
    values = np.pad(np.pad(values, 1, mode="edge"), 1, constant_values=-1.0)
    u, v = (np.concatenate([line[0] - [2, 1], line, line[-1] + [1, 2]]) for line in lines)
    nodes = u[:, None] + 1j * v
    along_u = _crossings(nodes[:-1], nodes[1:], values[:-1], values[1:])
    along_v = _crossings(nodes[:, :-1], nodes[:, 1:], values[:, :-1], values[:, 1:])
    around = np.stack([along_u[:, :-1], along_v[1:], along_u[:, 1:], along_v[:-1]], axis=-1)
    ends = around[~np.isnan(around)]
    segments = shapely.linestrings(np.stack([ends.real, ends.imag], axis=1).reshape(-1, 2, 2))
    area = shapely.Polygon()
    for ring in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(segments))):
        area = area.symmetric_difference(shapely.Polygon(_rounded(shapely.get_coordinates(ring))).buffer(0))
    return area.intersection(whole)


def _crossings(start: Floats, end: Floats, first: Floats, last: Floats) -> Floats:
    crossed = (first > 0) != (last > 0)
    share = np.clip(first / np.where(crossed, first - last, 1), 1e-3, 1 - 1e-3)
    return np.where(crossed, start + share * (end - start), np.nan)


def _rounded(ring: Floats) -> Floats:
    """The closed polyline with its corners cut, keeping the crossings of the box's sides, where seams must match."""
    steps = np.diff(ring, axis=0)
    lengths = np.hypot(*steps.T)
    outside = lengths > 0.5
    held = outside | np.roll(outside, 1)
    starts = np.where(held[:, None], ring[:-1], ring[:-1] + steps / 4)
    ends = np.where(np.roll(held, -1)[:, None], ring[1:], ring[1:] - steps / 4)
    return np.stack([starts, ends], axis=1).reshape(-1, 2)
