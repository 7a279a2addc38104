"""What a repair weighs: a fair pattern, close to the surface, in its place, with its radii, and far from folding."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import diags, vstack

from ..arrays import Floats
from .closeness import Closeness
from .fast import Solution
from .margins import Margins
from .neighbourhood import RADIUS_FREEDOM, Neighbourhood, Placement
from .pattern import pattern_costs
from .start import Start

FLOOR = 0.3
"""Margins below this are penalized."""
_TAME = 5.0
"""Beyond this a residual grows only slowly, so that one wild panel cannot drag the net along."""
_DEPTH_COSTS = (0.05, 0.25)
"""Of a depth's square and of its fourth power: the skin may use its allowance, but hardly more."""
_YIELDING_COST, _HELD_COST = 2.0, 100.0
_YIELDING_SHARE = 0.38
"""Of the spherical panels. All other radii hold, so the median radius is the prescribed one."""
_CUT_SHARE = 0.4
"""About so many of the spheres next to those inside the outline have a cut panel."""
_ROUNDING = 0.005
"""Where the cost of a radius turns from the square of its change to the size. Held radii drift by about so much."""
_MOVE_COST = 0.2


class Objective:
    """All but contact, on one neighbourhood. Its residuals are squared, and `change` is added."""

    def __init__(self, start: Start, solution: Solution, around: Neighbourhood) -> None:
        faces, kept = around.faces, around.kept
        feet, inside = solution.feet[kept], start.inside[kept]
        self._start, self._around = start, around
        self._margins = Margins.of(faces, feet, solution.rest[kept, 3], inside)
        self._pattern, self._goals = pattern_costs(around, start.feet.points[kept], inside)
        self._closeness = Closeness.of(start, faces, kept, feet)
        self._wishes, self._is_radius = np.zeros(around.unknowns), np.zeros(around.unknowns, bool)
        self._is_radius[around.radii] = inside
        self._costs = np.full(around.unknowns, _YIELDING_COST)
        self._feet = feet[self._closeness.spheres]

    def follow(self, at: Placement) -> None:
        """Looks up the surface and its radii where the panels have slid to, and chooses the radii that may yield."""
        self._closeness = closeness = self._closeness.followed(self._start, self._closeness.probes(at))
        count = len(closeness.spheres)
        shares = self._start.carried(np.ones(count), self._feet, closeness.feet[:count])
        self._wishes[self._around.radii][closeness.spheres] = (shares - 1) / RADIUS_FREEDOM
        changes = np.abs(at.x - self._wishes) * self._is_radius
        yielding = np.clip(_quota(self._start), 1, len(changes))
        self._costs = np.where(changes < np.sort(changes)[-yielding], _HELD_COST, _YIELDING_COST)

    def margins(self, at: Placement) -> Floats:
        return np.concatenate(self._margins.measure(at.spheres, at.sides, at.normals))

    def residuals(self, at: Placement, firmness: float) -> Floats:
        """firmness: the weight of the margins."""
        depths, shortfalls = self._depths(at)[0], _shortfalls(self.margins(at))[0]
        return np.concatenate([self._pattern @ at.contacts.T.ravel() - self._goals, depths, firmness * shortfalls])

    def derivatives(self, at: Placement, firmness: float) -> Any:
        """Sparse (residuals, unknowns)."""
        slopes = _shortfalls(self.margins(at))[1]
        depths = diags(self._depths(at)[1]) @ self._closeness.derivatives(at)
        margins = diags(firmness * slopes, format="csc")[:, slopes > 0] @ self._margins.derivatives(at, slopes > 0)
        return vstack([self._pattern @ at.contact_rows(), depths, margins.tocsr()], format="csr")

    def caution(self, at: Placement) -> Any:
        """Sparse rows that damp a step, so that it changes no planar panel by a multiple of itself."""
        margins = self.margins(at)
        weights = (np.arange(len(margins)) < 2 * len(at.sides)) / np.maximum(np.abs(margins), FLOOR)
        return diags(weights[weights > 0]) @ self._margins.derivatives(at, weights > 0)

    def change(self, x: Floats) -> tuple[float, Floats, Floats]:
        """The cost of the unknowns themselves, and half its slopes and curvatures.

        A radius costs the size of its change, not the square, so that few give way and the rest hold.
        """
        changes = x - self._wishes
        sizes = np.hypot(changes, _ROUNDING)
        weights = np.where(self._is_radius, self._costs / sizes, _MOVE_COST)
        costs = np.where(self._is_radius, 2 * self._costs * sizes, _MOVE_COST * changes**2)
        return float(costs.sum()), weights * changes, weights

    def _depths(self, at: Placement) -> tuple[Floats, Floats]:
        """The residuals, and their slopes."""
        depths = self._closeness.depths(self._closeness.probes(at))
        roots = np.sqrt(_DEPTH_COSTS[0] + _DEPTH_COSTS[1] * depths**2)
        return _tamed(depths * roots, roots + _DEPTH_COSTS[1] * depths**2 / roots)


def _quota(start: Start) -> int:
    """How many radii inside the outline may yield. Those outside it always may, and count against the share."""
    inside = start.inside.sum()
    cut = _CUT_SHARE * (start.faces.widened(start.inside, 1).sum() - inside)
    return int(max(_YIELDING_SHARE * (inside + cut) - cut, 0.1 * inside))


def _shortfalls(margins: Floats) -> tuple[Floats, Floats]:
    """The penalty's residual and slope. It sets in without a kink, at which the steps would stall."""
    missing = np.maximum(FLOOR - margins, 0)
    steep = np.minimum(missing, FLOOR)
    return _tamed(-steep * (2 * missing - steep) / FLOOR**2, 2 * steep / FLOOR**2)


def _tamed(residuals: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    return _TAME * np.arcsinh(residuals / _TAME), slopes / np.hypot(1, residuals / _TAME)
