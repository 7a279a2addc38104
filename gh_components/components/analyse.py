from __future__ import annotations

import math

from compas_bridge import pictures
from compas_bridge.pictures.analysis import MEASURES
from lnet_core.net import LNet

from ..canvas import Canvas
from ..settings import fabrication_of
from ..shapes import panel_mesh
from ..spec import COLOUR, MESH, NUMBER, STUDY, TEXT, Input, Output, Results, component
from . import ports


@component(
    "Analyse",
    STUDY,
    ports.A_NET,
    Input("measure", TEXT, "'deviation', 'radius', 'size', 'kink', 'mould' or 'kind'.", "deviation", choices=MEASURES),
    Output("mesh", MESH, "The skin, coloured by the measure."),
    Output("colours", COLOUR, "The legend's colours, for Grasshopper's Legend component.", many=True),
    Output("tags", TEXT, "The legend's labels.", many=True),
    Output("values", NUMBER, "The measure's value for each panel; null where it has none.", many=True),
    Output("ids", TEXT, "The panels' ids, in the same order.", many=True),
)
def analyse(canvas: Canvas, net: LNet, measure: str) -> Results:
    """Colours the panels by their distance from the surface, their radius or size, or the kinks between facets."""
    analysis = pictures.analyse(fabrication_of(net).panels, measure)
    canvas.label(analysis.title)
    tags, colours = zip(*analysis.legend)
    return {
        "mesh": panel_mesh(analysis.panels, analysis.colours),
        "colours": colours,
        "tags": tags,
        "values": [value if math.isfinite(value) else None for value in analysis.values.tolist()],
        "ids": analysis.panels.ids,
    }
