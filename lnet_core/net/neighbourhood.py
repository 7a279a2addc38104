"""Some faces of a net, with their spheres and planes as functions of scaled unknowns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ..arrays import Bools, Floats, Ints, cross, dot, norm, unit
from ..polygons import Polygons
from .check import contact_points
from .fast import Solution, cell_sizes, mobility
from .margins import Margins
from .start import Start

_RADIUS_FREEDOM = 0.5
"""The change of a radius, as a share of it, that is one unit of its unknown."""
_DEPTH = 0.7
"""The depth of a planar panel below the surface that costs one unit, over the lift of its spheres that does."""
_STRAY = 0.3
"""Cells: the slide of a planar panel that costs one unit. It keeps the border out past the outline."""


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """The unknowns are multiples of each sphere's four moves, then of each plane's two tilts. All cost the same."""

    faces: Polygons
    margins: Margins
    origin: Floats
    rest: Floats
    """(n, 4) the spheres where all unknowns are 0, from the origin."""
    moves: Floats
    """(n, 4, 4)"""
    normals: Floats
    tilts: Floats
    """(faces, 2, 3)"""
    sags: Floats
    """(faces,) the length against which a gap in contact is measured."""
    middles: Floats
    """(faces, 3) where on the surface each planar panel belongs."""
    gauges: Floats
    """(faces, 3, 3) what measures how far it has strayed from there: two axes along the surface, and the normal."""

    @classmethod
    def of(cls, start: Start, solution: Solution, chosen: Bools) -> tuple[Neighbourhood, Ints, Floats]:
        """That of the chosen faces; the net's numbers of its spheres; and the unknowns of the solution."""
        faces, kept = start.faces.select(chosen)
        feet, rest, spacing = solution.feet[kept], solution.rest[kept], cell_sizes(start.faces, solution.feet.points)
        moves = np.zeros((len(kept), 4, 4))
        least = np.where(start.inside, 0.15, 0.6)
        moves[:, :3, :3] = mobility(start, solution.feet, solution.rest[:, 3], spacing, least)[kept]
        freedom = _RADIUS_FREEDOM * np.where(rest[:, 3], rest[:, 3], 1)
        moves[:, 3] = np.column_stack([feet.normals, np.ones(len(kept))]) * freedom[:, None]
        cells = faces.means(spacing[kept])
        bends = cells * faces.means(np.abs(feet.k1) + 0.1 * np.abs(feet.k1).mean()) + 2e-3
        middles = start.project(faces.means(feet.points), feet.uv[faces.vertex[faces.starts]])
        normals, origin = unit(faces.means(feet.normals)), feet.points.mean(axis=0)
        first = unit(cross(normals, middles.t2))
        axes = np.stack([first, cross(normals, first)], axis=1)
        depths = _DEPTH * faces.means(norm(moves[:, 2]))
        gauges = np.concatenate(
            [axes / (_STRAY * cells)[:, None, None], (middles.normals / depths[:, None])[:, None]], 1
        )
        around = cls(
            faces,
            Margins.of(faces, feet, rest[:, 3], start.inside[kept]),
            origin,
            rest - np.append(origin, 0),
            moves,
            normals,
            axes * (2 * bends)[:, None, None],
            bends * cells,
            middles.points - origin,
            gauges,
        )
        amounts = np.linalg.solve(moves.swapaxes(1, 2), (solution.spheres[kept] - rest)[..., None])
        tilted = solution.planes[chosen, :3] / dot(solution.planes[chosen, :3], normals)[:, None]
        return around, kept, np.append(amounts, np.clip(dot(axes, tilted[:, None]) / (2 * bends[:, None]), -1, 1))

    def elements(self, x: Floats) -> tuple[Floats, Floats]:
        """The spheres and the planes' normals."""
        amounts, tilts = x[: self.rest.size].reshape(-1, 4), x[self.rest.size :].reshape(-1, 2)
        spheres = self.rest + np.einsum("nk,nkd->nd", amounts, self.moves)
        return spheres, unit(self.normals + np.einsum("nk,nkd->nd", tilts, self.tilts))

    def residuals(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The gaps in contact along each side, how far each planar panel has strayed, and all margins."""
        spheres, normals = self.elements(x)
        sides = self._sides(spheres, normals)
        strays = dot(self.gauges, (contact_points(self.faces.means(spheres), normals) - self.middles)[:, None])
        gaps = dot(sides, normals[self.faces.face]) / self.sags[self.faces.face]
        return gaps, strays.T.ravel(), np.concatenate(self.margins.measure(sides, normals))

    def jacobians(self, x: Floats, active: Bools) -> tuple[Any, Any, Any]:
        """Of the gaps, of the strays, and of the active margins."""
        faces, margins, (spheres, normals) = self.faces, self.margins, self.elements(x)
        turning = self.tilts - dot(self.tilts, normals[:, None])[..., None] * normals[:, None]
        turning *= dot(normals, self.normals)[:, None, None]
        sides, own = self._sides(spheres, normals), normals[faces.face]

        def rows(values: Floats, columns: Ints, starts: Ints | None = None) -> Any:
            starts = int(np.prod(values.shape[1:])) * np.arange(len(values) + 1) if starts is None else starts
            return csr_matrix((values.ravel(), columns.ravel(), starts), (len(starts) - 1, len(x)))

        def tilting(face: Ints, along: Floats) -> Any:
            """The derivative of ⟨along, normal⟩."""
            return rows(dot(turning[face], along[:, None]), self.rest.size + 2 * face[:, None] + np.arange(2))

        def sliding(side: Ints, along: Floats) -> Any:
            """The derivative of ⟨along, side⟩."""
            ends = np.stack([faces.head[side], faces.vertex[side]], axis=1)
            pulls = np.column_stack([along, -dot(along, own[side])])
            values = dot(self.moves[ends], pulls[:, None, None]) * np.array([[1], [-1]])
            growth = spheres[ends[:, 0], 3:] - spheres[ends[:, 1], 3:]
            return rows(values, 4 * ends[..., None] + np.arange(4)) + tilting(faces.face[side], -growth * along)

        def straying(along: Floats) -> Any:
            """The derivative of ⟨along, the planar panel's middle⟩."""
            pulls = (np.column_stack([along, -dot(along, normals)]) / faces.sizes[:, None])[faces.face]
            columns, starts = 4 * faces.vertex[:, None] + np.arange(4), 4 * np.append(faces.starts, len(own))
            moving = rows(dot(self.moves[faces.vertex], pulls[:, None]), columns, starts)
            return moving + tilting(np.arange(len(faces)), -faces.means(spheres[:, 3:]) * along)

        scale = 1 / self.sags[faces.face, None]
        gaps = sliding(np.arange(len(own)), own * scale) + tilting(faces.face, sides * scale)
        strays = vstack([straying(self.gauges[:, k]) for k in range(3)], format="csr")
        corner, side, cone = map(np.flatnonzero, np.split(active, [len(own), 2 * len(own)]))
        a, b, n = sides[corner], sides[faces.next[corner]], own[corner] / margins.areas[corner, None]
        corners = sliding(corner, cross(n, b)) + sliding(faces.next[corner], cross(a, n))
        corners += tilting(faces.face[corner], cross(b, a) / margins.areas[corner, None])
        ruling, gain = faces.inner_sides[cone], margins.turns[cone, None]
        left, right, along = faces.face[ruling], faces.face[faces.twin[ruling]], unit(sides[ruling])
        axes = gain * cross(normals[left], normals[right])
        cones = tilting(left, gain * cross(normals[right], along)) + tilting(right, gain * cross(along, normals[left]))
        cones += sliding(ruling, (axes - dot(axes, along)[:, None] * along) / norm(sides[ruling])[:, None])
        return gaps, strays, vstack([corners, sliding(side, margins.sides[side]), cones], format="csr")

    def _sides(self, spheres: Floats, normals: Floats) -> Floats:
        steps = spheres[self.faces.head] - spheres[self.faces.vertex]
        return steps[:, :3] - steps[:, 3:] * normals[self.faces.face]
