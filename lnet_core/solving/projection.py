"""The projection onto exact contact: the least move of the spheres' centres that gives each face a common plane.

Radii are held, and each plane is fitted to its face. Four spheres have a common tangent plane if
Σ wᵢ(⟨n, cᵢ⟩ − rᵢ) = 0, where w is the affine dependency of their contact points, so a face of k spheres leaves
k − 3 conditions. Each Newton step solves J M⁻¹ Jᵀ λ = residual, with one unknown for each condition.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any, Callable

import numpy as np
from scipy.sparse import csr_matrix, hstack, identity, kron, vstack

from ..arrays import Floats, Ints, cross, diagonal, dot, norm, ramps, sum_by, unit
from ..halfedge import HalfEdgeMesh
from ..linalg import Factorizer, stencils
from ..net import LNet
from ..net.start import Start
from .developables import StraightRows
from .scales import Scales
from .slivers import Pins

_STEPS = 10
"""Newton's method needs four or five. After these it will not converge."""
_PINNED_STEPS = 2
"""They meet the pins and close the contact to a hundredth of the move, which is enough to judge the slivers."""
_EXACT = 1e-15
"""Of the size: the error of contact that rounding leaves on a well-shaped net."""
_NEARLY_EXACT = 1e-13
"""Thin panels may leave this much. An error below it that no longer falls comes from rounding."""
_SAME_JACOBIAN = 1e-4
"""A step that has shrunk the error by so much has hardly changed the Jacobian, which then serves once more."""
_LIFT = 0.25
"""The move off the surface, in the cell's length times its turn, that costs as much as sliding by a whole cell."""
_PINNED_LIFT = 0.06
"""The same when corners move away from the outline. A sliver less is not worth a skin that strays further."""
_HELD_SLIDE = 0.1
"""Cells: the slide across a curve that its row follows, which costs as much as a whole cell elsewhere."""
_UNSEEN_LIFT = 4.0
"""Times that, for facets and for the outermost spheres. They have no cones that a lift could turn over."""


