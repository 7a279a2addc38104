"""A flat part for each panel: the exact pattern of a plane or cone, and a blank for a sphere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, ramps
from ..panels import SPHERICAL, Panels
from .blanks import make_blanks
from .boxes import tight_boxes
from .charts import Charts
from .drawing import Paths, Points, bulges_through, firsts_of

PRECISION = 5e-10
"""How closely lines and arcs follow an edge, as a share of the net's size."""
_ROUNDS, _MOST_PIECES = 4, 8


@dataclass(frozen=True, eq=False, repr=False)
class Parts:
    """Part k belongs to panel k. Each is seen from outside, in model units, in a box that starts at the origin."""

    loops: Paths
    """The panels' loops laid flat: outer borders counter-clockwise, holes clockwise. Owners are panels."""
    corner_side: Ints
    """(corners,) the side of the panels' loops that each line or arc follows."""
    blanks: Paths
    """What is cut for each spherical panel. After forming, it is trimmed to the panel's loops."""
    blank_reaches: Floats
    """(blanks,) how far each reaches from its panel's pole, which goes on the middle of the mould."""
    sizes: Floats
    """(parts, 2) the boxes' lengths along x, and their widths, which are no greater."""
    tolerance: float
    """How far a line or arc may stray from the edge that it follows."""
    charts: Charts
    turns: Points
    shifts: Points
    """(parts,) from the charts into the boxes."""

    def __len__(self) -> int:
        return len(self.sizes)

    def __repr__(self) -> str:
        return f"Parts({len(self)})"

    @cached_property
    def outlines(self) -> Paths:
        """The outer loop of each panel."""
        return self.loops.take(firsts_of(self.loops.owner))

    @cached_property
    def holes(self) -> Paths:
        return self.loops.take(np.diff(self.loops.owner, prepend=-1) == 0)

    @cached_property
    def cuts(self) -> Paths:
        """The one path along which each part leaves its sheet."""
        return _cuts(self.loops, self.blanks)

    @cached_property
    def areas(self) -> Floats:
        """(parts,) of the material in each part."""
        holes = np.bincount(self.holes.owner, self.holes.areas, len(self))
        return self.cuts.areas + holes * (self.charts.kind != SPHERICAL)

    def flatten(self, points: Floats, panel: Ints) -> Points:
        """Where points (n, 3) of the panels (n,) lie on their parts, as x + iy: for fixings or a printed pattern."""
        return self.charts.flatten(points, panel) * self.turns[panel] + self.shifts[panel]


def make_parts(panels: Panels, charts: Charts, allowance: float) -> Parts:
    tolerance = max(PRECISION * panels.net.size, 4e-15 * float(np.abs(panels.vertices).max()))
    loops, corner_side = _trace(panels, charts, tolerance)
    outlines = loops.take(firsts_of(loops.owner))
    blanks, reaches = make_blanks(outlines.take(panels.kind == SPHERICAL), max(allowance, tolerance))
    turns, shifts, sizes = tight_boxes(_cuts(loops, blanks))
    loops, blanks = loops.moved(turns, shifts), blanks.moved(turns, shifts)
    return Parts(loops, corner_side, blanks, reaches, sizes, tolerance, charts, turns, shifts)


def _cuts(loops: Paths, blanks: Paths) -> Paths:
    outer = firsts_of(loops.owner)
    return Paths.joined([loops.take(outer[: len(outer) - len(blanks)]), blanks])


def _trace(panels: Panels, charts: Charts, tolerance: float) -> tuple[Paths, Ints]:
    """Rulings and a cone's circles unroll to one line or arc each. An oblique cut or a mitre needs a chain of arcs."""
    owner, curves = panels.side_panel, panels.sides

    def flat(sides: Ints, t: Floats | float) -> Points:
        return charts.flatten(curves[sides].at(t), owner[sides])

    side = np.arange(len(owner))
    low, span = np.zeros(len(side)), np.ones(len(side))
    in_doubt = np.flatnonzero((panels.kind[owner] != SPHERICAL) & (curves.weights != 1))
    for _ in range(_ROUNDS):
        start, early, middle, late, end = (
            flat(side[in_doubt], low[in_doubt] + t * span[in_doubt]) for t in (0, 0.21, 0.5, 0.79, 1)
        )
        bulges = bulges_through(start, middle, end)
        slips = [np.abs(bulges_through(start, p, end) - bulges) for p in (early, late)]
        errors, counts = np.maximum(*slips) * np.abs(end - start) / 3, np.ones(len(side), int)
        # An arc through three points of a curve leaves it by the cube of its length.
        counts[in_doubt] = np.clip(np.ceil(np.cbrt(errors / tolerance)), 1, _MOST_PIECES)
        piece, step = ramps(counts)
        side, span = side[piece], (span / counts)[piece]
        low, in_doubt = low[piece] + step * span, np.flatnonzero(counts[piece] > 1)

    sizes = np.bincount(panels.loops.face[side], minlength=len(panels.loops))
    chords = Paths(flat(side, low), np.zeros(len(side)), sizes, panels.loop_panel)
    bulges = bulges_through(chords.points, flat(side, low + span / 2), chords.ends)
    bulges[np.abs(bulges * (chords.ends - chords.points)) < tolerance] = 0
    return Paths(chords.points, bulges, sizes, panels.loop_panel), side
