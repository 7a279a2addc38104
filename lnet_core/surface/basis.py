"""B-spline basis functions of one direction, as a polynomial on each span."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints


class Basis:
    """The basis of a degree on full knots, whose domain is [0, 1]."""

    def __init__(self, degree: int, knots: Floats) -> None:
        self.degree = degree
        self.knots = knots
        spans = np.arange(degree, len(knots) - degree - 1)
        self._spans = spans[knots[spans + 1] > knots[spans]]
        self.breaks = np.append(knots[self._spans], knots[self._spans[-1] + 1])
        # Powers of a parameter that runs from −1 to 1 across the span keep high degrees well conditioned.
        self._middles = (self.breaks[1:] + self.breaks[:-1]) / 2
        self._halves = np.diff(self.breaks) / 2
        values = self._polynomials()
        first = self._derivative(values)
        # (powers, 3, functions, spans): numpy is far quicker along many parameters than along these few numbers.
        self._table = np.array([values, first, self._derivative(first)]).transpose(3, 0, 2, 1).copy()

    def _polynomials(self) -> Floats:
        """(spans, functions, powers) by the recurrence of Cox and de Boor."""
        count = self.degree + 1
        functions = np.zeros((len(self._spans), 1, count))
        functions[:, 0, 0] = 1
        for level in range(1, count):
            index = self._spans[:, None] + np.arange(1 - level, 1)
            low, high = self.knots[index], self.knots[index + level]
            rising = functions * ((self._middles[:, None] - low) / (high - low))[..., None]
            rising[..., 1:] += functions[..., :-1] * (self._halves[:, None] / (high - low))[..., None]
            blank = np.zeros_like(functions[:, :1])
            functions = np.concatenate([functions - rising, blank], axis=1) + np.concatenate([blank, rising], axis=1)
        return functions

    def _derivative(self, polynomials: Floats) -> Floats:
        return np.roll(polynomials * np.arange(self.degree + 1), -1, axis=-1) / self._halves[:, None, None]

    def __call__(self, t: Floats, order: int = 2) -> tuple[Ints, Floats]:
        """The first control point (n,) that acts at t (n,), and the weights (order + 1, degree + 1, n) that give
        the value and the derivatives up to this order."""
        span = np.searchsorted(self.breaks[1:-1], t, side="right")
        local = (t - self._middles[span]) / self._halves[span]
        weights = self._table[-1, : order + 1].take(span, axis=2)
        for coefficients in self._table[-2::-1, : order + 1]:
            weights *= local
            weights += coefficients.take(span, axis=2)
        return self._spans[span] - self.degree, weights

    def matrices(self, t: Floats) -> Floats:
        """(3, n, control points) the weights of all control points at t (n,), for the value and two derivatives."""
        first, weights = self(t)
        matrices = np.zeros((3, len(t), len(self.knots) - self.degree - 1))
        matrices[:, np.arange(len(t)), first + np.arange(self.degree + 1)[:, None]] = weights
        return matrices
