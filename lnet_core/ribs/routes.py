"""How the grid's edges join up into ribs, and the order in which those are put in place."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ..arrays import Bools, Ints, cross, dot, least, norm, perpendicular
from ..halfedge import components
from ..panels.runs import members
from .chains import chains_of
from .grid import Grid

_SHARPEST_FOLD = np.radians(70)
"""A rib ends where it would turn more at a node or on the outline. So a right-angled corner joins two ribs."""


@dataclass(frozen=True, eq=False)
class Routes:
    """The grid's edges, rib after rib, each rib from its start to its end."""

    arm: Ints
    """(edges,) the arm by which the rib enters each edge."""
    rib: Ints
    """(edges,) ascending."""
    is_closed: Bools
    """(ribs,) a ring starts with its longest edge."""


def routes_of(grid: Grid) -> Routes:
    partner = _partners(grid)
    arms = np.arange(len(partner))
    chains = chains_of(partner[arms ^ 1], np.repeat(norm(grid.curves.chords), 2))
    # Each rib is found in both directions. This keeps the one that runs with its lowest edge.
    is_forward = chains.chain < chains.chain[arms ^ 1]
    arm = chains.order[is_forward[chains.order]]
    chain, rib = np.unique(chains.chain[arm], return_inverse=True)

    order = _assembly_order(grid, arm, rib, partner[arm] >= 0)
    rib = np.argsort(order)[rib]
    by_rib = np.argsort(rib, kind="stable")
    return Routes(arm[by_rib], rib[by_rib], chains.is_closed[chain[order]])


def _partners(grid: Grid) -> Ints:
    """(arms,) the arm of the same vertex on which a rib goes on, or −1.

    Where four arms meet, opposite ones are partners. Elsewhere only the straightest pair is, and the outline's if the
    vertex lies on it.
    """
    vertex, directions = grid.arm_vertex, grid.arm_directions
    x = perpendicular(grid.normals)
    y = cross(grid.normals, x)
    around = np.lexsort((np.arctan2(dot(directions, y[vertex]), dot(directions, x[vertex])), vertex))
    low, high = members(vertex[around], vertex[around])
    is_opposite = (high - low == 2)[low < high]
    first, second = around[low[low < high]], around[high[low < high]]

    at = vertex[first]
    cosines = -dot(directions[first], directions[second])
    is_outline = np.repeat(grid.is_outline, 2)
    is_inner = (np.bincount(vertex, is_outline) == 0)[at]
    allowed = np.flatnonzero(is_inner | (is_outline[first] & is_outline[second]))
    is_straightest = np.zeros(len(at), bool)
    is_straightest[allowed[least(at[allowed], -cosines[allowed])]] = True
    is_pair = np.where(is_inner & (grid.valence[at] == 4), is_opposite, is_straightest)
    is_pair &= (cosines > np.cos(_SHARPEST_FOLD)) | (is_inner & (grid.valence[at] == 2))

    partner = np.full(len(vertex), -1)
    partner[first[is_pair]] = second[is_pair]
    partner[second[is_pair]] = first[is_pair]
    return partner


def _assembly_order(grid: Grid, arm: Ints, rib: Ints, runs_through: Bools) -> Ints:
    """The ribs in an order that puts the outline first, then one family, then the other.

    Each edge is entered by its arm (edges,), belongs to its rib (edges,), and may continue an earlier one (edges,).
    """
    count = int(rib.max()) + 1
    vertex = grid.arm_vertex[arm[runs_through]]
    by_vertex = np.argsort(vertex, kind="stable")
    passing = rib[runs_through][by_vertex]
    crossing = np.flatnonzero(np.diff(vertex[by_vertex]) == 0)
    first, second = passing[crossing], passing[crossing + 1]
    # Ribs of one family are an even number of crossings apart.
    roots = np.unique(components(first, second, count), return_index=True)[1]
    crossings = coo_matrix((np.ones(len(first)), (first.astype(np.int32), second.astype(np.int32))), (count, count))
    family = dijkstra(crossings.tocsr(), directed=False, indices=roots, unweighted=True, min_only=True) % 2
    is_outline = np.bincount(rib, grid.is_outline[arm // 2]) > 0
    return np.lexsort((family, ~is_outline))
