"""A drawing as every format shows it: in millimetres, with its layers' colours and a heading."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from lnet_core.flat import Drawing, Fabrication, Labels, Paths
from lnet_core.flat.layouts import extent
from lnet_core.settings import instance

_BATCH = 20_000


class Layer(NamedTuple):
    dxf_colour: int
    colour: tuple[int, int, int]
    meaning: str


LAYERS = {
    "SHEET": Layer(8, (128, 128, 128), "The edge of a sheet"),
    "CUT": Layer(7, (0, 0, 0), "Cut: the outline of a planar or conical part, or of a strip"),
    "HOLE": Layer(6, (200, 0, 200), "Cut first: a hole in a part"),
    "BLANK": Layer(1, (200, 30, 30), "Cut: the blank of a spherical panel"),
    "TRIM": Layer(30, (240, 140, 40), "Guide: about where a blank is trimmed after forming"),
    "SCORE": Layer(5, (40, 90, 220), "Mark: a ruling, to be fed parallel to the rolls"),
    "BEND": Layer(4, (0, 160, 170), "Mark: where one panel of a strip ends and the next begins"),
    "LABEL": Layer(94, (0, 110, 40), "Mark: the panel's id"),
    "NEIGHBOUR": Layer(74, (90, 140, 60), "Mark: the id of the panel across this edge"),
    "ROLL": Layer(150, (40, 90, 220), "Mark: the rolling direction, and the radius at each end"),
    "FOLD": Layer(134, (0, 130, 140), "Mark: the angle of a sharp fold between facets"),
    "NOTE": Layer(8, (90, 90, 90), "Not for the machine"),
}


@dataclass(frozen=True, eq=False)
class Plot:
    drawing: Drawing
    heading: str
    low: complex
    high: complex
    """The corners of a box around everything."""
    decimals: int
    """As many as keep the parts' precision."""
    stroke: float
    """A line width that suits the parts."""


def plot(fabrication: Fabrication, what: str) -> Plot:
    """The "parts", "strips" or "sheets"."""
    instance(fabrication, Fabrication, "fabricate")
    scale, drawing, shop = fabrication.millimetres, fabrication.draw(what), fabrication.workshop
    paths = {layer: replace(p, points=p.points * scale) for layer, p in drawing.paths.items() if len(p)}
    labels = {layer: replace(t, points=t.points * scale, ups=t.ups * scale) for layer, t in drawing.labels.items()}
    heading = f"{what.capitalize()} as seen from OUTSIDE, in millimetres at full scale."
    if not paths:
        heading = "No strips: no row has two panels that fit on one sheet."
    if shop.joint:
        heading += f" Joint {shop.joint * scale:g}."
    if shop.thickness:
        heading += f" Thickness {shop.thickness * scale:g}, K-factor {shop.k_factor:g}."

    usual = float(np.median(fabrication.parts.sizes[:, 0])) * scale
    low, high = extent(Drawing(paths, {}))
    width = max((high - low).real, 5 * usual)
    letter = width / max(len(heading), 100)
    top = low.real + 1j * (high.imag + 2 * letter)
    notes = Labels(np.array([heading], object), np.array([top + width / 2]), np.array([1j * letter]), np.array([-1]))
    labels["NOTE"] = Labels.joined([notes, labels["NOTE"]]) if "NOTE" in labels else notes
    decimals = max(3, math.ceil(-math.log10(fabrication.parts.tolerance * scale)))
    border = letter * (1 + 1j)
    return Plot(Drawing(paths, labels), heading, low - border, top + width + 2 * border, decimals, usual / 200)


Items = TypeVar("Items", Paths, Labels)


def batches(items: Items) -> Iterator[Items]:
    """A few at a time, so that the text of a large drawing is never in memory as a whole."""
    for start in range(0, len(items), _BATCH):
        yield items.take(np.arange(start, min(start + _BATCH, len(items))))


def filled(template: str, *columns: object) -> list[str]:
    """The %-template for each row of the columns, which are arrays or lists."""
    return [template % row for row in zip(*(np.asarray(column).tolist() for column in columns))]


def by_path(paths: Paths, corner_texts: list[str]) -> list[str]:
    return ["".join(corner_texts[a:b]) for a, b in zip(paths.starts.tolist(), (paths.starts + paths.sizes).tolist())]
