"""Cutting whole panels to the net's outlines.

The outlines become paths over the panels, whose stations divide the edges. A stretch of an edge is inside or
outside, and that changes wherever a chord ends; this settles the whole skin without a test of position. What
is left of a panel is bounded by its inside stretches and its chords.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, norm, ramps
from ..errors import NoValidNetError
from ..halfedge import components
from .assembly import Borders, rebuilt
from .carriers import PLANAR
from .paths import Paths, tidied
from .pieces import pieces_between
from .rims import perp_dot
from .runs import members, successors
from .value import Panels
from .walking import walk_outlines
from .whole import first_spheres

OUTLINE_TOLERANCE = 2e-4
"""How far a cut may stray from the outline, as a share of the skin's size. It is less for small panels."""


def cut_to_outlines(whole: Panels) -> Panels:
    loops = _all_walked(whole)
    if not loops:
        return whole
    paths = tidied(Paths.joined(loops))
    stretches = _Stretches.of(paths)
    kept = _inside(paths, stretches) ^ _followed(paths, stretches)

    chord = _crossing_chords(paths, stretches)
    side_counts = np.bincount(whole.side_panel)
    is_touched = np.bincount(stretches.panel) > side_counts
    is_touched[paths.panel[chord]] = True
    is_whole = ~is_touched & (np.bincount(stretches.panel, kept) > 0)

    own = kept & is_touched[stretches.panel]
    first, last = stretches.station[chord], stretches.station[paths.next[chord]]
    pieces, origin = pieces_between(
        whole.carriers,
        stretches.vertices,
        np.r_[stretches.panel[own], paths.panel[chord]],
        np.r_[stretches.ends[own], np.c_[first, last]],
        whole.curves[whole.side_edge[stretches.side[own]]].between(*stretches.spans[own].T) + paths.chords(chord),
    )
    if not len(origin) and not is_whole.any():
        raise NoValidNetError("The outlines leave nothing of the net. Check that they enclose an area.")
    untouched = replace(Borders.of(whole).taken(np.flatnonzero(is_whole)), loop_panel=np.arange(is_whole.sum()))
    return rebuilt(replace(whole, is_cut=is_touched), untouched + pieces, np.r_[np.flatnonzero(is_whole), origin])


def points_along_outlines(whole: Panels) -> Floats:
    """(n, 3) the ends and the middles of the cuts that the outlines will make, without making them."""
    loops = _all_walked(whole)
    if not loops:
        return np.empty((0, 3))
    paths = Paths.joined(loops)
    middles = (paths.points + paths.points[paths.next]) / 2
    return np.concatenate([paths.points, whole.carriers.project(middles, paths.panel)])


def _all_walked(whole: Panels) -> list[Paths]:
    return [loop for part, each in enumerate(whole.net.parts) if each.outlines for loop in _walked(whole, part)]


def _walked(whole: Panels, part: int) -> list[Paths]:
    net = whole.net
    own = net.sphere_part[net.faces.vertex] == part
    if not own.any():
        return []
    size = float(norm(np.ptp(np.concatenate(net.parts[part].outlines), axis=0)))
    size = max(size, float(norm(np.ptp(net.contacts[own], axis=0))) / 2)
    middles = whole.carriers.hubs[whole.kind == PLANAR][net.faces.face]
    cell = float(np.median(norm(middles - middles[net.faces.twin])[own & (net.faces.twin >= 0)].tolist() or [size]))
    return walk_outlines(whole, part, min(OUTLINE_TOLERANCE * size, 0.015 * cell), min(cell / 2, size / 20))


