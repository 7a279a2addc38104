"""Taking the folds out of a net, by the least change to the spheres and planes around them.

The reduced solver cannot do this: the plane of a panel that is nearly folded swings wildly when it is merely
fitted. So here planes and radii are unknowns too. An augmented Lagrangian minimizes the change, plus a penalty on
each margin that falls below a floor, subject to contact.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse import diags, vstack

from ..arrays import Bools, Floats
from ..linalg import factorize
from .fast import Solution
from .neighbourhood import RADIUS_FREEDOM, Neighbourhood
from .start import Start

_FLOOR = 0.3
_RADIUS_COST = 1.2
_LEAST_RADIUS = 0.03
"""Of the one that is wanted."""
_SOFTEST, _STIFFEST = 15.0, 3e4
"""The weight of contact."""
_SETTLED = 0.7
"""A step that leaves more than this share of the cost has found the minimum for the present multipliers."""
_CLOSE = 2e-5
"""Gaps this small can be polished away without harm to the margins."""
_STEPS = 30


def unfolded(start: Start, solution: Solution, free: Bools, retry: int = 0) -> Solution:
    """The solution with the free spheres (n,) and their planes moved, nearly in contact. Each retry is firmer."""
    # A ring of faces that cannot move brings the cones beside the last moving planes into the account.
    chosen = start.faces.faces_at(start.faces.widened(free, 1))
    around, kept, x = Neighbourhood.of(start, solution, chosen)
    varies = np.repeat(free[kept, None], 4, axis=1)
    varies[:, 3] &= (solution.rest[kept, 3] != 0) & (not start.hold_radii)
    x = _minimized(around, x, np.append(varies, np.ones(2 * len(around.faces), bool)), start.inside[kept], 2.0**retry)
    spheres, planes = solution.spheres.copy(), solution.planes.copy()
    moved, planes[chosen, :3] = around.elements(x)
    spheres[kept] = np.column_stack(
        [moved[:, :3] + around.origin, np.where(varies[:, 3], moved[:, 3], spheres[kept, 3])]
    )
    return replace(solution, spheres=spheres, planes=planes)


def _shortfall(margins: Floats) -> tuple[Floats, Floats]:
    """The penalty's residual and slope. It sets in without a kink, at which the steps would stall."""
    missing = np.maximum(_FLOOR - margins, 0)
    steep = np.minimum(missing, _FLOOR)
    return -steep * (2 * missing - steep) / _FLOOR**2, 2 * steep / _FLOOR**2


def _minimized(around: Neighbourhood, x: Floats, varies: Bools, inside: Bools, firmness: float) -> Floats:
    is_radius = np.zeros(len(x), bool)
    is_radius[3 : around.rest.size : 4] = inside
    lowest = np.full(len(x), -np.inf)
    lowest[3 : around.rest.size : 4] = (_LEAST_RADIUS - 1) / RADIUS_FREEDOM
    contact, shifts, damping = _SOFTEST, np.zeros(len(around.faces.vertex)), 0.5

    def residuals(x: Floats) -> tuple[Floats, Floats]:
        gaps, strays, margins = around.residuals(x)
        shortfall, slopes = _shortfall(margins)
        return np.concatenate([contact * (gaps + shifts), strays, firmness * shortfall[slopes > 0]]), firmness * slopes

    def cost(x: Floats) -> float:
        # A radius costs the size of its change, not the square, so that few give way and the rest hold.
        change = np.where(is_radius, 2 * _RADIUS_COST * np.hypot(x, 0.02), x * x)
        return float(change.sum() + np.sum(residuals(x)[0] ** 2))

    for count in range(_STEPS):
        (values, slopes), weights = residuals(x), np.where(is_radius, _RADIUS_COST / np.hypot(x, 0.02), 1)
        # A radius that nears zero grows ever harder to move.
        brakes = np.where(x < lowest * 0.6, 10 / (x - lowest + 0.03) ** 2, 0)
        gaps, strays, margins = around.jacobians(x, slopes > 0)
        rows = vstack([contact * gaps, strays, diags(slopes[slopes > 0]) @ margins], format="csr")[:, varies]
        solve = factorize(rows.T @ rows + diags((weights + brakes)[varies] + damping))
        step, bend, before, share = np.zeros_like(x), np.zeros_like(x), cost(x), 1.0
        step[varies] = -solve((weights * x)[varies] + rows.T @ values)
        # Contact is curved. Along a straight step its stiff penalty would let us only creep.
        excess = around.gaps(x + step) - around.gaps(x) - gaps @ step
        bend[varies] = -solve(contact**2 * (gaps.T @ excess)[varies])
        while (
            after := cost(trial := np.maximum(x + share * step + share**2 * bend, lowest))
        ) > before and share > 0.01:
            share /= 2
        x = trial
        damping = damping / 2 if share == 1 else damping / share + 0.5
        if after > _SETTLED * before:
            gaps, _, margins = around.residuals(x)
            is_sound = margins.min() > _FLOOR / 4
            if np.abs(gaps).max() < _CLOSE and (is_sound or count > _STEPS / 2):
                break
            growth = min(4.0 if is_sound else 2.0, _STIFFEST / contact)
            contact, shifts = contact * growth, (shifts + gaps) / growth**2
            firmness *= 1 if is_sound else 1.3
    return x
