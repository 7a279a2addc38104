"""Closed paths over whole panels, and how they are tidied so that cutting leaves nothing microscopic."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, least, norm
from .conics import Conics
from .runs import successors
from .value import Panels

_SNAP = 1.25
"""Stations move onto an edge or a vertex from this many tolerances away."""
_MERGE = 0.25
"""Stations on one edge merge within this share of that distance, which is small so that sharp tips last."""
_PROBES = np.array([0.02, 0.08, 0.18, 0.33, 0.5, 0.67, 0.82, 0.92, 0.98])
_ARRAYS = ("loop", "points", "panel", "edge", "t", "tolerances")


@dataclass(frozen=True, eq=False)
class Paths:
    """Stations, loop after loop. A chord within one panel leads from each to the next."""

    panels: Panels
    loop: Ints
    points: Floats
    panel: Ints
    """(stations,) where the chord from this station lies."""
    edge: Ints
    """(stations,) the edge that the station lies on, or −1 within the panel."""
    t: Floats
    """(stations,) where on that edge: exactly 0 or 1 at a vertex."""
    tolerances: Floats

    @classmethod
    def through(cls, panels: Panels, points: Floats, panel: Ints, edge: Ints, tolerance: float) -> Paths:
        t = np.where(edge < 0, np.nan, panels.curves[edge].closest(points))
        return cls(panels, np.zeros(len(t), int), points, panel, edge, t, np.full(len(t), tolerance))

    @classmethod
    def joined(cls, loops: Sequence[Paths]) -> Paths:
        loops = [replace(each, loop=each.loop + index) for index, each in enumerate(loops)]
        return cls(loops[0].panels, *(np.concatenate([getattr(each, name) for each in loops]) for name in _ARRAYS))

    def __getitem__(self, which: Ints | Bools) -> Paths:
        return Paths(self.panels, *(getattr(self, name)[which] for name in _ARRAYS))

    @cached_property
    def next(self) -> Ints:
        return successors(self.loop)

    @cached_property
    def vertex(self) -> Ints:
        """(stations,) the panels' vertex at each, or −1."""
        return np.where((self.t == 0) | (self.t == 1), self.panels.edges[self.edge, (self.t == 1).astype(int)], -1)

    @cached_property
    def along(self) -> tuple[Ints, Floats]:
        """The side (stations,) of its panel that each chord follows, or −1; its ends' t (stations, 2) on that edge."""
        chord, side = self.panels.sides_of(self.panel)
        edge = self.panels.side_edge[side, None]
        ends = np.stack([chord, self.next[chord]], axis=1)
        on = [self.vertex[ends] == self.panels.edges[edge, 0], self.vertex[ends] == self.panels.edges[edge, 1]]
        t = np.select([*on, self.edge[ends] == edge], [0.0, 1.0, self.t[ends]], np.nan)
        found = np.isfinite(t).all(axis=1)
        sides, spans = np.full(len(self.t), -1), np.zeros((len(self.t), 2))
        sides[chord[found]], spans[chord[found]] = side[found], t[found]
        return sides, spans

    def chords(self, which: Ints) -> Conics:
        return self.panels.carriers.sections(self.points[which], self.points[self.next[which]], self.panel[which])

    def with_stations(self, chord: Ints, points: Floats) -> Paths:
        """With more stations (n, 3) within the panels of these chords (n,), in order."""
        source = np.insert(np.arange(len(self.t)), chord + 1, chord)
        longer, new = self[source], chord + 1 + np.arange(len(chord))
        longer.points[new], longer.edge[new], longer.t[new] = points, -1, np.nan
        return longer


def tidied(paths: Paths) -> Paths:
    """The paths moved onto the edges and vertices that they nearly touch, with no chord that leaves its panel."""
    paths = _snapped(paths)
    for _ in range(2):
        paths = _snapped(_pinned(paths))
    return _halved(_pruned(paths))


