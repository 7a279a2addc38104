"""Cholesky's factorization of a large sparse matrix, in the order of a `Dissection`.

Each piece and each cut is one dense block, a *front*, which LAPACK works on at full speed. Compare Liu, *The
Multifrontal Method for Sparse Matrix Solution: Theory and Practice*, 1992.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, blas, lapack
from scipy.sparse import csr_matrix

from .arrays import Floats, Ints
from .dissection import Dissection


class _Front(NamedTuple):
    """Some columns of the factor."""

    own: slice
    later: Ints
    """The unknowns that are eliminated later, and are coupled with its own."""
    diagonal: Floats
    """(own, own) lower triangular."""
    below: Floats
    """(later, own)"""


class _Remainder(NamedTuple):
    """What the elimination of a front adds to the rest of the matrix."""

    unknowns: Ints
    """(k,) rising."""
    block: Floats
    """(k, k) only its lower triangle counts."""


class Fronts:
    """The factor of a sparse matrix (n, n), with shifts (n,) added to its diagonal.

    The dissection decides only how long it takes. Raises `LinAlgError` if the matrix is not positive definite.
    """

    def __init__(self, matrix: Any, shifts: Floats, dissection: Dissection) -> None:
        self._order = dissection.order
        self._fronts = _fronts(_permuted(matrix, self._order), shifts[self._order], dissection.starts)

    def solve(self, b: Floats) -> Floats:
        """x (n,) with matrix · x = b (n,)."""
        x = b[self._order]
        for own, later, diagonal, below in self._fronts:
            x[own] = blas.dtrsv(diagonal, x[own], lower=True)
            x[later] -= below @ x[own]
        for own, later, diagonal, below in reversed(self._fronts):
            x[own] = blas.dtrsv(diagonal, x[own] - x[later] @ below, lower=True, trans=1)
        solution = np.empty_like(x)
        solution[self._order] = x
        return solution


def _permuted(matrix: Any, order: Ints) -> Any:
    """The matrix with its rows and its columns in this order (n,)."""
    place = np.empty(len(order), matrix.indices.dtype)
    place[order] = np.arange(len(order))
    rows = matrix[order]
    return csr_matrix((rows.data, place.take(rows.indices), rows.indptr), matrix.shape)


def _fronts(matrix: Any, shifts: Floats, starts: Ints) -> list[_Front]:
    """Eliminates each front's own unknowns, and hands the remainder to the first front that it concerns."""
    remainders: list[list[_Remainder]] = [[] for _ in starts]
    fronts = []
    for number, (first, end) in enumerate(zip(starts[:-1].tolist(), starts[1:].tolist())):
        columns, (later, block) = _assembled(matrix, first, end, remainders[number])
        remainders[number] = []
        columns[np.diag_indices(end - first)] += shifts[first:end]
        diagonal, failure = lapack.dpotrf(columns[: end - first], lower=True, clean=False)
        if failure:
            raise LinAlgError("The matrix is not positive definite.")
        below = columns[end - first :]
        if len(later):
            below = blas.dtrsm(1, diagonal, below, side=1, lower=True, trans_a=1)
            block = blas.dsyrk(-1, below, 1, block, lower=True, overwrite_c=True)
            remainders[starts.searchsorted(later[0], side="right") - 1].append(_Remainder(later, block))
        fronts.append(_Front(slice(first, end), later, diagonal, below))
    return fronts


def _assembled(matrix: Any, first: int, end: int, remainders: list[_Remainder]) -> tuple[Floats, _Remainder]:
    """A front's columns (own + later, own) and its remainder: the matrix's entries, plus the earlier remainders."""
    entries = slice(matrix.indptr[first], matrix.indptr[end])
    neighbours = matrix.indices[entries].astype(np.intp)
    is_used = np.zeros(matrix.shape[0], bool)
    for used in (neighbours, *(remainder.unknowns for remainder in remainders)):
        is_used[used] = True
    later = end + is_used[end:].nonzero()[0]
    count = end - first
    size = count + len(later)
    # The entries of unknowns that are already eliminated go to a spare last row.
    row = np.full(matrix.shape[0], size)
    row[first:end] = np.arange(count)
    row[later] = np.arange(count, size)

    columns = np.zeros((size + 1, count), order="F")
    block = np.zeros((len(later), len(later)), order="F")
    # Copying is several times as fast as adding, so the largest remainder comes first.
    for number, remainder in enumerate(sorted(remainders, key=lambda each: -len(each.unknowns))):
        for target, source in _matching_parts(columns, block, remainder.block, row[remainder.unknowns]):
            if number == 0:
                target[...] = source
            else:
                target += source
    column_starts = np.repeat((size + 1) * np.arange(count), np.diff(matrix.indptr[first : end + 1]))
    columns.ravel("F")[column_starts + row[neighbours]] += matrix.data[entries]
    return columns[:size], _Remainder(later, block)


def _matching_parts(columns: Floats, block: Floats, earlier: Floats, rows: Ints) -> Iterator[tuple[Floats, Floats]]:
    """Slices of a front's columns or block, each with the slice of an earlier remainder (k, k) that belongs there.

    rows: (k,) those of the remainder in the front. They form a few runs, so few slices cover its lower triangle.
    """
    count = columns.shape[1]
    breaks = 1 + ((rows[1:] > rows[:-1] + 1) | (rows[1:] == count)).nonzero()[0]
    bounds = [0, *breaks.tolist(), len(rows)]
    runs = [(slice(first, end), int(rows[first]), end - first) for first, end in zip(bounds, bounds[1:])]
    for number, (across, left, width) in enumerate(runs):
        target, shift = (columns, 0) if left < count else (block, count)
        strip = target[:, left - shift : left - shift + width]
        for down, top, height in runs[number:]:
            yield strip[top - shift : top - shift + height], earlier[down, across]
