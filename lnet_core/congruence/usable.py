"""Which regions of a model get a skin, and what to tell the user about the rest."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, some_of
from ..reference import CurvatureAnalysis, Region, analysis_of, convex_regions, whole_regions
from ..surface import Shape

_ANOTHER_FACE = "Choose another face with --face, or cover"


@dataclass(frozen=True, eq=False)
class Usable:
    analyses: list[CurvatureAnalysis]
    """Of the shapes that could be read, whether they have a region or not."""
    regions: list[Region]
    owners: list[int]
    """For each region, the number of its shape."""
    warnings: tuple[str, ...]


def outer_side(analysis: CurvatureAnalysis, outside: str) -> float:
    """1 if the designer's normals point outward, else −1."""
    return analysis.outer_side if outside == "auto" else {"normal": 1.0, "reversed": -1.0}[outside]


def usable_regions(shapes: tuple[Shape, ...], saddles: str, outside: str, fairing: float | None) -> Usable:
    """The regions of all the shapes. One bad shape does not stop the others."""
    analyses = []
    regions: list[Region] = []
    owners = []
    reasons = {}
    usable_area = 0.0
    for index, shape in enumerate(shapes):
        try:
            analyses.append(analysis_of(shape, fairing))
            found = _regions_of(analyses[-1], saddles, outside)
        except InputError as error:
            if len(shapes) == 1:
                raise
            reasons[index] = str(error)
            continue
        regions += found
        owners += [index] * len(found)
        usable_area += analyses[-1].area
    if not regions:
        raise InputError(f"None of the {len(shapes)} faces is usable. Of the first: {reasons[0]}")

    warnings = [warning for shape in shapes for warning in getattr(shape, "warnings", ())]
    for reason in dict.fromkeys(reasons.values()):
        names = [f"{index} ({shapes[index].name})" for index, own in reasons.items() if own == reason]
        warnings.append(f"Left bare: face {some_of(names, 3)}. {reason.replace(_ANOTHER_FACE, 'Cover')}")
    left = 1 - sum(region.area for region in regions) / usable_area
    if left > 1e-3 and saddles == "leave":
        warnings.append(
            f"{left:.1%} of the {'surface' if len(shapes) == 1 else 'usable faces'} is not dome-like and stays bare. "
            "--saddles roll covers it with planes and cones, and --saddles facet with planes alone."
        )
    return Usable(analyses, regions, owners, tuple(warnings))


def _regions_of(analysis: CurvatureAnalysis, saddles: str, outside: str) -> list[Region]:
    if analysis.area < 1e-9 * analysis.shape.size**2:
        raise InputError("The surface is degenerate: it has no area. Rebuild it.")
    # The shape keeps its regions, and they keep their references, so that a moving slider uses them again.
    if saddles != "leave":
        side = outer_side(analysis, outside)
        return analysis.shape.derived((whole_regions, analysis, side), lambda: whole_regions(analysis, side))
    regions = analysis.shape.derived((convex_regions, analysis), lambda: convex_regions(analysis))
    if not regions:
        raise InputError(
            f"The surface is {_kind_of_curvature(analysis)}, and a smooth L-net needs a dome-like region. "
            f"{_ANOTHER_FACE} it with planes and cones: --saddles roll. --saddles facet uses planes alone."
        )
    return regions


def _kind_of_curvature(analysis: CurvatureAnalysis) -> str:
    k1 = np.concatenate([each.coarse.frames.k1 for each in analysis.patches])
    k2 = np.concatenate([each.coarse.frames.k2 for each in analysis.patches])
    shares = np.concatenate([each.coarse.mesh.vertex_areas for each in analysis.patches]) / analysis.area
    if shares[np.abs(k1) * analysis.shape.size < 0.02].sum() > 0.9:
        return "flat (no curvature)"
    if shares[k1 * k2 < -0.01 * k1 * k1].sum() > 0.3:
        return "saddle-shaped (negative Gaussian curvature)"
    return "developable, or nearly so (curvature in one direction only)"
