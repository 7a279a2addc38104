"""For each kind of panel: a patch over the unit square that covers it, and its sides in that square.

All is in the frames of `Placements`. Control points are homogeneous: coordinates times the weight, then the weight.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Floats, Ints, cross, norm

MARGIN = 0.02
"""How far trimmed planes and spheres reach past their panels, as a share of the panel."""
SQUARE = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])


@dataclass(frozen=True, eq=False)
class Sides:
    """The sides of some panels, panel after panel, as conics with end weights 1."""

    points: Floats
    """(sides, 3, 3) start, shoulder and end."""
    weights: Floats
    owner: Ints
    """(sides,) which of these panels."""
    firsts: Ints
    """(panels,) the first side of each."""

    @property
    def is_straight(self) -> Bools:
        return self.weights == 1

    @property
    def homogeneous(self) -> Floats:
        """(sides, 3, 4)"""
        control = np.concatenate([self.points, np.ones((len(self.points), 3, 1))], axis=2)
        control[:, 1] *= self.weights[:, None]
        return control

    def span(self, values: Floats, margin: float = 0.0) -> tuple[Floats, Floats]:
        """The least of each panel's values (sides, k) and their range, which is never 0, both with a margin."""
        values = np.asfortranarray(values)
        low = np.minimum.reduceat(values.min(axis=1), self.firsts)
        width = np.maximum(np.maximum.reduceat(values.max(axis=1), self.firsts) - low, 1e-100)
        return low - margin * width, (1 + 2 * margin) * width


class Chart(NamedTuple):
    patches: Floats
    """(panels, degree in u + 1, degree in v + 1, 4)"""
    trims: Floats
    """(sides, degree + 1, 3)"""
    ends_in_apex: Bools
    """(sides,) whether the side ends where a whole side of the square is one point."""


def plane_chart(sides: Sides) -> Chart:
    """Bilinear patches. A convex quad is its own patch; any other outline trims a rectangle."""
    trims, box = _boxed(sides.homogeneous[..., [0, 1, 3]], sides)
    patches = np.zeros((len(box), 2, 2, 4))
    patches[..., 0], patches[..., 1], patches[..., 3] = box[:, 0, :, None], box[:, 1, None, :], 1

    quads = np.flatnonzero(np.bincount(sides.owner) == 4)
    own = sides.firsts[quads, None] + np.arange(4)
    chords = sides.points[own, 2] - sides.points[own, 0]
    turns = cross(chords, np.roll(chords, -1, axis=1))[..., 2]
    # A corner that is nearly flat would leave the patch without a normal there.
    is_plain = (sides.is_straight[own] & (turns > 1e-3 * turns.max(axis=1, keepdims=True))).all(axis=1)
    quads, own = quads[is_plain], own[is_plain]
    patches[quads, ..., :2] = sides.points[own[:, [[0, 3], [1, 2]]], 0, :2]
    following = np.roll(SQUARE, -1, axis=0)
    trims[own, :, :2], trims[own, :, 2] = np.stack([SQUARE, (SQUARE + following) / 2, following], axis=1), 1
    return Chart(patches, trims, np.zeros(len(trims), bool))


def sphere_chart(sides: Sides, radii: Floats) -> Chart:
    """Biquadratic patches by stereographic projection, which is projective and so keeps the sides conics."""
    x, y, z, w = np.moveaxis(sides.homogeneous, 2, 0)
    trims, box = _boxed(np.stack([x, y, w + z / (2 * radii[sides.owner, None])], axis=2), sides)
    low, high = box[..., 0], box[..., 1]
    # The Bézier coefficients of t and t² over each range.
    linear = np.stack([low, (low + high) / 2, high], axis=2)
    square = np.stack([low * low, low * high, high * high], axis=2)
    diameters = 2 * radii[:, None, None]
    drop = (square[:, 0, :, None] + square[:, 1, None, :]) / diameters
    parts = np.broadcast_arrays(linear[:, 0, :, None], linear[:, 1, None, :], -drop, 1 + drop / diameters)
    return Chart(np.stack(parts, axis=3), trims, np.zeros(len(trims), bool))


