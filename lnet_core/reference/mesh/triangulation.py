"""A triangle mesh's connectivity, with its measures and its edge splits."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import Bools, Floats, Ints, cross, norm, sum_by, unit
from ...halfedge import HalfEdgeMesh, twins


@dataclass(frozen=True, eq=False)
class Triangulation:
    """Half-edge 3t + k leads from corner k of triangle t to the next corner."""

    corners: Ints
    """(triangles, 3) vertices, counter-clockwise as seen from the front."""
    successor: Ints
    """(vertices,) the next vertex along the border, or −1 for an inner vertex."""
    known_twin: Ints | None = None
    """`twin`, if it need not be searched for."""

    @classmethod
    def from_faces(cls, faces: HalfEdgeMesh, corners: Ints) -> Triangulation:
        """From faces, and the triangles (t, 3) that tile them."""
        successor = np.full(faces.vertex_count, -1)
        successor[faces.vertex[faces.twin < 0]] = faces.head[faces.twin < 0]
        return cls(corners, successor)

    @property
    def vertex_count(self) -> int:
        return len(self.successor)

    @property
    def tail(self) -> Ints:
        """(half-edges,)"""
        return self.corners.ravel()

    @cached_property
    def head(self) -> Ints:
        """(half-edges,)"""
        return self.corners.take([1, 2, 0], axis=1).ravel()

    @cached_property
    def apex(self) -> Ints:
        """(half-edges,) the triangle's third vertex."""
        return self.corners.take([2, 0, 1], axis=1).ravel()

    @cached_property
    def twin(self) -> Ints:
        """(half-edges,) the opposite half-edge, or −1 on the border."""
        return twins(self.tail, self.head, self.vertex_count) if self.known_twin is None else self.known_twin

    @cached_property
    def edge_halves(self) -> Ints:
        """(edges,) one half-edge of each edge."""
        return np.flatnonzero((self.tail < self.head) | (self.successor[self.tail] == self.head))

    @cached_property
    def edges(self) -> Ints:
        """(2, edges) the vertices at the ends."""
        return np.stack([self.tail[self.edge_halves], self.head[self.edge_halves]])

    @cached_property
    def border(self) -> Ints:
        """The vertices on the border."""
        return np.flatnonzero(self.successor >= 0)

    @cached_property
    def predecessor(self) -> Ints:
        """(vertices,) the previous vertex along the border, or −1 for an inner vertex."""
        predecessor = np.full(self.vertex_count, -1)
        predecessor[self.successor[self.border]] = self.border
        return predecessor

    @cached_property
    def triangle_at(self) -> Ints:
        """(vertices,) one of the triangles at each vertex."""
        triangles = np.empty(self.vertex_count, np.int64)
        triangles[self.tail] = np.arange(len(self.tail)) // 3
        return triangles

    def area_vectors(self, points: Floats) -> Floats:
        """(triangles, 3) normals to the front, as long as the triangles' areas."""
        a, b, c = points.take(self.corners.T, axis=0)
        return cross(b - a, c - a) / 2

    def vertex_normals(self, points: Floats) -> Floats:
        """(vertices, 3) to the front: the mean by area of the triangles' normals."""
        vectors = self.area_vectors(points)
        return unit(np.sum([sum_by(vertices, vectors, self.vertex_count) for vertices in self.corners.T], axis=0))

    def edge_lengths(self, points: Floats) -> Floats:
        """(edges,) for points (vertices, any dimension)."""
        return norm(points.take(self.edges[1], axis=0) - points.take(self.edges[0], axis=0))

    def vertex_areas(self, points: Floats) -> Floats:
        """(vertices,) a third of the area of the triangles at each vertex."""
        return np.bincount(self.tail, np.repeat(norm(self.area_vectors(points)) / 3, 3))

    def vertex_spacings(self, points: Floats) -> Floats:
        """(vertices,) the mean length of the edges at each vertex."""
        ends = self.edges.ravel()
        return np.bincount(ends, np.tile(self.edge_lengths(points), 2)) / np.bincount(ends)

    @cached_property
    def averaging(self) -> Any:
        """The sparse matrix that gives each vertex the mean over itself and its neighbours."""
        own = np.arange(self.vertex_count)
        rows = np.concatenate([*self.edges, own])
        columns = np.concatenate([*self.edges[::-1], own])
        return csr_matrix((1 / np.bincount(rows)[rows], (rows, columns)))

    def blurred(self, values: Floats, rounds: int) -> Floats:
        """Values (vertices, ...) after rounds of averaging. Each adds about 6 vertices to those that a mean spans."""
        for _ in range(rounds):
            values = self.averaging @ values
        return values

    def ring_maxima(self, values: Floats) -> Floats:
        """(vertices,) the greatest of the values at each vertex and its neighbours."""
        return np.maximum.reduceat(values[self.averaging.indices], self.averaging.indptr[:-1])

    def split(self, marked: Bools, points: Floats) -> Triangulation:
        """With a new vertex on each marked edge (edges,). They follow the old vertices, in the edges' order."""
        halves = self.edge_halves[marked]
        added = self.vertex_count + np.arange(len(halves))
        is_inner = self.twin[halves] >= 0
        middles: Ints = np.full(len(self.tail), -1)
        middles[halves] = added
        middles[self.twin[halves[is_inner]]] = added[is_inner]
        successor = np.concatenate([self.successor, np.where(is_inner, -1, self.head[halves])])
        successor[self.tail[halves[~is_inner]]] = added[~is_inner]

        # Each triangle is bisected at its longest marked side, and its halves at the marked side that they inherit.
        corners = self.corners
        middles = middles.reshape(-1, 3)
        lengths: Floats = norm(points[self.head] - points[self.tail]).reshape(-1, 3)
        finished = []
        while len(corners):
            is_whole = (middles < 0).all(axis=1)
            finished.append(corners[is_whole])
            rows = np.flatnonzero(~is_whole)[:, None]
            around = (np.where(middles < 0, -1, lengths).argmax(axis=1)[rows] + np.arange(3)) % 3
            a, b, c = corners[rows, around].T
            on_ab, on_bc, on_ca = middles[rows, around].T
            none = np.full(len(a), -1)
            corners = np.block([[c, b], [a, c], [on_ab, on_ab]]).T
            middles = np.block([[on_ca, on_bc], [none, none], [none, none]]).T
            lengths = np.ones(corners.shape)
        return Triangulation(np.concatenate(finished), successor)

    def _edge_keys(self, first: Ints, second: Ints) -> Ints:
        return np.minimum(first, second) * self.vertex_count + np.maximum(first, second)

    def are_new(self, first: Ints, second: Ints) -> Bools:
        """Whether each of these edges is neither in the mesh nor earlier in the list."""
        keys, earliest = np.unique(self._edge_keys(first, second), return_index=True)
        is_end = np.bincount(np.append(first, second), minlength=self.vertex_count) > 0
        halves = np.flatnonzero(is_end[self.tail] & is_end[self.head])
        present = np.sort(np.append(self._edge_keys(self.tail[halves], self.head[halves]), self.vertex_count**2))
        are_new = np.zeros(len(first), bool)
        are_new[earliest] = present[np.searchsorted(present, keys)] != keys
        return are_new
