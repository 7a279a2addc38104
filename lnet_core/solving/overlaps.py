"""The inequality that keeps a stretch of each mitre between its two planar panels.

Both are cut back along their rulings by δ = −r·turn / 2. Where the rulings are skewed, that shifts their corners
along the mitre by δ·cot α, and may shift the two panels past each other.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, norm, tangential
from ..net.check import cone_turns
from .iterate import Iterate

_LEAST_WIDTH = 0.05
"""Of its length: what a planar panel is expected to have, though it may start narrower."""
_LEAST_SINE = 0.15
"""A sharper corner is the concern of `Convexity`, and its cotangent would swamp all else."""


class Overlaps:
    """The margin is the length that the two panels share, over that of their sides at the start."""

    def __init__(self, at: Iterate, may_turn: Bools) -> None:
        """may_turn: (half-edges,) the cones that may give way to mitres."""
        faces = at.faces
        edge = faces.inner_half_edges
        self._is_mitre = may_turn[edge] & at.radii[np.stack([faces.vertex[edge], faces.head[edge]])].any(axis=0)
        self._edge = edge[self._is_mitre]
        self._ends = np.stack([faces.vertex[self._edge], faces.head[self._edge]], axis=1)
        self.update(at)
        lengths = norm(at.sides)
        expected = np.maximum(lengths[self._edge], _LEAST_WIDTH * lengths[faces.next[self._edge]])
        self._gains = 1 / np.maximum(expected, self._shifts(at))

    def update(self, at: Iterate) -> None:
        """Finds, at both ends of each mitre, the panel whose corner shifts further in. It is held during a step."""
        faces = at.faces
        left = self._edge
        right = faces.twin[left]
        # A corner goes by the side that arrives at it.
        of_left = np.stack([faces.previous[left], left], axis=1)
        of_right = np.stack([right, faces.previous[right]], axis=1)
        self._corners = np.where(_cotangents(at, of_left) > _cotangents(at, of_right), of_left, of_right)

    def margins(self, at: Iterate) -> Floats:
        """(mitres,)"""
        return (norm(at.sides[self._edge]) - self._shifts(at)) * self._gains

    def jacobian(self, at: Iterate) -> Any:
        faces = at.faces
        edge = self._edge
        gains = self._gains[:, None]
        cut_backs = self._cut_backs(at)
        cotangents = _cotangents(at, self._corners)
        by_sides = [(edge, gains * at.sides[edge] / norm(at.sides[edge])[:, None])]
        for end in (0, 1):
            # The cotangent of the inner angle grows with the turn from one side to the next.
            slopes = gains * (cut_backs * (1 + cotangents**2))[:, end, None]
            before = self._corners[:, end]
            for side, sign in ((before, -1), (faces.next[before], 1)):
                sideways = cross(at.corner_normals[side], at.sides[side]) / dot(at.sides[side], at.sides[side])[:, None]
                by_sides.append((side, sign * slopes * sideways))

        is_cut_back = cut_backs > 0
        by_turn = gains * dot(is_cut_back * at.radii[self._ends], cotangents)[:, None] / 2
        ruling = at.sides[edge] / norm(at.sides[edge])[:, None]
        left = faces.face[edge]
        right = faces.face[faces.twin[edge]]
        axis = cross(at.normals[left], at.normals[right])
        by_sides.append((edge, by_turn * tangential(axis, ruling) / norm(at.sides[edge])[:, None]))
        by_normals = [
            (left, by_turn * cross(at.normals[right], ruling)),
            (right, by_turn * cross(ruling, at.normals[left])),
        ]
        by_normals += [(faces.face[side], -at.radius_steps[side] * gradients) for side, gradients in by_sides]
        by_centres = [(faces.head[side], gradients) for side, gradients in by_sides]
        by_centres += [(faces.vertex[side], -gradients) for side, gradients in by_sides]
        by_radii = gains * is_cut_back * cotangents * self._turns(at)[:, None] / 2
        return at.jacobian(by_centres, by_normals, list(zip(self._ends.T, by_radii.T)))

    def spheres(self, at: Iterate) -> Ints:
        return self._ends[:, 0]

    def _shifts(self, at: Iterate) -> Floats:
        return dot(self._cut_backs(at), _cotangents(at, self._corners))

    def _turns(self, at: Iterate) -> Floats:
        return cone_turns(at.sides, at.normals, at.faces)[self._is_mitre]

    def _cut_backs(self, at: Iterate) -> Floats:
        """(mitres, 2) δ at both ends; 0 where the cone is sound."""
        return np.maximum(-at.radii[self._ends] * self._turns(at)[:, None] / 2, 0)


def _cotangents(at: Iterate, before: Ints) -> Floats:
    """Of the inner angles of the planar panels at the ends of these sides."""
    first = at.sides[before]
    second = at.sides[at.faces.next[before]]
    sines = dot(cross(second, first), at.corner_normals[before])
    return -dot(first, second) / np.maximum(sines, _LEAST_SINE * norm(first) * norm(second))
