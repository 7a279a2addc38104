"""How far each panel is from folding, measured against the panel that the smooth theory promises."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, norm, unit
from ..polygons import Polygons
from ..surface import Frames
from .check import cone_turns, contact_points

_LEAST_GAIN = 0.04
_COLLAR_TURN = 0.3
"""Past the outline the surface may have been flattened."""
_WAIST = 0.15
"""A spherical panel may be this much slimmer than promised before it counts as tight at all."""


@dataclass(frozen=True, eq=False)
class Margins:
    """A step a on the surface promises a straight side (I − rW)a, and planes that turn by Wa."""

    faces: Polygons
    areas: Floats
    """(corners,) the promised cross product of each side with the next."""
    sides: Floats
    """(corners, 3) each promised side over its squared length."""
    turns: Floats
    """(inner sides,) 1 over each cone's promised turn, with the sign of its radii; zero where both radii are."""
    rows: Ints
    """(waists, 2) opposite sides at a four-sided spherical panel."""
    waists: Floats
    """(waists,) 1 over the promised angle between their arcs, with the sign of the radius."""

    @classmethod
    def of(cls, faces: Polygons, feet: Frames, radii: Floats, inside: Bools) -> Margins:
        steps, own = feet.points[faces.head] - feet.points[faces.vertex], feet[faces.vertex]
        gains = np.maximum(1 - radii[:, None] * np.stack([feet.k1, feet.k2], axis=1), _LEAST_GAIN)
        axes = np.stack([own.t1, own.t2], axis=1)
        sides = np.einsum("nk,nkd->nd", dot(axes, steps[:, None]) * gains[faces.vertex], axes)
        areas = np.maximum(norm(cross(steps, steps[faces.next])), 0.3 * norm(steps) * norm(steps)[faces.next])
        areas *= faces.means(gains.prod(axis=1))[faces.face]

        middles, curvatures = faces.means(feet.points), np.abs(np.stack([own.k1, own.k2], axis=1))
        across = middles[faces.face[faces.twin]] - middles[faces.face]
        turns = norm(dot(axes, across[:, None]) * np.maximum(curvatures, 0.05 * curvatures[:, :1]))
        turns = np.maximum(turns * np.where(inside[faces.vertex] & inside[faces.head], 1, _COLLAR_TURN), 1e-9)
        signs = np.sign(radii[faces.vertex] + radii[faces.head])

        first = np.flatnonzero((faces.is_inner & (faces.valence == 4) & (radii != 0))[faces.vertex])
        before = faces.previous[first]
        rows = np.stack([first, faces.twin[faces.previous[faces.twin[before]]]], axis=1)
        sines = np.minimum(areas[before] / np.maximum(norm(sides[before]) * norm(sides[first]), 1e-300), 1)
        waists = np.sign(radii[faces.vertex[first]]) / (_WAIST * sines * turns[before])
        sides /= np.maximum(dot(sides, sides), 1e-300)[:, None]
        return cls(faces, areas, sides, (signs / turns)[faces.inner_sides], rows, waists)

    def waist_parts(self, spheres: Floats, normals: Floats) -> tuple[Floats, Floats]:
        """For each row: the sum of the normals at the ends of its first arc, and the steps (2, 4) to both spheres."""
        faces, first = self.faces, self.rows[:, 0]
        steps = spheres[faces.head[self.rows]] - spheres[faces.vertex[self.rows]]
        return normals[faces.face[first]] + normals[faces.face[faces.twin[first]]], steps

    def measure(self, spheres: Floats, sides: Floats, normals: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """For the corners, the sides, the cones and the waists: 1 as promised, 0 at a fold."""
        faces, turns = self.faces, cone_turns(sides, normals, self.faces) * self.turns
        corners = dot(cross(sides[faces.next], sides), normals[faces.face]) / self.areas
        # Arcs that bulge inward meet where the two neighbours in a row no longer lie behind the plane between them.
        middles, steps = self.waist_parts(spheres, normals)
        gaps = dot(steps[..., :3], unit(middles)[:, None]) - steps[..., 3]
        waists = (gaps / np.maximum(norm(sides)[self.rows], 1e-300)).sum(axis=1) * self.waists
        return corners, dot(sides, self.sides), np.where(self.turns, turns, 1.0), waists

    def below(self, spheres: Floats, planes: Floats, least: float) -> Bools:
        """(faces,) whether a planar panel, or a cone beside it, has a smaller margin."""
        faces, left = self.faces, self.faces.inner_sides
        contacts = contact_points(spheres[faces.vertex], planes[faces.face, :3])
        corners, sides, cones, _ = self.measure(spheres, contacts[faces.next] - contacts, planes[:, :3])
        tight = ~(np.minimum(corners, sides) >= least)
        tight[left[cones < least]] = tight[faces.twin[left[cones < least]]] = True
        return np.bincount(faces.face[tight], minlength=len(faces)) > 0
