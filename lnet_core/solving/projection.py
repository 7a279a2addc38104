"""The projection onto exact contact: the least move of the spheres' centres that gives each face a common plane.

Radii are held, and each plane is fitted to its face. Four spheres have a common tangent plane if
Σ wᵢ(⟨n, cᵢ⟩ − rᵢ) = 0, where w is the affine dependency of their contact points, so a face of k spheres leaves
k − 3 conditions. Each Newton step solves J M⁻¹ Jᵀ λ = residual, with one unknown for each condition.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import diags, hstack, identity, kron, vstack

from ..arrays import Floats, Ints, cross, diagonal, dot, norm, ramps, unit
from ..halfedge import HalfEdgeMesh
from ..linalg import factorize, stencils
from ..net.start import Start
from .developables import StraightRows
from .scales import Scales
from .slivers import Pins

_STEPS = 10
"""Newton's method needs four or five. After these it will not converge."""
_PINNED_STEPS = 2
"""They meet the pins and close the contact to a thousandth of the move, which is enough to judge the slivers."""
_LIFT = 0.25
"""The move off the surface, in the cell's length times its turn, that costs as much as sliding by a whole cell."""
_PINNED_LIFT = 0.06
"""The same when corners move away from the outline. A sliver less is not worth a skin that strays further."""
_HELD_SLIDE = 0.1
"""Cells: the slide across a curve that its row follows, which costs as much as a whole cell elsewhere."""
_UNSEEN_LIFT = 4.0
"""Times that, for facets and for the outermost spheres. They have no cones that a lift could turn over."""


def projected(
    start: Start,
    scales: Scales,
    spheres: Floats,
    normals: Floats,
    rows: StraightRows | None = None,
    pins: Pins | None = None,
) -> tuple[Floats, Floats]:
    """The spheres (n, 4) and planes (f, 4) in contact that are nearest to these spheres and normals (f, 3).

    rows: those that are straight already, and must stay so.
    pins: contact points that shall move too. Contact is then only close, and needs a projection without them.
    """
    faces = start.faces
    origin = start.feet.points.mean(axis=0)
    size = diagonal(start.feet.points)
    quads = _quads(faces)
    moves = _unit_moves(start, scales, _LIFT if pins is None else _PINNED_LIFT)
    if rows is not None:
        quads = quads[~rows.is_repeated[faces.face[quads[:, 0]]]]
        moves = kron(rows.interpolation, identity(3), "csr") @ moves
    if pins is not None:
        moves = hstack([moves, pins.bumps(moves)], format="csr")
        pins = replace(pins, levels=pins.levels - pins.directions @ origin)
    members = faces.vertex[quads]
    plane = faces.face[quads[:, 0]]
    centres = spheres[:, :3] - origin
    radii = spheres[:, 3]

    error = np.inf
    normals = _fitted(faces, centres, radii, _fitted(faces, centres, radii, normals))
    for step in range(_STEPS if pins is None else _PINNED_STEPS):
        contacts = centres.take(members, axis=0) - radii[members, None] * normals[plane, None]
        weights, residuals = _dependency(contacts, normals[plane])
        previous = error
        error = np.abs(residuals).max(initial=0) / size
        has_converged = pins is None and (error < 1e-15 or previous / 4 < error < 1e-13)
        if (step > 1 and has_converged) or not error < 1:
            break
        if not has_converged:
            columns = 3 * members[..., None] + np.arange(3)
            jacobian = stencils(columns, weights[..., None] * normals[plane, None], centres.size)
            if pins is not None:
                pin_rows, misses = pins.linearized(np.column_stack([centres, radii]), normals)
                jacobian = vstack([jacobian, pin_rows], format="csr")
                residuals = np.append(residuals, misses)
            centres = centres + _least_change(jacobian, residuals, moves)
        normals = _fitted(faces, centres, radii, normals)
    offsets = faces.means(radii) - dot(normals, faces.means(centres) + origin)
    return np.column_stack([centres + origin, radii]), np.column_stack([normals, offsets])


def _unit_moves(start: Start, scales: Scales, lift: float) -> Any:
    """Sparse (3n, 3n), whose columns are moves of one centre that cost the same.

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
    columns = np.arange(blocks.size // 3).reshape(-1, 3).repeat(3, axis=0)
    return stencils(columns, blocks.reshape(-1, 3), len(columns))


def _quads(faces: HalfEdgeMesh) -> Ints:
    """(conditions, 4) runs of four corners; a face of k corners has k − 3."""
    face, position = ramps(faces.sizes - 3)
    return (faces.starts[face] + position)[:, None] + np.arange(4)


def _fitted(faces: HalfEdgeMesh, centres: Floats, radii: Floats, normals: Floats) -> Floats:
    """The normals of the polygons of contact points: a Newton step towards the common tangent planes."""
    contacts = centres.take(faces.vertex, axis=0) - radii[faces.vertex, None] * normals.take(faces.face, axis=0)
    spokes = contacts - contacts.take(faces.starts[faces.face], axis=0)
    areas = faces.sums(cross(spokes.take(faces.next, axis=0), spokes))
    along = dot(areas, normals)
    across = areas - along[:, None] * normals
    # A panel that has folded flat would otherwise let its plane swing about.
    heights = np.copysign(np.maximum(np.abs(along), 4 * norm(across)), along) + 1e-300
    return unit(normals + across / heights[:, None])


def _dependency(points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """The affine dependency w (m, 4) of points (m, 4, 3) seen along normals (m, 3), and Σ w·height."""
    a, b, c = (points[:, k] - points[:, 0] for k in (1, 2, 3))
    turned = cross(normals, a)
    others = np.stack([dot(cross(b, c), normals), -dot(turned, c), dot(turned, b)], axis=1)
    weights = unit(np.column_stack([-others.sum(axis=1), others]))
    return weights, dot(weights[:, 1:2] * a + weights[:, 2:3] * b + weights[:, 3:] * c, normals)


def _least_change(by_centres: Any, residuals: Floats, moves: Any) -> Floats:
    """(n, 3) the cheapest moves of the centres that cancel the residuals."""
    jacobian = by_centres @ moves
    transposed = jacobian.T.tocsr()
    system = jacobian @ transposed
    stiffness = system.diagonal()
    multipliers = factorize(system + diags(1e-12 * stiffness + 1e-30 * stiffness.max(), format="csr"))(residuals)
    return -(moves @ (transposed @ multipliers)).reshape(-1, 3)
