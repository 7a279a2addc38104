"""A sparse symmetric matrix as a band, in an order of its unknowns that keeps the band narrow."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, connected_components, reverse_cuthill_mckee

from .arrays import Floats, Ints

_WORTH_A_SECOND_ORDER = 2e7
"""Operations. A cheaper band is factorized in the time that it takes to look for a narrower one."""


class Band:
    """The lower half of a sparse matrix (n, n) with its unknowns in this order (n,). No entry may be stored twice."""

    def __init__(self, matrix: Any, order: Ints) -> None:
        self.matrix = matrix
        self.order = order
        self.place = np.empty_like(order)
        self.place[order] = np.arange(len(order))
        self._columns = self.place.take(matrix.indices)
        self._offsets = np.repeat(self.place, np.diff(matrix.indptr)) - self._columns
        self.width = int(self._offsets.max(initial=0)) + 1

    @property
    def operations(self) -> int:
        """About those of its factorization."""
        return len(self.order) * self.width**2

    def diagonals(self) -> Floats:
        """(width, n) the main one and those below it, as LAPACK takes them."""
        lower = np.flatnonzero(self._offsets >= 0)
        columns = np.zeros((len(self.order), self.width), np.result_type(self.matrix.dtype, float))
        places = self._columns.take(lower) * self.width + self._offsets.take(lower)
        np.put(columns, places, self.matrix.data.take(lower))
        return columns.T


def narrow_band(matrix: Any) -> Band:
    """Cuthill and McKee sweep a mesh from a corner. A sweep back from the side where they end is often half as wide."""
    first = Band(matrix, reverse_cuthill_mckee(matrix, symmetric_mode=True).astype(np.intp))
    if first.operations < _WORTH_A_SECOND_ORDER:
        return first
    second = Band(matrix, _swept_back(first))
    return second if second.width < first.width else first


def _swept_back(band: Band) -> Ints:
    """(n,) a breadth-first order of each connected piece, from the unknowns with which the band begins it."""
    matrix = band.matrix
    count = len(band.order)
    links = csr_matrix((np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape)
    piece = connected_components(links, connection="strong")[1]
    begins = np.full(piece.max() + 1, count)
    np.minimum.at(begins, piece, band.place)
    sources = band.order[np.arange(count) - begins[piece[band.order]] < band.width / 2]
    # A further node leads to all the sources.
    neighbours = np.append(matrix.indices, sources.astype(matrix.indices.dtype))
    starts = np.append(matrix.indptr, len(neighbours))
    graph = csr_matrix((np.ones(len(neighbours)), neighbours, starts), (count + 1, count + 1))
    order = breadth_first_order(graph, count, return_predecessors=False)[1:].astype(np.intp)
    return order[np.argsort(piece[order], kind="stable")]
