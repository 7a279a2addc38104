"""How large the cells shall be, place by place."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, norm
from ..directions.crosses import Crosses
from ..errors import InputError
from ..linalg import factorize
from ..settings import choice, count, number
from ..surface.region_mesh import RegionMesh
from ..varying import Scalars, Varying

DEFAULT_SPHERES = 400
MAX_SPHERES = 100_000
_LEAST_SPHERES = 4
_GREATEST_TURN = 0.2
"""Radians across one cell. Even cells give way where the surface turns faster, or they would stray and fold."""
_DENSEST = 8.0
_EVEN_TURN, _LONGEST = 0.065, 1.9


@dataclass(frozen=True, eq=False)
class Sizing:
    spheres: int | None
    size: float | None
    aspect: float | None
    grading: Scalars | str | None
    boundary: str

    @classmethod
    def checked(
        cls, spheres: int | None, size: float | None, aspect: float | None, grading: Varying | str | None, boundary: str
    ) -> Sizing:
        if spheres is not None and size is not None:
            raise InputError("Give either the number of spheres or their size, not both.")
        if size is None:
            spheres = count(DEFAULT_SPHERES if spheres is None else spheres, "spheres", _LEAST_SPHERES, MAX_SPHERES)
        graded: Scalars | str | None = None
        if isinstance(grading, str):
            graded = choice(grading, "grading", ("curvature",))
        elif grading is not None:
            graded = Scalars(grading, "grading", 0)
        size = None if size is None else number(size, "size", 0)
        aspect = None if aspect is None else number(aspect, "aspect", 0.099, 10.001)
        return cls(spheres, size, aspect, graded, choice(boundary, "boundary", ("cut", "whole")))

    def settings(self, form: str) -> dict[str, Any]:
        return {**vars(self), "grading": getattr(self.grading, form, self.grading)}

    def count_on(self, area: float) -> float:
        if self.size is None:
            return float(self.spheres or DEFAULT_SPHERES)
        spheres = area / self.size / self.size
        if not _LEAST_SPHERES <= spheres <= MAX_SPHERES:
            least, most = np.sqrt(area / MAX_SPHERES), np.sqrt(area / _LEAST_SPHERES)
            raise InputError(
                f"A size of {self.size:g} would give {spheres:.3g} spheres, and from {_LEAST_SPHERES} to "
                f"{MAX_SPHERES:,} are possible. Give a size from {least:.3g} to {most:.3g}, in the model's units."
            )
        return spheres

    def densities(self, ground: RegionMesh, spacing: float) -> Floats:
        """(vertices,) cells per length, in units of 1 / spacing."""
        triangles, frames, areas = ground.chart.triangles, ground.chart.frames, ground.vertex_areas + 1e-300
        bends = np.abs(frames.k1) + ground.region.flatness
        typical = np.exp(np.average(np.log(bends), weights=areas))
        wanted = np.ones(len(frames))
        if isinstance(self.grading, Scalars):
            wanted = 1 / self.grading.at(frames)
        elif self.grading == "curvature":
            wanted = np.sqrt(bends / typical)
        if self.grading is not None and not (self.size and isinstance(self.grading, Scalars)):
            wanted = wanted / np.sqrt(np.average(wanted**2, weights=areas))
        needed = np.minimum(bends / max(_GREATEST_TURN / spacing, 1.3 * typical), _DENSEST)
        return np.exp(triangles.blurred(np.log(np.maximum(wanted, needed)), 4))

    def border_rows(self, is_faceted: bool) -> float:
        """How many rows of spheres along the outline count besides those of the area."""
        if self.boundary == "whole":
            return 0.0 if is_faceted else -0.9
        return 2.0 if is_faceted else 0.35


def perimeter(ground: RegionMesh, densities: Floats) -> float:
    """The length of the outlines, each step weighted by the density (vertices,) there."""
    return sum(
        float(norm(np.roll(points, -1, axis=0) - points) @ ground.chart.interpolate(densities, uv))
        for uv, points in zip(ground.region.borders, ground.region.outlines)
    )


def scale_to_count(area: float, border: float, spheres: float) -> float:
    """The s for which area·s² + border·s = spheres; a border that would take most of them is counted less."""
    border = min(border, 1.5 * np.sqrt(area * spheres))
    return float((np.sqrt(border**2 + 4 * area * spheres) - border) / (2 * area))


def cell_sides(ground: RegionMesh, crosses: Crosses, lengths: Floats, aspect: float | None) -> tuple[Floats, Floats]:
    """The two sides of a cell on each triangle, with the area lengths² and, where it can hold, this aspect ratio."""
    a, b = crosses.directions
    lengths = lengths / np.sqrt(np.clip((a.conj() * b).imag, 0.3, 1))
    if aspect is None:
        # Of cells of one area, those stray least that are shorter where the surface turns more.
        turns = [np.maximum(lengths * crosses.metric.bend_along(side), _EVEN_TURN) for side in (a, b)]
        stretch = np.sqrt(np.clip(turns[1] / turns[0], 1 / _LONGEST, _LONGEST))
        return a * lengths * stretch, b * lengths / stretch
    if aspect == 1:
        return a * lengths, b * lengths
    # Around a singularity the two families trade places, so the ratio must fade there.
    triangles, mesh, pair = ground.chart.triangles, ground.chart.triangles.mesh, crosses.arms**2
    swaps = np.sign((pair[mesh.face] * triangles.transport**2 / pair[mesh.face[mesh.twin]]).real)
    solve = factorize(triangles.dirichlet(swaps) + triangles.mass(1 / (2 * ground.spacing) ** 2))
    first = (pair / crosses.wanted**2).real * (crosses.firmness + 1e-3)
    for _ in range(30):
        first = solve(triangles.areas * first)
        first = np.clip(1.5 * first / np.sqrt(np.mean(first**2) + 1e-300), -1, 1)
    return a * lengths * aspect ** (first / 2), b * lengths / aspect ** (first / 2)
