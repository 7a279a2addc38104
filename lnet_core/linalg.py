"""Factorization of the sparse positive definite systems that arise on surface meshes."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from .arrays import Floats

# LAPACK's dense band beats SuperLU. But it hands a wider one to BLAS's threads in thousands of small blocks,
# which takes hundreds of times as long when another program holds a core.
_WIDEST_BAND = 65


def factorize(matrix: Any) -> Callable[[Floats], Floats]:
    """The function that solves matrix · x = b, for a Hermitian positive definite matrix and b (n,) or (n, k).

    Raises `LinAlgError` if the matrix is singular.
    """
    matrix = matrix.tocsr()
    matrix.sum_duplicates()
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    rows, columns = np.repeat(place, np.diff(matrix.indptr)), place[matrix.indices]
    lower = rows >= columns
    rows, columns = rows[lower], columns[lower]
    width = int((rows - columns).max(initial=0)) + 1
    if width > _WIDEST_BAND:
        return _sparse_solver(matrix)
    band = np.zeros((width, len(order)), matrix.dtype, order="F")
    band[rows - columns, columns] = matrix.data[lower]
    factor = cholesky_banded(band, overwrite_ab=True, lower=True, check_finite=False)
    return lambda b: cho_solve_banded((factor, True), b[order], check_finite=False)[place]


def _sparse_solver(matrix: Any) -> Callable[[Floats], Floats]:
    try:
        # Few columns of a mesh's factor are alike, so SuperLU's usual blocks would be mostly zeros.
        factors = splu(
            matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=2, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise LinAlgError(str(error)) from None
    if not (factors.U.diagonal().real > 0).all():
        raise LinAlgError("The matrix is not positive definite.")
    return factors.solve
