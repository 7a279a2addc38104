"""The linear least-squares problem of one step of a fit."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Callable

import numpy as np
from scipy.sparse import bsr_matrix

from ...arrays import Floats
from ...linalg import conjugate_gradients, factorize

_DAMPING = 1e-11
"""Of the diagonal. It decides what nothing else does, such as the curvature of a single triangle."""
_MANY_JETS = 1000
"""From so many on, conjugate gradients are quicker than a factorization."""


class NormalEquations:
    """Of weighted residuals with these sparse Jacobians, whose columns are the freedoms of jets at points (n, 3).

    is_local: whether each jet depends mostly on its neighbours, as it does if the points are held. Conjugate gradients
        then need a few dozen steps, however large the mesh is.
    """

    def __init__(self, jacobians: list[Any], weights: list[Floats], points: Floats, is_local: bool) -> None:
        jacobians = list(map(_weighted, jacobians, weights))
        self._weights = weights
        self._transposed = [jacobian.T for jacobian in jacobians]
        self._points = points
        self._width = jacobians[0].shape[1] // len(points)
        blocks = (self._width, self._width)
        first, *others = ((left @ right).tobsr(blocks) for left, right in zip(self._transposed, jacobians))
        self._matrix = sum(others, first)
        self._shifts = _DAMPING * self._matrix.diagonal()
        self._iterates = is_local and len(points) >= _MANY_JETS

    def solution(self, residuals: list[Floats]) -> Floats:
        """(n, freedoms) the change of the jets that best explains the residuals of each Jacobian."""
        terms = zip(self._transposed, self._weights, residuals)
        forces = np.sum([left @ (weights * own).ravel() for left, weights, own in terms], axis=0)
        change = conjugate_gradients(self._times, self._within_jets.dot, forces) if self._iterates else None
        if change is None:
            # Long, thin triangles tie jets together over long distances.
            self._iterates = False
            change = self._factors(forces)
        return change.reshape(len(self._points), -1)

    def _times(self, change: Floats) -> Floats:
        return self._matrix @ change + self._shifts * change

    @cached_property
    def _within_jets(self) -> Any:
        """The inverse of the matrix if the jets were independent."""
        matrix = self._matrix
        jets = np.arange(len(self._points))
        is_own = matrix.indices == np.repeat(jets, np.diff(matrix.indptr))
        blocks = matrix.data[is_own] + self._shifts.reshape(-1, self._width, 1) * np.eye(self._width)
        return bsr_matrix((np.linalg.inv(blocks), jets, np.append(jets, len(jets))), matrix.shape)

    @cached_property
    def _factors(self) -> Callable[[Floats], Floats]:
        return factorize(self._matrix, self._points.repeat(self._width, axis=0), self._shifts)


def _weighted(jacobian: Any, weights: Floats) -> Any:
    """A copy of a matrix in rows or in blocks, with each row multiplied by its weight."""
    block_rows = len(jacobian.indptr) - 1
    factors = np.repeat(weights.reshape(block_rows, -1), np.diff(jacobian.indptr), axis=0)
    data = jacobian.data.reshape(*factors.shape, -1) * factors[..., None]
    return type(jacobian)((data.reshape(jacobian.data.shape), jacobian.indices, jacobian.indptr), jacobian.shape)
