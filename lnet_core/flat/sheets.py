"""Parts nested on sheets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from .boxes import fence
from .cuts import Cuts
from .drawing import Points, firsts_of
from .lots import Lots
from .packing import pack

STOCK_SIZES = ((3000, 1500), (4000, 2000), (6000, 2000), (6000, 3210))
"""In millimetres: three sizes of sheet metal, and a jumbo pane of glass."""


@dataclass(frozen=True, eq=False, repr=False)
class Sheets:
    """A part that outgrows the stock lies alone on an oversize sheet. Those come last. Files count sheets from 1."""

    stock: tuple[float, float]
    """The length and width of the ordinary sheets, in model units."""
    sizes: Floats
    """(sheets, 2)"""
    is_oversize: Bools
    """(sheets,)"""
    used: Floats
    """(sheets,) the area of the parts on each."""
    lots: tuple[str, ...]
    """The name of each sheet's lot, which is empty without lots."""
    part_sheet: Ints
    """(parts,)"""
    turns: Points
    shifts: Points
    """(parts,) a point z of a part lies at z·turn + shift from its sheet's lower left corner, seen from outside."""

    def __len__(self) -> int:
        return len(self.sizes)

    def __repr__(self) -> str:
        return f"Sheets({len(self)}, yield {self.material_yield:.0%})"

    @property
    def material_yield(self) -> float:
        """The share of all sheets' area that becomes parts."""
        return float(self.used.sum() / self.sizes.prod(axis=1).sum())


def fitting(sizes: Floats, sheet: Sequence[float], margin: float) -> Bools:
    """(boxes,) which boxes (boxes, 2) go on the sheet."""
    return np.asarray((sizes <= np.subtract(sheet, 2 * margin)).all(axis=1))


def smallest_stock(sizes: Floats, margin: float, millimetres: float) -> tuple[float, float]:
    """The first stock size that takes all boxes (boxes, 2), or else the last; a model unit has these millimetres."""
    stocks = [(length / millimetres, width / millimetres) for length, width in STOCK_SIZES]
    return next((stock for stock in stocks if fitting(sizes, stock, margin).all()), stocks[-1])


def nest(cuts: Cuts, lots: Lots, stock: tuple[float, float], spacing: float, margin: float, may_turn: bool) -> Sheets:
    """Each lot starts on a new sheet."""
    fits = fitting(cuts.sizes, stock, margin)
    room = (stock[0] - 2 * margin, stock[1] - 2 * margin)
    flanks = _flanks(cuts)
    sheet = np.zeros(len(cuts), int)
    turns = np.ones(len(cuts), complex)
    shifts = np.zeros(len(cuts), complex)
    ordinary = 0
    for lot in np.unique(lots.cut_lot[fits]):
        own = fits & (lots.cut_lot == lot)
        numbers, turns[own], shifts[own] = pack(cuts.sizes[own], flanks[own], room, spacing, may_turn)
        sheet[own] = ordinary + numbers
        ordinary += numbers.max() + 1
    sheet[~fits] = ordinary + np.arange((~fits).sum())

    sizes = np.r_[np.tile(stock, (ordinary, 1)), cuts.sizes[~fits] + 2 * margin]
    names = tuple(lots.names[lot] for lot in lots.cut_lot[np.unique(sheet, return_index=True)[1]])
    cut = cuts.panel_cut
    return Sheets(
        stock,
        sizes,
        np.arange(len(sizes)) >= ordinary,
        np.bincount(sheet, cuts.areas),
        names,
        sheet[cut],
        cuts.turns * turns[cut],
        cuts.shifts * turns[cut] + shifts[cut] + margin * (1 + 1j),
    )


def _flanks(parts: Cuts) -> Floats:
    """(parts, 4) a, b, c, d of the narrowest trapezium a + b·y ≤ x ≤ c + d·y around each part."""
    points, part = fence(parts.outlines)
    firsts, middles = firsts_of(part), parts.sizes[:, 1] / 2
    heights, flanks = points.imag - middles[part], []
    for sign in (-1, 1):

        def reach(leans: Floats, x: Floats = sign * points.real) -> Floats:
            return np.maximum.reduceat(x - leans[part] * heights, firsts)

        # The reach at half height is convex in the lean, so halving steps downhill find its least.
        leans = np.zeros(len(parts))
        reaches = reach(leans)
        for step in 2.0 ** -np.arange(-1, 9):
            for trial in (leans + step, leans - step):
                tried = reach(trial)
                is_lower = tried < reaches - 1e-9 * middles
                leans = np.where(is_lower, trial, leans)
                reaches = np.where(is_lower, tried, reaches)
        flanks += [sign * (reaches - leans * middles), sign * leans]
    return np.stack(flanks, axis=1)
