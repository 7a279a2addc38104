"""The inequality that keeps a stretch of each mitre between its two planar panels.

Both are cut back along their rulings by δ = −r·turn / 2. Where the rulings are skewed, that shifts their corners
along the mitre by δ·cot α, and may shift the two panels past each other.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, norm, rows_of, unit
from ..net.check import cone_turns
from .constraints import turn_jacobian
from .iterate import Iterate
from .term import Term

_LEAST_WIDTH = 0.05
"""Of its length: what a planar panel is expected to have, though it may start narrower."""
_LEAST_SINE = 0.15
"""A sharper corner is the concern of `Convexity`, and its cotangent would swamp all else."""


@dataclass(frozen=True, eq=False)
class Overlaps(Term):
    """The margin is the length that the two panels share, over that of their sides at the start."""

    edge: Ints
    gains: Floats
    corners: Ints
    """(m, 2) at both ends of each mitre, the corner that shifts further in. A corner goes by the side that arrives."""

    @classmethod
    def of(cls, at: Iterate, may_turn: Bools) -> Overlaps:
        """may_turn: (half-edges,) the cones that may give way to mitres."""
        faces = at.faces
        edge = faces.inner_half_edges
        edge = edge[may_turn[edge] & at.radii[_ends(at, edge)].any(axis=1)]
        unscaled = cls(faces.vertex[edge], edge, np.ones(len(edge)), _deeper_corners(at, edge))
        lengths = norm(at.sides)
        expected = np.maximum(lengths[edge], _LEAST_WIDTH * lengths[faces.next[edge]])
        return replace(unscaled, gains=1 / np.maximum(expected, unscaled._shifts(at)))

    def updated(self, at: Iterate) -> Overlaps:
        return replace(self, corners=_deeper_corners(at, self.edge))

    def margins(self, at: Iterate) -> Floats:
        """(m,)"""
        return (norm(at.sides.take(self.edge, axis=0)) - self._shifts(at)) * self.gains

    def jacobian(self, at: Iterate) -> Any:
        faces = at.faces
        gains = self.gains[:, None]
        ends = _ends(at, self.edge)
        turns = cone_turns(at.sides, at.normals, faces, self.edge)
        cut_backs = _cut_backs(at.radii[ends], turns)
        cotangents = _cotangents(at, self.corners)
        by_sides = [(self.edge, gains * unit(at.sides.take(self.edge, axis=0)))]
        # The cotangent of the inner angle grows with the turn from one side to the next.
        by_angles = gains * cut_backs * (1 + cotangents**2)
        for before, slopes in zip(self.corners.T, by_angles.T):
            for edge, sign in ((before, -1), (faces.next[before], 1)):
                sides, normals = rows_of(edge, at.sides, at.corner_normals)
                by_sides.append((edge, cross(normals, sides) * (sign * slopes / dot(sides, sides))[:, None]))

        by_normals = [(faces.face[edge], -at.radius_steps[edge] * gradients) for edge, gradients in by_sides]
        by_centres = [(faces.head[edge], gradients) for edge, gradients in by_sides]
        by_centres += [(faces.vertex[edge], -gradients) for edge, gradients in by_sides]
        by_products = gains * (cut_backs > 0) * cotangents / 2
        by_radii = list(zip(ends.T, by_products.T * turns))
        by_turns = turn_jacobian(at, self.edge, dot(by_products, at.radii[ends]))
        return at.jacobian(by_centres, by_normals, by_radii) + by_turns

    def _shifts(self, at: Iterate) -> Floats:
        turns = cone_turns(at.sides, at.normals, at.faces, self.edge)
        return dot(_cut_backs(at.radii[_ends(at, self.edge)], turns), _cotangents(at, self.corners))


def _ends(at: Iterate, edge: Ints) -> Ints:
    """(m, 2) the spheres at both ends of these half-edges."""
    return np.stack([at.faces.vertex[edge], at.faces.head[edge]], axis=1)


def _cut_backs(radii: Floats, turns: Floats) -> Floats:
    """(m, 2) δ at the ends with these radii (m, 2); 0 where the cone is sound."""
    return np.maximum(-radii * turns[:, None] / 2, 0)


def _deeper_corners(at: Iterate, left: Ints) -> Ints:
    """`Overlaps.corners` for the mitres along these half-edges."""
    faces = at.faces
    right = faces.twin[left]
    of_left = np.stack([faces.previous[left], left], axis=1)
    of_right = np.stack([right, faces.previous[right]], axis=1)
    return np.where(_cotangents(at, of_left) > _cotangents(at, of_right), of_left, of_right)


def _cotangents(at: Iterate, before: Ints) -> Floats:
    """Of the inner angles of the planar panels at the ends of these sides."""
    first, normals = rows_of(before, at.sides, at.corner_normals)
    second = at.sides.take(at.faces.next[before], axis=0)
    sines = dot(cross(second, first), normals)
    return -dot(first, second) / np.maximum(sines, _LEAST_SINE * norm(first) * norm(second))
