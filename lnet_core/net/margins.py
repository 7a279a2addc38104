"""How far each panel is from folding, measured against the panel that the smooth theory promises."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, cross, dot, norm
from ..polygons import Polygons
from ..surface import Frames
from .check import cone_turns, contact_points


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

    @classmethod
    def of(cls, faces: Polygons, feet: Frames, radii: Floats, inside: Bools) -> Margins:
        steps, own = feet.points[faces.head] - feet.points[faces.vertex], feet[faces.vertex]
        gains = np.maximum(1 - radii[:, None] * np.stack([feet.k1, feet.k2], axis=1), 0.04)
        axes = np.stack([own.t1, own.t2], axis=1)
        sides = np.einsum("nk,nkd->nd", dot(axes, steps[:, None]) * gains[faces.vertex], axes)
        lengths = norm(steps) * norm(steps)[faces.next]
        areas = (
            np.maximum(norm(cross(steps, steps[faces.next])), 0.3 * lengths)
            * faces.means(gains.prod(axis=1))[faces.face]
        )

        left = faces.inner_sides
        middles = faces.means(feet.points)
        across = middles[faces.face[faces.twin[left]]] - middles[faces.face[left]]
        curvatures = np.abs(np.stack([own.k1, own.k2], axis=1)[left])
        turns = norm(dot(axes[left], across[:, None]) * np.maximum(curvatures, 0.05 * curvatures[:, :1]))
        # Past the outline the surface may have been flattened.
        turns *= np.where(inside[faces.vertex[left]] & inside[faces.head[left]], 1, 0.3)
        signs = np.sign(radii[faces.vertex[left]] + radii[faces.head[left]])
        turning = signs / np.maximum(turns, 1e-9)
        return cls(faces, areas, sides / np.maximum(dot(sides, sides), 1e-300)[:, None], turning)

    def measure(self, sides: Floats, normals: Floats) -> tuple[Floats, Floats, Floats]:
        """For the corners, the sides and the cones: 1 as promised, 0 at a fold."""
        faces, turns = self.faces, cone_turns(sides, normals, self.faces) * self.turns
        corners = dot(cross(sides[faces.next], sides), normals[faces.face]) / self.areas
        return corners, dot(sides, self.sides), np.where(self.turns, turns, 1.0)

    def below(self, spheres: Floats, planes: Floats, least: float) -> Bools:
        """(faces,) whether a face, or a cone beside it, has a smaller margin."""
        faces, left = self.faces, self.faces.inner_sides
        contacts = contact_points(spheres[faces.vertex], planes[faces.face, :3])
        corners, sides, cones = self.measure(contacts[faces.next] - contacts, planes[:, :3])
        tight = ~(np.minimum(corners, sides) >= least)
        tight[left[cones < least]] = tight[faces.twin[left[cones < least]]] = True
        return np.bincount(faces.face[tight], minlength=len(faces)) > 0
