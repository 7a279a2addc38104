"""The ribs' flat patterns, nested on sheets."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from lnet_core.flat import Drawing, Labels
from lnet_core.flat.layouts import extent
from lnet_core.ribs import Ribs
from lnet_core.settings import instance

from ..workshop.dxf import write_dxf
from ..workshop.plot import Plot

_DECIMALS = 6
"""Of a millimetre: as fine as the panels' patterns, so that lengths agree with the Breps'."""


def write_ribs_dxf(path: str | os.PathLike[str], ribs: Ribs) -> None:
    """All pieces nested on their sheets. Layer CUT has one closed polyline for each, with its slots."""
    instance(ribs, Ribs, "make_ribs")
    write_dxf(path, _plot(ribs))


def _plot(ribs: Ribs) -> Plot:
    scale, drawing = ribs.fabrication.millimetres, ribs.draw()
    paths = {layer: replace(p, points=p.points * scale) for layer, p in drawing.paths.items() if len(p)}
    labels = {layer: replace(t, points=t.points * scale, ups=t.ups * scale) for layer, t in drawing.labels.items()}
    heading = (
        f"Ribs in millimetres at full scale. Depth {ribs.depth * scale:g}, thickness {ribs.thickness * scale:g}. "
        "The skin lies above each id. UP is towards you; folds are in degrees."
    )
    low, high = extent(Drawing(paths, {}))
    letter = (high - low).real / len(heading)
    middle = (low + high).real / 2 + 1j * (high.imag + 0.15 * ribs.stock[1] * scale + letter)
    title = Labels(np.array([heading], object), np.array([middle]), np.array([1j * letter]), np.array([-1]))
    labels["NOTE"] = Labels.joined([title, labels["NOTE"]])
    border = letter * (1 + 1j)
    top_right = complex(high.real, middle.imag)
    return Plot(Drawing(paths, labels), heading, low - border, top_right + border, _DECIMALS, ribs.depth * scale / 100)
