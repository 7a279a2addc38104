"""Calculus on a triangle mesh. A tangent vector is a complex number in its triangle's own plane."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix, csr_matrix, diags
from scipy.sparse.csgraph import dijkstra

from .arrays import Bools, Floats, Ints, cross, diagonal, dot, norm, phase, unit
from .halfedge import HalfEdgeMesh
from .linalg import stencils


def barycentric(corners: Floats, points: Floats) -> Floats:
    """(n, 3) the coordinates of complex points (n,) in triangles with complex corners (n, 3)."""
    x = np.ascontiguousarray(corners.real.T) - points.real
    y = np.ascontiguousarray(corners.imag.T) - points.imag
    areas = x[[1, 2, 0]] * y[[2, 0, 1]] - y[[1, 2, 0]] * x[[2, 0, 1]]
    total = areas.sum(axis=0)
    return (areas / np.where(np.abs(total) < 1e-300, 1e-300, total)).T


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    faces: HalfEdgeMesh
    """Counter-clockwise as seen from outside."""
    points: Floats
    """(vertices, 3)"""

    @property
    def corners(self) -> Ints:
        """(triangles, 3) the vertices of each."""
        return self.faces.vertex.reshape(-1, 3)

    @cached_property
    def centroids(self) -> Floats:
        """(triangles, 3)"""
        return self.on_triangles(self.points)

    @cached_property
    def axes(self) -> Floats:
        """(triangles, 3) e1 + i·e2, so that `dot(vector, axes)` is the vector in the triangle's plane."""
        a, b, c = self.points.take(self.corners.T, axis=0)
        first = unit(b - a)
        normal = unit(cross(first, c - a))
        return first + 1j * cross(normal, first)

    @cached_property
    def sides(self) -> Floats:
        """(triangles, 3) the half-edges, in their triangle's plane. A collapsed triangle is lent a little area."""
        a, b, c = self.points.take(self.corners.T, axis=0)
        base = np.maximum(norm(b - a), 1e-7 * diagonal(self.points))
        apex = dot(c - a, self.axes)
        apex = apex.real + 1j * np.maximum(apex.imag, 1e-4 * base)
        return np.stack([base, apex - base, -apex], axis=1)

    @cached_property
    def areas(self) -> Floats:
        """(triangles,)"""
        return self.sides[:, 0].real * self.sides[:, 1].imag / 2

    @cached_property
    def vertex_areas(self) -> Floats:
        """(vertices,) a third of the area of the triangles around each."""
        return np.bincount(self.faces.vertex, np.repeat(self.areas / 3, 3), len(self.points))

    @cached_property
    def edge_lengths(self) -> Floats:
        """(edges,) of `faces.edges`."""
        first, second = self.points.take(self.faces.edges.T, axis=0)
        return norm(first - second)

    @cached_property
    def gradients(self) -> Floats:
        """(triangles, 3) of the linear function that is 1 at each corner and 0 at the others."""
        return 1j * np.roll(self.sides, -1, axis=1) / (2 * self.areas[:, None])

    @cached_property
    def transport(self) -> Floats:
        """(half-edges,) the rotation that carries a vector across each inner edge into the neighbour's plane."""
        sides = self.sides.ravel()
        return phase(-sides[self.faces.twin] / sides)

    def connection_laplacian(self, rotations: Floats) -> Any:
        """The matrix of ∫|∇z|² for a z on each triangle that is multiplied by rotations (half-edges,) on crossing."""
        faces = self.faces
        edge = faces.inner_half_edges
        pairs = faces.face[np.stack([edge, faces.twin[edge]], axis=1)]
        weights = np.abs(self.sides.ravel()[edge]) * np.sqrt(1.5 / self.areas[pairs].sum(axis=1))
        jumps = stencils(pairs, np.stack([weights * rotations[edge], -weights], axis=1), len(faces))
        return jumps.conj().T @ jumps

    @cached_property
    def cross_laplacian(self) -> Any:
        """`connection_laplacian` for crosses, which are stored as fourth powers."""
        return self.connection_laplacian(self.transport**4).tocsr()

    def mass_matrix(self, weights: Floats | float = 1.0) -> Any:
        """The matrix of ∫ weights·|z|² for a z on each triangle."""
        return diags(self.areas * weights)

    def on_triangles(self, values: Floats) -> Floats:
        """(triangles, ...) the mean of values (vertices, ...) over each triangle's corners."""
        a, b, c = values.take(self.corners.T, axis=0)
        return (a + b + c) / 3

    def on_vertices(self, values: Floats) -> Floats:
        """(vertices,) the mean by area around each vertex, of values on triangles (t,) or on their corners (t, 3)."""
        return self._averaging @ (values.ravel() if values.ndim == 2 else np.repeat(values, 3))

    def blurred(self, values: Floats, rounds: int) -> Floats:
        """Values (vertices,), averaged over the neighbouring triangles so many times."""
        for _ in range(rounds):
            values = self._blurring @ values
        return values

    def lower_envelope(self, values: Floats, rises: Floats) -> Floats:
        """The greatest function below values (vertices,) that changes by at most rises (edges,) along each edge.

        It is the length of the shortest path from an extra node that has an edge of length `values` to each vertex.
        """
        count = len(self.points)
        first, second = self.faces.edges.T
        if (np.abs(values[first] - values[second]) <= rises).all():
            return values
        offset = values.min() - 1
        tails = np.concatenate([first, second, np.full(count, count)])
        heads = np.concatenate([second, first, np.arange(count)])
        lengths = np.concatenate([rises, rises, values - offset])
        graph = coo_matrix((lengths, (tails, heads)), (count + 1, count + 1)).tocsr()
        return dijkstra(graph, indices=count)[:count] + offset

    def dilated(self, marked: Bools, radius: float) -> Bools:
        """(vertices,) those that lie within this distance of a marked one, along the edges."""
        return self.lower_envelope(np.where(marked, 0, 2 * radius), self.edge_lengths) < radius

    @cached_property
    def _averaging(self) -> Any:
        vertex = self.faces.vertex
        shares = np.repeat(self.areas / 3, 3) / self.vertex_areas[vertex]
        return csr_matrix((shares, (vertex, np.arange(len(shares)))), (len(self.points), len(shares)))

    @cached_property
    def _blurring(self) -> Any:
        """Sparse (vertices, vertices): `on_triangles`, and then `on_vertices`."""
        around = self.corners.repeat(3, axis=0)
        return self._averaging @ stencils(around, np.full(around.shape, 1 / 3), len(self.points))
