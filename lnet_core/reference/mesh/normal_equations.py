"""The linear least-squares problem of one step of a fit."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Callable

import numpy as np

from ...arrays import Floats
from ...linalg import conjugate_gradients, factorize

_DAMPING = 1e-11
"""Of the diagonal. It decides what nothing else does, such as the curvature of a single triangle."""
_MANY_JETS = 1000
"""From so many on, conjugate gradients are quicker than a factorization."""


class NormalEquations:
    """Of residuals with these sparse Jacobians, whose columns are the freedoms of jets at points (n, 3).

    is_local: whether each jet depends mostly on its neighbours, as it does if the points are held. Conjugate gradients
        then need a few dozen steps, however large the mesh is.
    """

    def __init__(self, jacobians: list[Any], points: Floats, is_local: bool) -> None:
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
        forces = np.sum([left @ own.ravel() for left, own in zip(self._transposed, residuals)], axis=0)
        change = conjugate_gradients(self._times, self._within_jets, forces) if self._iterates else None
        if change is None:
            # Long, thin triangles tie jets together over long distances.
            self._iterates = False
            change = self._factors(forces)
        return change.reshape(len(self._points), -1)

    def _times(self, change: Floats) -> Floats:
        return self._matrix @ change + self._shifts * change

    def _within_jets(self, forces: Floats) -> Floats:
        """The solution if the jets were independent."""
        return np.einsum("nij,nj->ni", self._inverse_blocks, forces.reshape(-1, self._width)).ravel()

    @cached_property
    def _inverse_blocks(self) -> Floats:
        matrix = self._matrix
        rows = np.repeat(np.arange(len(self._points)), np.diff(matrix.indptr))
        shifts = self._shifts.reshape(-1, self._width, 1) * np.eye(self._width)
        return np.linalg.inv(matrix.data[matrix.indices == rows] + shifts)

    @cached_property
    def _factors(self) -> Callable[[Floats], Floats]:
        return factorize(self._matrix, self._points.repeat(self._width, axis=0), self._shifts)
