"""The sparse positive definite systems that arise on surface meshes."""

from __future__ import annotations

from contextlib import nullcontext
from functools import cache
from typing import Any, Callable

import numpy as np
from scipy.linalg import LinAlgError, cholesky_banded, get_lapack_funcs
from scipy.sparse import csr_matrix, diags
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from .arrays import Floats, Ints, dot
from .dissection import Dissection

# LAPACK's dense band beats SuperLU unless it is mostly zeros. But it hands a wide one to BLAS's threads in
# thousands of small blocks, which takes hundreds of times as long when another program holds a core.
_NARROW_BAND = 65
_WIDTH_PER_ENTRY = 16
_LARGEST_BAND = 4e7
"""Numbers in memory."""
_COSTLY_BAND = 5e8
"""Operations. Beyond this, nested dissection saves more than its bookkeeping costs."""
_MANY_UNKNOWNS = 4000
"""With more, a band is hardly ever cheaper than that, and measuring it takes a twentieth of the time."""
_RESIDUAL_SHARE = 0.05
"""Of the first residual, at which conjugate gradients end. The callers' next step makes up for what is left."""
_MOST_GRADIENT_STEPS = 60
"""A few such solutions cost as much as a factorization."""


def factorize(matrix: Any, places: Floats | None = None, shifts: Floats | None = None) -> Callable[[Floats], Floats]:
    """The function that solves matrix · x = b, for a Hermitian positive definite matrix and b (n,) or (n, k).

    No entry may be stored twice. Raises `LinAlgError` if the matrix is singular.
    places: (n, 3) where the unknowns lie. Give them if each point has several, the matrix is real, and b is (n,).
    shifts: (n,) what to add to the diagonal first.
    """
    matrix = matrix.tocsr()
    shifts = np.zeros(matrix.shape[0]) if shifts is None else shifts
    if places is not None and len(places) > _MANY_UNKNOWNS:
        return _dissected_solver(matrix, places, shifts)
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True).astype(np.intp)
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    columns = place.take(matrix.indices)
    offsets = np.repeat(place, np.diff(matrix.indptr)) - columns
    width = int(offsets.max(initial=0)) + 1
    is_costly = places is not None and len(order) * width**2 > _COSTLY_BAND
    is_dense = width <= min(_WIDTH_PER_ENTRY * matrix.nnz, _LARGEST_BAND) / max(len(order), 1)
    if is_costly or (width > _NARROW_BAND and not (is_dense and _blas())):
        return _lu_solver(matrix + diags(shifts)) if places is None else _dissected_solver(matrix, places, shifts)
    lower = np.flatnonzero(offsets >= 0)
    band = np.zeros((len(order), width), matrix.dtype)
    np.put(band, columns.take(lower) * width + offsets.take(lower), matrix.data.take(lower))
    band[:, 0] += shifts[order]
    with _one_thread() if width > _NARROW_BAND else nullcontext():
        factor = cholesky_banded(band.T, overwrite_ab=True, lower=True, check_finite=False)

    def solve(b: Floats) -> Floats:
        substitute = get_lapack_funcs("pbtrs", (factor, b))
        return substitute(factor, b.take(order, axis=0), lower=True, overwrite_b=True)[0].take(place, axis=0)

    return solve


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
    starts = int(np.prod(values.shape[1:])) * np.arange(len(values) + 1)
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


def _dissected_solver(matrix: Any, places: Floats, shifts: Floats) -> Callable[[Floats], Floats]:
    with _one_thread():
        factor = Dissection(matrix, places, shifts)

    def solve(b: Floats) -> Floats:
        with _one_thread():
            return factor.solve(b)

    return solve


def _lu_solver(matrix: Any) -> Callable[[Floats], Floats]:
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