class Projection:
    """Onto the nets in contact that have the faces of a start. Raises `LinAlgError` if a net collapses."""

    def __init__(self, start: Start, scales: Scales) -> None:
        self._start = start
        self._scales = scales
        self._size = diagonal(start.feet.points)
        self._quads = _quads(start.faces)
        self._fans = _fans(start.faces)
        self._moves = _block_diagonal(_unit_moves(start, scales, _LIFT))
        self._factorize = Factorizer()

    def __call__(
        self, spheres: Floats, normals: Floats, rows: StraightRows | None = None, may_give_up: bool = False
    ) -> LNet:
        """The net in contact that is nearest to these spheres (n, 4) and normals (f, 3).

        rows: those that are straight already, and must stay so.
        may_give_up: whether to stop after a step that fails to halve the error. A panel is then about to fold.
        """
        faces = self._start.faces
        quads = self._quads
        moves = self._moves
        factorize = self._factorize
        if rows is not None:
            factorize = Factorizer()
            quads = quads[:, ~rows.is_repeated[faces.face[quads[0]]]]
            moves = kron(rows.interpolation, identity(3), "csr") @ moves
        centres = spheres[:, :3] - self._start.origin
        radii = spheres[:, 3]
        normals = _fitted(self._fans, centres, radii, _fitted(self._fans, centres, radii, normals))
        error = np.inf
        for step in range(_STEPS):
            conditions = _Conditions(faces, quads, centres, radii, normals)
            previous = error
            error = np.abs(conditions.residuals).max(initial=0) / self._size
            has_converged = error < _EXACT or previous / 4 < error < _NEARLY_EXACT
            has_stalled = may_give_up and error > previous / 2
            # The normals take two steps to follow, even if the centres need none.
            if (step > 1 and (has_converged or has_stalled)) or not error < 1:
                break
            if not has_converged:
                if step == 0 or error > _SAME_JACOBIAN * previous or previous < _NEARLY_EXACT:
                    least_change = _least_change(conditions.jacobian(), moves, factorize)
                centres = centres + least_change(conditions.residuals)
            normals = _fitted(self._fans, centres, radii, normals)
        return self._net(centres, radii, normals)

    def pinned(self, net: LNet, pins: Pins) -> LNet:
        """The nearest net whose contact points meet the pins. It is only nearly in contact, and needs a projection."""
        faces = self._start.faces
        pins = replace(pins, levels=pins.levels - pins.directions @ self._start.origin)
        blocks, single_moves = self._pinned_moves
        moves = hstack([single_moves, pins.bumps(blocks[:, :, :2].swapaxes(1, 2), self._blurring)], format="csr")
        centres = net.spheres[:, :3] - self._start.origin
        radii = net.spheres[:, 3]
        normals = np.ascontiguousarray(net.planes[:, :3])
        for step in range(_PINNED_STEPS):
            conditions = _Conditions(faces, self._quads, centres, radii, normals)
            if step == 0:
                jacobian = vstack([conditions.jacobian(), pins.jacobian(centres, radii, normals)], format="csr")
                least_change = _least_change(jacobian, moves, Factorizer())
            centres = centres + least_change(np.append(conditions.residuals, pins.misses(centres, radii, normals)))
            normals = _fitted(self._fans, centres, radii, normals)
        return self._net(centres, radii, normals)

    def _net(self, centres: Floats, radii: Floats, normals: Floats) -> LNet:
        start = self._start
        offsets = start.faces.means(radii) - dot(normals, start.faces.means(centres) + start.origin)
        return start.net(np.column_stack([centres + start.origin, radii]), np.column_stack([normals, offsets]))

    @cached_property
    def _pinned_moves(self) -> tuple[Floats, Any]:
        """As blocks, and as one matrix."""
        blocks = _unit_moves(self._start, self._scales, _PINNED_LIFT)
        return blocks, _block_diagonal(blocks)

    @cached_property
    def _blurring(self) -> Any:
        """Sparse (n, n): from values at the spheres to their faces and back, twice."""
        faces = self._start.faces
        starts = np.append(faces.starts, len(faces.vertex))
        means = csr_matrix((1 / faces.sizes[faces.face], faces.vertex, starts), (len(faces), faces.vertex_count))
        once = means.T.tocsr() @ means
        return once @ once


class _Conditions:
    """Σ w·height over runs of four corners (4, m), where w is their affine dependency as seen along the normal."""

    def __init__(self, faces: HalfEdgeMesh, quads: Ints, centres: Floats, radii: Floats, normals: Floats) -> None:
        self._spheres = faces.vertex[quads]
        self._normals = normals.take(faces.face[quads[0]], axis=0)
        self._unknowns = centres.size
        # Arrays (3, …, m) have the coordinates first, since numpy is far quicker along the conditions.
        x, y, z = normals = self._normals.T.copy()
        points = centres.T.take(self._spheres, axis=1) - radii[self._spheres] * normals[:, None]
        spokes = points[:, 1:] - points[:, :1]
        u, v, w = spokes
        turned = np.array([y * w - z * v, z * u - x * w, x * v - y * u])
        others = np.einsum("ckm,ckm->km", turned[:, [1, 2, 0]], spokes[:, [2, 0, 1]])
        weights = np.vstack([-others.sum(axis=0), others])
        self._weights = weights / np.maximum(np.linalg.norm(weights, axis=0), 1e-300)
        self.residuals = np.sum(self._weights[1:] * (x * u + y * v + z * w), axis=0)

    def jacobian(self) -> Any:
        """Sparse (m, 3n): by the centres."""
        columns = 3 * self._spheres.T.repeat(3, axis=1) + np.tile(np.arange(3), 4)
        values = self._weights.T.repeat(3, axis=1) * np.tile(self._normals, 4)
        return stencils(columns, values, self._unknowns)


