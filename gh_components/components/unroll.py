from __future__ import annotations

from dataclasses import replace

import numpy as np

from compas_bridge.breps.chunks import items
from compas_bridge.workshop.curves import rhino_curves
from lnet_core.arrays import Floats
from lnet_core.flat import Drawing, Paths, Workshop
from lnet_core.net import LNet

from ..canvas import Canvas
from ..exchange import Archived
from ..settings import fabrication_of, word
from ..spec import CURVE, FABRICATION, NUMBER, POINT, TEXT, Input, Output, Results, component
from . import ports

_CUTS = ("CUT", "BLANK")


@component(
    "Unroll",
    FABRICATION,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input(
        "layout",
        TEXT,
        "'parts' (side by side), 'strips' (whole rows in one piece) or 'sheets' (nested).",
        "parts",
        choices=("parts", "strips", "sheets"),
    ),
    Input("origin", POINT, "Where the layout starts on the XY plane. If empty, beside the net."),
    Output("cuts", CURVE, "The closed outline of each part or strip, in true lines and arcs.", many=True),
    Output("ids", TEXT, "Their ids, in the same order.", many=True),
    Output("holes", CURVE, "The holes to cut in the parts.", many=True),
    Output("marks", CURVE, "Rulings, bend lines, and the trim lines of spherical blanks.", many=True),
    Output("sheets", CURVE, "The sheets' edges.", many=True),
    Output("labels", TEXT, "The ids and captions to write on the layout, for Text Tag 3D.", many=True),
    Output("places", POINT, "Each label's position.", many=True, hidden=True),
    Output("heights", NUMBER, "Each label's height.", many=True),
)
def unroll(canvas: Canvas, net: LNet, workshop: Workshop | None, layout: str, origin: Floats | None) -> Results:
    """Draws exact flat patterns of planar and conical panels, and blanks for spherical ones, seen from outside."""
    job, layout = fabrication_of(net, workshop), word(layout)
    drawing = job.draw(layout)
    canvas.warn(*job.warnings)
    canvas.label(f"{len(job.sheets)} sheets, yield {job.sheets.material_yield:.0%}" if layout == "sheets" else layout)
    beside = net.contacts[:, 0].max() + net.size / 10, net.contacts[:, 1].min()
    shift = complex(*(beside if origin is None else origin[:2]))

    def curves(*layers: str) -> list[Archived]:
        chosen = [replace(paths, points=paths.points + shift) for paths in _on_layers(drawing, layers)]
        return [Archived.of_bytes(curve) for paths in chosen for curve in items(rhino_curves(paths).fields)]

    names = job.strips.ids if layout == "strips" else job.panels.ids
    labels = [drawing.labels[layer] for layer in ("LABEL", "NOTE") if layer in drawing.labels]
    return {
        "cuts": curves(*_CUTS),
        "ids": [names[owner] for paths in _on_layers(drawing, _CUTS) for owner in paths.owner],
        "holes": curves("HOLE"),
        "marks": curves("SCORE", "BEND", "TRIM"),
        "sheets": curves("SHEET"),
        "labels": [str(text) for each in labels for text in each.texts],
        "places": [(z.real, z.imag, 0.0) for each in labels for z in (each.points + shift).tolist()],
        "heights": [height for each in labels for height in np.abs(each.ups).tolist()],
    }


def _on_layers(drawing: Drawing, layers: tuple[str, ...]) -> list[Paths]:
    return [drawing.paths[layer] for layer in layers if len(drawing.paths.get(layer, ()))]
