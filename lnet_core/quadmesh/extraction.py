"""Quad extraction: the mesh that an integer-grid map pulls back from the integer lattice.

Every triangle lists the lattice cells that it touches. Cells are then identified across the triangles' edges. Nothing
is traced, so the cells along the border come out whole, and reach past it. Compare Ebke, Bommes, Campen and
Kobbelt, *QEx: Robust Quad Mesh Extraction*, 2013, which traces the lattice lines and so tolerates folds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, compacted, least, ramps
from ..halfedge import HalfEdgeMesh, components
from ..triangles import barycentric
from .gluing import glued, without_copies
from .seamless import POWERS_OF_I

_CELL = np.array([0, 1, 1 + 1j, 1j])
"""A cell's corners, from its lower left one."""
_EPSILON = 1e-9
"""Cells. Rounding errors in the coordinates are smaller."""


class _Nodes:
    """A number for each lattice point in each triangle's bounding box. A cell goes by its lower left point."""

    def __init__(self, coordinates: Floats) -> None:
        parts = np.array([coordinates.real.T, coordinates.imag.T], order="C")
        self._low = np.floor(parts.min(axis=1) + _EPSILON).astype(int)
        self._cells = np.maximum(np.ceil(parts.max(axis=1) - _EPSILON).astype(int) - self._low, 1)
        sizes = (self._cells + 1).prod(axis=0)
        self._starts = np.cumsum(sizes) - sizes
        self.count = int(sizes.sum())

    def at(self, triangle: Ints, point: Floats) -> Ints:
        """The node of each triangle that is nearest to the complex point."""
        cells = self._cells.take(triangle, axis=1)
        x, y = np.clip(np.rint([point.real, point.imag]).astype(int) - self._low.take(triangle, axis=1), 0, cells)
        return self._starts[triangle] + x * (cells[1] + 1) + y

    def all_cells(self) -> tuple[Ints, Floats]:
        """The triangle and the lower left point of every cell in a box."""
        triangle, position = ramps(self._cells.prod(axis=0))
        x, y = self._low[:, triangle] + np.divmod(position, self._cells[1, triangle])
        return triangle, x + 1j * y


@dataclass(frozen=True, eq=False)
class Extraction:
    faces: HalfEdgeMesh
    triangle: Ints
    """(vertices,) the triangle that holds each vertex, or the nearest one."""
    weights: Floats
    """(vertices, 3) its barycentric coordinates there, some negative if it lies past the background mesh."""
    _nodes: _Nodes
    _node_vertex: Ints
    _node_quad: Ints

    def at(self, triangle: Ints, points: Floats) -> tuple[Ints, Ints]:
        """The quad that holds each complex point (n,) of these triangles, and the nearest vertex; −1 for none."""
        cell = np.floor(points.real) + 1j * np.floor(points.imag)
        return self._node_quad[self._nodes.at(triangle, cell)], self._node_vertex[self._nodes.at(triangle, points)]

    def bilinear(self, triangle: Ints, points: Floats) -> tuple[Ints, Floats]:
        """The vertices (n, 4) of the quad that holds each complex point, −1 for none, and its weights (n, 4) there."""
        cell = np.floor(points.real) + 1j * np.floor(points.imag)
        u = (points - cell).real
        v = (points - cell).imag
        weights = np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=1)
        return self._node_vertex[self._nodes.at(triangle[:, None], cell[:, None] + _CELL)], weights


