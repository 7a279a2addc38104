"""Shapes to try LNet on. Their sizes are in metres, and each function takes the length of a metre in the model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import rhino3dm
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import spsolve

from .exchange import Archived, archived_mesh


def canopy(metre: float = 1.0) -> Archived:
    """12 × 9, convex throughout."""
    return _roof(12, 9, [[z, z + 2.5, z + 2.5, z] for z in (0, 1.75, 2.25, 1)], metre)


def shell(metre: float = 1.0) -> Archived:
    """16 × 12, with a steep end that leans."""
    return _roof(16, 12, [[0, 3, 3, 0], [5, 8.5, 8.5, 5], [3.5, 6.5, 6.5, 3.5], [0, 2.5, 2.5, 0]], metre)


def wavy_roof(metre: float = 1.0) -> Archived:
    """30 × 12: two humps and the saddle between them."""
    return _roof(30, 12, [[z, z + 3, z + 3, z] for z in (0, 3.5, 5, 0.5, 4.5, 3, 0)], metre)


def vault(metre: float = 1.0) -> Archived:
    """20 × 14: a quad mesh that stands on its corners, found with the force density method.

    It is a net of equal force densities under an even load, whose stiffer edges become arches.
    """
    rows, columns, edge_density, height = 25, 19, 12.0, 6.0
    index = np.arange(rows * columns).reshape(rows, columns)
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=2).reshape(-1, 4)
    bars = np.r_[np.c_[index[:-1].ravel(), index[1:].ravel()], np.c_[index[:, :-1].ravel(), index[:, 1:].ravel()]]
    densities = np.where(np.isin(bars, index[1:-1, 1:-1]).any(axis=1), 1.0, edge_density)
    links = sparse.csr_matrix((densities, (bars[:, 0], bars[:, 1])), (index.size, index.size))
    stiffness = sparse.csr_matrix(laplacian(links + links.T))

    supports = index[[0, -1, -1, 0], [0, 0, -1, -1]]
    free = np.setdiff1d(index, supports)
    vertices = np.zeros((index.size, 3))
    vertices[supports, :2] = [(0, 0), (20, 0), (20, 14), (0, 14)]
    loads = np.array([0, 0, 1]) - stiffness[free][:, supports] @ vertices[supports]
    vertices[free] = spsolve(stiffness[free][:, free].tocsc(), loads)
    # The heights are proportional to the load.
    vertices[:, 2] *= height / vertices[:, 2].max()
    return archived_mesh(metre * vertices, quads)


def _roof(length: float, width: float, heights: Sequence[Sequence[float]], metre: float) -> Archived:
    """A bicubic surface with these heights of its control points, evenly parametrized over a rectangle."""
    api: Any = rhino3dm
    counts = len(heights), len(heights[0])
    surface, places = api.NurbsSurface.Create(3, False, 4, 4, *counts), []
    for count, extent, target in zip(counts, (length, width), (surface.KnotsU, surface.KnotsV)):
        knots = [min(max(k - 2, 0), count - 3) for k in range(count + 2)]
        for index, knot in enumerate(knots):
            target[index] = knot
        places.append([extent * sum(knots[k : k + 3]) / (3 * knots[-1]) for k in range(count)])
    for i, row in enumerate(heights):
        for j, z in enumerate(row):
            surface.Points[i, j] = api.Point4d(metre * places[0][i], metre * places[1][j], metre * z, 1)
    return Archived.of(api.Brep.CreateFromSurface(surface))
