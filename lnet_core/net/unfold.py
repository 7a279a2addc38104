"""Taking the folds out of a net, by the least change to the spheres and planes around them.

The reduced solver cannot do this: the plane of a panel that is nearly folded swings wildly when it is merely
fitted. So here planes and radii are unknowns too. An augmented Lagrangian minimizes the change, plus a penalty on
each margin that falls below a floor, subject to contact.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import diags, vstack

from ..arrays import Bools, Floats
from ..linalg import factorize
from .fast import Solution
from .neighbourhood import Neighbourhood
from .start import Start

_FLOOR = 0.3
_RADIUS_COST = 1.0
_SOFTEST, _STIFFEST = 15.0, 200.0
"""The weight of contact. Multipliers close the gaps; a penalty stiff enough for that would let the steps only creep."""
_SETTLED = 0.7
"""A step that leaves more than this share of the cost has found the minimum for the present multipliers."""
_CLOSE = 0.02
"""Gaps this small against the least margin can be polished away."""
_STEPS = 24
_EXACT = (3e5, 3e6, 1e8, 1e10)


def unfolded(start: Start, solution: Solution, free: Bools, retry: int = 0) -> Solution:
    """The solution with the free spheres (n,) and their planes moved, nearly in contact. Each retry is firmer."""
    chosen = start.faces.faces_at(free)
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
        gaps, strays, margins = around.jacobians(x, slopes > 0)
        rows = vstack([contact * gaps, strays, diags(slopes[slopes > 0]) @ margins], format="csr")[:, varies]
        solve = factorize(rows.T @ rows + diags(weights[varies] + damping))
        step, before, share = np.zeros_like(x), cost(x), 1.0
        step[varies] = -solve((weights * x)[varies] + rows.T @ values)
        while (after := cost(x + share * step)) > before and share > 0.01:
            share /= 2
        x, damping = x + share * step, (damping / 2 if share == 1 else damping / share + 0.5)
        if after > _SETTLED * before:
            gaps, _, margins = around.residuals(x)
            if np.abs(gaps).max() < _CLOSE * margins.min():
                break
            growth = 1.0 if contact > _STIFFEST else 1.4
            contact, shifts = contact * growth, (shifts + gaps) / growth**2
            firmness *= 1.25 if margins.min() < _FLOOR / 4 and count < _STEPS - 6 else 1
    return _closed(around, x, varies, diags(np.where(is_radius, 30.0, 1.0)[varies]))


def _closed(around: Neighbourhood, x: Floats, varies: Bools, metric: Any) -> Floats:
    """x with the last gaps closed in a way that spares the tight margins."""
    for stiffness in _EXACT:
        gaps, _, margins = around.residuals(x)
        if np.abs(gaps).max() < 1e-6:
            break
        tight = margins < 2 * _FLOOR
        closing, _, keeping = (rows[:, varies] for rows in around.jacobians(x, tight))
        keeping = diags(1 / np.maximum(margins[tight], 0.03)) @ keeping
        solve = factorize(stiffness * closing.T @ closing + keeping.T @ keeping + metric)
        for _ in range(5):
            closer = x.copy()
            closer[varies] -= solve(stiffness * (closing.T @ gaps))
            left = around.residuals(closer)[0]
            if not left @ left < gaps @ gaps:
                break
            x, gaps = closer, left
    return x
