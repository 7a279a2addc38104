"""The squared logarithmic barrier that keeps the inequalities. It is relaxed near 0, so a start with folds is allowed.

Compare Feller and Ebenbauer, *Relaxed Logarithmic Barrier Function Based Model Predictive Control of Linear Systems*,
2015.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats
from .inequalities import Inequalities
from .iterate import Iterate

_REACH = 0.5
"""The barrier acts on margins below this: on panels that are less than half as wide as expected."""
_CORE = 0.05
"""Below this margin it is no longer a logarithm but a parabola."""
_FIRST_WEIGHT = 0.3
_GREATEST_WEIGHT = 20.0
"""To which the weight of an inequality doubles while it is not met."""


class Barrier:
    """It has a weight for each of a net's inequalities. Its methods take any part of them."""

    def __init__(self, inequalities: Inequalities) -> None:
        self._sphere = inequalities.sphere
        self._weights = np.full(len(self._sphere), _FIRST_WEIGHT)

    def take_over(self, other: Barrier, spheres: int) -> None:
        """Becomes as strong at each sphere as the barrier of another problem on the same spheres."""
        strongest = np.full(spheres, _FIRST_WEIGHT)
        np.maximum.at(strongest, other._sphere, other._weights)
        self._weights = strongest[self._sphere]

    def strengthen(self, inequalities: Inequalities, at: Iterate, least: float) -> None:
        """Doubles the weights where a margin is less than this."""
        tight = inequalities.numbers[inequalities.margins(at) < least]
        self._weights[tight] = np.minimum(2 * self._weights[tight], _GREATEST_WEIGHT)

    def cost(self, inequalities: Inequalities, at: Iterate) -> float:
        residuals = self._weights[inequalities.numbers] * _relaxed_logarithm(inequalities.margins(at))[0]
        return float(residuals @ residuals)

    def linearized(self, inequalities: Inequalities, at: Iterate) -> tuple[Any, Floats]:
        """Sparse rows J (m, unknowns) and residuals r (m,). Jᵀr is half the gradient of `cost`."""
        margins = inequalities.margins(at)
        weights = self._weights[inequalities.numbers]
        logarithms, slopes = _relaxed_logarithm(margins)
        # Margins beyond the reach are damped too, or a single step could jump through the barrier.
        damping = _FIRST_WEIGHT / np.maximum(np.abs(margins), _REACH)
        stiffness = np.hypot(weights * slopes, damping)
        rows = inequalities.jacobian(at)
        rows.data *= np.repeat(stiffness, np.diff(rows.indptr))
        return rows, weights**2 * logarithms * slopes / stiffness


def _relaxed_logarithm(margins: Floats) -> tuple[Floats, Floats]:
    """(m,) log(margin / reach), continued by its tangent below the core and by 0 above the reach; and its slopes."""
    clipped = np.clip(margins, _CORE, _REACH)
    slopes = (margins < _REACH) / clipped
    return np.log(clipped / _REACH) + slopes * (margins - clipped), slopes