def _unit_moves(start: Start, scales: Scales, lift: float) -> Floats:
    """(n, 3, 3) whose columns are moves of each centre that cost the same.

    Its foot slides one cell along t1 or t2, or it lifts. They are the square root of the inverse mass matrix M⁻¹.
    lift: as `_LIFT`.
    """
    feet = start.feet
    radii = start.spheres[:, 3]
    sags = scales.cell_sizes**2 * np.abs(feet.k1)
    usual = np.quantile(sags[start.inside], 0.75)
    # A sharp ridge is no reason to stray further.
    sags = np.where(radii == 0, _UNSEEN_LIFT * usual, np.clip(sags, 0.1 * usual, 1.2 * usual))
    lifts = (lift * sags / scales.cell_sizes + 1e-3) * np.where(start.inside | start.faces.is_inner, 1, _UNSEEN_LIFT)
    slides = np.maximum(1 - radii[:, None] * np.stack([feet.k1, feet.k2], axis=1), 0.02)
    slides[start.is_fixed] *= _HELD_SLIDE
    lengths = np.column_stack([slides, np.minimum(lifts, 1)]) * scales.cell_sizes[:, None]
    blocks = np.stack([feet.t1, feet.t2, feet.normals], axis=2) * lengths[:, None]
    if start.held is not None:
        across = dot(np.stack([feet.t1, feet.t2, 0 * feet.normals], axis=1), start.held[:, None])
        blocks = blocks @ (np.eye(3) - (1 - _HELD_SLIDE) * across[:, :, None] * across[:, None])
    return blocks


def _block_diagonal(blocks: Floats) -> Any:
    """Sparse (3n, 3n), with these blocks (n, 3, 3) along its diagonal."""
    columns = np.arange(blocks.size // 3).reshape(-1, 3).repeat(3, axis=0)
    return stencils(columns, blocks.reshape(-1, 3), len(columns))


def _quads(faces: HalfEdgeMesh) -> Ints:
    """(4, conditions) runs of four corners; a face of k corners has k − 3."""
    face, position = ramps(faces.sizes - 3)
    return faces.starts[face] + position + np.arange(4)[:, None]


def _fans(faces: HalfEdgeMesh) -> tuple[Ints, Ints]:
    """The faces as fans of quads: the face (q,) of each, and its spheres (4, q). A triangle repeats its last one."""
    face, position = ramps((faces.sizes - 1) // 2)
    corners = np.minimum(2 * position + np.arange(4)[:, None], faces.sizes[face] - 1)
    corners[0] = 0
    return face, faces.vertex[faces.starts[face] + corners]


def _fitted(fans: tuple[Ints, Ints], centres: Floats, radii: Floats, normals: Floats) -> Floats:
    """The normals of the polygons of contact points: a Newton step towards the common tangent planes."""
    face, spheres = fans
    a, b, c, d = centres.take(spheres, axis=0) - radii[spheres][..., None] * normals.take(face, axis=0)
    areas = sum_by(face, cross(d - b, c - a), len(normals))
    along = dot(areas, normals)
    across = areas - along[:, None] * normals
    # A panel that has folded flat would otherwise let its plane swing about.
    heights = np.copysign(np.maximum(np.abs(along), 4 * norm(across)), along) + 1e-300
    return unit(normals + across / heights[:, None])


def _least_change(by_centres: Any, moves: Any, factorize: Factorizer) -> Callable[[Floats], Floats]:
    """From residuals (m,) with this Jacobian (m, 3n) to the cheapest moves (n, 3) of the centres that cancel them."""
    jacobian = by_centres @ moves
    transposed = jacobian.T.tocsr()
    system = jacobian @ transposed
    stiffness = system.diagonal()
    solve = factorize(system, shifts=1e-12 * stiffness + 1e-30 * stiffness.max())
    return lambda residuals: -(moves @ (transposed @ solve(residuals))).reshape(-1, 3)
