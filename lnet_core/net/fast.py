"""The reduced solver: the least move of the spheres' centres that brings them into contact with planes.

Radii are held, and each plane is fitted to its face. Four spheres have a common tangent plane if
Σ wᵢ(⟨n, cᵢ⟩ − rᵢ) = 0, where w is the affine dependency of their contact points, so a face of k spheres leaves
k − 3 conditions. Each Newton step solves J M⁻¹ Jᵀ λ = residual, with one unknown for each condition.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix, diags

from ..arrays import Bools, Floats, Ints, cross, diagonal, dot, norm, ramps, sum_by, unit
from ..linalg import factorize
from ..polygons import Polygons
from ..surface import Frames
from .check import cone_turns, contact_points
from .start import Start

_STRADDLE = 0.55
"""Spheres move out by this share of their distance from the tangent planes, so that the skin straddles the surface."""
_LIFT = 0.25
"""How freely a sphere leaves the surface, per radian that the surface turns across its cell."""
_FREE_COLLAR = 4.0
_GREATEST_STRAIN = 0.35
_ANCHORED_SLIDE = 0.15
"""Cells. After a longer slide the spheres are set back onto the surface, with the radii prescribed there."""
_ANCHORINGS = 4
_LEAST_TURN = 0.004
"""Of the turn along t1: what a cone that threatens to turn the wrong way is held to."""
_STEPS = 30


@dataclass(frozen=True, eq=False)
class Solution:
    spheres: Floats
    planes: Floats
    feet: Frames
    """Where the spheres were last set onto the surface."""
    slide: Floats
    """(n,) how far each has moved along the surface, in cells."""


def solve_fast(start: Start, slack: Floats | float = 1.0) -> Solution:
    """slack (n,) lets spheres leave the surface more freely, so that they need to slide less."""
    faces, feet, radii = start.faces, start.feet, start.spheres[:, 3]
    origin, size = feet.points.mean(axis=0), diagonal(feet.points)
    spacing = _spacing(faces, feet.points)
    lift = (_LIFT * spacing * (np.abs(feet.k1) + 0.1 * np.abs(feet.k1).mean()) + 1e-3) * slack
    lift = np.minimum(np.where(start.inside, lift, _FREE_COLLAR * lift), 1)
    shift, normals = _straddle(start), start.planes[:, :3]
    quads, held = _quads(faces), np.zeros(len(faces.inner_sides), bool)
    anchorings, moved = 0, np.zeros((len(feet), 3))
    centres = feet.points - origin + (radii - shift)[:, None] * feet.normals
    mobility, error = _mobility(feet, radii, spacing, lift), np.inf
    for step in range(_STEPS):
        for _ in range(1 if step else 2):
            normals = _fitted(faces, centres, radii, normals)
        contacts = centres[faces.vertex] - radii[faces.vertex, None] * normals[faces.face]
        members, plane = faces.vertex[quads], faces.face[quads[:, 0]]
        weights, residuals = _dependency(contacts[quads], normals[plane])
        previous, error = error, np.abs(residuals).max(initial=0) / size
        softness = np.full(len(quads), 1e-12)
        if 1 < step < _STEPS - 6:
            turns, least = _turns(faces, contacts, normals, radii, spacing * feet.k1)
            wrong = turns < least / 4
            if wrong.any():
                held |= wrong | (turns < least)
                rows = _ridge_rows(faces, held, centres, radii, normals, np.maximum(2 * least - turns, 0)[held])
                members, plane, weights, residuals = map(
                    np.concatenate, zip((members, plane, weights, residuals), rows)
                )
                softness, error = np.append(softness, np.full(held.sum(), 1e-3)), np.inf
        if (step > 1 and error < 1e-15) or (error < 1e-13 and error > previous / 4) or not len(residuals):
            break
        pushes = _least_change(members, normals[plane], weights, residuals, softness, mobility)
        slides = (pushes[:, :1] * feet.t1 + pushes[:, 1:2] * feet.t2) * spacing[:, None]
        first, second = faces.vertex, faces.head
        strain = np.max(norm(slides[first] - slides[second]) / spacing[first])
        share = min(1.0, _GREATEST_STRAIN / max(strain, 1e-300))
        centres, moved = centres + share * np.einsum("nk,nkd->nd", pushes, mobility), moved + share * slides
        if anchorings < _ANCHORINGS and (norm(moved) > _ANCHORED_SLIDE * spacing)[start.inside].any():
            feet = start.project(feet.points + moved, feet.uv)
            radii = radii if start.hold_radii or start.radii_at is None else start.radii_at(feet)
            centres = feet.points - origin + (radii - shift)[:, None] * feet.normals
            mobility, moved, anchorings = _mobility(feet, radii, spacing, lift), 0 * moved, anchorings + 1
    spheres = np.column_stack([centres + origin, radii])
    planes = np.column_stack([normals, faces.means(radii) - dot(normals, faces.means(centres) + origin)])
    return Solution(spheres, planes, feet, norm(feet.points + moved - start.feet.points) / spacing)


def _spacing(faces: Polygons, points: Floats) -> Floats:
    """(n,) the mean length of the edges at each vertex."""
    lengths = norm(points[faces.head] - points[faces.vertex])
    return np.bincount(faces.vertex, lengths + lengths[faces.previous]) / (2 * faces.valence)


def _straddle(start: Start) -> Floats:
    faces, planes = start.faces, start.planes[start.faces.face]
    gaps = dot(contact_points(start.spheres[faces.vertex], planes[:, :3]), planes[:, :3]) + planes[:, 3]
    shift = sum_by(faces.vertex, gaps, faces.vertex_count) / faces.valence
    # Roughness in the shift would have to be undone by sliding.
    return _STRADDLE * sum_by(faces.vertex, faces.means(shift)[faces.face], faces.vertex_count) / faces.valence


def _mobility(feet: Frames, radii: Floats, spacing: Floats, lift: Floats) -> Floats:
    """(n, 3, 3) the moves of a centre that cost the same: its foot slides one cell along t1 or t2, or it lifts."""
    gains = np.stack([np.maximum(1 - radii * feet.k1, 0.02), np.maximum(1 - radii * feet.k2, 0.02), lift], axis=1)
    return np.stack([feet.t1, feet.t2, feet.normals], axis=1) * (gains * spacing[:, None])[..., None]


def _quads(faces: Polygons) -> Ints:
    """(conditions, 4) runs of four corners; a face of k corners has k − 3."""
    face, position = ramps(faces.sizes - 3)
    return (faces.starts[face] + position)[:, None] + np.arange(4)


def _fitted(faces: Polygons, centres: Floats, radii: Floats, normals: Floats) -> Floats:
    """The normals of the polygons of contact points: a Newton step towards the common tangent planes."""
    contacts = centres[faces.vertex] - radii[faces.vertex, None] * normals[faces.face]
    spokes = contacts - contacts[faces.starts][faces.face]
    areas = faces.sums(cross(spokes[faces.next], spokes))
    along = dot(areas, normals)
    # A panel that has folded flat would otherwise let its plane swing about.
    height = np.copysign(np.maximum(np.abs(along), 4 * norm(areas - along[:, None] * normals)), along) + 1e-300
    return unit(normals + (areas - along[:, None] * normals) / height[:, None])


def _dependency(points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """The affine dependency w (m, 4) of points (m, 4, 3) seen along normals (m, 3), and Σ w·height."""
    a, b, c = (points[:, k] - points[:, 0] for k in (1, 2, 3))
    turned = cross(normals, a)
    w1, w2, w3 = dot(cross(b, c), normals), -dot(turned, c), dot(turned, b)
    weights = np.stack([-w1 - w2 - w3, w1, w2, w3], axis=1)
    weights /= np.maximum(np.abs(weights).max(axis=1, keepdims=True), 1e-300)
    return weights, dot(weights[:, 1:2] * a + weights[:, 2:3] * b + weights[:, 3:] * c, normals)


def _turns(faces: Polygons, contacts: Floats, normals: Floats, radii: Floats, bends: Floats) -> tuple[Floats, Floats]:
    """For each inner side: how far its cone turns the right way, infinite if that is not ours to hold, and the least."""
    first, second = faces.vertex[faces.inner_sides], faces.head[faces.inner_sides]
    turns = cone_turns(contacts[faces.next] - contacts, normals, faces) * np.sign(radii[first])
    return np.where(radii[first] * radii[second] > 0, turns, np.inf), _LEAST_TURN * np.abs(bends[first])


def _ridge_rows(
    faces: Polygons, held: Bools, centres: Floats, radii: Floats, normals: Floats, missing: Floats
) -> tuple[Ints, Ints, Floats, Floats]:
    """Conditions that turn the held cones further by these angles: a sphere beyond each must sink behind the plane."""
    side = faces.inner_sides[held]
    twin, plane = faces.twin[side], faces.face[side]
    members = faces.vertex[np.stack([faces.previous[side], side, twin, faces.previous[twin]], axis=1)]
    weights = _dependency(centres[members] - radii[members, None] * normals[plane, None], normals[plane])[0]
    across = centres[members] - radii[members, None] * normals[faces.face[twin], None]
    width = norm(cross(across[:, 3] - across[:, 1], unit(across[:, 2] - across[:, 1])))
    return members, plane, weights, -weights[:, 3] * width * missing * np.sign(radii[members[:, 1]])


def _least_change(
    members: Ints, normals: Floats, weights: Floats, residuals: Floats, softness: Floats, mobility: Floats
) -> Floats:
    """(n, 3) the least multiples of each sphere's moves that cancel the residuals."""
    values = weights[..., None] * (mobility[members].reshape(-1, 12, 3) @ normals[..., None]).reshape(-1, 4, 3)
    columns, starts = 3 * members[..., None] + np.arange(3), 12 * np.arange(len(members) + 1)
    jacobian = csr_matrix((values.ravel(), columns.ravel(), starts), (len(members), 3 * len(mobility)))
    transposed = jacobian.T.tocsr()
    stiffness = dot(values, values).sum(axis=1)
    system = jacobian @ transposed + diags(softness * stiffness + 1e-30 * stiffness.max())
    return -(transposed @ factorize(system)(residuals)).reshape(-1, 3)
