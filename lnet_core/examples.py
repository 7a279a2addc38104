"""Surfaces from formulas, at the size of buildings, in metres."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np

from .arrays import Floats
from .settings import choice
from .surface import Surface
from .surface.basis import Basis

__all__ = ["NAMES", "surface"]

_HALF = np.sqrt(0.5)
_CIRCLE = np.array([1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j, 1])
_CIRCLE_WEIGHTS = np.array([1, _HALF] * 4 + [1])
_CIRCLE_KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]


def fitted(formula: Callable[[Floats, Floats], Any], counts: tuple[int, int] = (12, 12), **more: Any) -> Surface:
    """The quintic surface through a grid of the points (x, y, z) that the formula gives for u and v in [0, 1]."""
    u, v = (np.linspace(0, 1, count) for count in counts)
    points = np.stack(np.broadcast_arrays(*formula(u[:, None], v)), axis=-1)
    knots_u, control = _interpolated(u, points)
    knots_v, control = _interpolated(v, control.swapaxes(0, 1))
    return Surface(control.swapaxes(0, 1), (5, 5), (knots_u, knots_v), units="Meters", **more)


def _interpolated(t: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The knots and control values (n, ...) of the quintic not-a-knot spline with values (n, ...) at t (n,)."""
    knots = np.r_[np.zeros(6), t[3:-3], np.ones(6)]
    collocation = Basis(5, knots).matrices(t)[0]
    return knots, np.linalg.solve(collocation, values.reshape(len(t), -1)).reshape(values.shape)


def revolved(profile: Any, weights: Any, knots: Any = None, squash: float = 1.0, **more: Any) -> Surface:
    """A quadratic profile of points (distance from the z axis, z), turned about that axis and squashed along y."""
    distance, z = np.array(profile, float).T
    plan = _CIRCLE[:, None] * distance
    points = np.stack(np.broadcast_arrays(plan.real, squash * plan.imag, z), axis=-1)
    return Surface(points, (2, 2), (_CIRCLE_KNOTS, knots), np.outer(_CIRCLE_WEIGHTS, weights), units="Meters", **more)


def _canopy(u: Floats, v: Floats) -> Any:
    x, y = 2 * u - 1, 2 * v - 1
    return 14 * x, 8 * y * (1 + 0.12 * x), 7 - 2.6 * x**2 - 3.2 * y**2 + 0.5 * x * y + 0.6 * x - 0.3 * x**3


def _cushion(u: Floats, v: Floats) -> Any:
    x, y = 2 * u - 1, 2 * v - 1
    return 18 * x, 13 * y, 9 - 3.5 * x**2 - 4.5 * y**2


def _wavy_roof(u: Floats, v: Floats) -> Any:
    return 48 * u - 24, 22 * v - 11, 7 + 1.5 * np.cos(3.4 * np.pi * (u - 0.5) + 0.7 * v) - 10 * (v - 0.5) ** 2


def _torus(u: Floats, v: Floats) -> Any:
    around, across = 1.8 * u, np.pi * (0.05 + 0.85 * v)
    distance = 18 + 6 * np.cos(across)
    return distance * np.cos(around), distance * np.sin(around), 6 * np.sin(across)


def _saddle(u: Floats, v: Floats) -> Any:
    x, y = 2 * u - 1, 2 * v - 1
    return 12 * x, 10 * y, 6 + 3.2 * x**2 - 2.6 * y**2


def _nautilus(u: Floats, v: Floats) -> Any:
    across, around = np.pi * (0.8 * u - 0.4), np.pi * (1.8 + 4.2 * v)
    growth = np.exp(0.2 * around)
    distance, z = growth * (1 + 0.85 * np.cos(across)), 0.5 * around + 0.85 * growth * np.sin(across)
    return distance * np.cos(around) / 5, distance * np.sin(around) / 5, z / 5


def _seashell(u: Floats, v: Floats) -> Any:
    across, around = np.pi * (0.807 * u - 0.467), np.pi * (1.74 + 4.26 * v)
    growth = 1.2 * np.exp(0.18 * around)
    section = 0.58 * growth * (1.5 * np.cos(across) + 1j * np.sin(across)) * np.exp(0.22j)
    distance, z = growth + section.real, 0.09 * around * growth + section.imag
    return distance * np.cos(around) / 5, distance * np.sin(around) / 5, z / 5


def _ellipse(u: float, v: float, half_u: float, half_v: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    return np.stack([u + half_u * np.cos(angles), v + half_v * np.sin(angles)], axis=1)


_EGG = [(0, 0), (9, 0), (9, 9), (9, 23), (0, 23)]
_MAKERS: dict[str, Callable[[], Surface]] = {
    "canopy": lambda: fitted(_canopy, (6, 6)),
    "dome": lambda: revolved([(16, 0), (16, 11), (0, 11)], [1, _HALF, 1]),
    "oval-dome": lambda: revolved([(20, 0), (20, 10), (0, 10)], [1, _HALF, 1], squash=0.7),
    "tower": lambda: revolved([(11, 0), (21, 32), (6, 70)], [1, 0.9, 1]),
    "ovoid": lambda: revolved(_EGG, [1, _HALF, 1, _HALF, 1], [0, 0, 0, 1, 1, 2, 2, 2]),
    "holed-roof": lambda: fitted(
        _cushion, (6, 6), trims=[_ellipse(0.5, 0.5, 0.49, 0.49), _ellipse(0.64, 0.52, 0.12, 0.16)]
    ),
    "wavy-roof": lambda: fitted(_wavy_roof, (24, 8)),
    "torus": lambda: fitted(_torus, (12, 16)),
    "saddle": lambda: fitted(_saddle, (6, 6)),
    "nautilus": lambda: fitted(_nautilus, (14, 64)),
    "seashell": lambda: fitted(_seashell, (16, 64)),
}
NAMES = tuple(_MAKERS)


def surface(name: str) -> Surface:
    """One of `NAMES`. The nautilus and the seashell are the paper's two shells."""
    made = _MAKERS[choice(name, "The example", NAMES)]()
    made.name = name
    return made