def cone_chart(sides: Sides, radii: Floats, slopes: Floats, noise: float) -> Chart:
    """Patches with arcs along u and rulings along v, just large enough: a whole panel is its own patch.

    u is affine in the tangent of half the angle about the axis, and v in the height. Along a conic the first is a
    ratio of linear functions and the second of quadratics, so the trims are exact rational cubics.
    """
    owner, signs, control = sides.owner, np.sign(radii), sides.homogeneous
    middles = control[:, 0] + 2 * control[:, 1] + control[:, 2]
    probes = np.stack([control[:, 0], middles, control[:, 2]], axis=1)
    angles = np.arctan2(probes[..., 0], signs[owner, None] * probes[..., 2])
    is_apex = norm(sides.points[:, ::2, ::2]) <= np.minimum(noise, 1e-3 * np.abs(radii))[owner, None]
    # Only rulings reach the apex, and they keep the angle of their other end.
    angles[is_apex[:, 0]] = angles[is_apex[:, 0], 2:]
    angles[is_apex[:, 1]] = angles[is_apex[:, 1], :1]
    least, sweep = sides.span(angles[:, ::2])
    u = (1 + np.tan((angles - (least + sweep / 2)[owner, None]) / 2) / np.tan(sweep / 4)[owner, None]) / 2
    # Three values fix a ratio of linear functions. Along a ruling they are equal, and any weights will do.
    steps = np.abs(np.diff(u, axis=1)) + 1e-15
    u, u_weights = u[:, ::2], steps[:, ::-1] / steps.sum(axis=1, keepdims=True)

    heights, v_weights = control[..., 1], control[..., 3]
    bottom, length = sides.span(_extremes(heights, v_weights))
    v = (heights - bottom[owner, None] * v_weights) / length[owner, None]
    factors = ((u * u_weights, v_weights), (u_weights, v), (u_weights, v_weights))
    trims = np.stack([_product(linear, quadratic) for linear, quadratic in factors], axis=2)

    levels = bottom[:, None] + length[:, None] * [0, 1]
    reach = np.abs(radii[:, None] + slopes[:, None] * levels)
    pointed = owner[is_apex[:, 1]]
    reach[pointed, reach[pointed].argmin(axis=1)] = 0
    turn = (least[:, None] + sweep[:, None] * [0, 0.5, 1])[..., None]
    weights = np.cos(sweep[:, None] * [0, 0.5, 0])[..., None]
    across, outward = reach[:, None] * np.sin(turn), (signs[:, None] * reach)[:, None] * np.cos(turn)
    patches = np.stack(np.broadcast_arrays(across, weights * levels[:, None], outward, weights), axis=3)
    return Chart(patches, trims, is_apex[:, 1])


def _boxed(conics: Floats, sides: Sides) -> tuple[Floats, Floats]:
    """Conics (sides, 3, 3) scaled into the unit square, and the ranges (panels, 2, 2) of x and y that it stands for."""
    weights, ranges = conics[..., 2], []
    for axis in range(2):
        low, width = sides.span(_extremes(conics[..., axis], weights), MARGIN)
        conics[..., axis] = (conics[..., axis] - low[sides.owner, None] * weights) / width[sides.owner, None]
        ranges.append(np.stack([low, low + width], axis=1))
    return conics, np.stack(ranges, axis=1)


def _extremes(weighted: Floats, weights: Floats) -> Floats:
    """(n, 3) values of rational quadratics (n, 3) that include the least and the greatest on [0, 1]."""
    values = weighted / weights
    (p0, p1, p2), (w0, w1, w2) = values.T, weights.T
    # The derivative vanishes where a + b·s + c·s² = 0, with s = t / (1 − t).
    a, b, c = w0 * w1 * (p1 - p0), w0 * w2 * (p2 - p0), w1 * w2 * (p2 - p1)
    turns = a * c < 0
    root = np.sign(c) * np.sqrt(np.abs(b * b - 4 * a * c))
    s = np.where(turns, (root - b) / np.where(turns, 2 * c, 1), 0)
    basis = np.stack([np.ones_like(s), 2 * s, s * s], axis=1)
    values[:, 1] = (basis * weighted).sum(axis=1) / (basis * weights).sum(axis=1)
    return values


def _product(linear: Floats, quadratic: Floats) -> Floats:
    """The Bézier coefficients (n, 4) of the product of polynomials with the coefficients (n, 2) and (n, 3)."""
    (l0, l1), (q0, q1, q2) = linear.T, quadratic.T
    return np.stack([l0 * q0, (l1 * q0 + 2 * l0 * q1) / 3, (2 * l1 * q1 + l0 * q2) / 3, l1 * q2], axis=1)
