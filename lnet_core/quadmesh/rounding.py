"""Greedy rounding of a least-squares problem some of whose unknowns must be integers."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..linalg import Factorizer


class MixedIntegerProblem:
    """To minimize xᵀ·matrix·x − 2·(scale·forces + fixed)ᵀx, where the last so many unknowns are integers.

    The continuous unknowns are eliminated, so that rounding works on a small dense Schur complement.
    """

    def __init__(self, matrix: Any, forces: Floats, fixed: Floats, integers: int, factorize: Factorizer) -> None:
        free = matrix.shape[0] - integers
        last_rows = matrix[free:].toarray()
        coupling = last_rows[:, :free].T
        self._responses = factorize(matrix[:free, :free])(np.column_stack([forces[:free], fixed[:free], -coupling]))
        schur = last_rows[:, free:] + coupling.T @ self._responses[:, 2:]
        # Sliding the whole lattice costs nothing. A faint spring makes that possible all the same.
        spring = 1e-8 * matrix.diagonal()[:free].mean()
        self.inverse_schur = np.linalg.inv(schur + spring * np.eye(integers))
        both = np.column_stack([forces[free:], fixed[free:]])
        self._relaxed = self.inverse_schur @ (both - coupling.T @ self._responses[:, :2])

    def relaxed(self, scale: float) -> Floats:
        """The last unknowns, if they need not be integers."""
        return self._relaxed @ (scale, 1)

    def solution(self, integers: Floats, scale: float) -> Floats:
        """All the unknowns, with the last ones set to these values."""
        return np.append(self._responses @ np.append((scale, 1), integers), integers)

    def rounded(self, scales: Floats, offsets: Floats, periods: Floats) -> tuple[Floats, Floats]:
        """For each scale (k,): the integers (k, integers), and the energy (k,) that rounding adds at scale 1.

        Each becomes its offset plus a multiple of its period (integers,), or stays as it is if that is 0.
        """

        def nearest(values: Floats, which: int | Bools) -> Floats:
            return offsets[which] + periods[which] * np.round((values - offsets[which]) / periods[which])

        values = np.array([self.relaxed(scale) for scale in scales])
        inverse_schur = self.inverse_schur.copy()
        costs = np.zeros(len(scales))
        is_open = periods > 0
        # The stiffest goes first, while the others can still follow it at the least cost.
        for _ in range(is_open.sum()):
            index = int(np.where(is_open, inverse_schur.diagonal(), np.inf).argmin())
            response = inverse_schur[index] / inverse_schur[index, index]
            errors = nearest(values[:, index], index) - values[:, index]
            costs += (errors / scales) ** 2 / inverse_schur[index, index]
            values = values + errors[:, None] * response
            inverse_schur -= np.outer(response, inverse_schur[index])
            is_open[index] = False
        values[:, periods > 0] = nearest(values[:, periods > 0], periods > 0)
        return values, costs
