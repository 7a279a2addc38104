"""Damped Gauss–Newton steps on an augmented Lagrangian: the `Objective`, subject to contact."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse import diags, vstack

from ..arrays import Bools, Floats
from ..linalg import factorize
from .fast import Solution
from .neighbourhood import RADIUS_FREEDOM, Neighbourhood, Placement
from .objective import Objective
from .start import Start

_LEAST_RADIUS = 0.03
"""Of the one that is wanted."""
_SETTLED = 0.7
"""The share of the cost that a nearly full step leaves at a minimum."""
_FOLLOWING = 5000.0
"""Under stiffer contact the panels hardly slide, and the objective stays as it is, so that the steps can settle."""


class Descent:
    def __init__(self, start: Start, solution: Solution, free: Bools, contact: float) -> None:
        """free (n,): the spheres that may move. contact: the weight of the gaps."""
        # A ring of faces that cannot move brings the cones beside the last moving planes into the account.
        self._chosen, self._solution = start.faces.faces_at(start.faces.widened(free, 1)), solution
        around, x = Neighbourhood.of(start, solution, self._chosen)
        self._objective, self._at = Objective(start, solution, around), Placement(around, x)
        self._varies = np.append(np.repeat(free[around.kept], 4), np.ones(2 * len(around.faces), bool))
        self._varies[around.radii] &= (around.rest[:, 3] != 0) & (not start.hold_radii)
        self._lowest = np.full(len(x), -np.inf)
        self._lowest[around.radii] = (_LEAST_RADIUS - 1) / RADIUS_FREEDOM
        self._shifts, self._damping, self._has_stepped = np.zeros(len(around.faces.vertex)), 0.5, False
        self.contact = contact

    @property
    def least_margin(self) -> float:
        return float(self._objective.margins(self._at).min())

    @property
    def widest_gap(self) -> float:
        return float(np.abs(self._at.gaps).max())

    def stiffen(self, contact: float) -> None:
        """Takes a new weight of contact, and the forces that the gaps now feel as its multipliers."""
        if self._has_stepped:
            self._shifts = (self._shifts + self._at.gaps) * (self.contact / contact) ** 2
        self.contact = contact

    def step(self, firmness: float) -> bool:
        """Whether it has settled, at the minimum for the present multipliers. firmness: the weight of the margins."""
        # A radius that has reached its bound stays there. Clipping its steps would break the contact each time.
        at, varies, objective = self._at, self._varies & (self._at.x > self._lowest), self._objective
        if self.contact < _FOLLOWING:
            objective.follow(at)
        gaps, (_, slopes, weights) = at.gap_rows(), objective.change(at.x)
        rows = vstack([self.contact * gaps, objective.derivatives(at, firmness)], format="csr")[:, varies]
        # A radius that nears zero grows ever harder to move.
        brakes = np.where(at.x < self._lowest * 0.6, 10 / (at.x - self._lowest + 0.03) ** 2, 0)
        damped = vstack([rows, objective.caution(at)[:, varies]], format="csr")
        solve = factorize(damped.T.tocsr() @ damped + diags((weights + brakes)[varies] + self._damping))
        step, bend = np.zeros_like(at.x), np.zeros_like(at.x)
        step[varies] = -solve(slopes[varies] + rows.T @ self._residuals(at, firmness))
        # Contact is curved. Along a straight step its stiff penalty would let us only creep.
        excess = Placement(at.around, at.x + step).gaps - at.gaps - gaps @ step
        bend[varies] = -solve(self.contact**2 * (gaps.T @ excess)[varies])
        before = self._cost(at, firmness)
        for share in 0.5 ** np.arange(8):
            self._at = Placement(at.around, np.maximum(at.x + share * step + share**2 * bend, self._lowest))
            if (after := self._cost(self._at, firmness)) <= before:
                break
        self._damping, self._has_stepped = self._damping / 2 if share == 1 else self._damping / share + 0.5, True
        return after > _SETTLED * before and share >= 0.5

    def solution(self) -> Solution:
        at, around = self._at, self._at.around
        spheres, planes = self._solution.spheres.copy(), self._solution.planes.copy()
        # A radius that is held must stay the same to the last bit.
        radii = np.where(self._varies[around.radii], at.spheres[:, 3], spheres[around.kept, 3])
        spheres[around.kept] = np.column_stack([at.spheres[:, :3] + around.origin, radii])
        planes[self._chosen, :3] = at.normals
        return replace(self._solution, spheres=spheres, planes=planes)

    def _residuals(self, at: Placement, firmness: float) -> Floats:
        return np.append(self.contact * (at.gaps + self._shifts), self._objective.residuals(at, firmness))

    def _cost(self, at: Placement, firmness: float) -> float:
        return self._objective.change(at.x)[0] + float(np.sum(self._residuals(at, firmness) ** 2))
