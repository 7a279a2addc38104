"""Rational quadratic Bézier curves with end weights 1: the lines, arcs and conics that bound panels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, norm, rows_of


@dataclass(frozen=True, eq=False)
class Conics:
    """A batch of curves over t in [0, 1]. Control points are (n, 3) and the middle weights (n,)."""

    starts: Floats
    shoulders: Floats
    ends: Floats
    weights: Floats

    def __getitem__(self, which: Ints | Bools) -> Conics:
        return Conics(*rows_of(which, self.starts, self.shoulders, self.ends, self.weights))

    def __add__(self, other: Conics) -> Conics:
        """These curves and then the other's."""
        return Conics(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values())))

    @property
    def chords(self) -> Floats:
        return self.ends - self.starts

    def at(self, t: Floats | float) -> Floats:
        """(n, 3) the point of each curve at its t (n,), or at one t for all."""
        return self._blossom(t, t)[0]

    def velocities(self, t: Floats | float) -> Floats:
        """(n, 3) the derivatives at t."""
        w = self.weights
        scale = 2 / (1 + 2 * (w - 1) * t * (1 - t)) ** 2
        first, second = self.shoulders - self.starts, self.ends - self.shoulders
        middle = t * (1 - t)
        return (scale * (first.T * (w * (1 - t) ** 2 + middle) + second.T * (w * t * t + middle))).T

    def between(self, low: Floats, high: Floats) -> Conics:
        """The stretches from low (n,) to high (n,), which may run backwards."""
        (starts, first), (ends, last) = self._blossom(low, low), self._blossom(high, high)
        shoulders, middle = self._blossom(low, high)
        straight = self.weights == 1
        shoulders[straight] = (starts[straight] + ends[straight]) / 2
        return Conics(starts, shoulders, ends, np.where(straight, 1.0, middle / np.sqrt(first * last)))

    def closest(self, points: Floats) -> Floats:
        """(n,) the t at which each curve comes closest to its point (n, 3)."""
        t = np.clip(dot(points - self.starts, self.chords) / np.maximum(norm(self.chords) ** 2, 1e-300), 0, 1)
        for _ in range(3):
            velocities = self.velocities(t)
            t = np.clip(t + dot(points - self.at(t), velocities) / np.maximum(norm(velocities) ** 2, 1e-300), 0, 1)
        return t

    def _blossom(self, s: Floats | float, t: Floats | float) -> tuple[Floats, Floats]:
        middle, last = self.weights * (s * (1 - t) + t * (1 - s)), s * t
        total = (1 - s) * (1 - t) + middle + last
        steps = ((self.shoulders - self.starts).T * middle + self.chords.T * last) / total
        return self.starts + steps.T, total
