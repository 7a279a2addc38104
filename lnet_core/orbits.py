"""Things that an isometry maps onto each other, and their mean."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from .arrays import Floats, Ints


def images_of(points: Floats, mapped: Floats, reaches: Floats) -> Ints:
    """(n,) the one of the points (n, 3) onto which each is mapped, if it lies within its reach (n,); else −1."""
    gaps, nearest = cKDTree(points).query(mapped)
    return np.where(gaps < reaches, nearest, -1)


@dataclass(frozen=True, eq=False)
class Orbits:
    """An isometry of finite order that permutes n things."""

    matrix: Floats
    """(3, 3)"""
    order: int
    image: Ints
    """(n,)"""

    def averaged(self, vectors: Floats) -> Floats:
        """The symmetric vectors (n, 3) nearest to these. Points must be measured from a fixed point of the isometry."""
        total = vectors.copy()
        for _ in range(self.order - 1):
            vectors = vectors[self.image] @ self.matrix
            total += vectors
        return total / self.order

    def members(self, values: Floats) -> Floats:
        """(order, n) the values (n,) along the orbit of each thing."""
        rows = [values]
        for _ in range(self.order - 1):
            rows.append(rows[-1][self.image])
        return np.array(rows)