def _nearest_sides(panels: Panels, points: Floats, panel: Ints) -> tuple[Ints, Floats, Floats]:
    """For points of the panels' elements: the nearest edge, t on it, and the distance, negative outside."""
    owner, side = panels.sides_of(panel)
    edge = panels.side_edge[side]
    curves, own = panels.curves[edge], points.take(owner, axis=0)
    t = curves.closest(own)
    offsets = own - curves.at(t)
    best = least(owner, norm(offsets))
    side, edge, t, offsets = side[best], edge[best], t[best], offsets[best]
    lefts = dot(cross(panels.normals_at(points, panel), panels.curves[edge].velocities(t)), offsets)
    forward = panels.edges[edge, 0] == panels.loops.vertex[side]
    return edge, t, np.where((lefts > 0) == forward, 1, -1) * norm(offsets)


def _snapped(paths: Paths) -> Paths:
    panels, reaches = paths.panels, _SNAP * paths.tolerances
    edge, t, points = paths.edge.copy(), paths.t.copy(), paths.points.copy()
    free = np.flatnonzero(edge < 0)
    nearest, places, depths = _nearest_sides(panels, points[free], paths.panel[free])
    close = depths < reaches[free]
    edge[free[close]], t[free[close]] = nearest[close], places[close]

    # Along an edge no station overtakes another, so chords that didn't cross still don't.
    on = np.flatnonzero(edge >= 0)
    on = on[np.lexsort((t[on], edge[on]))]
    curves = panels.curves[edge[on]]
    steps = reaches[on] / np.maximum(norm(curves.chords), 1e-300)
    places = np.where(np.minimum(t[on], 1 - t[on]) < steps, np.round(t[on]), t[on])
    at_end = (places == 0) | (places == 1)
    apart = (np.diff(edge[on], prepend=-1) != 0) | (np.diff(places, prepend=0) >= _MERGE * steps)
    cluster = np.cumsum(apart | at_end | np.roll(at_end, 1)) - 1
    t[on] = (np.bincount(cluster, places) / np.bincount(cluster))[cluster]
    points[on] = curves.at(t[on])

    paths = replace(paths, edge=edge, t=t, points=points)
    points[paths.vertex >= 0] = panels.vertices[paths.vertex[paths.vertex >= 0]]
    return paths[norm(points - points[paths.next]) > panels.carriers.noise]


def _pinned(paths: Paths) -> Paths:
    """With stations where a chord strays over a curved edge, or where the edge that it follows bends away."""
    panels, (side, _) = paths.panels, paths.along
    on_line = (side >= 0) & (panels.weights[panels.side_edge[side]] == 1)
    is_curved = np.bincount(panels.side_panel, panels.weights[panels.side_edge] != 1) > 0
    chord = np.repeat(np.flatnonzero(is_curved[paths.panel] & ~on_line), len(_PROBES))
    t = np.resize(_PROBES, len(chord))
    points = paths.chords(chord).at(t)
    depths = _nearest_sides(panels, points, paths.panel[chord])[2]
    wanted = np.where(side[chord] < 0, depths < 0, (t == 0.5) & (depths > _SNAP * paths.tolerances[chord]))
    return paths.with_stations(chord[wanted], points[wanted])


def _pruned(paths: Paths) -> Paths:
    """Without the stations that only divide a stretch along one edge."""
    follows = paths.along[0] >= 0
    idle = np.zeros(len(follows), bool)
    idle[paths.next] = follows & follows[paths.next] & (paths.vertex[paths.next] < 0)
    return paths[~idle]


def _halved(paths: Paths) -> Paths:
    """With a station halfway between any two at vertices.

    A naked edge from one contact point of the net to another then always means that a panel is missing.
    """
    chord = np.flatnonzero((paths.vertex >= 0) & (paths.vertex[paths.next] >= 0))
    side = paths.along[0][chord]
    follows, edge = side >= 0, paths.panels.side_edge[side]
    middles = np.where(follows[:, None], paths.panels.curves[edge].at(0.5), paths.chords(chord).at(0.5))
    longer, new = paths.with_stations(chord, middles), (chord + 1 + np.arange(len(chord)))[follows]
    longer.edge[new], longer.t[new] = edge[follows], 0.5
    return longer
