"""Some faces of a net, with their spheres and planes as functions of scaled unknowns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ..arrays import Bools, Floats, Ints, cross, dot, norm, unit
from ..polygons import Polygons
from ..surface import Frames
from .check import contact_points
from .fast import Solution, cell_sizes, mobility
from .margins import Margins
from .start import Start

RADIUS_FREEDOM = 0.5
"""The change of a radius, as a share of it, that is one unit of its unknown."""
_DEPTH = 0.7
"""The depth of a planar panel below the surface that costs one unit, over the lift of its spheres that does."""
_SLIDES = (0.2, 1.5)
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
        slides = _safe_slides(start, solution.feet)[kept]
        moves[:, :2] *= slides[:, None, None]
        freedom = RADIUS_FREEDOM * np.where(rest[:, 3], rest[:, 3], 1)
        moves[:, 3] = np.column_stack([feet.normals, np.ones(len(kept))]) * freedom[:, None]
        cells = faces.means(spacing[kept])
        bends = cells * faces.means(np.abs(feet.k1) + 0.1 * np.abs(feet.k1).mean()) + 2e-3
        middles = start.project(faces.means(feet.points), feet.uv[faces.vertex[faces.starts]])
        normals, origin = unit(faces.means(feet.normals)), feet.points.mean(axis=0)
        first = unit(cross(normals, middles.t2))
        axes = np.stack([first, cross(normals, first)], axis=1)
        depths = _DEPTH * faces.means(norm(moves[:, 2]))
        gauges = np.concatenate(
            [
                axes
                / (_STRAY * cells * faces.means(np.where(start.inside[kept], np.sqrt(slides), 0.5)))[:, None, None],
                (middles.normals / depths[:, None])[:, None],
            ],
            1,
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

    def gaps(self, x: Floats) -> Floats:
        """(corners,) how far each side leaves its plane."""
        spheres, normals = self.elements(x)
        return dot(self._sides(spheres, normals), normals[self.faces.face]) / self.sags[self.faces.face]

    def residuals(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The gaps in contact along each side, how far each planar panel has strayed, and all margins."""
        spheres, normals = self.elements(x)
        sides = self._sides(spheres, normals)
        strays = dot(self.gauges, (contact_points(self.faces.means(spheres), normals) - self.middles)[:, None])
        return self.gaps(x), strays.T.ravel(), np.concatenate(self.margins.measure(spheres, sides, normals))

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

        def stepping(side: Ints, along: Floats) -> Any:
            """The derivative of ⟨along, the step (Δc, Δr) between a side's spheres⟩."""
            ends = np.stack([faces.head[side], faces.vertex[side]], axis=1)
            values = dot(self.moves[ends], along[:, None, None]) * np.array([[1], [-1]])
            return rows(values, 4 * ends[..., None] + np.arange(4))

        def sliding(side: Ints, along: Floats) -> Any:
            """The derivative of ⟨along, side⟩."""
            growth = spheres[faces.head[side], 3:] - spheres[faces.vertex[side], 3:]
            pulls = np.column_stack([along, -dot(along, own[side])])
            return stepping(side, pulls) + tilting(faces.face[side], -growth * along)

        def straying(along: Floats) -> Any:
            """The derivative of ⟨along, the planar panel's middle⟩."""
            pulls = (np.column_stack([along, -dot(along, normals)]) / faces.sizes[:, None])[faces.face]
            columns, starts = 4 * faces.vertex[:, None] + np.arange(4), 4 * np.append(faces.starts, len(own))
            moving = rows(dot(self.moves[faces.vertex], pulls[:, None]), columns, starts)
            return moving + tilting(np.arange(len(faces)), -faces.means(spheres[:, 3:]) * along)

        scale = 1 / self.sags[faces.face, None]
        gaps = sliding(np.arange(len(own)), own * scale) + tilting(faces.face, sides * scale)
        strays = vstack([straying(self.gauges[:, k]) for k in range(3)], format="csr")
        counts = np.cumsum([len(own), len(own), len(faces.inner_sides)])
        corner, side, cone, waist = map(np.flatnonzero, np.split(active, counts))
        a, b, n = sides[corner], sides[faces.next[corner]], own[corner] / margins.areas[corner, None]
        corners = sliding(corner, cross(n, b)) + sliding(faces.next[corner], cross(a, n))
        corners += tilting(faces.face[corner], cross(b, a) / margins.areas[corner, None])
        ruling, gain = faces.inner_sides[cone], margins.turns[cone, None]
        left, right, along = faces.face[ruling], faces.face[faces.twin[ruling]], unit(sides[ruling])
        axes = gain * cross(normals[left], normals[right])
        cones = tilting(left, gain * cross(normals[right], along)) + tilting(right, gain * cross(along, normals[left]))
        cones += sliding(ruling, (axes - dot(axes, along)[:, None] * along) / norm(sides[ruling])[:, None])
        (middles, steps), row = (part[waist] for part in margins.waist_parts(spheres, normals)), margins.rows[waist]
        pulls, shares = (
            np.column_stack([unit(middles), -np.ones(len(row))]),
            margins.waists[waist, None] / norm(sides[row]),
        )
        swing = np.einsum("nk,nkd->nd", shares, steps[..., :3])
        swing = (swing - dot(swing, pulls[:, :3])[:, None] * pulls[:, :3]) / norm(middles)[:, None]
        waists = tilting(faces.face[row[:, 0]], swing) + tilting(faces.face[faces.twin[row[:, 0]]], swing)
        for each, share, step in zip(row.T, shares.T, steps.swapaxes(0, 1)):
            shrinking = -share * dot(step, pulls) / dot(sides[each], sides[each])
            waists += stepping(each, share[:, None] * pulls) + sliding(each, shrinking[:, None] * sides[each])
        return gaps, strays, vstack([corners, sliding(side, margins.sides[side]), cones, waists], format="csr")

    def _sides(self, spheres: Floats, normals: Floats) -> Floats:
        steps = spheres[self.faces.head] - spheres[self.faces.vertex]
        return steps[:, :3] - steps[:, 3:] * normals[self.faces.face]


def _safe_slides(start: Start, feet: Frames) -> Floats:
    """(n,) in cells. Moves are straight, so they must be short where the surface turns away more than is usual."""
    faces = start.faces
    sags = norm(feet.points[faces.head] - feet.points[faces.vertex]) * norm(
        feet.normals[faces.head] - feet.normals[faces.vertex]
    )
    worst = np.zeros(len(feet))
    np.maximum.at(worst, faces.vertex, np.maximum(sags, sags[faces.previous]))
    slides = np.clip((np.median(worst[start.inside]) / (worst + 1e-300)) ** 1.5, *_SLIDES)
    return np.where(start.inside, slides, 1.0)
