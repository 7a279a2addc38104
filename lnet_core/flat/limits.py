"""Which panels the workshop cannot make."""

from __future__ import annotations

from itertools import compress
from typing import Any, Callable

import numpy as np

from ..arrays import Bools
from ..panels import Panels
from .rolling import Rolling
from .workshop import Workshop

_FIT = "--fit chooses the panels to meet it, or says what it would have to be."
BREACHES = {
    "max_size": "larger than the greatest size ({}).",
    "min_size": "smaller than the least size ({}).",
    "min_rolling_radius": "bent more tightly than the least rolling radius ({}).",
}


def advice_on_limits(panels: Panels, broken: Bools) -> str:
    """What helps the panels (panels,) that break a limit."""
    if not panels.net.report.get("settings", {}).get("fit"):
        return f" {_FIT}"
    return " With --boundary whole, the outline cuts no panel." if panels.is_cut[broken].all() else ""


def broken_limits(panels: Panels, workshop: Workshop, rolled: Callable[[], Rolling]) -> dict[str, Bools]:
    """For each limit that is set, (panels,) whether the panel breaks it."""
    broken: dict[str, Any] = {}
    if workshop.max_size is not None:
        broken["max_size"] = (panels.sizes > workshop.max_size).any(axis=1)
    if workshop.min_size is not None:
        broken["min_size"] = (panels.sizes < workshop.min_size).any(axis=1)
    if workshop.min_rolling_radius is not None:
        rolling = rolled()
        inner = np.maximum(rolling.radii.min(axis=1) - workshop.thickness / 2, 0)
        broken["min_rolling_radius"] = np.isin(
            np.arange(len(panels)), rolling.panel[inner < workshop.min_rolling_radius]
        )
    return broken


def names_by_panel(broken: dict[str, Bools], count: int) -> tuple[tuple[str, ...], ...]:
    if not broken:
        return ((),) * count
    return tuple(tuple(compress(broken, row)) for row in zip(*(marks.tolist() for marks in broken.values())))
