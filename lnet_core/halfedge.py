"""The half-edge mesh: the connectivity of an oriented mesh whose faces have any number of sides."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from .arrays import Bools, Floats, Ints, compacted, frozen, norm, ramps


def components(first: Ints, second: Ints, count: int) -> Ints:
    """A label (count,) for each node, shared by nodes that the links first[i]–second[i] join."""
    if not len(first):
        return np.arange(count)
    # Each link is a further node with a row of its own, so nothing has to be sorted.
    ends = np.stack([first, second], axis=1).astype(np.int32).ravel()
    starts = np.append(np.zeros(count, np.int32), np.arange(0, len(ends) + 1, 2, dtype=np.int32))
    graph = csr_matrix((np.ones(len(ends)), ends, starts), (len(starts) - 1, len(starts) - 1))
    return connected_components(graph, directed=False)[1][:count]


def marked_components(links: Ints, marked: Bools) -> Ints:
    """A label for each node, shared by marked nodes that the links (2, m) between marked nodes join."""
    first, second = links[:, marked[links].all(axis=0)]
    return components(first, second, len(marked))


def twins(tails: Ints, heads: Ints, count: int) -> Ints:
    """(n,) for each half-edge between count vertices, the one that runs the other way, or −1."""
    edges = np.minimum(tails, heads).astype(np.int64) * count + np.maximum(tails, heads)
    keys = 2 * edges + (tails < heads)
    order = np.argsort(keys)
    # The keys of two twins differ in their last bit alone.
    pairs = np.flatnonzero(keys[order[:-1]] ^ keys[order[1:]] == 1)
    twin = np.full(len(keys), -1)
    twin[order[pairs]] = order[pairs + 1]
    twin[order[pairs + 1]] = order[pairs]
    return twin


def cycles(successor: Ints) -> list[Ints]:
    """The nodes of each cycle in order, where successor (nodes,) gives the next node, or −1 for those on none."""
    nodes = np.flatnonzero(successor >= 0)
    unvisited = dict(zip(nodes.tolist(), successor[nodes].tolist()))
    found = []
    while unvisited:
        cycle = []
        node = next(iter(unvisited))
        while node in unvisited:
            cycle.append(node)
            node = unvisited.pop(node)
        found.append(np.array(cycle))
    return found


@dataclass(frozen=True, eq=False)
class HalfEdgeMesh:
    """Faces as runs of corners. Corner k and half-edge k share their number: it leads from `vertex[k]` to `head[k]`."""

    vertex: Ints
    """(corners,) the vertex at each corner, face after face."""
    sizes: Ints
    """(faces,) the number of corners of each face."""
    vertex_count: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "vertex", frozen(self.vertex, np.int64))
        object.__setattr__(self, "sizes", frozen(self.sizes, np.int64))

    @classmethod
    def from_lists(cls, faces: Sequence[Sequence[int]] | Ints, vertex_count: int) -> HalfEdgeMesh:
        if isinstance(faces, np.ndarray):
            return cls(faces.ravel(), np.full(len(faces), faces.shape[1]), vertex_count)
        return cls(np.array([v for face in faces for v in face]), np.array([len(f) for f in faces]), vertex_count)

    @classmethod
    def joined(cls, meshes: Sequence[HalfEdgeMesh]) -> HalfEdgeMesh:
        """Separate meshes as one, their vertices and faces numbered in order."""
        firsts = np.cumsum([0] + [mesh.vertex_count for mesh in meshes])
        vertex = np.concatenate([mesh.vertex + first for mesh, first in zip(meshes, firsts)])
        return cls(vertex, np.concatenate([mesh.sizes for mesh in meshes]), int(firsts[-1]))

    def to_lists(self) -> list[list[int]]:
        vertex = self.vertex.tolist()
        return [vertex[start : start + size] for start, size in zip(self.starts.tolist(), self.sizes.tolist())]

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> Ints:
        """(faces,) the first corner of each face."""
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def face(self) -> Ints:
        """(corners,) the face of each corner."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def next(self) -> Ints:
        following = np.arange(1, len(self.vertex) + 1)
        following[self.starts + self.sizes - 1] = self.starts
        return following

    @cached_property
    def previous(self) -> Ints:
        preceding = np.empty_like(self.next)
        preceding[self.next] = np.arange(len(self.next))
        return preceding

    @cached_property
    def head(self) -> Ints:
        """(corners,) the vertex at which each half-edge ends."""
        return self.vertex[self.next]

    @cached_property
    def twin(self) -> Ints:
        """(corners,) the opposite half-edge, in the neighbouring face, or −1 on the border."""
        return twins(self.vertex, self.head, self.vertex_count)

    @cached_property
    def backward(self) -> Ints:
        """(corners,) at an inner vertex with four faces, the half-edge that leaves it the other way."""
        return self.twin[self.previous[self.twin[self.previous]]]

    @cached_property
    def inner_half_edges(self) -> Ints:
        """One half-edge for each edge between two faces: the one that runs from the lower vertex to the higher."""
        return np.flatnonzero((self.twin >= 0) & (self.vertex < self.head))

    @cached_property
    def edges(self) -> Ints:
        """(edges, 2) the vertices of every edge, border included."""
        once = (self.twin < 0) | (self.vertex < self.head)
        return np.stack([self.vertex[once], self.head[once]], axis=1)

    @cached_property
    def valence(self) -> Ints:
        """(vertices,) the number of faces at each vertex."""
        return np.bincount(self.vertex, minlength=self.vertex_count)

    @cached_property
    def is_inner(self) -> Bools:
        """(vertices,) whether faces close up around the vertex."""
        return (self.valence > 0) & (np.bincount(self.vertex[self.twin < 0], minlength=self.vertex_count) == 0)

    @cached_property
    def pieces(self) -> Ints:
        """(vertices,) a label from 0 up, shared by those that hang together."""
        return components(self.vertex, self.head, self.vertex_count)

    @cached_property
    def is_oriented(self) -> bool:
        """Whether each edge has at most two faces, which run through it in opposite senses."""
        keys = np.sort(self.vertex * self.vertex_count + self.head)
        return bool((np.diff(keys) > 0).all() and (self.vertex != self.head).all())

    def sums(self, corner_values: Floats) -> Floats:
        """(faces, ...) the sum of values (corners, ...) over each face."""
        return np.add.reduceat(corner_values, self.starts, axis=0)

    def means(self, vertex_values: Floats) -> Floats:
        """(faces, ...) the mean of values (vertices, ...) over each face."""
        return (self.sums(vertex_values.take(self.vertex, axis=0)).T / self.sizes).T

    def around(self, corner_values: Floats) -> Floats:
        """(vertices,) the mean of values (corners,) around each vertex."""
        return np.bincount(self.vertex, corner_values, self.vertex_count) / np.maximum(self.valence, 1)

    def mean_edge_lengths(self, points: Floats) -> Floats:
        """(vertices,) around each of these points (vertices, 3)."""
        lengths = norm(points.take(self.head, axis=0) - points.take(self.vertex, axis=0))
        return self.around(lengths + lengths[self.previous]) / 2

    def widened(self, vertices: Bools, rings: int) -> Bools:
        """(vertices,) the marked ones and so many rings around them."""
        for _ in range(rings):
            former, vertices = vertices, self.vertices_of(self.faces_at(vertices))
            if np.array_equal(former, vertices):
                break
        return vertices

    def along_border_of(self, vertices: Bools, rings: int = 0) -> Bools:
        """(vertices,) those of the faces that have both marked and unmarked ones, and so many rings around them."""
        return self.widened(self.vertices_of(self.faces_at(vertices) & self.faces_at(~vertices)), rings)

    def faces_at(self, vertices: Bools) -> Bools:
        """(faces,) whether the face has one of the marked vertices."""
        return np.bincount(self.face[vertices[self.vertex]], minlength=len(self)) > 0

    def vertices_of(self, faces: Bools) -> Bools:
        """(vertices,) whether the vertex belongs to one of the marked faces."""
        return np.bincount(self.vertex[faces[self.face]], minlength=self.vertex_count) > 0

    def select(self, faces: Bools) -> tuple[HalfEdgeMesh, Ints]:
        """The marked faces alone, and the former numbers of the vertices that they keep."""
        vertex = self.vertex[faces[self.face]]
        kept, place = compacted(vertex, self.vertex_count)
        return HalfEdgeMesh(place[vertex], self.sizes[faces], len(kept)), kept

    def largest_piece(self, faces: Bools) -> Bools:
        """(faces,) the greatest set of marked faces that hang together by their edges."""
        edge = self.inner_half_edges
        label = marked_components(self.face[np.stack([edge, self.twin[edge]])], faces)
        return label == np.bincount(label[faces]).argmax()

    def reversed(self) -> HalfEdgeMesh:
        """The same faces seen from the other side."""
        face, position = ramps(self.sizes)
        return HalfEdgeMesh(
            self.vertex[self.starts[face] + -position % self.sizes[face]], self.sizes, self.vertex_count
        )

    @cached_property
    def fans(self) -> Ints:
        """The corners around each inner vertex in the faces' sense, vertex after vertex, `valence` for each."""
        inner = np.flatnonzero(self.is_inner)
        some_corner = np.empty(self.vertex_count, np.int64)
        some_corner[self.vertex] = np.arange(len(self.vertex))
        sizes = self.valence[inner]
        corner, starts = some_corner[inner], np.cumsum(sizes) - sizes
        fans = np.empty(sizes.sum(), np.int64)
        for step in range(sizes.max(initial=0)):
            going = sizes > step
            fans[starts[going] + step] = corner[going]
            corner = self.twin[self.previous[corner]]
        return fans

    def border_loops(self) -> list[Ints]:
        """The vertices along each border, with the faces to their left. No vertex may lie on two borders."""
        successor = np.full(self.vertex_count, -1)
        successor[self.vertex[self.twin < 0]] = self.head[self.twin < 0]
        return cycles(successor)

    def dual(self) -> HalfEdgeMesh:
        """A face for each inner vertex, in order, whose vertices are this mesh's faces."""
        return HalfEdgeMesh(self.face[self.fans], self.valence[self.is_inner], len(self))
