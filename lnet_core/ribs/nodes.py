"""The nodes, where ribs cross or end, and the room that each rib must leave there for the others."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, norm, unit
from ..flat.drawing import firsts_of
from ..panels.runs import members
from .bands import Bands
from .grid import Grid
from .routes import Routes
from .webs import Webs, angles_between

_GREATEST_BITE = 0.45
"""The share of the way to the next node that a slot or a cut end may take. Under a half, it leaves the rib whole."""
END, THROUGH, SLOT_ABOVE, SLOT_BELOW = range(4)
"""What a rib does at a node: it ends, runs through uncut, or has a slot in its upper or its lower half."""


@dataclass(frozen=True, eq=False)
class Stops:
    """Each passage or end of a rib at a node, in the order of the bands."""

    node: Ints
    role: Ints
    """(stops,) END, THROUGH, SLOT_ABOVE or SLOT_BELOW."""
    rib: Ints
    cell: Ints
    """(stops,) the cell that starts at the node's axis. At the end of a rib, that is the one after its last."""
    bites: Floats
    """(stops, 2) how much is cut away before the axis and after it, along the rails."""


@dataclass(frozen=True, eq=False)
class Nodes:
    points: Floats
    """(nodes, 3) on the skin."""
    axes: Floats
    """(nodes, 3) unit vectors that point outward. Every web at a node contains its axis."""
    tilts: Floats
    """(nodes,) radians between the axis and the skin's normal."""
    angles: Floats
    """(nodes,) the least radians between two ribs, seen along the axis."""
    room: Floats
    """(nodes,) the least share of a slot or a cut end that the next nodes leave room for, up to 1."""
    stops: Stops

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def is_tight(self) -> Bools:
        """(nodes,) whether another node is so near that a slot or an end could not be cut far enough."""
        return self.room < 1

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(f"N{number + 1}" for number in range(len(self)))


def nodes_of(grid: Grid, routes: Routes, axes: Floats, webs: Webs, bands: Bands, thickness: float) -> Nodes:
    # The places where a rib meets an axis, with the cells before and after them, or −1.
    is_open = ~routes.is_closed[bands.rib]
    starts = np.flatnonzero(is_open | ~bands.is_first)
    ends = np.flatnonzero(is_open & bands.is_last)
    cells = np.r_[np.c_[np.where(bands.is_first[starts], -1, starts - 1), starts], np.c_[ends, np.full(len(ends), -1)]]
    vertex = grid.arm_vertex[np.r_[routes.arm[bands.web[starts]], routes.arm[bands.web[ends]] ^ 1]]
    cell = np.r_[starts, ends + 1]
    rib = bands.rib[np.r_[starts, ends]]

    order = np.lexsort((cell, rib))
    order = order[np.bincount(vertex)[vertex[order]] > 1]
    cells, cell, rib = cells[order], cell[order], rib[order]
    used, node = np.unique(vertex[order], return_inverse=True)
    role = _roles(node, (cells >= 0).all(axis=1))

    stop, is_after = np.nonzero(cells >= 0)
    own = webs.tops[bands.web[cells[stop, is_after]]]
    directions = unit(np.where(is_after[:, None], own.velocities(0.0), -own.velocities(1.0)))
    ups = axes[used][node[stop]]
    across = directions - dot(directions, ups)[:, None] * ups
    angles = _least_angles(across, stop, node[stop])
    # Two plates with square edges that meet at an angle overlap up to this distance from their common axis.
    reaches = thickness / 2 / np.tan(np.clip(angles, 1e-9, np.pi / 2) / 2)
    wanted = np.zeros(cells.shape)
    wanted[stop, is_after] = np.where(role[stop] == THROUGH, 0, reaches / norm(across))
    bites = np.minimum(wanted, _GREATEST_BITE * _distances_to_neighbours(bands, cell, rib))

    least_angles = np.full(len(used), np.pi)
    np.minimum.at(least_angles, node[stop], angles)
    room = np.ones(len(used))
    np.minimum.at(room, node, np.divide(bites, wanted, out=np.ones(cells.shape), where=bites < wanted).min(axis=1))
    return Nodes(
        grid.vertices[used],
        axes[used],
        angles_between(axes[used], grid.normals[used]),
        least_angles,
        room,
        Stops(node, role, rib, cell, bites),
    )


def _roles(node: Ints, passes: Bools) -> Ints:
    """(stops,) given their nodes, and whether their ribs go on. Of two that cross, the later is lowered into place."""
    role = np.where(passes, THROUGH, END)
    passing = np.flatnonzero(passes)
    passing = passing[np.argsort(node[passing], kind="stable")]
    crossing = np.flatnonzero(np.diff(node[passing]) == 0)
    role[passing[crossing]] = SLOT_ABOVE
    role[passing[crossing + 1]] = SLOT_BELOW
    return role


def _least_angles(directions: Floats, stop: Ints, node: Ints) -> Floats:
    """(arms,) radians from each direction (arms, 3) to the nearest that belongs to another stop of the same node."""
    by_node = np.argsort(node, kind="stable")
    arm, other = members(node[by_node], node)
    other = by_node[other]
    angles = np.where(stop[arm] == stop[other], np.pi, angles_between(directions[arm], directions[other]))
    return np.minimum.reduceat(angles, firsts_of(arm))


def _distances_to_neighbours(bands: Bands, cell: Ints, rib: Ints) -> Floats:
    """(stops, 2) back to the last stop and on to the next, or to the band's end, along the shorter rail."""
    bounds = np.r_[firsts_of(bands.rib), len(bands.rib)]
    before = np.maximum(np.r_[0, cell][:-1], bounds[rib])
    after = np.minimum(np.r_[cell, len(bands.rib)][1:], bounds[rib + 1])
    cells = np.c_[before, cell, after]
    return np.minimum(np.diff(bands.top.stations[cells]), np.diff(bands.bottom.stations[cells]))
