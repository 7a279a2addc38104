"""The linear least-squares problem of one step of a fit."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix

from ...arrays import Floats, Ints, sum_by
from ...linalg import Factorizer, Solver, conjugate_gradients

_DAMPING = 1e-11
"""Of the diagonal. It decides what nothing else does, such as the curvature of a single triangle."""
_MANY_JETS = 1000
"""From so many on, conjugate gradients are quicker than a factorization."""


class NormalEquations:
    """Of residuals on the edges (2, m) between n jets, and of samples. All have their weights already.

    derivatives: (2, k, freedoms, m) of each edge's k residuals, by the jets at its two ends.
    sample_jacobian: sparse, or None if the points are held. Each jet then depends mostly on its neighbours, and
        conjugate gradients need a few dozen steps, however large the mesh is.
    """

    def __init__(self, edges: Ints, derivatives: Floats, sample_jacobian: Any, factorize: Factorizer) -> None:
        self._count = edges.max() + 1
        self._factorize = factorize
        self._derivatives = derivatives
        self._sample_jacobian = sample_jacobian
        self._ends = edges.ravel()
        self._width = derivatives.shape[2]
        self._own_blocks = self._summed(np.einsum("ekam,ekbm->abem", derivatives, derivatives))
        self._matrix = _block_matrix(self._own_blocks, edges, np.einsum("kam,kbm->abm", *derivatives))
        if sample_jacobian is not None:
            self._matrix += (sample_jacobian.T @ sample_jacobian).tobsr(self._matrix.blocksize)
        self._shifts = _DAMPING * self._matrix.diagonal()
        self._iterates = sample_jacobian is None and self._count >= _MANY_JETS

    def solution(self, on_edges: Floats, at_samples: Floats | None) -> Floats:
        """(n, freedoms) the change of the jets that best explains the residuals (k, m) and (samples,)."""
        forces = self._summed(np.einsum("ekam,km->aem", self._derivatives, on_edges)).ravel()
        if at_samples is not None:
            forces += at_samples @ self._sample_jacobian
        change = conjugate_gradients(self._times, self._within_jets.dot, forces) if self._iterates else None
        if change is None:
            # Long, thin triangles tie jets together over long distances.
            self._iterates = False
            change = self._factors(forces)
        return change.reshape(self._count, -1)

    def _summed(self, values: Floats) -> Floats:
        """(n, …) for each jet, the sum of values (…, 2, m) at the edges' ends."""
        rows = values.reshape(*values.shape[:-2], -1)
        return sum_by(self._ends, np.moveaxis(rows, -1, 0), self._count)

    def _times(self, change: Floats) -> Floats:
        return self._matrix @ change + self._shifts * change

    @cached_property
    def _within_jets(self) -> Any:
        """The inverse of the matrix if the jets were independent."""
        jets = np.arange(self._count)
        blocks = self._own_blocks + self._shifts.reshape(-1, self._width, 1) * np.eye(self._width)
        return bsr_matrix((np.linalg.inv(blocks), jets, np.append(jets, len(jets))), self._matrix.shape)

    @cached_property
    def _factors(self) -> Solver:
        return self._factorize(self._matrix, self._shifts)


def _block_matrix(own: Floats, edges: Ints, couplings: Floats) -> Any:
    """The symmetric matrix with these blocks (n, w, w) on its diagonal, and couplings (w, w, m) at the edges (2, m)."""
    jets = np.arange(len(own))
    rows = np.concatenate([jets, *edges])
    columns = np.concatenate([jets, *edges[::-1]])
    order = np.argsort(rows * len(own) + columns)
    blocks = np.concatenate([own, couplings.transpose(2, 0, 1), couplings.T]).take(order, axis=0)
    starts = np.append(0, np.cumsum(np.bincount(rows)))
    return bsr_matrix((blocks, columns[order], starts), 2 * (own.shape[0] * own.shape[1],))
