"""The pieces of the ribs, nested on sheets."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..flat.boxes import in_rows
from ..flat.drawing import Drawing, Labels, Paths, Points
from ..flat.packing import pack

_GAP = 0.15
"""Between the sheets of a drawing, as a share of their width: room for a caption."""


@dataclass(frozen=True, eq=False)
class Nesting:
    stock: tuple[float, float]
    """The length and width of a sheet."""
    sheet: Ints
    """(pieces,) counted from 0. Files count from 1."""
    turns: Points
    shifts: Points
    """(pieces,) a point z of a piece lies at z·turn + shift from its sheet's lower left corner."""

    def __len__(self) -> int:
        return int(self.sheet.max()) + 1

    def laid_out(self, marked: Drawing) -> Drawing:
        """All sheets with these pieces on them. Owners are pieces, but sheets on the layers SHEET and NOTE."""
        length, width = self.stock
        gap = _GAP * width
        each = np.arange(len(self))
        sizes = np.tile(self.stock, (len(self), 1))
        corners = in_rows(sizes, gap)
        frames = Paths.polylines(corners[:, None] + [0, length, length + 1j * width, 1j * width], each, closed=True)
        captions = Labels.captions([f"RIB SHEET {number + 1}" for number in each], corners, sizes, gap)
        placed = marked.moved(self.turns, self.shifts + corners[self.sheet])
        return Drawing({"SHEET": frames}, {"NOTE": captions}) | placed


def nested(sizes: Floats, stock: tuple[float, float], spacing: float, margin: float, may_turn: bool) -> Nesting:
    """For pieces whose boxes (pieces, 2) each fit within the sheet's margin."""
    upright_flanks = sizes[:, :1] * [0, 0, 1, 0]
    room = (stock[0] - 2 * margin, stock[1] - 2 * margin)
    sheet, turns, shifts = pack(sizes, upright_flanks, room, spacing, may_turn)
    return Nesting(stock, sheet, turns, shifts + margin * (1 + 1j))
