"""What to tell a user whose surface, or part of it, can have no smooth skin."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..surface import Surface
from ..surface.regions import landscape


def place(point: Floats, size: float) -> str:
    """Coordinates with as many decimals as find a spot on a surface of this size."""
    decimals = int(np.clip(3 - np.floor(np.log10(size)), 0, 12))
    return "(" + ", ".join(f"{x:.{decimals}f}" for x in point.round(decimals) + 0.0) + ")"


def why_unusable(surface: Surface) -> str:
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
        "Choose another face with --face, or cover this one with planar panels: --saddles facet."
    )
