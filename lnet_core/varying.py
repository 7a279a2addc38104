"""Settings that may vary over a surface."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import Any, Callable, Union

import numpy as np
from scipy.spatial import cKDTree

from .arrays import Floats, frozen, smoothstep
from .errors import InputError
from .settings import number
from .surface import Frames
from .surface.basis import Basis
from .surface.sampling import grid_of
from .surface.validation import checked_knots, numbers

_STORED_SAMPLES = 97
"""Along u and along v, when a function is stored: about one for each row of the finest usual net."""
_BLENDED_SAMPLES = 10
"""Those of a cell and its ring of neighbours, and one more."""


@dataclass(frozen=True, eq=False)
class Attractors:
    """A value that is `near` at the points (n, 3), and changes smoothly to `far` at the distance `reach`."""

    points: Any
    near: float
    far: float
    reach: float

    def __post_init__(self) -> None:
        points = np.atleast_2d(numbers(self.points, "attractor points"))
        if points.ndim != 2 or points.shape[1] != 3 or not len(points):
            raise InputError("Attractors need at least one point of three coordinates.")
        object.__setattr__(self, "points", frozen(points))
        for name, low in (("near", -np.inf), ("far", -np.inf), ("reach", 0)):
            object.__setattr__(self, name, number(getattr(self, name), f"The attractors' {name}", low))


@dataclass(frozen=True, eq=False)
class Samples:
    """Values (n, …) at evenly spread points (n, 3), blended between them. Only fitting makes these."""

    points: Floats
    values: Floats

    def at(self, points: Floats) -> Floats:
        distances, nearest = cKDTree(self.points).query(points, min(_BLENDED_SAMPLES, len(self.points)))
        # The weight of the furthest is 0, so the blend does not jump where another takes its place.
        weights = (1 - (distances / distances[:, -1:]) ** 2) ** 2 + 1e-12
        return np.einsum("nk,nk...->n...", weights / weights.sum(axis=1, keepdims=True), self.values[nearest])


Varying = Union[float, Callable[[Floats, Floats], Any], Floats, Attractors, Samples]
"""A number; a function of arrays u and v; a grid of B-spline coefficients over [0, 1]²; or attractors."""


class Scalars:
    """A `Varying` setting whose values must lie strictly between low and high."""

    def __init__(self, value: Varying, name: str, low: float, high: float = np.inf) -> None:
        self.name = name
        self.low = low
        self.high = high
        self.value: Any = value
        if isinstance(value, dict) and set(value) == {"points", "near", "far", "reach"}:
            self.value = Attractors(**value)
        elif isinstance(value, (Real, str)) or value is None:
            self.value = number(value, name, low, high)
        elif not isinstance(value, (Attractors, Samples)) and not callable(value):
            self.value = frozen(numbers(value, f"coefficients of {name}"))
            if self.value.ndim != 2 or not self.value.size:
                raise InputError(f"The coefficients of {name} must be a grid: rows along u, each with values along v.")
        self.constant = self.value if isinstance(self.value, float) else None

    def at(self, frames: Frames) -> Floats:
        """(n,)"""
        if self.constant is not None:
            return np.full(len(frames), self.constant)
        if isinstance(self.value, Attractors):
            share = smoothstep(cKDTree(self.value.points).query(frames.points)[0], 0, self.value.reach)
            values = self.value.near + share * (self.value.far - self.value.near)
        elif isinstance(self.value, Samples):
            values = self.value.at(frames.points)
        else:
            uv = parameters_of(frames, f"A function or a table for {self.name}", "a number or attractors")
            values = self._called(uv) if callable(self.value) else _spline(self.value, uv)
        wrong = np.flatnonzero(~((values > self.low) & (values < self.high)))
        if len(wrong):
            u, v = frames.uv[wrong[0]]
            where = "Near the attractors" if np.isnan(u) else f"At u = {u:.2f}, v = {v:.2f}"
            number(float(values[wrong[0]]), f"{where}, {self.name}", self.low, self.high)
        return values

    def _called(self, uv: Floats) -> Floats:
        values = numbers(self.value(uv[:, 0], uv[:, 1]), f"values of the function for {self.name}")
        if values.shape not in ((), (len(uv),)):
            raise InputError(f"The function for {self.name} must give one value for each u and v that it is handed.")
        return np.broadcast_to(values, len(uv))

    @property
    def data(self) -> Any:
        """As plain JSON values that `Scalars` takes again. A function becomes a dense B-spline."""
        if isinstance(self.value, Attractors):
            return {**vars(self.value), "points": self.value.points.tolist()}
        if callable(self.value):
            greville = np.convolve(checked_knots(None, 3, _STORED_SAMPLES, "u")[1:-1], np.ones(3) / 3, "valid")
            return self._called(grid_of([greville, greville])).reshape(_STORED_SAMPLES, -1).tolist()
        return self.value if self.constant is not None else self.value.tolist()

    @property
    def summary(self) -> float | str:
        """For a report."""
        if isinstance(self.value, Attractors):
            return "attractors"
        if isinstance(self.value, Samples):
            return "fitted"
        return self.constant if self.constant is not None else "function" if callable(self.value) else "B-spline"


def parameters_of(frames: Frames, setting: str, instead: str) -> Floats:
    """(n, 2) the frames' u and v, which this setting needs; or an error that says what to give instead."""
    if np.isnan(frames.uv).any():
        raise InputError(f"{setting} needs u and v, which a mesh or a SubD does not have. Give {instead} instead.")
    return frames.uv


def _spline(coefficients: Floats, uv: Floats) -> Floats:
    """Uniform, clamped, and cubic where there are enough coefficients."""
    coefficients = np.broadcast_to(coefficients, np.maximum(coefficients.shape, 2))
    windows = []
    weights = []
    for t, count in zip(uv.T, coefficients.shape):
        degree = min(3, count - 1)
        first, table = Basis(degree, checked_knots(None, degree, count, "u"))(t, order=0)
        windows.append(first[:, None] + np.arange(degree + 1))
        weights.append(table[0])
    return np.einsum("in,jn,nij->n", *weights, coefficients[windows[0][:, :, None], windows[1][:, None]])
