"""The seamless map whose lattice lines are conjugate, follow the crosses, and make cells of the wanted size.

On each triangle, M = [[∇U·a, ∇U·b], [∇V·a, ∇V·b]] would be the identity for a cell with the wanted sides a and b.
No field is integrable at an even size, so three wishes are weighed: conjugacy, without which there is no L-net;
then alignment; then size.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix, csr_matrix, kron

from ..arrays import Floats, dot, smoothstep
from ..directions.crosses import Crosses
from ..linalg import factorize
from ..surface.triangles import Triangles
from .seamless import SeamlessMaps

_SIZE_WEIGHT, _FACETED_SIZE_WEIGHT = 0.02, 0.07
"""Among facets, even sizes count for more. At three times this, the rings of a torus begin to wander."""
_ALIGNMENT = (0.05, 1.2)
"""Where θ is left to us, and where the user asked for it. Conjugacy has the weight 1."""
_LEEWAY, _COUNT_WEIGHT = 0.08, 0.02
_ROUNDS = 3
_FACETED_CONJUGACY = 3.0
"""Twist that is left in a facet can only go by making its neighbours uneven."""
_USUAL_SAG = 0.85
"""The quantile of the cells' sags against which a facet's twist counts, since the skin strays that far anyway."""
_GREATEST_TURN = 0.5
_UNFOLDING_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Parametrization:
    coordinates: Floats
    """(triangles, 3) X = U + iV at the corners."""
    drift: Floats | None
    """(triangles, 3) how they change when the whole lattice slides by 1; None if singularities hold it."""


class _System:
    """The least-squares problem, reduced to the unknowns that must become integers."""

    def __init__(self, rows: Any, weights: Floats, goals: Floats, integers: int) -> None:
        count = len(weights)
        blocks = bsr_matrix((weights, np.arange(count), np.arange(count + 1)), (4 * count, 4 * count)).tocsr()
        matrix, forces = (rows.T @ (blocks @ rows)).tocsr(), rows.T @ goals.ravel()
        free = matrix.shape[0] - 2 * integers
        coupling = matrix[:free, free:].toarray()
        self._responses = factorize(matrix[:free, :free])(np.column_stack([forces[:free], -coupling]))
        reduced = matrix[free:, free:].toarray() + coupling.T @ self._responses[:, 1:]
        # Sliding the whole lattice costs nothing; a faint spring makes that a direction of great variance.
        self.stiffness = matrix.diagonal()[:free].mean()
        self.covariance = np.linalg.inv(reduced + 1e-8 * self.stiffness * np.eye(2 * integers))
        self.relaxed = self.covariance @ (forces[free:] - coupling.T @ self._responses[:, 0])

    def unknowns(self, integers: Floats, scale: float) -> Floats:
        return np.append(self._responses @ np.append(scale, integers), integers)

    def roundings(self, scale: float) -> tuple[Floats, Floats, Floats]:
        """Scales near this one, the integers for each, and how much they distort. The least keeps a dome's symmetry."""
        scales = scale * (1 + _LEEWAY * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4]) / 4)
        values, covariance = scales[:, None] * self.relaxed, self.covariance.copy()
        costs = np.zeros(len(scales))
        unset = np.ones(len(self.relaxed), bool)
        # The stiffest goes first, while the rest can still follow it at least cost.
        for _ in range(len(unset)):
            best = int(np.where(unset, covariance.diagonal(), np.inf).argmin())
            response, errors = covariance[best] / covariance[best, best], values[:, best].round() - values[:, best]
            costs += (errors / scales) ** 2 / covariance[best, best]
            values = values + errors[:, None] * response
            covariance -= np.outer(response, covariance[best])
            unset[best] = False
        return scales, values.round(), costs


