"""Edge flips towards a Delaunay triangulation, many at a time."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, cross, dot, rows_of, unit
from .triangulation import Triangulation

_FLIP_COSINE = 0.94
"""A flip may always join normals up to 20° apart. Beyond that, a new edge could cut through a bend."""
_FLIP_ROUNDS = 60
"""A bound for meshes in space, on which flips need not come to an end."""


def delaunay(mesh: Triangulation, points: Floats, normals: Floats, rounds: int = _FLIP_ROUNDS) -> Triangulation:
    """With edges flipped until the two angles opposite each, seen along the normals, sum to at most 180°."""
    is_changed = np.ones(len(mesh.corners), bool)
    for _ in range(rounds):
        halves = np.flatnonzero(mesh.twin > np.arange(len(mesh.twin)))
        halves = halves[is_changed[halves // 3] | is_changed[mesh.twin[halves] // 3]]
        halves = _worth_flipping(mesh, halves, points, normals)
        if not len(halves):
            break
        sides = np.stack([halves, mesh.twin[halves]]) // 3
        is_changed = np.bincount(sides.ravel(), minlength=len(mesh.corners)) > 0
        first_claim = np.full(len(mesh.corners), len(halves))
        np.minimum.at(first_claim, sides.ravel(), np.tile(np.arange(len(halves)), 2))
        mesh = _flipped(mesh, halves[(first_claim[sides] == np.arange(len(halves))).all(axis=0)])
    return mesh


def _worth_flipping(mesh: Triangulation, halves: Ints, points: Floats, normals: Floats) -> Ints:
    """Those of the inner half-edges that fail Delaunay's test and can be flipped, the worst first."""
    quads = np.stack([mesh.tail[halves], mesh.head[halves], mesh.apex[halves], mesh.apex[mesh.twin[halves]]])
    a, b, c, d = points.take(quads, axis=0)
    up = unit(normals.take(quads, axis=0).sum(axis=0))
    angles = _angle(a - c, b - c, up) + _angle(b - d, a - d, up)
    # The four corners of a rectangle tie, and rounding must not flip its diagonal back and forth.
    failing = np.flatnonzero(angles > np.pi + 1e-3)
    a, b, c, d, up = rows_of(failing, a, b, c, d, up)
    at_a, at_b, at_c, at_d = normals.take(quads[:, failing], axis=0)
    is_safe = dot(at_c, at_d) >= np.minimum(dot(at_a, at_b), _FLIP_COSINE)
    is_safe &= (dot(cross(d - a, c - a), up) > 0) & (dot(cross(c - b, d - b), up) > 0)
    failing = failing[is_safe]
    failing = failing[mesh.are_new(quads[2, failing], quads[3, failing])]
    return halves[failing[np.argsort(-angles[failing], kind="stable")]]


def _flipped(mesh: Triangulation, halves: Ints) -> Triangulation:
    """With these inner half-edges flipped. No two of them may lie on one triangle."""
    both = np.append(halves, mesh.twin[halves])
    twins = mesh.twin[both]
    corners = mesh.corners.copy()
    corners[both // 3] = np.stack([mesh.tail[both], mesh.apex[twins], mesh.apex[both]], axis=1)
    # Each new triangle has the side that followed the twin, then the new edge, and then the side that came before.
    firsts = both - both % 3
    renumbered = np.append(np.arange(len(mesh.twin)), -1)
    renumbered[twins - twins % 3 + (twins + 1) % 3] = firsts
    renumbered[both] = firsts + 1
    renumbered[firsts + (both + 2) % 3] = firsts + 2
    twin = np.empty_like(mesh.twin)
    twin[renumbered[:-1]] = renumbered[mesh.twin]
    return Triangulation(corners, mesh.successor, twin)


def _angle(first: Floats, second: Floats, up: Floats) -> Floats:
    """The counter-clockwise angle between two vectors as seen against up, from −90° to 270°."""
    cosine = dot(first, second) - dot(first, up) * dot(second, up)
    angle = np.arctan2(dot(cross(first, second), up), cosine)
    return np.where(angle < -np.pi / 2, angle + 2 * np.pi, angle)
