from __future__ import annotations

import math

import numpy as np

from compas_bridge import pictures
from compas_bridge.pictures.analysis import MEASURES
from lnet_core.arrays import Floats
from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.panels import kink_angles
from lnet_core.panels.figures import LEAST_KINK
from lnet_core.settings import choice

from ..canvas import Canvas
from ..curves import conic_curves
from ..settings import fabrication_of, word
from ..shapes import panel_mesh
from ..spec import COLOUR, CURVE, MESH, NUMBER, POINT, STUDY, TEXT, Input, Output, Results, component
from ..zebra import GREYS, zebra_mesh
from . import ports

_MEASURES = (*MEASURES, "zebra")
_TOWARDS_THE_EYE = np.array([-0.5, -1, 1])
"""From the net's middle, in multiples of its size."""


@component(
    "Analyse",
    STUDY,
    ports.A_NET,
    Input(
        "measure",
        TEXT,
        "'deviation', 'radius', 'size', 'kink', 'mould' or 'kind'; or 'zebra' for mirrored stripes, "
        "which break at kinks.",
        "deviation",
        choices=_MEASURES,
    ),
    Input("eye", POINT, "From where the stripes are seen. If empty, from above the south-west."),
    ports.A_WORKSHOP,
    Output("mesh", MESH, "The skin, coloured by the measure."),
    Output("colours", COLOUR, "The legend's colours, for Grasshopper's Legend component.", many=True),
    Output("tags", TEXT, "The legend's labels.", many=True),
    Output(
        "values", NUMBER, "The measure's value for each panel; null where it has none. 'zebra' gives kinks.", many=True
    ),
    Output("ids", TEXT, "The panels' ids, in the same order.", many=True),
    Output("kinks", CURVE, "The edges along which the skin is not smooth.", many=True, hidden=True),
    Output("angles", NUMBER, "The angle at each of those edges.", many=True),
)
def analyse(canvas: Canvas, net: LNet, measure: str, eye: Floats | None, workshop: Workshop | None) -> Results:
    """Colours the panels by their distance from the surface, their radius, size or kinks, or with zebra stripes."""
    panels = fabrication_of(net, workshop).panels
    measure = choice(word(measure), "The measure", _MEASURES)
    analysis = pictures.analyse(panels, "kink" if measure == "zebra" else measure)
    without_joints = fabrication_of(net).panels
    angles = kink_angles(without_joints)
    is_kink = angles > LEAST_KINK
    results = {
        "values": [value if math.isfinite(value) else None for value in analysis.values.tolist()],
        "ids": panels.ids,
        "kinks": conic_curves(without_joints.curves[is_kink]),
        "angles": angles[is_kink],
    }
    if measure == "zebra":
        canvas.label("Zebra stripes")
        eye = net.contacts.mean(axis=0) + net.size * _TOWARDS_THE_EYE if eye is None else eye
        return {**results, "mesh": zebra_mesh(panels, eye), "colours": GREYS, "tags": ["Dark ring", "Light ring"]}
    canvas.label(analysis.title)
    tags, colours = zip(*analysis.legend)
    return {**results, "mesh": panel_mesh(panels, analysis.colours), "colours": colours, "tags": tags}
