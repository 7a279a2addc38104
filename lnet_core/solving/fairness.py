"""The term of the objective that keeps the rows fair, and about where the quad mesh put them.

It is a sum of squared differences of contact points, measured in cells: the paper's fairness energies on the panels'
sides, and the same on the rows of spherical panels, which are what the eye follows.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ..arrays import Bools, Floats, Ints, tangential, unit
from ..halfedge import HalfEdgeMesh
from ..linalg import stencils
from ..net.energies import successive_arcs, successive_lines
from ..net.start import Start
from .factors import Factors
from .iterate import Iterate
from .scales import Scales
from .term import Term

_SIDE_BENDING = 6.0
"""The weight of a second difference of the panels' sides. The weights of the other terms are set against it."""
_SIDE_STRAIN = 5.5
"""Of the change of a side. With much less, rows straighten by bunching up, and leave the surface where it bends."""
_SLIDE = 0.4
"""Of the move of a corner. It is small, since the whole pattern may shift unnoticed."""
_FIXED_SLIDE = 15.0
"""The same at a crease, where the rows of two skins shall meet within a few hundredths of a cell."""
_ROW_BENDING = 22.0
"""Of a second difference along a row of spheres. A row counts for the four lines and arcs that run beside it."""
_ROW_STRAIN = 10.0
"""Of the change of a step along a row. With much less, the rows turn away from θ."""
_SMOOTHING_ROUNDS = 6
"""They average a row's bends over about three cells. What is left is the sweep of the row, which θ has asked for."""


@dataclass(frozen=True, eq=False)
class _Differences(Term):
    """The residuals matrix · contacts − targets."""

    matrix: Any
    """Sparse (m, corners), with the weights."""
    targets: Floats
    """(m, 3)"""

    def residuals(self, at: Iterate) -> Floats:
        """(m, 3)"""
        return self.matrix @ at.contacts - self.targets


@dataclass(frozen=True, eq=False)
class _AlongSkin(_Differences):
    """Without their part along the normal. That is the surface's own curvature, which must stay."""

    middles: Ints
    """(m, 2) corners whose mean normal is the skin's normal at each."""

    def residuals(self, at: Iterate) -> Floats:
        normals = unit(np.add(*at.corner_normals.take(self.middles.T, axis=0)))
        return tangential(super().residuals(at), normals)


@dataclass(frozen=True, eq=False)
class Fairness:
    terms: tuple[_Differences, ...]
    corners: Ints
    """Those whose contact points may move."""

    @classmethod
    def of(cls, start: Start, scales: Scales, home: Iterate, factors: Factors) -> Fairness:
        """home: the start as an iterate."""
        terms = (
            _side_bending(start, scales, factors),
            _row_bending(start, scales, factors),
            _row_strain(start, scales, factors),
            _side_strain_and_slide(start, scales, home, factors),
        )
        return cls(terms, np.arange(len(start.faces.vertex)))

    def around(self, faces: HalfEdgeMesh, is_free: Bools) -> Fairness:
        """What depends on these spheres (n,) and their planes."""
        is_near = faces.widened(is_free, 2)
        corners = np.flatnonzero(faces.faces_at(is_free)[faces.face])
        return Fairness(tuple(term.at_spheres(is_near) for term in self.terms), corners)

    def cost(self, at: Iterate) -> float:
        return float(sum(np.sum(term.residuals(at) ** 2) for term in self.terms))

    def linearized(self, at: Iterate, unknowns: Ints) -> tuple[Any, Floats]:
        """Half of the Gauss–Newton matrix of `cost` in these unknowns, and half of its gradient."""
        forces = self._transposed @ np.concatenate([term.residuals(at) for term in self.terms])
        jacobian = at.contact_jacobian(self.corners)[:, unknowns]
        transposed = jacobian.T.tocsr()
        return transposed @ (self._form @ jacobian), transposed @ forces.T.ravel()

    @cached_property
    def _transposed(self) -> Any:
        return vstack([term.matrix for term in self.terms], format="csr")[:, self.corners].T.tocsr()

    @cached_property
    def _form(self) -> Any:
        """The quadratic form in all x, all y and all z. Its parts along the normal only damp the step."""
        form = self._transposed @ self._transposed.T
        count = len(self.corners)
        shifted = (csr_matrix((form.data, form.indices + k * count, form.indptr), (count, 3 * count)) for k in range(3))
        return vstack(list(shifted), format="csr")


