"""The smooth surface that blends the jets at the vertices of a triangle mesh.

In a triangle, the implicit function F, its gradient and its Hessian are barycentric means of the corners' Taylor
polynomials. Each polynomial gets the cubic term that the change of the Hessian implies, so that all three are exact
for a cubic F. They are continuous across edges, and the curvature has none of the ripple that the derivatives of
blending functions would add.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, cross, dot, norm, unit
from .jets import Jets, tangent_bases
from .triangulation import Triangulation

_WALK_STEPS = 200
"""Triangles. A walk from a hint nearby is this long only past a pole of very many triangles."""
_NEWTON_STEPS = 8
"""For a closest point. From the triangle under it, Newton's method needs far fewer."""
_SETTLED = 3e-3
"""Of a triangle's size. After a shorter step, the error of a foot is of the order of its square."""


@dataclass(frozen=True, eq=False)
class JetSurface:
    """Past the border it goes on along the quadrics of the border's jets."""

    mesh: Triangulation
    jets: Jets
    """One for each vertex."""

    @cached_property
    def area(self) -> float:
        """Over the triangles. Each counts as four, between the lifted middles of its sides."""
        points = self.jets.points
        tail = self.mesh.tail
        head = self.mesh.head
        chords = points[head] - points[tail]
        sags = dot(self.jets.normals[head] - self.jets.normals[tail], chords) / 8
        lifts = sags[:, None] * unit(self.jets.normals[head] + self.jets.normals[tail])
        middles = (points[tail] + chords / 2 + lifts).reshape(-1, 3, 3)
        corners = points[self.mesh.corners]
        outer = norm(cross(middles - corners, np.roll(middles, 1, axis=1) - corners)).sum() / 2
        inner = norm(cross(middles[:, 1] - middles[:, 0], middles[:, 2] - middles[:, 0])).sum() / 2
        # The error falls to a quarter with each such subdivision, so a third of the gain is still missing.
        return float(4 * (outer + inner) - norm(self.mesh.area_vectors(points)).sum()) / 3

    def locate(self, points: Floats, hints: Ints) -> tuple[Ints, Floats]:
        """The triangles (n,) and barycentric coordinates (n, 3) under points (n, 3), from triangles (n,) nearby.

        Points are projected along the interpolated vertex normal, which is continuous across edges.
        """
        triangles, weights = self._walk(points, hints)
        corners = self.mesh.corners.take(triangles, axis=0)
        bases = blend(weights, self.jets.points.take(corners, axis=0))
        normals = unit(blend(weights, self.jets.normals.take(corners, axis=0)))
        return self._walk(points - dot(points - bases, normals)[:, None] * normals, triangles)

    def implicit(self, points: Floats, triangles: Ints, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """F (n,), its gradient (n, 3) and its Hessian (n, 3, 3) at located points. F is about their height."""
        corners = self.mesh.corners.take(triangles, axis=0)
        offsets = points[:, None] - self.jets.points.take(corners, axis=0)
        normals = self.jets.normals.take(corners, axis=0)
        corner_hessians = self.jets.hessians.take(corners, axis=0)
        hessians = blend(weights, corner_hessians.reshape(-1, 3, 9)).reshape(-1, 3, 3)
        own_turns = np.einsum("nkij,nkj->nki", corner_hessians, offsets)
        mean_turns = offsets @ hessians
        values = dot(weights, dot(normals + own_turns / 3 + mean_turns / 6, offsets))
        return values, blend(weights, normals + (own_turns + mean_turns) / 2), hessians

    def feet(self, points: Floats, hints: Ints, starts: Floats | None = None) -> tuple[Jets, Ints]:
        """The jets at the feet of points (n, 3), and their triangles, by Newton's method from starts near the hints."""
        feet = np.array(points if starts is None else starts)
        triangles = np.array(hints)
        normals = np.empty_like(feet)
        hessians = np.empty((len(feet), 3, 3))
        active = np.arange(len(feet))
        for _ in range(_NEWTON_STEPS):
            here = feet[active]
            found, weights = self.locate(here, triangles[active])
            values, gradients, curvatures = self.implicit(here, found, weights)
            steps = _newton_steps(points[active] - here, values, gradients, curvatures)
            gradients = gradients + np.einsum("nij,nj->ni", curvatures, steps)
            slopes = np.maximum(norm(gradients), 1e-12)[:, None]
            triangles[active] = found
            feet[active] = here + steps
            normals[active] = gradients / slopes
            hessians[active] = curvatures / slopes[..., None]
            active = active[norm(steps) > _SETTLED * self._sizes[found]]
            if not len(active):
                break
        tangents = tangent_bases(normals)
        operators = tangents @ hessians @ np.ascontiguousarray(tangents.swapaxes(1, 2))
        return Jets(feet, normals, tangents, operators), triangles

    @cached_property
    def _sizes(self) -> Floats:
        """(triangles,) the mean length of the sides."""
        points = self.jets.points
        return norm(points[self.mesh.head] - points[self.mesh.tail]).reshape(-1, 3).mean(axis=1)

    @cached_property
    def _walls(self) -> Floats:
        """(triangles, 3, 4) affine functions, 1 at a corner and 0 on a wall that stands on the opposite side."""
        mesh = self.mesh
        corner, start, end = (self.jets.points[vertices] for vertices in (mesh.tail, mesh.head, mesh.apex))
        inward = unit(cross(self.jets.normals[mesh.head] + self.jets.normals[mesh.apex], end - start))
        heights = np.maximum(dot(corner - start, inward), 1e-6 * np.repeat(self._sizes, 3))
        return (np.column_stack([inward, -dot(start, inward)]) / heights[:, None]).reshape(-1, 3, 4)

    @cached_property
    def _neighbours(self) -> Ints:
        """(triangles, 3) across the side opposite each corner, or −1."""
        return self.mesh.twin.reshape(-1, 3).take([1, 2, 0], axis=1) // 3

    def _walk(self, points: Floats, hints: Ints) -> tuple[Ints, Floats]:
        """Step through the walls that each point lies behind. The mesh's edges keep it on its own sheet."""
        homogeneous = np.column_stack([points, np.ones(len(points))])
        triangles = np.array(hints)
        previous = np.full(len(points), -1)
        weights = np.empty((len(points), 3))
        active = np.arange(len(points))
        for step in range(_WALK_STEPS):
            here = triangles[active]
            depths = np.einsum("nki,ni->nk", self._walls.take(here, axis=0), homogeneous.take(active, axis=0))
            weights[active] = depths
            neighbours = self._neighbours.take(here, axis=0)
            depths[(neighbours < 0) | (neighbours == previous[active, None])] = 0
            exits = depths.argmin(axis=1)
            going = np.flatnonzero(depths[np.arange(len(here)), exits] < -1e-6)
            if not len(going) or step == _WALK_STEPS - 1:
                break
            active = active[going]
            previous[active] = here[going]
            triangles[active] = neighbours[going, exits[going]]
        return triangles, self._clamped(points, triangles, weights)

    def _clamped(self, points: Floats, triangles: Ints, weights: Floats) -> Floats:
        """Barycentric coordinates that sum to 1. A point outside gets those of its foot on the side that it is past."""
        outside = np.flatnonzero((weights < -1e-6).any(axis=1))
        if len(outside):
            around = (weights[outside].argmin(axis=1)[:, None] + np.arange(3)) % 3
            start, end = self.jets.points[self.mesh.corners[triangles[outside, None], around[:, 1:]].T]
            along = dot(points[outside] - start, end - start) / np.maximum(dot(end - start, end - start), 1e-300)
            along = np.clip(along, 0, 1)
            weights[outside[:, None], around] = np.column_stack([0 * along, 1 - along, along])
        weights = np.maximum(weights, 1e-300)
        return weights / (weights @ np.ones(3))[:, None]


def blend(weights: Floats, values: Floats) -> Floats:
    """(n, m) the means of values (n, 3, m) at the corners of triangles, by barycentric weights (n, 3)."""
    return (weights[:, None] @ values)[:, 0]


def _newton_steps(offsets: Floats, values: Floats, gradients: Floats, hessians: Floats) -> Floats:
    """(n, 3) from points near the surface, where F and its derivatives are known, to the feet of points + offsets."""
    slopes = np.maximum(norm(gradients), 0.1)
    normals = unit(gradients)
    drops = values / slopes
    heights = dot(offsets, normals)
    slides = offsets - heights[:, None] * normals
    # The foot moves less than a point above a dome does, by the factor by which the parallel surface is longer.
    directions = unit(slides)
    curvatures = dot(directions, np.einsum("nij,nj->ni", hessians, directions)) / slopes
    stretches = np.maximum(1 + (heights + drops) * curvatures, 0.5)
    return slides / stretches[:, None] - drops[:, None] * normals
