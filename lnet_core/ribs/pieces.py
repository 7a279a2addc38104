"""The ribs split into pieces that fit on a sheet."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, phase, ramps
from ..flat.boxes import bounds, fence
from ..flat.drawing import Paths, Points
from .bands import Bands
from .nodes import END, Stops
from .outlines import outlines_of, slot_stations

_GREATEST_TURN = np.radians(45)
"""Of a piece within its sheet, on average. Pieces that are more curved waste much of the sheet."""
_PLACES_PER_SHEET = 24
"""How many places for a splice are offered along a sheet's length. Pieces differ by about one such step."""
_CLEAR_OF_NODES = 0.25
"""The share of the way between two nodes that is kept free of splices at each end, or the depth if that is less."""
_GROWTH = 1.04
"""Of the number of a rib's pieces while one is too large. It grows by at least one."""


@dataclass(frozen=True, eq=False, repr=False)
class Pieces:
    """What is cut from sheet. Each piece lies in a box at the origin, with the skin above it."""

    rib: Ints
    """(pieces,) ascending."""
    spans: Floats
    """(pieces, 2) the stations at which each starts and ends on the upper rail."""
    outlines: Paths
    sizes: Floats
    """(pieces, 2) of the boxes, along x and y."""
    turns: Points
    shifts: Points
    """(pieces,) from the bands into the boxes."""

    def __len__(self) -> int:
        return len(self.rib)

    def __repr__(self) -> str:
        return f"Pieces({len(self)})"

    @cached_property
    def ids(self) -> tuple[str, ...]:
        """R12.3 is the third piece of rib R12."""
        steps = ramps(np.bincount(self.rib))[1]
        return tuple(map("R{}.{}".format, (self.rib + 1).tolist(), (steps + 1).tolist()))

    def at(self, stations: Floats, rib: Ints) -> Ints:
        """The pieces of these ribs that hold these stations, or lie nearest to them."""
        piece = np.searchsorted(self.spans[:, 0], stations, side="right") - 1
        return np.clip(piece, np.searchsorted(self.rib, rib), np.searchsorted(self.rib, rib, side="right") - 1)


def split(bands: Bands, stops: Stops, depth: float, room: Floats) -> Pieces:
    """Pieces of about equal length in each rib. They fit the room (2,) unless the places for splices are used up."""
    top_ends, bottom_ends = _rib_ends(bands, stops)
    places = _splice_places(bands, stops, top_ends, depth, room[0] / _PLACES_PER_SHEET)
    lengths = top_ends[:, 1] - top_ends[:, 0]
    turns = np.bincount(bands.rib, 4 * np.abs(np.arctan(bands.top.bulges)))
    counts = np.ceil(np.maximum(lengths / room[0], turns / _GREATEST_TURN)).astype(int)
    while True:
        splices = _splices(places, top_ends, counts)
        pieces = _pieces(bands, stops, _spans(top_ends, splices), _spans(bottom_ends, bands.below(splices)))
        grows = np.bincount(pieces.rib, (pieces.sizes > room).any(axis=1)) > 0
        grows &= counts < _PLACES_PER_SHEET * lengths / room[0]
        if not grows.any():
            return pieces
        counts[grows] = np.ceil(_GROWTH * counts[grows])


def _rib_ends(bands: Bands, stops: Stops) -> tuple[Floats, Floats]:
    """(ribs, 2) the stations at which the ribs start and end, on the upper and on the lower rail."""
    cell = np.c_[np.flatnonzero(bands.is_first), np.flatnonzero(bands.is_last)]
    end = np.flatnonzero(stops.role == END)
    is_last = (stops.cell[end] > cell[stops.rib[end], 0]).astype(int)
    found = []
    for rail in (bands.top, bands.bottom):
        stations = rail.stations[cell] + rail.lengths[cell] / 2
        stations[stops.rib[end], is_last] = slot_stations(rail, stops)[end, 1 - is_last]
        found.append(stations)
    return found[0], found[1]


def _splice_places(bands: Bands, stops: Stops, rib_ends: Floats, depth: float, step: float) -> Floats:
    """The ascending stations where a rib may be spliced: about a step apart, and clear of folds and nodes."""
    rail = bands.top
    counts = np.ceil(rail.lengths / step).astype(int)
    cell, position = ramps(counts)
    places = rail.stations[cell] + (position + 0.5) / counts[cell] * rail.lengths[cell]
    # Each place lies between two things to keep clear of: slots, and the ends of its rib.
    slots = slot_stations(rail, stops)
    later = np.searchsorted(slots[:, 1], places)
    low = np.maximum(np.r_[0, slots[:, 1]][later], rib_ends[bands.rib[cell], 0])
    high = np.minimum(np.r_[slots[:, 0], np.inf][later], rib_ends[bands.rib[cell], 1])
    return places[np.minimum(places - low, high - places) > np.clip(_CLEAR_OF_NODES * (high - low), 0, depth)]


def _splices(places: Floats, rib_ends: Floats, counts: Ints) -> Floats:
    """The ascending places that come nearest to dividing each rib into its count (ribs,) of equal pieces."""
    if not len(places):
        return places
    rib, step = ramps(counts - 1)
    low, high = rib_ends[rib].T
    nearest = places[np.searchsorted((places[1:] + places[:-1]) / 2, low + (step + 1) / counts[rib] * (high - low))]
    return np.unique(nearest[(low < nearest) & (nearest < high)])


def _spans(rib_ends: Floats, splices: Floats) -> Floats:
    return np.c_[np.sort(np.r_[rib_ends[:, 0], splices]), np.sort(np.r_[splices, rib_ends[:, 1]])]


def _pieces(bands: Bands, stops: Stops, top_spans: Floats, bottom_spans: Floats) -> Pieces:
    outlines = outlines_of(bands, stops, top_spans, bottom_spans)
    ends = bands.top.at(top_spans)
    turns = np.conj(phase(ends[:, 1] - ends[:, 0]))
    points, piece = fence(outlines)
    corners, sizes = bounds(points * turns[piece], piece)
    rib = bands.rib[bands.top.cells_at(top_spans.mean(axis=1))]
    return Pieces(rib, top_spans, outlines.moved(turns, -corners), sizes, turns, -corners)