@dataclass(frozen=True, eq=False)
class _Stretches:
    """The whole panels' sides, divided at the stations, in the order of their loops."""

    vertices: Floats
    """The panels' vertices and then the stations."""
    station: Ints
    """(stations,) which of those each is."""
    panel: Ints
    side: Ints
    shared: Ints
    """(stretches,) a number that the same stretch of the neighbour has too."""
    ends: Ints
    """(stretches, 2) vertices."""
    spans: Floats
    """(stretches, 2) their t on the edge."""

    @classmethod
    def of(cls, paths: Paths) -> _Stretches:
        whole, count = paths.panels, len(paths.panels.vertices)
        on, free = np.flatnonzero((paths.edge >= 0) & (paths.vertex < 0)), np.flatnonzero(paths.edge < 0)
        _, once, again = np.unique(paths.edge[on] + 1j * paths.t[on], return_index=True, return_inverse=True)
        station = paths.vertex.copy()
        station[on], station[free] = count + again, count + len(once) + np.arange(len(free))
        on = on[once]

        # Each edge's marks: its first vertex, its stations, its last vertex.
        every = np.arange(len(whole.edges))
        edge, t = np.r_[every, paths.edge[on], every], np.r_[0.0 * every, paths.t[on], np.ones(len(every))]
        order = np.lexsort((t, edge))
        t, vertex = t[order], np.r_[whole.edges[:, 0], station[on], whole.edges[:, 1]][order]
        counts = np.bincount(edge) - 1
        side, step = ramps(counts[whole.side_edge])
        edge = whole.side_edge[side]
        forward = whole.edges[edge, 0] == whole.loops.vertex[side]
        low = (np.cumsum(counts + 1) - counts - 1)[edge] + np.where(forward, step, counts[edge] - 1 - step)
        marks = np.c_[low + ~forward, low + forward]
        vertices = np.r_[whole.vertices, paths.points[on], paths.points[free]]
        return cls(vertices, station, whole.side_panel[side], side, low - edge, vertex[marks], t[marks])


def _inside(paths: Paths, stretches: _Stretches) -> Bools:
    """(stretches,) whether each lies inside, if a chord that follows an edge runs just within its own panel."""
    whole, count = paths.panels, len(stretches.panel)
    chord, stretch = members(stretches.panel, paths.panel)
    corner = stretches.ends[stretch, 0]
    arrives, leaves = corner == stretches.station[paths.next[chord]], corner == stretches.station[chord]
    arrivals = np.bincount(stretch, arrives.astype(int) - leaves, count).astype(int)

    # Each stretch has two states, and each corner ties them to the next stretch's: two consistent choices remain.
    state, following = 2 * stretches.shared, successors(stretches.panel)
    tied = state[following] + arrivals[following] % 2
    choice = components(np.r_[state, state + 1], np.r_[tied, tied ^ 1], int(state.max()) + 2)
    if (choice[state] == choice[state + 1]).any():
        raise NoValidNetError("The outlines don't divide the net into an inside and an outside. Check the trims.")

    # The skin is to a path's left: after an arrival, and around a clockwise loop within one panel.
    starts, ends = (whole.carriers.flatten(paths.points[k], paths.panel) for k in (np.s_[:], paths.next))
    turns = np.sign(np.bincount(paths.panel, perp_dot(starts, ends), len(whole)))
    turns[stretches.panel[arrivals != 0]] = 0
    net = whole.net
    marked = net.inside[first_spheres(whole)] | np.array([not part.outlines for part in net.parts])[whole.part]
    votes = arrivals + (-0.01 * turns + 1e-10 * (2 * marked - 1))[stretches.panel]
    tally = np.bincount(choice[state + 1], votes, len(choice))
    return tally[choice[state + 1]] > tally[choice[state]]


def _followed(paths: Paths, stretches: _Stretches) -> Bools:
    """(stretches,) whether an odd number of its own panel's chords run along each."""
    side, spans = paths.along
    chord, stretch = members(stretches.side, side)
    t = stretches.spans[stretch].mean(axis=1)
    covered = (spans[chord, 0] < t) != (spans[chord, 1] < t)
    return np.bincount(stretch[covered], minlength=len(stretches.side)) % 2 == 1


def _crossing_chords(paths: Paths, stretches: _Stretches) -> Ints:
    """The chords that cross their panels. Two that coincide enclose nothing, and cancel."""
    chord = np.flatnonzero(paths.along[0] < 0)
    ends = np.sort(stretches.station[np.c_[chord, paths.next[chord]]], axis=1)
    _, once, counts = np.unique(np.c_[paths.panel[chord], ends], axis=0, return_index=True, return_counts=True)
    return chord[once[counts % 2 == 1]]