def extract_quads(mesh: HalfEdgeMesh, coordinates: Floats, matching: Ints) -> Extraction:
    """coordinates (triangles, 3) must have no vertex on a lattice line, except the singular ones."""
    nodes = _Nodes(coordinates)
    triangle, cell = nodes.all_cells()
    is_touched, is_crossed = _overlaps(coordinates[triangle] - (cell + 0.5 + 0.5j)[:, None])
    pair, corner = np.nonzero(is_crossed)
    across = _links_across_edges(mesh, coordinates, matching, nodes, 3 * triangle[pair] + corner, cell[pair])
    along = _links_along_lattice_lines(mesh, coordinates, nodes)
    first, second = np.concatenate([across, along], axis=1)
    label = components(first, second, nodes.count).astype(int)

    triangle = triangle[is_touched, None]
    points = cell[is_touched, None] + _CELL
    corners = nodes.at(triangle, points)
    used, place = compacted(label[corners], nodes.count)
    numbers = place[label[corners]]
    distinct, original = without_copies(numbers, len(used))
    quads, vertex, quad = glued(distinct, len(used))
    node_vertex = np.full(nodes.count, -1)
    node_vertex[corners] = vertex[numbers]
    node_quad = np.full(nodes.count, -1)
    node_quad[corners[:, 0]] = quad[original]

    # Of the triangles that list a vertex, the one that holds it best gives its place.
    listing = np.empty(nodes.count, int)
    listing[corners.ravel()] = np.arange(corners.size)
    listing = listing[node_vertex >= 0]
    holder = triangle[listing // 4, 0]
    weights = barycentric(coordinates.take(holder, axis=0), points.ravel()[listing])
    best = least(node_vertex[node_vertex >= 0], -weights.min(axis=1))
    faces = HalfEdgeMesh.from_lists(quads, len(best))
    return Extraction(faces, holder[best], weights[best], nodes, node_vertex, node_quad)


def _overlaps(corners: Floats) -> tuple[Bools, Bools]:
    """Whether triangles with complex corners (n, 3) touch the unit square about 0; and (n, 3) which edges cross it."""
    sides = np.roll(corners, -1, axis=1) - corners
    middles = corners + sides / 2
    half = 0.5 - _EPSILON
    # The separating axes are the edge's normal and the two of the lattice.
    heights = (corners.conj() * sides).imag
    is_crossed = np.abs(heights) < half * (np.abs(sides.real) + np.abs(sides.imag))
    is_crossed &= np.abs(middles.real) < np.abs(sides.real) / 2 + half
    is_crossed &= np.abs(middles.imag) < np.abs(sides.imag) / 2 + half
    holds_centre = (heights > 0).all(axis=1) | (heights < 0).all(axis=1)
    return is_crossed.any(axis=1) | holds_centre, is_crossed


def _links_across_edges(
    mesh: HalfEdgeMesh, coordinates: Floats, matching: Ints, nodes: _Nodes, edge: Ints, cell: Floats
) -> Ints:
    """(2, n) the nodes to identify: the corners of each cell that a half-edge crosses, in its two triangles."""
    once = mesh.twin[edge] > edge
    edge = edge[once, None]
    twin = mesh.twin[edge]
    at_corners = coordinates.ravel()
    here = cell[once, None] + _CELL
    there = POWERS_OF_I[matching[edge] % 4] * (here - at_corners[edge]) + at_corners[mesh.next[twin]]
    return np.stack([nodes.at(edge // 3, here).ravel(), nodes.at(twin // 3, there).ravel()])


def _links_along_lattice_lines(mesh: HalfEdgeMesh, coordinates: Floats, nodes: _Nodes) -> Ints:
    """(2, n) the nodes to identify across edges between singular vertices, which may cross no cell."""
    at_corners = coordinates.ravel()
    is_integer = np.abs(at_corners - at_corners.round()) < _EPSILON
    edge = mesh.inner_half_edges
    edge = edge[is_integer[edge] & is_integer[mesh.next[edge]]]
    steps = (at_corners[mesh.next[edge]] - at_corners[edge]).round()
    counts = np.maximum(np.gcd(steps.real.astype(int), steps.imag.astype(int)), 1)
    owner, position = ramps(counts + 1)
    edge = edge[owner]
    twin = mesh.twin[edge]
    share = position / counts[owner]
    here = at_corners[edge] + share * (at_corners[mesh.next[edge]] - at_corners[edge])
    there = at_corners[mesh.next[twin]] + share * (at_corners[twin] - at_corners[mesh.next[twin]])
    return np.stack([nodes.at(edge // 3, here), nodes.at(twin // 3, there)])
