"""The pieces of the ribs with all that is drawn and written on them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, least, phase
from ..flat.drawing import Drawing, Labels, Paths, Points
from ..flat.marks import TALLEST_LETTER, millimetre_text
from .bands import Bands
from .nodes import END, SLOT_ABOVE, SLOT_BELOW, Nodes
from .outlines import slot_stations
from .pieces import Pieces

_LEAST_BEND = np.radians(0.1)
"""A smaller fold or roll is not marked: it moves the end of a 3 m piece by 5 mm at most, and the piece flexes more."""
_FLEXING_RADIUS = 5000
"""In thicknesses. A web takes a wider curve by flexing, with a tenth of the strain at which mild steel yields."""
_LEAST_RISE = 0.005
"""In millimetres. A flatter arc is cut as a line, as on the panels' parts."""
_NAME_HEIGHT = 0.2
"""Of a piece's id, as a share of the depth."""
_NOTE_HEIGHT = 0.07
"""Of the other texts, as a share of the depth: six letters then fit across half of the web."""
_FILL = 0.8
"""The share of its room that a text may take."""


def draw_pieces(
    bands: Bands, nodes: Nodes, pieces: Pieces, depth: float, thickness: float, millimetres: float
) -> Drawing:
    """Every piece in its own box, with pieces as owners. A model unit has these millimetres."""
    marker = _Marker(bands, nodes, pieces, depth, thickness, millimetres)
    bends, folds = marker.folds()
    labels = {"LABEL": marker.names(), "NEIGHBOUR": marker.node_names(), "FOLD": folds, "ROLL": marker.rolls()}
    on_bands = Drawing({"BEND": bends}, labels)
    return Drawing({"CUT": pieces.outlines.without_slight_arcs(_LEAST_RISE / millimetres)}, {}) | on_bands.moved(
        pieces.turns, pieces.shifts
    )


class _Stretches(NamedTuple):
    """The stretches of the pieces between axes, slots and splices, in order."""

    piece: Ints
    cell: Ints
    middles: Floats
    """Stations."""
    lengths: Floats


@dataclass(frozen=True, eq=False)
class _Marker:
    """Makes the marks on the bands. The upper half of a web names its nodes, and the lower half tells how it bends."""

    bands: Bands
    nodes: Nodes
    pieces: Pieces
    depth: float
    thickness: float
    millimetres: float

    def names(self) -> Labels:
        """Each piece's id, upright on its longest stretch."""
        longest = least(self._stretches.piece, -self._stretches.lengths)
        return self._along(self.pieces.ids, longest, 0.5, _NAME_HEIGHT)

    def node_names(self) -> Labels:
        stops = self.nodes.stops
        texts = np.array(self.nodes.ids, object)[stops.node].tolist()
        return self._beside(texts, self.bands.top.stations[stops.cell], stops.rib, 0.75)

    def folds(self) -> tuple[Paths, Labels]:
        """The bend lines, and their angles. At a slot, only the half of the web that is left has one."""
        bands, stops = self.bands, self.nodes.stops
        is_left = self._is_uncut(bands.top.stations[:-1])
        is_left[stops.cell[stops.role != END]] = True
        cell = np.flatnonzero(is_left & (np.abs(bands.folds) >= _LEAST_BEND))
        stations = bands.top.stations[cell]
        low = self._across(stations, np.where(np.isin(cell, stops.cell[stops.role == SLOT_BELOW]), 0.5, 0))[0]
        high = self._across(stations, np.where(np.isin(cell, stops.cell[stops.role == SLOT_ABOVE]), 0.5, 1))[0]
        lines = Paths.polylines(np.c_[low, high], self.pieces.at(stations, bands.rib[cell]))
        texts = [f"{_sense(angle)} {abs(angle):.1f}" for angle in np.degrees(bands.folds[cell]).tolist()]
        return lines, self._beside(texts, stations, bands.rib[cell], 0.25)

    def rolls(self) -> Labels:
        """The radius of each curved web at its upper edge. One that is nearly straight needs no rolling."""
        rolled = np.flatnonzero(np.abs(self.bands.rolls[self._stretches.cell]) >= _LEAST_BEND)
        cell = self._stretches.cell[rolled]
        radii = self.millimetres * self.bands.top.lengths[cell] / self.bands.rolls[cell]
        widest = _FLEXING_RADIUS * self.thickness * self.millimetres
        texts = [
            "NO ROLLING" if abs(radius) > widest else f"ROLL {_sense(radius)} R{millimetre_text(abs(radius))}"
            for radius in radii.tolist()
        ]
        return self._along(texts, rolled, 0.2, _NOTE_HEIGHT)

    @cached_property
    def _slots(self) -> Floats:
        """The ascending stations at which what is cut away at the nodes begins and ends, in turn."""
        return slot_stations(self.bands.top, self.nodes.stops).ravel()

    def _is_uncut(self, stations: Floats) -> Bools:
        """Whether a piece has its whole depth at these stations."""
        is_on_piece = np.searchsorted(self.pieces.spans.ravel(), stations) % 2 == 1
        return is_on_piece & (np.searchsorted(self._slots, stations) % 2 == 0)

    @cached_property
    def _stretches(self) -> _Stretches:
        rail = self.bands.top
        marks = np.unique(np.r_[rail.stations, self.pieces.spans.ravel(), self._slots])
        middles = (marks[1:] + marks[:-1]) / 2
        kept = self._is_uncut(middles)
        cell = rail.cells_at(middles[kept])
        piece = self.pieces.at(middles[kept], self.bands.rib[cell])
        return _Stretches(piece, cell, middles[kept], np.diff(marks)[kept])

    def _along(self, texts: Sequence[str], stretch: Ints, level: float, height: float) -> Labels:
        """Texts in the middle of these stretches. Their level and height are shares of the depth."""
        piece, _, middles, lengths = (values[stretch] for values in self._stretches)
        points, ups = self._across(middles, level)
        return Labels.fitted(texts, points, self._letter(height) * ups, _FILL * lengths, piece)

    def _beside(self, texts: Sequence[str], stations: Floats, rib: Ints, level: float) -> Labels:
        """Texts across the web, beside these stations of these ribs, on the side that has more room."""
        piece, cell, middles, lengths = self._stretches
        either: Ints = np.clip(np.searchsorted(middles, stations)[:, None] + [-1, 0], 0, len(middles) - 1)
        rooms = lengths[either] * (self.bands.rib[cell[either]] == rib[:, None])
        stretch = either[np.arange(len(either)), rooms.argmax(axis=1)]
        # A stretch may have a text at each end.
        heights = np.minimum(self._letter(_NOTE_HEIGHT), lengths[stretch] / 4)
        offsets = np.sign(stations - middles[stretch]) * (lengths[stretch] / 2 - heights)
        points, ups = self._across(middles[stretch] + offsets, level)
        room = np.full(len(stretch), _FILL * self.depth / 2)
        return Labels.fitted(texts, points, 1j * heights * ups, room, piece[stretch])

    def _across(self, stations: Floats, levels: Floats | float) -> tuple[Points, Points]:
        """The points at these shares of the way up the rulings, and the rulings' directions."""
        bottoms = self.bands.bottom.at(self.bands.below(stations))
        rulings = self.bands.top.at(stations) - bottoms
        return bottoms + levels * rulings, phase(rulings)

    def _letter(self, share: float) -> float:
        return min(share * self.depth, TALLEST_LETTER / self.millimetres)


def _sense(bend: float) -> str:
    return "UP" if bend > 0 else "DOWN"