def parametrize(
    triangles: Triangles,
    crosses: Crosses,
    maps: SeamlessMaps,
    sides: tuple[Floats, Floats],
    scale_for: Callable[[Floats], float],
) -> Parametrization:
    """sides: the wanted a and b on each triangle. scale_for: the factor that gives coordinates the right count."""
    rows = _jacobian_rows(triangles, sides) @ _real(maps.basis)
    metric = crosses.metric
    forms = np.stack([metric.product(sides[i], sides[j]) for i, j in ((0, 0), (1, 1), (0, 1))], axis=1)
    flat = np.abs(sides[0] * sides[1]) * metric.flatness * 0.3
    importance = triangles.areas / triangles.areas.sum()
    following = _ALIGNMENT[0] + _ALIGNMENT[1] * crosses.insistence * smoothstep(crosses.firmness, 0.02, 0.3)
    size = _FACETED_SIZE_WEIGHT if metric.faceted.any() else _SIZE_WEIGHT
    m, stiffening = np.tile([1.0, 0, 0, 1], (len(importance), 1)), np.ones(len(importance))

    def system() -> _System:
        scale = _twist_scale(m, forms, flat, metric.faceted)
        weights, goals = _linearized(m, forms / scale[:, None], following * stiffening, size * stiffening**2)
        return _System(rows, weights * importance[:, None, None], goals * importance[:, None], maps.integers)

    def coordinates(unknowns: Floats) -> Floats:
        return (maps.basis @ (unknowns[::2] + 1j * unknowns[1::2])).reshape(-1, 3)

    for step in range(_ROUNDS):
        current = system()
        unknowns = current.unknowns(current.relaxed, 1.0)
        found = (rows @ unknowns).reshape(-1, 4)
        m = found if step == _ROUNDS - 1 else (m + 2 * found / _typical(found, importance)) / 3
    scales, choices, costs = current.roundings(scale_for(coordinates(unknowns)))
    # The integers themselves set the count, wherever they span the region.
    misses = np.log([scale_for(coordinates(current.unknowns(*each))) for each in zip(choices, scales)])
    best = int(np.argmin(costs + _COUNT_WEIGHT * misses**2))
    integers, scale = choices[best], scales[best]
    for step in range(_UNFOLDING_ROUNDS + 1):
        unknowns = current.unknowns(integers, scale)
        found = (rows @ unknowns).reshape(-1, 4) / scale
        folded = found[:, 0] * found[:, 3] - found[:, 1] * found[:, 2] < 0.03 * _typical(found, importance) ** 2
        if step == _UNFOLDING_ROUNDS or not folded.any():
            break
        stiffening *= 1 + 2 * np.minimum(1, 2 * triangles.on_triangles(triangles.on_vertices(folded.astype(float))))
        m = (m + found) / 2
        current = system()

    drift = None
    if not len(maps.singular):
        slide = current.covariance[-2] / current.covariance[-2, -2]
        if np.abs(slide[:-2]).max(initial=0) < 1e-3:
            drift = coordinates(current.unknowns(slide.round(), 0.0))
    return Parametrization(coordinates(unknowns), drift)


def _typical(m: Floats, importance: Floats) -> float:
    return float(np.exp(importance @ np.log(np.maximum(m[:, [0, 3]], 0.02)).mean(axis=1)))


def _real(matrix: Any) -> Any:
    """A complex matrix as a real one on interleaved real and imaginary parts."""
    real = (kron(matrix.real, np.eye(2), "csr") + kron(matrix.imag, np.array([[0, -1], [1, 0]]), "csr")).tocsr()
    real.eliminate_zeros()
    return real


def _jacobian_rows(triangles: Triangles, sides: tuple[Floats, Floats]) -> Any:
    """Sparse (4 · triangles, 2 · corners): from U and V at the corners to the entries of M, row by row."""
    count = len(triangles.areas)
    along = np.stack([(triangles.gradients.conj() * side[:, None]).real for side in sides] * 2, axis=1)
    columns = 6 * np.arange(count)[:, None, None] + np.array([0, 0, 1, 1])[:, None] + 2 * np.arange(3)
    return csr_matrix((along.ravel(), columns.ravel(), 3 * np.arange(4 * count + 1)), (4 * count, 6 * count))


def _twist_scale(m: Floats, forms: Floats, flat: Floats, faceted: Floats) -> Floats:
    """(t,) what the product in G of a cell's sides is measured against. forms (t, 3): G(a, a), G(b, b), G(a, b)."""
    p, q = _stretches(m)
    sags = np.hypot(forms[:, 0] / p**2, forms[:, 1] / q**2)
    scale = np.hypot(np.hypot(sags, faceted * np.quantile(sags, _USUAL_SAG)) * p * q, flat)
    return scale / _FACETED_CONJUGACY if faceted.any() else scale


def _stretches(m: Floats) -> Floats:
    return np.clip(m[:, [0, 3]], 0.15, 6).T


def _linearized(m: Floats, forms: Floats, alignment: Floats, size: Floats) -> tuple[Floats, Floats]:
    """The Gauss–Newton blocks (t, 4, 4) and right-hand sides (t, 4) at the entries m (t, 4) of M."""
    (p, q), skew, twist = _stretches(m), forms[:, :2], forms[:, 2:]
    # The lattice's lines turn from the wanted ones by m[1] / p and m[2] / q, whatever the size of its cells.
    turns, zero = np.clip(m[:, 1:3] / np.stack([p, q], axis=1), -_GREATEST_TURN, _GREATEST_TURN), np.zeros(len(m))
    slopes = np.stack([[-turns[:, 0] / p, 1 / p, zero, zero], [zero, zero, 1 / q, -turns[:, 1] / q]]).transpose(2, 0, 1)
    form = skew[:, :, None] * skew[:, None] + alignment[:, None, None] * np.eye(2)
    weights = slopes.swapaxes(1, 2) @ form @ slopes
    goals = np.einsum("tk,tkd->td", skew * twist - dot(form, turns[:, None]), slopes)
    for entry, value in ((0, p), (3, q)):
        # The residual (m − 1/m) / 2 treats too large and too small alike, and bars a collapse.
        slope = (1 + value**-2) / 2
        weights[:, entry, entry] += size * slope**2
        goals[:, entry] += size * slope * (slope * value - (value - 1 / value) / 2)
    return weights, goals
