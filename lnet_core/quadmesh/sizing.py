"""The sizing field: how large the cells shall be, place by place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, norm
from ..errors import InputError
from ..reference import Reference
from ..settings import choice, count, number
from ..varying import Samples, Scalars, Varying

DEFAULT_SPHERES = 400
"""Enough to judge a pattern by, and few enough for a slider."""
MAX_SPHERES = 100_000
"""More would not fit into the memory of a laptop."""
_LEAST_SPHERES = 4
"""Those around one planar panel."""
_SPHERES_PER_SKIN = 120
"""By default, in a model of many skins. With fewer, a skin is mostly border."""
_GREATEST_TURN = 0.2
"""Radians across one cell. Cells shrink where the surface turns faster, or their panels would stray and fold."""
_COUNTING_STEPS = 8
"""Of the search for the spacing that gives a count. It needs two or three, and more only on shapes with fillets."""
_GRADATION = 0.2
"""By how much a cell may be larger than its neighbour, on the way out from a sharp bend."""
_GREATEST_DENSITY = 8.0
"""Times the usual. Rows cannot converge further than this without singular vertices."""


def default_count(areas: Sequence[float]) -> int:
    """The spheres for skins of these areas. The skins are counted by their entropy, so that specks add little."""
    shares = np.array(areas) / sum(areas)
    skins = np.exp(-shares @ np.log(shares))
    return int(np.clip(round(_SPHERES_PER_SKIN * skins, -2), DEFAULT_SPHERES, MAX_SPHERES))


@dataclass(frozen=True, eq=False)
class Sizing:
    """The arguments of `remesh`. Either spheres or size is set."""

    spheres: int | None
    size: float | None
    aspect: float | None
    grading: Scalars | str | None
    boundary: str
    stretches: Samples | None = None
    """Fitting's changes: quadratic forms (3, 3), which give the logarithm of the factor on a side of each direction."""

    @classmethod
    def checked(
        cls, spheres: int | None, size: float | None, aspect: float | None, grading: Varying | str | None, boundary: str
    ) -> Sizing:
        if spheres is not None and size is not None:
            raise InputError("Give either the number of spheres or their size, not both.")
        if size is None:
            spheres = count(spheres, "spheres", _LEAST_SPHERES, MAX_SPHERES)
        graded: Scalars | str | None = None
        if isinstance(grading, str):
            graded = choice(grading, "grading", ("curvature",))
        elif grading is not None:
            graded = Scalars(grading, "grading", 0)
        size = None if size is None else number(size, "size", 0)
        aspect = None if aspect is None else number(aspect, "aspect", 0.099, 10.001)
        return cls(spheres, size, aspect, graded, choice(boundary, "boundary", ("cut", "whole")))

    def settings(self, form: str) -> dict[str, Any]:
        """As JSON values. form: "data" to store them, or "summary" for a report."""
        grading = getattr(self.grading, form, self.grading) if self.stretches is None else "fitted"
        own = {name: value for name, value in vars(self).items() if name != "stretches"}
        return {**own, "grading": grading}

    def count_on(self, area: float) -> float:
        """About how many spheres this area gets."""
        if self.size is None:
            assert self.spheres is not None
            return float(self.spheres)
        spheres = area / self.size / self.size
        if not _LEAST_SPHERES <= spheres <= MAX_SPHERES:
            least = np.sqrt(area / MAX_SPHERES)
            most = np.sqrt(area / _LEAST_SPHERES)
            raise InputError(
                f"A size of {self.size:g} would give {spheres:.3g} spheres, and from {_LEAST_SPHERES} to "
                f"{MAX_SPHERES:,} are possible. Give a size from {least:.3g} to {most:.3g}, in the model's units."
            )
        return spheres

    def spacing_on(self, references: Sequence[Reference], spheres: float) -> float:
        """The usual size of a cell: the one that was given, or the one that gives these regions so many spheres."""
        if self.size is not None:
            return self.size
        spacing = float(np.sqrt(sum(reference.region.area for reference in references) / spheres))
        # Cells at sharp bends do not grow with the others, so the count falls more slowly than 1 / spacing².
        for step in range(_COUNTING_STEPS):
            counts = [self.counts(reference, self.cell_sizes(reference, spacing)) for reference in references]
            inner, border = np.sum(counts, axis=0)
            scale = scale_to_count(inner, border, spheres)
            spacing /= scale ** min(1 + step / 2, 2)
            if abs(scale - 1) < 0.01:
                break
        return spacing

    def cell_sizes(self, reference: Reference, spacing: float) -> Floats:
        """(vertices,) the side of a square with a cell's area, on the background mesh."""
        frames = reference.background.frames
        areas = reference.vertex_areas + 1e-300
        bends = reference.bends + reference.flatness
        typical = np.exp(np.average(np.log(bends), weights=areas))
        densities = np.ones(len(frames))
        if isinstance(self.grading, Scalars):
            densities = 1 / self.grading.at(frames)
        elif self.grading == "curvature":
            densities = np.sqrt(bends / typical)
        # A relative size multiplies a size that was given. Otherwise it only shares out the area.
        if not (self.size and isinstance(self.grading, Scalars)):
            densities = densities / np.sqrt(np.average(densities**2, weights=areas))
        # On a coarse net that turns fast everywhere, only the places that turn faster than usual get smaller cells.
        tolerated_bend = max(_GREATEST_TURN / spacing, 1.3 * typical)
        needed = np.minimum(bends / tolerated_bend, _GREATEST_DENSITY)
        mesh = reference.mesh
        limits = mesh.lower_envelope(spacing / np.maximum(needed, densities.min()), _GRADATION * mesh.edge_lengths)
        sizes = np.exp(mesh.blurred(np.log(np.minimum(spacing / densities, limits)), 4))
        if self.stretches is None:
            return sizes
        return sizes * np.exp(np.trace(self.stretches.at(frames.points), axis1=1, axis2=2) / 3)

    def counts(self, reference: Reference, cell_sizes: Floats) -> tuple[float, float]:
        """The cells of these sizes (vertices,) in the region, and the spheres that its border adds to the count."""
        inner = float(reference.vertex_areas @ cell_sizes**-2)
        if self.size is not None or not reference.region.outlines:
            return inner, 0.0
        along_outline = reference.background.interpolate(cell_sizes, *reference.outline_places)
        perimeter = float(norm(reference.outline.segments) @ (1 / along_outline))
        # On domes the spherical panels count, cut ones included. If saddles are covered, all vertices do.
        rows = {"cut": 0.35, "whole": -0.9} if reference.region.is_convex else {"cut": 2.0, "whole": 0.0}
        return inner, rows[self.boundary] * perimeter


def scale_to_count(inner: float, border: float, spheres: float) -> float:
    """The s for which inner·s² + border·s = spheres. A border that would take most of them is counted less."""
    border = min(border, 1.5 * np.sqrt(inner * spheres))
    return float((np.sqrt(border**2 + 4 * inner * spheres) - border) / (2 * inner))
