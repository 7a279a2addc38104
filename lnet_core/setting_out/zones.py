"""Divides a quad mesh into zones, each of which lies on the integer lattice without a seam or an overlap.

The motorcycle graph cuts the mesh along the lines that leave its singular vertices. A zone that still closes up,
such as the wall of a tower, is then halved along its lattice lines. A lattice point is the complex number x + iy.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import breadth_first_order

from ..arrays import Bools, Floats, Ints
from ..halfedge import HalfEdgeMesh, components

_CORNERS = np.array([0, 1, 1 + 1j, 1j])
"""Of a quad in its own coordinates."""
QUARTER_TURNS = np.array([1, 1j, -1, -1j])
"""Also the directions of a quad's sides."""


@dataclass(frozen=True, eq=False)
class Zones:
    """The point z of a quad lies at z·turn + shift on its zone's lattice."""

    zone: Ints
    turns: Floats
    shifts: Floats
    """(quads,) each."""

    @property
    def corners(self) -> Floats:
        """(4 × quads,) the lattice point of each corner."""
        return (_CORNERS * self.turns[:, None] + self.shifts[:, None]).ravel()


def find_zones(quads: HalfEdgeMesh) -> Zones:
    is_open = (quads.twin >= 0) & ~_motorcycle_graph(quads)
    while True:
        zones = _laid_out(quads, np.flatnonzero(is_open))
        in_band = _bands(quads, zones)
        if not in_band.any():
            return zones
        is_open &= in_band[quads.face] == in_band[quads.face[quads.twin]]


def _motorcycle_graph(quads: HalfEdgeMesh) -> Bools:
    """(half-edges,) the tracks of riders who leave the singular vertices at once, go straight, and stop at a track."""
    is_visited = quads.is_inner & (quads.valence != 4)
    is_track = np.zeros(len(quads.vertex), bool)
    riders = np.flatnonzero(is_visited[quads.vertex])
    while len(riders):
        is_track[riders] = is_track[quads.twin[riders]] = True
        reached = quads.head[riders]
        riders = riders[quads.is_inner[reached] & ~is_visited[reached]]
        is_visited[reached] = True
        riders = quads.next[quads.twin[quads.next[riders]]]
    return is_track


def _laid_out(quads: HalfEdgeMesh, links: Ints) -> Zones:
    """The pieces that these half-edges hold together, each unfolded along a breadth-first tree."""
    count = len(quads)
    near = quads.face[links]
    far = quads.face[quads.twin[links]]
    zone = components(near, far, count)
    # One more node, above a root in each zone, makes the forest one tree.
    roots = np.unique(zone, return_index=True)[1]
    ends = np.r_[near, np.full(len(roots), count)].astype(np.int32), np.r_[far, roots].astype(np.int32)
    parent = breadth_first_order(coo_matrix((np.ones(len(ends[0])), ends), (count + 1,) * 2).tocsr(), count)[1]
    parent[count] = count

    in_tree = parent[far] == near
    parent_side = links[in_tree] % 4
    child_side = quads.twin[links[in_tree]] % 4
    child = far[in_tree]
    turns = np.ones(count + 1, complex)
    shifts = np.zeros(count + 1, complex)
    turns[child] = -QUARTER_TURNS[(parent_side - child_side) % 4]
    shifts[child] = _CORNERS[(parent_side + 1) % 4] - turns[child] * _CORNERS[child_side]
    # Each round composes a quad's map with its parent's, and so halves its distance from the top.
    while (parent != count).any():
        shifts = shifts * turns[parent] + shifts[parent]
        turns = turns * turns[parent]
        parent = parent[parent]
    return Zones(zone, turns[:count], shifts[:count])


def _bands(quads: HalfEdgeMesh, zones: Zones) -> Bools:
    """(quads,) the middle half of each zone in which a vertex has two lattice points, or a point two vertices."""
    zone = np.repeat(zones.zone, 4)
    points = zones.corners
    jumps = np.zeros((zones.zone.max() + 1, 2))
    is_faulty = np.zeros(len(jumps), bool)
    for keys in ([quads.vertex], [points.real, points.imag]):
        order = np.lexsort([*keys, zone])
        is_same = np.all([np.diff(key[order]) == 0 for key in (*keys, zone)], axis=0)
        steps = np.diff(points[order])
        clashes = is_same & ((steps != 0) | (np.diff(quads.vertex[order]) != 0))
        is_faulty[zone[order[1:][clashes]]] = True
        np.maximum.at(jumps, zone[order[1:][clashes]], np.abs([steps[clashes].real, steps[clashes].imag]).T)

    band = np.zeros(len(quads), bool)
    middles = points.reshape(-1, 4).mean(axis=1)
    for faulty in np.flatnonzero(is_faulty):
        own = zones.zone == faulty
        cells = np.stack([middles[own].real, middles[own].imag], axis=1)
        cells -= cells.min(axis=0)
        extents = cells.max(axis=0) + 1
        # A ring is cut across the direction in which it closes, and an overlap across its length.
        axis = np.lexsort((extents, jumps[faulty], extents > 1))[-1]
        start = extents[axis] // 4
        band[own] = (cells[:, axis] >= start) & (cells[:, axis] < start + extents[axis] // 2)
    return band
