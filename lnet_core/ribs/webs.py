"""The webs: one ruled surface under each edge of the grid, from one node axis to the next."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, norm, unit
from ..panels.conics import Conics
from .curves import GAUSS, arc_lengths, chord_shares
from .grid import Grid
from .routes import Routes


class Turning(NamedTuple):
    """How a web's ruling turns from its start to its end, in radians (webs,)."""

    fan: Floats
    """Within the web: positive where the rulings converge downward, as under a dome."""
    twist: Floats
    """Out of the web, about its upper edge: 0 if it is developable."""


@dataclass(frozen=True, eq=False)
class Webs:
    """A web's rulings join the points of its upper and lower edge that have the same parameter."""

    tops: Conics
    bottoms: Conics
    """With the weights of the tops."""

    def __len__(self) -> int:
        return len(self.tops.weights)

    def __getitem__(self, which: Ints) -> Webs:
        return Webs(self.tops[which], self.bottoms[which])

    def between(self, low: Floats, high: Floats) -> Webs:
        """The stretches between these parameters (webs,)."""
        return Webs(self.tops.between(low, high), self.bottoms.between(low, high))

    @cached_property
    def lengths(self) -> Floats:
        """(webs,) of the upper edges."""
        return arc_lengths(self.tops)

    def rulings(self, t: float) -> Floats:
        """(webs, 3) from the lower edge to the upper."""
        return self.tops.at(t) - self.bottoms.at(t)

    def normals(self, t: float) -> Floats:
        """(webs, 3) at the upper edge, towards one who sees the web run from left to right with the skin on top."""
        return unit(cross(self.tops.velocities(t), self.rulings(t)))

    @cached_property
    def turning(self) -> Turning:
        fan = np.zeros(len(self))
        twist = np.zeros(len(self))
        for t, weight in GAUSS:
            rulings = self.rulings(t)
            tangents = self.tops.velocities(t)
            normals = unit(cross(tangents, rulings))
            rates = tangents - self.bottoms.velocities(t)
            fan += weight * dot(rates, cross(rulings, normals)) / dot(rulings, rulings)
            twist += weight * np.abs(dot(rates, normals)) / norm(cross(unit(tangents), rulings))
        return Turning(fan, twist)

    @property
    def is_inside_out(self) -> Bools:
        """(webs,) whether the lower edge stops or runs backward anywhere."""
        speeds = [dot(self.tops.velocities(t), self.bottoms.velocities(t)) for t in (0.0, 0.5, 1.0)]
        return np.min(speeds, axis=0) <= 1e-6 * self.lengths**2


def angles_between(a: Floats, b: Floats) -> Floats:
    """(n,) radians between vectors (n, 3)."""
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def webs_under(grid: Grid, routes: Routes, axes: Floats, top: float, bottom: float) -> Webs:
    """The webs in the order of the routes. They reach from `top` to `bottom` below the skin, along the axes."""
    edge = routes.arm // 2
    first, last = grid.arm_vertex[routes.arm], grid.arm_vertex[routes.arm ^ 1]
    curves = grid.curves[edge]
    ends = axes[grid.edges[edge]]

    def blend(points: Floats) -> Floats:
        return ends[:, 0] + chord_shares(curves, points)[:, None] * (ends[:, 1] - ends[:, 0])

    # The axes along a curved edge form a conic with the same weight, which its middle point determines. Under an arc
    # of a sphere, this makes every ruling a radius.
    middle = blend(curves.at(0.5))
    rise = unit(middle + grid.bows[edge]) - middle
    shoulder_axes = blend(curves.shoulders) + np.where(curves.weights == 1, 0, 1 + 1 / curves.weights)[:, None] * rise

    def lowered(distance: float) -> Conics:
        points = grid.vertices - distance * axes
        return Conics(points[first], curves.shoulders - distance * shoulder_axes, points[last], curves.weights)

    return Webs(lowered(top), lowered(bottom))
