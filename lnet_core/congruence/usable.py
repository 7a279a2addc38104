"""Which regions of a model get a skin, and what to tell the user about the rest."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..errors import InputError, some_of
from ..surface import Surface
from ..surface.regions import Region, landscape

_ANOTHER_FACE = "Choose another face with --face, or cover"


def place(point: Floats, size: float) -> str:
    """Coordinates with as many decimals as find a spot on a surface of this size."""
    decimals = int(np.clip(3 - np.floor(np.log10(size)), 0, 12))
    return "(" + ", ".join(f"{x:.{decimals}f}" for x in point.round(decimals) + 0.0) + ")"


def usable_regions(surfaces: tuple[Surface, ...], is_faceted: bool) -> tuple[list[Region], list[int], tuple[str, ...]]:
    """The regions, the surface that each lies on, and warnings. One bad face does not stop the others."""
    regions: list[Region] = []
    owners, reasons, area = [], {}, 0.0
    for index, surface in enumerate(surfaces):
        try:
            land = landscape(surface)
            found = land.whole_regions if is_faceted else land.convex_regions
            if not found:
                raise InputError(_why_unusable(surface))
        except InputError as error:
            if len(surfaces) == 1:
                raise
            reasons[index] = str(error)
            continue
        regions, area = regions + found, area + land.area
        owners += [index] * len(found)
    if not regions:
        raise InputError(f"None of the {len(surfaces)} faces is usable. Of the first: {reasons[0]}")
    warnings = []
    for reason in dict.fromkeys(reasons.values()):
        names = [f"{index} ({surfaces[index].name})" for index, own in reasons.items() if own == reason]
        listed = some_of(names, 3)
        warnings.append(f"Left bare: face {listed}. {reason.replace(_ANOTHER_FACE, 'Cover')}")
    left = 1 - sum(region.area for region in regions) / area
    if left > 1e-3 and not is_faceted:
        warnings.append(
            f"{left:.1%} of the {'surface' if len(surfaces) == 1 else 'usable faces'} is not dome-like and stays bare. "
            "--saddles facet covers it with planar panels."
        )
    return regions, owners, tuple(warnings)


def _why_unusable(surface: Surface) -> str:
    land = landscape(surface)
    if land.area < 1e-9 * surface.size**2:
        return "The surface is degenerate: it has no area. Rebuild it."
    k1, k2 = (np.concatenate([getattr(chart.frames, k) for chart in land.charts]) for k in ("k1", "k2"))
    areas = np.concatenate(land.areas) / land.area
    if areas[np.abs(k1) * surface.size < 0.02].sum() > 0.9:
        shape = "flat (no curvature)"
    elif areas[k1 * k2 < -0.01 * k1 * k1].sum() > 0.3:
        shape = "saddle-shaped (negative Gaussian curvature)"
    else:
        shape = "developable, or nearly so (curvature in one direction only)"
    return (
        f"The surface is {shape}, and a smooth L-net needs a dome-like region. "
        f"{_ANOTHER_FACE} it with planar panels: --saddles facet."
    )
