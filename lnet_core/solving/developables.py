"""Where a rolled skin is developable, its rows of spheres along the rulings are made exactly straight.

Spheres on one line in (x, y, z, r) have one cone around them all, and the planes between two such rows coincide. So
the mitres there have no kink at all.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..arrays import Bools, Floats, Ints, dot, norm, sum_by
from ..halfedge import HalfEdgeMesh, components
from ..net.start import Start
from .scales import Scales

_DEVELOPABLE = 0.01
"""The k2 / k1 up to which a row is tried. Over ten cells it sags by as much as one cell does across."""
_GREATEST_LIFT = 0.25
"""Of the skin's depth: how far straightening may move a row to or from the surface."""
_GREATEST_SLIDE = 0.1
"""Cells: how far it may move a sphere sideways."""
_GREATEST_GROWTH = 0.02
"""By how much it may change a radius."""


@dataclass(frozen=True, eq=False)
class StraightRows:
    """Rows of spheres that lie on lines. Those within a row follow its two ends."""

    spheres: Floats
    """(n, 4)"""
    interpolation: Any
    """Sparse (n, n): from the moves of the ends, and of the spheres in no row, to the moves of all."""
    is_repeated: Bools
    """(faces,) those that share their plane with an earlier one, and so add no condition."""


def straight_rows(start: Start, scales: Scales, spheres: Floats, has_moulds: bool) -> StraightRows | None:
    """The rows that a small change of these spheres (n, 4) makes straight; None if there are none."""
    faces = start.faces
    members, along = _along_rulings(start, spheres, has_moulds)
    if not len(members):
        return None
    row, shares, ends = _rows(faces, members, along, spheres)
    fitted = _fitted_ends(start, spheres, row, members, shares, ends)
    if has_moulds:
        fitted[..., 3] = spheres[ends, 3]
    lines = fitted[row, 0] + shares[:, None] * (fitted[row, 1] - fitted[row, 0])
    moves = lines - spheres[members]
    normals = start.feet.normals[members]
    heights = dot(moves[:, :3], normals)
    is_far = np.abs(heights - moves[:, 3]) > _GREATEST_LIFT * scales.depths[members]
    is_far |= norm(moves[:, :3] - heights[:, None] * normals) > _GREATEST_SLIDE * scales.cell_sizes[members]
    is_far |= ~(np.abs(moves[:, 3]) < _GREATEST_GROWTH * np.abs(lines[:, 3]))
    kept = (np.bincount(row, is_far & start.inside[members]) == 0)[row] & (ends[row] >= 0).all(axis=1)
    if not kept.any():
        return None

    straightened = spheres.copy()
    first, last = ends[row[kept]].T
    straightened[ends[row[kept]]] = fitted[row[kept]]
    straightened[members[kept]] = straightened[first] + shares[kept, None] * (straightened[last] - straightened[first])
    is_held = np.bincount(members[kept], minlength=len(spheres)) > 0
    free = np.flatnonzero(~is_held)
    weights = np.r_[np.ones(len(free)), 1 - shares[kept], shares[kept]]
    places = np.r_[free, members[kept], members[kept]], np.r_[free, first, last]
    interpolation = csr_matrix((weights, places), (len(spheres), len(spheres)))
    return StraightRows(straightened, interpolation, _repeated_faces(faces, is_held, along))


def _along_rulings(start: Start, spheres: Floats, has_moulds: bool) -> tuple[Ints, Ints]:
    """The singly curved spheres (m,), and the two half-edges (m, 2) from each that follow the ruling."""
    faces = start.faces
    feet = start.feet
    radii = spheres[:, 3]
    bends_twice = np.abs(feet.k2) >= _DEVELOPABLE * np.abs(feet.k1)
    # A parabolic line also bends one way only, but no whole cell beside it does.
    is_single = faces.vertices_of(~faces.faces_at(bends_twice)) & start.is_rolled & (radii != 0)
    fans = faces.fans[(is_single & (faces.valence == 4))[faces.vertex[faces.fans]]].reshape(-1, 4)
    middle = faces.vertex[fans[:, 0]]
    steps = feet.points[faces.head[fans[:, :2]]] - feet.points[faces.head[fans[:, 2:]]]
    crosswise = np.abs(dot(steps, feet.t1[middle, None])) / norm(steps)
    along = np.where((crosswise[:, :1] < crosswise[:, 1:]), fans[:, ::2], fans[:, 1::2])
    neighbours = radii[faces.head[along]]
    fits = neighbours == radii[middle, None] if has_moulds else neighbours * radii[middle, None] > 0
    return middle[fits.all(axis=1)], along[fits.all(axis=1)]


def _rows(faces: HalfEdgeMesh, middle: Ints, along: Ints, spheres: Floats) -> tuple[Ints, Floats, Ints]:
    """The row (m,) of each sphere, its share (m,) of the way, and each row's ends (rows, 2) or −1."""
    position = np.full(faces.vertex_count, -1)
    position[middle] = np.arange(len(middle))
    neighbour = position[faces.head[along]]
    is_linked = neighbour >= 0
    row = components(np.nonzero(is_linked)[0], neighbour[is_linked], len(middle))
    outer_row = row[np.nonzero(~is_linked)[0]]
    outer = faces.head[along][~is_linked][np.argsort(outer_row, kind="stable")]
    counts = np.bincount(outer_row, minlength=row.max() + 1)
    ends = np.full((len(counts), 2), -1)
    ends[counts == 2] = outer[(counts == 2)[np.sort(outer_row)]].reshape(-1, 2)
    chords = spheres[ends[row, 1]] - spheres[ends[row, 0]]
    shares = dot(spheres[middle] - spheres[ends[row, 0]], chords) / np.maximum(dot(chords, chords), 1e-300)
    return row, shares, ends


def _fitted_ends(start: Start, spheres: Floats, row: Ints, members: Ints, shares: Floats, ends: Ints) -> Floats:
    """(rows, 2, 4) the ends of the lines that fit the rows best. Past the outline they may move, and within it not."""
    count = len(ends)
    basis = np.stack([1 - shares, shares], axis=1) * np.where(start.inside[members], 1, 0.01)[:, None]
    values = spheres[members] * basis.sum(axis=1, keepdims=True)
    end_weights = np.where(start.inside[ends], 1e6, 1e-6)[..., None]
    matrices = sum_by(row, basis[:, :, None] * basis[:, None], count) + end_weights * np.eye(2)
    forces = sum_by(row, basis[:, :, None] * values[:, None], count) + end_weights * spheres[ends]
    return np.linalg.solve(matrices, forces)


def _repeated_faces(faces: HalfEdgeMesh, is_held: Bools, along: Ints) -> Bools:
    edge = faces.inner_half_edges
    is_across = is_held[faces.vertex[edge]] & is_held[faces.head[edge]] & ~np.isin(edge, along)
    strip = components(faces.face[edge[is_across]], faces.face[faces.twin[edge[is_across]]], len(faces))
    is_repeated = np.ones(len(faces), bool)
    is_repeated[np.unique(strip, return_index=True)[1]] = False
    return is_repeated
