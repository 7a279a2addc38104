"""The key plan and the addresses, as the page shows them."""

from __future__ import annotations

from typing import Any

import numpy as np

from lnet_core.flat import Fabrication
from lnet_core.flat.drawing import Points, xy
from lnet_core.flat.layouts import extent

from .packing import packed

_STEPS_A_PANEL = 2000
"""Positions are whole numbers, with this many steps along a panel of usual size."""


def key_plan(job: Fabrication) -> dict[str, Any]:
    """The outlines have a corner for each side of the flat patterns."""
    drawing, places = job.draw("key plan"), job.setting_out
    low, high = extent(drawing)
    step = float(np.median(job.panels.sizes[:, 0])) / _STEPS_A_PANEL
    zones, zone = np.unique(places.panel_zones, return_inverse=True)

    def whole(vectors: Points) -> dict[str, Any]:
        return packed(np.rint(xy(vectors) / step).astype(int))

    labels = {
        layer: {"points": whole(texts.points - low), "ups": whole(texts.ups)} for layer, texts in drawing.labels.items()
    }
    return {
        "size": xy(np.array((high - low) / step)).tolist(),
        "corners": whole(drawing.paths["PANEL"].points - low),
        "borders": whole(drawing.paths["ZONE"].points - low),
        "labels": labels,
        "captions": drawing.labels["NOTE"].texts.tolist(),
        "zones": zones.tolist(),
        "addresses": packed(np.c_[zone, places.row, places.column]),
    }
