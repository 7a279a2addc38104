"""Cholesky's factorization by nested dissection, for large systems with several unknowns at each point of a surface.

The surface is halved again and again. The unknowns along each cut are eliminated after those of both halves, so that
the halves never fill in each other. Each piece and each cut is one dense block, a *front*, which LAPACK works on at
full speed. Compare Liu, *The Multifrontal Method for Sparse Matrix Solution: Theory and Practice*, 1992.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, blas, lapack

from .arrays import Floats, Ints

_PIECE = 200
"""Unknowns. Smaller pieces would need less arithmetic, but more copying from one front to the next."""
_ROWS_AT_ONCE = 64
"""Of a remainder. They are added from their diagonal on, so that little of the unused triangle is copied."""


class _Front(NamedTuple):
    """Some columns of the factor."""

    own: slice
    later: Ints
    """The unknowns that are eliminated later, and are coupled with its own."""
    diagonal: Floats
    """(own, own) lower triangular."""
    below: Floats
    """(later, own)"""


class Dissection:
    """The factor of a sparse positive definite matrix (n, n), whose unknowns lie at these places (n, 3).

    The places decide only how long it takes. Raises `LinAlgError` if the matrix is not positive definite.
    """

    def __init__(self, matrix: Any, places: Floats) -> None:
        if not np.diff(matrix.indptr).all():
            raise LinAlgError("The matrix is not positive definite.")
        self._order, starts = _elimination_order(matrix, places)
        self._fronts = _fronts(matrix[self._order][:, self._order], starts)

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


def _pieces(places: Floats) -> Ints:
    """(n,) the piece of each place. The binary digits of its number tell on which side of each cut it lies."""
    groups = [np.arange(len(places))]
    coordinates = np.ascontiguousarray(places.T)
    while len(groups[0]) > _PIECE * 2**0.5:
        halves = []
        for group in groups:
            own = coordinates.take(group, axis=1)
            widest = own[np.ptp(own, axis=1).argmax()]
            halves += np.array_split(group[np.argsort(widest, kind="stable")], 2)
        groups = halves
    pieces = np.empty(len(places), int)
    pieces[np.concatenate(groups)] = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    return pieces


def _elimination_order(matrix: Any, places: Floats) -> tuple[Ints, Ints]:
    """The unknowns (n,) front after front, and where each front starts (fronts + 1,)."""
    pieces = _pieces(places)
    # An unknown belongs to the first cut across which it has a neighbour in a piece with a higher number.
    furthest = np.maximum(pieces, np.maximum.reduceat(pieces.take(matrix.indices), matrix.indptr[:-1]))
    levels = np.frexp(pieces ^ furthest)[1]
    last_pieces = pieces | (2**levels - 1)
    fronts = last_pieces * (levels.max() + 1) + levels
    order = np.lexsort((pieces, fronts))
    return order, np.flatnonzero(np.diff(fronts[order], prepend=-1, append=-1))


def _fronts(matrix: Any, starts: Ints) -> list[_Front]:
    """Eliminates each front's own unknowns, and hands the remainder to the first front that it concerns."""
    remainders: list[list[tuple[Ints, Floats]]] = [[] for _ in starts]
    fronts = []
    for number, (first, end) in enumerate(zip(starts[:-1], starts[1:])):
        unknowns, block = _assembled(matrix, first, end, remainders[number])
        remainders[number] = []
        count = end - first
        diagonal, failure = lapack.dpotrf(block[:count, :count].T, lower=True, clean=False)
        if failure:
            raise LinAlgError("The matrix is not positive definite.")
        later = unknowns[count:]
        below = np.empty((0, count))
        if len(later):
            below = blas.dtrsm(1, diagonal, block[:count, count:].T, side=1, lower=True, trans_a=1)
            remainder = blas.dsyrk(-1, below, 1, block[count:, count:].T, lower=True).T
            remainders[np.searchsorted(starts, later[0], side="right") - 1].append((later, remainder))
        fronts.append(_Front(slice(first, end), later, diagonal, below))
    return fronts


def _assembled(matrix: Any, first: int, end: int, remainders: list[tuple[Ints, Floats]]) -> tuple[Ints, Floats]:
    """A front's unknowns (k,), and the upper triangle (k, k) of its own rows plus the remainders of earlier ones."""
    entries = slice(matrix.indptr[first], matrix.indptr[end])
    columns = matrix.indices[entries]
    is_used = np.zeros(matrix.shape[0], bool)
    for used in (slice(first, end), columns, *(later for later, _ in remainders)):
        is_used[used] = True
    unknowns = first + np.flatnonzero(is_used[first:])
    size = len(unknowns)
    position = np.empty(matrix.shape[0], int)
    position[unknowns] = np.arange(size)

    block = np.zeros(size * size)
    rows = np.repeat(np.arange(end - first), np.diff(matrix.indptr[first : end + 1]))
    kept = np.flatnonzero(columns >= first)
    block[rows[kept] * size + position[columns[kept]]] = matrix.data[entries][kept]
    for later, remainder in remainders:
        places = position[later]
        for row in range(0, len(later), _ROWS_AT_ONCE):
            some = slice(row, row + _ROWS_AT_ONCE)
            block[places[some, None] * size + places[row:]] += remainder[some, row:]
    return unknowns, block.reshape(size, size)
