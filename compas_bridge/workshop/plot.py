"""A drawing as every format shows it: in millimetres, with its layers' colours and a heading."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar, Union, cast

import numpy as np

from lnet_core.arrays import Bools
from lnet_core.flat import Drawing, Fabrication, Labels, Paths
from lnet_core.flat.layouts import extent, single_sheet
from lnet_core.settings import instance

_BATCH = 10_000
"""Enough to hide numpy's overhead, and so few that their text stays in the processor's cache."""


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
    "STRIP": Layer(94, (0, 110, 40), "Mark: the id of a nested strip"),
    "NEIGHBOUR": Layer(74, (90, 140, 60), "Mark: the id of the panel across this edge"),
    "ROLL": Layer(150, (40, 90, 220), "Mark: the rolling direction, and the radius at each end"),
    "MOULD": Layer(12, (160, 30, 30), "Mark: a blank's mould and radius, and how the marked side is formed"),
    "FOLD": Layer(134, (0, 130, 140), "Mark: the angle of a sharp fold between facets"),
    "PANEL": Layer(7, (0, 0, 0), "Key plan: a panel's outline"),
    "ZONE": Layer(1, (200, 30, 30), "Key plan: the border between two zones"),
    "ADDRESS": Layer(8, (90, 90, 90), "Key plan: the panel's zone, row and column"),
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
    """The "parts", "strips", "sheets" or "key plan"."""
    instance(fabrication, Fabrication, "fabricate")
    drawing = fabrication.draw(what)
    if what == "key plan":
        view = "from ABOVE, in the model's x and y" if fabrication.views.is_plan else "from OUTSIDE, zone by zone"
        heading = f"Key plan as seen {view}, in millimetres. Under each id: zone-row-column. Not for cutting."
    elif drawing.paths:
        heading = _cutting_heading(fabrication, what.capitalize())
    else:
        heading = "No strips: no row has two panels that fit on one sheet."
    shop = fabrication.workshop
    return _plot(fabrication, drawing, _title(fabrication) * bool(shop.job or shop.revision) + heading)


def sheet_plots(fabrication: Fabrication) -> Iterator[Plot]:
    """Each sheet by itself, with its corner at the origin."""
    instance(fabrication, Fabrication, "fabricate")
    layout, sheets = fabrication.draw("sheets"), fabrication.sheets

    def sheet_plot(number: int) -> Plot:
        heading = _title(fabrication) + _cutting_heading(fabrication, f"Sheet {number + 1} of {len(sheets)}")
        return _plot(fabrication, single_sheet(layout, sheets, number), heading)

    return map(sheet_plot, range(len(sheets)))


def job_name(fabrication: Fabrication, report: Mapping[str, Any] | None = None) -> str:
    """The workshop's name for the job, or the net's, or that of the input file in the report, by default the net's."""
    net = fabrication.net
    if fabrication.workshop.job or net.name != type(net).__name__:
        return fabrication.workshop.job or str(net.name)
    # A saved report is anybody's JSON.
    source = (net.report if report is None else report).get("input")
    file = source.get("file") if isinstance(source, Mapping) else None
    name = re.split(r"[\\/]", str(file))[-1] if file else "L-net"
    return re.sub(r"\.(3dm|json|obj|ply|stl|off)$", "", name, flags=re.I)


def _title(fabrication: Fabrication) -> str:
    revision = fabrication.workshop.revision
    name = "".join(letter if letter.isprintable() else " " for letter in job_name(fabrication))
    return name + f", revision {revision}" * bool(revision) + ". "


def _cutting_heading(fabrication: Fabrication, subject: str) -> str:
    shop, scale = fabrication.workshop, fabrication.millimetres
    side = "the BACK, which is the INSIDE" if shop.side == "back" else "OUTSIDE"
    heading = f"{subject} as seen from {side}, in millimetres at full scale."
    if shop.joint:
        heading += f" Joint {shop.joint * scale:g}."
    if shop.thickness:
        heading += f" Thickness {shop.thickness * scale:g}, K-factor {shop.k_factor:g}."
    if shop.grain != "none" and subject.startswith("Sheet"):
        heading += " Grain along x."
    return heading


def _plot(fabrication: Fabrication, drawing: Drawing, heading: str) -> Plot:
    scale = fabrication.millimetres
    paths = {layer: replace(p, points=p.points * scale) for layer, p in drawing.paths.items() if len(p)}
    labels = {layer: replace(t, points=t.points * scale, ups=t.ups * scale) for layer, t in drawing.labels.items()}
    usual = float(np.median(fabrication.parts.sizes[:, 0])) * scale
    low, high = extent(Drawing(paths, labels))
    width = (high - low).real or 5 * usual
    letter = width / max(len(heading), 100)
    captions = np.abs(labels["NOTE"].ups).max(initial=0) if "NOTE" in labels else 0
    top = low.real + 1j * (high.imag + captions + 2 * letter)
    notes = Labels(np.array([heading], object), np.array([top + width / 2]), np.array([1j * letter]), np.array([-1]))
    labels["NOTE"] = Labels.joined([notes, labels["NOTE"]]) if "NOTE" in labels else notes
    decimals = max(3, math.ceil(-math.log10(fabrication.parts.tolerance * scale)))
    border = letter * (1 + 1j)
    return Plot(Drawing(paths, labels), heading, low - border, top + width + 2 * border, decimals, usual / 200)


Items = TypeVar("Items", bound=Union[Paths, Labels])


def batches(items: Items) -> Iterator[Items]:
    """A few at a time, so that the text of a large drawing is never in memory as a whole."""
    for start in range(0, len(items), _BATCH):
        yield cast(Items, items.take(np.arange(start, min(start + _BATCH, len(items)))))


def first_corners(paths: Paths) -> Bools:
    """(corners,) which begin a path."""
    is_first = np.zeros(len(paths.points), bool)
    is_first[paths.starts] = True
    return is_first
