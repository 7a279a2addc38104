"""The ribs unrolled, each as one band of any length.

Under a straight edge of a smooth skin a web is a rectangle, and under an arc it is a sector of a ring. Any other web
keeps the length of its upper edge and the angle between its axes, and a conic edge becomes the arc through its middle.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, ramps, unit
from ..flat.drawing import Points, arc_points, firsts_of, sinc
from ..panels.conics import Conics
from .curves import arc_tangents
from .routes import Routes
from .webs import Webs, angles_between


@dataclass(frozen=True, eq=False)
class Rail:
    """The upper or lower edges of all bands, as arcs (cells,). A station is a distance along them all."""

    starts: Points
    ends: Points
    bulges: Floats

    @cached_property
    def lengths(self) -> Floats:
        return np.abs(self.ends - self.starts) / sinc(2 * np.arctan(self.bulges))

    @cached_property
    def stations(self) -> Floats:
        """(cells + 1,) where each cell starts, and where the last one ends."""
        return np.r_[0, np.cumsum(self.lengths)]

    def cells_at(self, stations: Floats) -> Ints:
        return np.searchsorted(self.stations[1:-1], stations, side="right")

    def shares(self, stations: Floats, cell: Ints) -> Floats:
        """How far these stations lie along these cells, from 0 to 1."""
        return np.clip((stations - self.stations[cell]) / self.lengths[cell], 0, 1)

    def along(self, cell: Ints, shares: Floats | float) -> Points:
        return arc_points(self.starts[cell], self.ends[cell], self.bulges[cell], shares)

    def at(self, stations: Floats) -> Points:
        cell = self.cells_at(stations)
        return self.along(cell, self.shares(stations, cell))


@dataclass(frozen=True, eq=False)
class Bands:
    """A cell is a web laid flat. A ring is cut open in the middle of its first web, which so has a cell at each end."""

    web: Ints
    """(cells,)"""
    rib: Ints
    """(cells,) ascending."""
    top: Rail
    bottom: Rail
    folds: Floats
    """(cells,) radians by which the band bends at the start of each cell: positive towards the viewer."""
    rolls: Floats
    """(cells,) radians by which it bends within each cell."""

    @cached_property
    def is_first(self) -> Bools:
        """(cells,) in its rib."""
        return np.diff(self.rib, prepend=-1) != 0

    @cached_property
    def is_last(self) -> Bools:
        return np.roll(self.is_first, -1)

    def below(self, stations: Floats) -> Floats:
        """The stations of the lower rail on the rulings through these of the upper."""
        return np.interp(stations, self.top.stations, self.bottom.stations)


def unrolled(webs: Webs, routes: Routes, depth: float) -> Bands:
    counts = np.bincount(routes.rib)
    rib, step = ramps(counts + routes.is_closed)
    web = firsts_of(routes.rib)[rib] + step % counts[rib]

    fans = webs.turning.fan[web]
    top_leans, top_turns = _leans_and_turns(webs, webs.tops)
    bottom_turns = _leans_and_turns(webs, webs.bottoms)[1]
    ups = np.pi / 2 - (np.cumsum(fans) - fans)
    headings = ups - (top_leans - top_turns / 2)[web]
    chords = (webs.lengths * sinc(top_turns / 2))[web] * np.exp(1j * headings)
    top = np.r_[0, np.cumsum(chords)]
    bottom = top - depth * np.exp(1j * np.r_[ups, ups[-1] - fans[-1]])

    first, last = webs.normals(0.0)[web], webs.normals(1.0)[web]
    folds = _bends(np.roll(last, 1, axis=0), first, webs.rulings(0.0)[web])
    return Bands(
        web,
        rib,
        Rail(top[:-1], top[1:], np.tan(top_turns / 4)[web]),
        Rail(bottom[:-1], bottom[1:], np.tan(bottom_turns / 4)[web]),
        np.where(step == 0, 0, folds),
        np.where(webs.tops.weights[web] == 1, 0, _bends(first, last, webs.rulings(0.5)[web])),
    )


def _leans_and_turns(webs: Webs, edges: Conics) -> tuple[Floats, Floats]:
    """For the webs' upper or lower edges: the angle to the first axis, and how far they turn to the left when flat."""
    first, last = (angles_between(tangents, webs.rulings(t)) for tangents, t in zip(arc_tangents(edges), (0.0, 1.0)))
    return first, np.where(edges.weights == 1, 0, first - last - webs.turning.fan)


def _bends(before: Floats, after: Floats, rulings: Floats) -> Floats:
    """(n,) radians from one normal (n, 3) of a band to a later one, about its rulings (n, 3)."""
    return np.arctan2(dot(cross(after, before), unit(rulings)), dot(before, after))
