"""The outlines of stretches of the bands, with their slots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, ramps
from ..flat.drawing import Paths, Points
from ..panels.runs import successors
from .bands import Bands, Rail
from .nodes import SLOT_ABOVE, SLOT_BELOW, Stops

_NOISE = 1e-13
"""As a share of all ribs' length, over which stations are added up: a shorter side is a rounding error."""


class _Sides(NamedTuple):
    """Lines and arcs of the outlines."""

    piece: Ints
    station: Floats
    """Puts the sides of one piece in order."""
    starts: Points
    ends: Points
    bulges: Floats


def slot_stations(rail: Rail, stops: Stops) -> Floats:
    """(stops, 2) where what is cut away at each stop begins and ends on this rail."""
    return rail.stations[stops.cell, None] + stops.bites * [-1, 1]


def outlines_of(bands: Bands, stops: Stops, top_spans: Floats, bottom_spans: Floats) -> Paths:
    """A counter-clockwise path for each piece, which reaches between its stations (pieces, 2) on both rails."""
    above, below = slot_stations(bands.top, stops), slot_stations(bands.bottom, stops)
    roots = (bands.top.at(above) + bands.bottom.at(below)) / 2
    lower = _sides(bands.bottom, bottom_spans, below[stops.role == SLOT_BELOW], roots[stops.role == SLOT_BELOW])
    upper = _sides(bands.top, top_spans, above[stops.role == SLOT_ABOVE], roots[stops.role == SLOT_ABOVE])
    # The path returns along the upper rail, after all of the lower.
    last = bands.bottom.stations[-1] + bands.top.stations[-1]
    returning = _Sides(upper.piece, last - upper.station, upper.ends, upper.starts, -upper.bulges)
    sides = _Sides(*map(np.concatenate, zip(lower, returning)))
    return _closed(sides, _NOISE * last, len(top_spans))


def _sides(rail: Rail, spans: Floats, slots: Floats, roots: Points) -> _Sides:
    """The rail within the spans (pieces, 2), but along the roots (slots, 2) between the slots' stations (slots, 2)."""
    lows = np.sort(np.r_[spans[:, 0], slots[:, 1]])
    highs = np.sort(np.r_[slots[:, 0], spans[:, 1]])
    first = rail.cells_at(lows)
    stretch, step = ramps(rail.cells_at(highs) - first + 1)
    cell = first[stretch] + step
    low, high = rail.shares(lows[stretch], cell), rail.shares(highs[stretch], cell)
    piece = np.digitize(np.concatenate([lows[stretch], slots[:, 0]]), spans[1:, 0])
    return _Sides(
        piece,
        np.r_[rail.stations[cell] + (low + high) / 2 * rail.lengths[cell], slots.mean(axis=1)],
        np.r_[rail.along(cell, low), roots[:, 0]],
        np.r_[rail.along(cell, high), roots[:, 1]],
        np.r_[np.tan((high - low) * np.arctan(rail.bulges[cell])), np.zeros(len(slots))],
    )


def _closed(sides: _Sides, noise: float, count: int) -> Paths:
    """The sides of each of so many pieces in order, with a line across every gap between them."""
    order = np.lexsort((sides.station, sides.piece))
    order = order[np.abs(sides.ends - sides.starts)[order] > noise]
    piece, _, starts, ends, bulges = (values[order] for values in sides)
    has_gap = np.abs(starts[successors(piece)] - ends) > noise
    side, is_gap = ramps(1 + has_gap)
    return Paths(
        np.where(is_gap, ends[side], starts[side]),
        np.where(is_gap, 0, bulges[side]),
        np.bincount(piece[side], minlength=count),
        np.arange(count),
    )
