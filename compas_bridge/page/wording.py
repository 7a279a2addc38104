"""Numbers and names as the page shows them."""

from __future__ import annotations

import math

from lnet_core.flat import Fabrication

LIMITS = {
    "max_size": "Larger than the greatest size.",
    "min_size": "Smaller than the least size.",
    "min_rolling_radius": "Bent more tightly than the least rolling radius.",
}
_SMALL_MODEL = 1e5
"""In square millimetres."""


def decimals_for(usual: float) -> int:
    """Places after the point that give a value of this size four digits."""
    return min(max(0, 3 - math.floor(math.log10(usual))), 12) if usual > 0 else 0


def figure(value: float, fewer: int = 0) -> str:
    """With four digits, or so many fewer, and all those before the point."""
    return f"{value:,.{max(0, decimals_for(abs(value)) - fewer)}f}"


def length(millimetres: float) -> str:
    return f"{figure(millimetres / 1000, 1)} m" if millimetres >= 1e4 else f"{figure(millimetres, 1)} mm"


def area_unit(job: Fabrication) -> tuple[str, float]:
    """Its symbol, and how many of it make a square model unit."""
    per_unit = job.millimetres**2
    return ("mm²", per_unit) if job.panels.areas.sum() * per_unit < _SMALL_MODEL else ("m²", per_unit / 1e6)
