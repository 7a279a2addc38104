"""The equations of contact, and the inequalities that keep the planar and conical panels from folding."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, norm, rows_of, tangential, unit
from ..net.check import cone_turns
from ..net.start import Start
from .iterate import Iterate
from .scales import HAIRLINE, Scales
from .term import Term


@dataclass(frozen=True, eq=False)
class Contact(Term):
    """Each side of a planar panel lies in its plane. The gaps are measured in the cell's length times its turn."""

    edge: Ints
    gains: Floats

    @classmethod
    def of(cls, start: Start, scales: Scales) -> Contact:
        faces = start.faces
        gains = 1 / faces.means(scales.cell_sizes * scales.turns)[faces.face]
        return cls(faces.vertex, np.arange(len(gains)), gains)

    def gaps(self, at: Iterate) -> Floats:
        """(m,)"""
        return dot(*rows_of(self.edge, at.sides, at.corner_normals)) * self.gains

    def jacobian(self, at: Iterate) -> Any:
        sides, normals = rows_of(self.edge, at.sides, at.corner_normals)
        head = at.faces.head[self.edge]
        by_head = normals * self.gains[:, None]
        by_centres = [(head, by_head), (self.sphere, -by_head)]
        by_normals = [(at.faces.face[self.edge], sides * self.gains[:, None])]
        return at.jacobian(by_centres, by_normals, [(head, -self.gains), (self.sphere, self.gains)])


@dataclass(frozen=True, eq=False)
class Convexity(Term):
    """Each corner of a planar panel is convex. The margin is the area of its two sides, over the expected one."""

    edge: Ints
    """(m,) the half-edge that arrives at each corner."""
    gains: Floats

    @classmethod
    def of(cls, start: Start, at: Iterate) -> Convexity:
        faces = start.faces
        feet = start.feet
        edge = np.arange(len(faces.vertex))
        steps = feet.points[faces.head] - feet.points[faces.vertex]
        # A step a on the surface becomes the side (I − rW)a.
        shrinking = np.maximum(1 - at.radii * feet.k1, 0.04) * np.maximum(1 - at.radii * feet.k2, 0.04)
        in_theory = faces.sums(norm(cross(steps, steps[faces.next]))) / faces.sizes * faces.means(shrinking)
        at_start = faces.sums(np.abs(_areas(at, edge))) / faces.sizes
        return cls(faces.head, edge, 1 / np.maximum(at_start, in_theory / 2)[faces.face])

    def updated(self, at: Iterate) -> Convexity:
        return self

    def margins(self, at: Iterate) -> Floats:
        """(m,)"""
        return _areas(at, self.edge) * self.gains

    def jacobian(self, at: Iterate) -> Any:
        faces = at.faces
        following = faces.next[self.edge]
        before, step_before, normals = rows_of(self.edge, at.sides, at.radius_steps, at.corner_normals)
        after, step_after = rows_of(following, at.sides, at.radius_steps)
        gains = self.gains[:, None]
        normals = normals * gains
        by_before = cross(normals, after)
        by_after = cross(before, normals)
        by_normal = cross(after, before) * gains - step_before * by_before - step_after * by_after
        by_centres = [
            (faces.vertex[self.edge], -by_before),
            (self.sphere, by_before - by_after),
            (faces.head[following], by_after),
        ]
        return at.jacobian(by_centres, [(faces.face[self.edge], by_normal)])


def _areas(at: Iterate, edge: Ints) -> Floats:
    """(m,) the signed areas that these sides span with the next ones."""
    before, normals = rows_of(edge, at.sides, at.corner_normals)
    return dot(cross(at.sides.take(at.faces.next[edge], axis=0), before), normals)


@dataclass(frozen=True, eq=False)
class ConeTurns(Term):
    """Each cone turns the way that the sign of its radii says. The margin is its angle, over the expected one."""

    edge: Ints
    gains: Floats

    @classmethod
    def of(cls, scales: Scales, at: Iterate, may_turn: Bools) -> ConeTurns:
        """may_turn: (half-edges,) the cones that are left free."""
        faces = at.faces
        signs = np.sign(at.radii[faces.vertex] + at.radii[faces.head])
        edge = faces.inner_half_edges
        edge = edge[(signs[edge] != 0) & ~may_turn[edge]]
        sphere = faces.vertex[edge]
        at_start = np.abs(cone_turns(at.sides, at.normals, faces, edge))
        return cls(sphere, edge, signs[edge] / np.maximum(at_start, HAIRLINE * scales.turns[sphere]))

    def updated(self, at: Iterate) -> ConeTurns:
        return self

    def margins(self, at: Iterate) -> Floats:
        """(m,)"""
        return cone_turns(at.sides, at.normals, at.faces, self.edge) * self.gains

    def jacobian(self, at: Iterate) -> Any:
        return turn_jacobian(at, self.edge, self.gains)


def turn_jacobian(at: Iterate, edge: Ints, gains: Floats) -> Any:
    """Sparse (m, unknowns): of `cone_turns` at these half-edges (m,), times the gains (m,)."""
    faces = at.faces
    left = faces.face[edge]
    right = faces.face[faces.twin[edge]]
    sides, radius_steps = rows_of(edge, at.sides, at.radius_steps)
    on_left, on_right = at.normals.take([left, right], axis=0)
    ruling = unit(sides)
    weighted = gains[:, None] * ruling
    by_side = tangential(cross(on_left, on_right), ruling) * (gains / norm(sides))[:, None]
    by_left = cross(on_right, weighted) - radius_steps * by_side
    by_centres = [(faces.head[edge], by_side), (faces.vertex[edge], -by_side)]
    return at.jacobian(by_centres, [(left, by_left), (right, cross(weighted, on_left))])
