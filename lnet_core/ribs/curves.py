"""Measures of conics. Near a cone's tip, an outline cuts hyperbolas whose parameter is far from their arc length."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, dot, norm, unit
from ..panels.conics import Conics

_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
GAUSS = tuple(zip((_ROOTS + 1) / 2, _WEIGHTS / 2))
"""Places and weights on [0, 1]. Eight give the length of a quarter circle to ten digits."""
_NEWTON_STEPS = 3
"""From the same share of the chord, so few find a share of the length to rounding."""


def arc_lengths(curves: Conics) -> Floats:
    """(n,) Only the excess over the chord is integrated, which is small however uneven the parameter is."""
    along = unit(curves.chords)
    lengths = norm(curves.chords)
    for t, weight in GAUSS:
        velocities = curves.velocities(t)
        lengths += weight * (norm(velocities) - dot(velocities, along))
    return lengths


def chord_shares(curves: Conics, points: Floats) -> Floats:
    """(n,) how far along their chords these points (n, 3) lie, from 0 to 1."""
    return dot(points - curves.starts, curves.chords) / dot(curves.chords, curves.chords)


def parameters_over_chords(curves: Conics, shares: Floats | float) -> Floats:
    """(n,) of the points that lie over these shares of the chords: the root of a quadratic in t / (1 − t)."""
    linear = curves.weights * (chord_shares(curves, curves.shoulders) - shares)
    return shares / np.maximum(shares + linear + np.sqrt(linear**2 + shares * (1 - shares)), 1e-300)


def parameters_along(curves: Conics, shares: Floats) -> Floats:
    """(n,) of the points at these shares (n,) of the curves' lengths."""
    t = shares.copy()
    inner = np.flatnonzero((shares > 0) & (shares < 1))
    curves = curves[inner]
    wanted = shares[inner] * arc_lengths(curves)
    found = parameters_over_chords(curves, shares[inner])
    for _ in range(_NEWTON_STEPS):
        found += (wanted - arc_lengths(curves.between(0 * found, found))) / norm(curves.velocities(found))
    t[inner] = found
    return t


def arc_tangents(curves: Conics) -> tuple[Floats, Floats]:
    """(n, 3) the directions at both ends of the circular arcs through the curves' ends and middles."""
    middles = curves.at(parameters_over_chords(curves, 0.5))
    # An inversion about one end turns the circle into a line that is parallel to its tangent there.
    steps = (middles - curves.starts, curves.ends - middles, curves.chords)
    first, second, whole = (step / dot(step, step)[:, None] for step in steps)
    return first - whole, second - whole
