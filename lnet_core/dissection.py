"""Nested dissection: an order in which to eliminate unknowns that lie on a surface, with little fill.

The surface is halved again and again. The unknowns along each cut come after those of both halves, so that the halves
never fill in each other. See George, *Nested Dissection of a Regular Finite Element Mesh*, 1973.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_matrix, identity
from scipy.spatial import cKDTree

from .arrays import Floats, Ints

_PIECE = 180
"""Unknowns that are not cut again. Smaller pieces would need less arithmetic, but more copying."""
_ANGLES = np.radians([0, 45, 90, 135])
"""Against the shortest way across a piece: the cuts that are tried. One along the rows of a mesh is often thinner."""


class Dissection(NamedTuple):
    order: Ints
    """(n,) the unknowns, in groups. Each group is a piece or a cut."""
    starts: Ints
    """(groups + 1,) where each group starts."""


def dissect(matrix: Any, places: Floats) -> Dissection:
    """For a sparse symmetric matrix (n, n) with unknowns at places (n, 3). Those of one point follow each other."""
    is_first = np.append(True, (places[1:] != places[:-1]).any(axis=1))
    point = np.cumsum(is_first) - 1
    sizes = np.bincount(point)
    groups = _Cutter(_links(matrix, point), places[is_first], sizes).groups(np.arange(len(sizes)))
    ranks = np.argsort(np.concatenate(groups))
    starts = np.cumsum([0, *(sizes[group].sum() for group in groups)])
    return Dissection(np.argsort(ranks[point], kind="stable"), starts)


def _links(matrix: Any, point: Ints) -> Any:
    """Sparse (points, points), with an entry for each point itself and for those that the matrix couples it with."""
    count = point[-1] + 1
    # A point's rows follow each other, so together they are one long row.
    starts = matrix.indptr[np.searchsorted(point, np.arange(count + 1))]
    rows = csr_matrix((np.ones(matrix.nnz, bool), matrix.indices, starts), (count, len(point)))
    members = csr_matrix((np.ones(len(point), bool), point, np.arange(len(point) + 1)))
    return rows @ members + identity(count, bool, "csr")


class _Cutter:
    """Of points (p, 3) with these links (p, p), and with so many unknowns (p,) each."""

    def __init__(self, links: Any, points: Floats, sizes: Ints) -> None:
        self._links = links
        self._points = points
        self._sizes = sizes

    def groups(self, piece: Ints) -> list[Ints]:
        """The points of a piece (m,), in the groups and the order in which to eliminate them."""
        if self._sizes[piece].sum() <= _PIECE:
            return [piece]
        first, second, cut = self._halved(piece)
        if not len(first) or not len(second):
            return [piece]
        return self.groups(first) + self.groups(second) + ([self._clustered(cut)] if len(cut) else [])

    def _clustered(self, cut: Ints) -> Ints:
        """Its points with near ones together, also around a tube. Each piece then borders on a few runs of them."""
        return cut[cKDTree(self._points[cut], leafsize=4).indices]

    def _halved(self, piece: Ints) -> tuple[Ints, Ints, Ints]:
        """Two halves that no link joins, and the cut between them."""
        offsets = self._points[piece] - self._points[piece].mean(axis=0)
        _, y, x = (offsets @ np.linalg.eigh(offsets.T @ offsets)[1]).T
        # Arrays (angles, m) have a row for each cut that is tried.
        levels = np.outer(np.cos(_ANGLES), x) + np.outer(np.sin(_ANGLES), y)
        links = self._links[piece]

        def greatest_around(values: Floats, elsewhere: float) -> Floats:
            padded = np.full((len(values), len(self._points)), elsewhere, values.dtype)
            padded[:, piece] = values
            return np.maximum.reduceat(padded.take(links.indices, axis=1), links.indptr[:-1], axis=1)

        reaches = greatest_around(levels, -np.inf)
        middles = np.median(levels + reaches, axis=1, keepdims=True) / 2
        is_first = reaches <= middles
        # Links differ in length, so some points short of the middle have none to the first half either.
        is_cut = ~is_first & greatest_around(is_first, False)
        # Around a point with very many links, some angles part nothing.
        is_split = is_first.any(axis=1) & (~is_first & ~is_cut).any(axis=1)
        best = np.argmin(np.where(is_split, is_cut @ self._sizes[piece], np.inf))
        is_second = ~is_first[best] & ~is_cut[best]
        return piece[is_first[best]], piece[is_second], piece[is_cut[best]]
