"""The sparse positive definite systems that arise on surface meshes."""

from __future__ import annotations

import math
from contextlib import nullcontext
from functools import cache
from typing import Any, Callable

import numpy as np
from scipy.linalg import LinAlgError, cholesky_banded, get_lapack_funcs
from scipy.sparse import csr_matrix, diags
from scipy.sparse.linalg import splu

from .arrays import Floats, Ints, dot
from .bands import Band, narrow_band
from .dissection import Dissection, dissect
from .fronts import Fronts

# LAPACK's dense band beats SuperLU unless it is mostly zeros. But it hands a wide one to BLAS's threads in
# thousands of small blocks, which takes hundreds of times as long when another program holds a core.
_NARROW_BAND = 65
_WIDTH_PER_ENTRY = 16
_LARGEST_BAND = 4e7
"""Numbers in memory."""
_COSTLY_BAND = 5e8
"""Operations. Beyond this, nested dissection saves more than its bookkeeping costs."""
_RESIDUAL_SHARE = 0.05
"""Of the first residual, at which conjugate gradients end. The callers' next step makes up for what is left."""
_MOST_GRADIENT_STEPS = 60
"""A few such solutions cost as much as a factorization."""


Solver = Callable[[Floats], Floats]
"""From b (n,) or (n, k) to the x with matrix · x = b."""


class Factorizer:
    """For Hermitian positive definite matrices (n, n) that have about the same entries, each stored once.

    The order of elimination is found for the first, and serves for all.
    places: (n, 3) where the unknowns lie. Give them if each point has several, the matrices are real, and b is (n,).
    """

    def __init__(self, places: Floats | None = None) -> None:
        self._places = places
        self._order: Ints | None = None
        self._dissection: Dissection | None = None

    def __call__(self, matrix: Any, shifts: Floats | None = None) -> Solver:
        """shifts: (n,) what to add to the diagonal first. Raises `LinAlgError` if the matrix is singular."""
        matrix = matrix.tocsr()
        shifts = np.zeros(matrix.shape[0]) if shifts is None else shifts
        if self._dissection is None:
            band = narrow_band(matrix) if self._order is None else Band(matrix, self._order)
            self._order = band.order
            if _suits_lapack(band) and (self._places is None or band.operations <= _COSTLY_BAND):
                return _band_solver(band, shifts)
            if self._places is None:
                return _lu_solver(matrix + diags(shifts))
            self._dissection = dissect(matrix, self._places)
        return _frontal_solver(matrix, shifts, self._dissection)


def factorize(matrix: Any, places: Floats | None = None, shifts: Floats | None = None) -> Solver:
    """A `Factorizer`'s work on a single matrix."""
    return Factorizer(places)(matrix, shifts)


def conjugate_gradients(
    times: Callable[[Floats], Floats], preconditioned: Callable[[Floats], Floats], b: Floats
) -> Floats | None:
    """Nearly the x (n,) for which times(x) = b (n,); None if the steps converge too slowly to be worth taking.

    times: the product with a positive definite matrix. preconditioned: that with something like its inverse.
    """
    x = np.zeros(len(b))
    residual = b
    direction = preconditioned(residual)
    first_error = error = dot(residual, direction)
    for _ in range(_MOST_GRADIENT_STEPS):
        if error <= _RESIDUAL_SHARE**2 * first_error:
            return x
        change = times(direction)
        length = error / dot(direction, change)
        x += length * direction
        residual = residual - length * change
        descent = preconditioned(residual)
        former, error = error, dot(residual, descent)
        direction = descent + error / former * direction
    return None


def stencils(columns: Ints, values: Floats, width: int) -> Any:
    """The sparse matrix (n, width) with these values (n, …) in these columns (n, …)."""
    starts = math.prod(values.shape[1:]) * np.arange(len(values) + 1)
    # scipy would search wider indices for their greatest, and then copy them.
    index = np.int32 if max(width, values.size) < 2**31 else np.int64
    indices = columns.astype(index, order="C").ravel()
    return csr_matrix((values.ravel(), indices, starts.astype(index)), (len(values), width))


def _one_thread() -> Any:
    """A context in which BLAS does not use its threads, if that can be set."""
    return _blas().limit(limits=1) if _blas() else nullcontext()


@cache
def _blas() -> Any:
    """What sets the number of BLAS's threads; or None, if nothing can."""
    try:
        from threadpoolctl import ThreadpoolController

        libraries = ThreadpoolController().select(user_api="blas")
        return libraries if libraries.info() else None
    except Exception:
        # Stored Grasshopper definitions may not ask Rhino to install threadpoolctl. And it probes every library that
        # the process has loaded, which fails on Windows if one of them is unloaded meanwhile.
        return None


def _suits_lapack(band: Band) -> bool:
    is_dense = len(band.order) * band.width <= min(_WIDTH_PER_ENTRY * band.matrix.nnz, _LARGEST_BAND)
    return band.width <= _NARROW_BAND or (is_dense and _blas() is not None)


def _band_solver(band: Band, shifts: Floats) -> Solver:
    order = band.order
    place = band.place
    diagonals = band.diagonals()
    diagonals[0] += shifts[order]
    with _one_thread() if band.width > _NARROW_BAND else nullcontext():
        factor = cholesky_banded(diagonals, overwrite_ab=True, lower=True, check_finite=False)

    def solve(b: Floats) -> Floats:
        substitute = get_lapack_funcs("pbtrs", (factor, b))
        return substitute(factor, b.take(order, axis=0), lower=True, overwrite_b=True)[0].take(place, axis=0)

    return solve


def _frontal_solver(matrix: Any, shifts: Floats, dissection: Dissection) -> Solver:
    with _one_thread():
        factor = Fronts(matrix, shifts, dissection)

    def solve(b: Floats) -> Floats:
        with _one_thread():
            return factor.solve(b)

    return solve


def _lu_solver(matrix: Any) -> Solver:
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
