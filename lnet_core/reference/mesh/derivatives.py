"""How the point, the normal and the Hessian of a jet change with its six freedoms."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints
from .jets import FREEDOMS, Jets


class JetDerivatives:
    """Of the jets with these numbers (m,). Each result is (6, m), with a row for each freedom.

    The arguments a and b are vectors (3, m) as `local` gives them.
    """

    def __init__(self, jets: Jets, numbers: Ints) -> None:
        self._axes = _in_columns(np.concatenate([jets.tangents, jets.normals[:, None]], axis=1), numbers)
        operators = jets.shape_operators
        entries = jets.normal_entries[:, None, None]
        self._tilts = _in_columns(entries * np.eye(2) - operators, numbers)
        by_operator = (3 * operators @ operators - 2 * entries * operators) / jets.squared_curvatures[:, None, None]
        self._entry_gradients = _in_columns(by_operator, numbers)

    def local(self, vectors: Floats) -> Floats:
        """(3, m) the parts of vectors (3, m) along each jet's two tangents and its normal."""
        return np.einsum("aim,im->am", self._axes, vectors)

    def of_point(self, a: Floats) -> Floats:
        """Of ⟨a, p⟩."""
        rows = np.zeros((FREEDOMS, a.shape[1]))
        rows[0] = a[2]
        return rows

    def of_normal(self, a: Floats) -> Floats:
        """Of ⟨a, n⟩."""
        rows = np.zeros((FREEDOMS, a.shape[1]))
        rows[1:3] = a[:2]
        return rows

    def of_hessian(self, a: Floats, b: Floats) -> Floats:
        """Of ⟨a, Hb⟩. A slope tilts H as a whole, and the shape operator also sets its entry along the normal."""
        rows = np.zeros((FREEDOMS, a.shape[1]))
        rows[1:3] = np.einsum("ijm,jm->im", self._tilts, a[:2] * b[2] + b[:2] * a[2])
        gradients = self._entry_gradients * (a[2] * b[2])
        rows[3] = a[0] * b[0] + gradients[0, 0]
        rows[4] = a[0] * b[1] + a[1] * b[0] + 2 * gradients[0, 1]
        rows[5] = a[1] * b[1] + gradients[1, 1]
        return rows


def _in_columns(matrices: Floats, numbers: Ints) -> Floats:
    """(k, k, m) some of the matrices (n, k, k). numpy is far quicker along the jets than along a few entries."""
    return matrices.transpose(1, 2, 0).take(numbers, axis=2)