def _side_bending(start: Start, scales: Scales, factors: Factors) -> _AlongSkin:
    """From each straight side to the next one in its row, and from each arc's chord to the next."""
    faces = start.faces
    lines = successive_lines(faces)
    arcs = successive_arcs(faces)
    runs = np.concatenate([lines, arcs])
    spheres = faces.vertex[runs]
    weights = _SIDE_BENDING * np.repeat([factors.lines, factors.arcs], [len(lines), len(arcs)])
    weights *= start.visibility[spheres].min(axis=1) / scales.cell_sizes[spheres].mean(axis=1)
    matrix = stencils(runs, np.outer(weights, (-1, 1, 1, -1)), len(faces.vertex))
    return _AlongSkin(spheres[:, 1], matrix, np.zeros((len(runs), 3)), runs[:, 1:3])


def _side_strain_and_slide(start: Start, scales: Scales, home: Iterate, factors: Factors) -> _Differences:
    """The changes of all sides since the start, and the moves of the contact points."""
    faces = start.faces
    cells = scales.cell_sizes[faces.vertex]
    corners = np.arange(len(cells))
    lines = np.stack([corners, faces.next], axis=1)
    arcs = np.stack([corners, faces.next[faces.twin]], axis=1)[faces.twin >= 0]
    sides = np.concatenate([lines, arcs])
    strains = stencils(sides, np.outer(_SIDE_STRAIN / cells[sides].mean(axis=1), (-1, 1)), len(cells))
    slides = np.where(np.broadcast_to(start.is_fixed, faces.vertex_count), _FIXED_SLIDE, _SLIDE)[faces.vertex]
    matrix = factors.strain * vstack([strains, stencils(corners, slides / cells, len(cells))], format="csr")
    return _Differences(faces.vertex[np.append(sides[:, 0], corners)], matrix, matrix @ home.contacts)


def _row_bending(start: Start, scales: Scales, factors: Factors) -> _AlongSkin:
    """Through three spherical panels in a row, against the smooth sweep of that row in the quad mesh.

    Among facets the rows are the straight sides themselves, so they are left to `_side_bending`.
    """
    faces = start.faces
    corners = row_corners(faces)
    rows = faces.vertex[corners]
    before, middle, after = rows.T
    sweeps = start.feet.points[before] - 2 * start.feet.points[middle] + start.feet.points[after]
    # Two triples follow each other in a row if they share an edge.
    ends = np.sort(rows[:, [[0, 1], [1, 2]]], axis=2)
    edges = np.unique(ends[..., 0] * faces.vertex_count + ends[..., 1], return_inverse=True)[1].reshape(-1, 2)
    incidence = stencils(edges, np.ones(edges.shape), edges.size)
    for _ in range(_SMOOTHING_ROUNDS):
        sweeps = incidence @ (incidence.T @ sweeps) / 4

    weights = _ROW_BENDING * np.sqrt(factors.lines * factors.arcs) * (start.spheres[middle, 3] != 0)
    weights *= start.visibility[rows].min(axis=1) / scales.cell_sizes[middle]
    matrix = stencils(rows, np.outer(weights, (1, -2, 1)), faces.vertex_count) @ _panel_middles(faces)
    return _AlongSkin(middle, matrix, weights[:, None] * sweeps, corners[:, [1, 1]])


def _row_strain(start: Start, scales: Scales, factors: Factors) -> _AlongSkin:
    """From each spherical panel to the next, against the same step in the quad mesh."""
    faces = start.faces
    corners = np.stack([faces.inner_half_edges, faces.next[faces.inner_half_edges]], axis=1)
    corners = corners[faces.is_inner[faces.vertex[corners]].all(axis=1)]
    pairs = faces.vertex[corners]
    first, second = pairs.T
    weights = _ROW_STRAIN * factors.strain * (start.spheres[pairs, 3] != 0).mean(axis=1) / scales.cell_sizes[first]
    matrix = stencils(pairs, np.outer(weights, (-1, 1)), faces.vertex_count) @ _panel_middles(faces)
    steps = start.feet.points[second] - start.feet.points[first]
    return _AlongSkin(first, matrix, weights[:, None] * steps, corners)


def row_corners(faces: HalfEdgeMesh) -> Ints:
    """(m, 3) a corner at each of three inner spheres in a row, once for each such triple."""
    corners = successive_lines(faces)[:, [0, 1, 3]]
    spheres = faces.vertex[corners]
    return corners[(spheres[:, 0] < spheres[:, 2]) & faces.is_inner[spheres].all(axis=1)]


def _panel_middles(faces: HalfEdgeMesh) -> Any:
    """Sparse (spheres, corners): from the contact points to their mean on each sphere."""
    return csr_matrix((1 / faces.valence[faces.vertex], (faces.vertex, np.arange(len(faces.vertex)))))
