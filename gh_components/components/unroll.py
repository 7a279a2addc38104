from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from compas_bridge.breps.chunks import items
from compas_bridge.workshop.curves import rhino_curves
from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.flat import Drawing, Fabrication, Paths, Workshop
from lnet_core.flat.layouts import extent
from lnet_core.net import LNet
from lnet_core.ribs import Ribs
from lnet_core.settings import choice

from ..canvas import Canvas
from ..exchange import Archived
from ..settings import fabrication_of, ribs_under, word
from ..spec import CURVE, FABRICATION, NUMBER, POINT, TEXT, Input, Output, Results, component
from . import ports

_LAYOUTS = ("parts", "strips", "sheets", "key plan", "ribs")
_CUTS = ("CUT", "BLANK", "PANEL")
_LABELS = ("LABEL", "NOTE", "STRIP", "ADDRESS")


@component(
    "Unroll",
    FABRICATION,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input(
        "layout",
        TEXT,
        "'parts' (side by side), 'strips' (whole rows in one piece), 'sheets' (nested), 'key plan' (each panel in "
        "its place, with its address) or 'ribs' (nested).",
        "parts",
        choices=_LAYOUTS,
    ),
    Input("origin", POINT, "Where the layout starts on the XY plane. If empty, beside the net."),
    ports.ANY_RIBS,
    Output(
        "cuts", CURVE, "The closed outline of each part, strip or piece of a rib, in true lines and arcs.", many=True
    ),
    Output("ids", TEXT, "Their ids, in the same order.", many=True),
    Output("holes", CURVE, "The holes to cut in the parts.", many=True),
    Output("marks", CURVE, "Rulings, bend lines, the trim lines of blanks, and the borders of zones.", many=True),
    Output("sheets", CURVE, "The sheets' edges.", many=True),
    Output("labels", TEXT, "The ids and captions to write on the layout, for Text Tag 3D.", many=True),
    Output("places", POINT, "Each label's position.", many=True, hidden=True),
    Output("heights", NUMBER, "Each label's height.", many=True),
)
def unroll(
    canvas: Canvas, net: LNet, workshop: Workshop | None, layout: str, origin: Floats | None, ribs: Ribs | None
) -> Results:
    """Draws exact flat patterns of planar and conical panels, and blanks for spherical ones. It also draws the ribs'
    pieces and the key plan."""
    layout = choice(word(layout), "The layout", _LAYOUTS)
    if layout == "ribs":
        drawing, names = _of_ribs(canvas, ribs_under(net, ribs))
    else:
        drawing, names = _of_panels(canvas, fabrication_of(net, workshop), layout)
    beside = net.contacts[:, 0].max() + net.size / 10, net.contacts[:, 1].min()
    shift = complex(*(beside if origin is None else origin[:2]))
    if layout == "key plan":
        # A plan is drawn where the model stands.
        shift -= extent(drawing)[0]

    def curves(*layers: str) -> list[Archived]:
        chosen = [replace(paths, points=paths.points + shift) for paths in _on_layers(drawing, layers)]
        return [Archived.of_bytes(curve) for paths in chosen for curve in items(rhino_curves(paths).fields)]

    labels = [drawing.labels[layer] for layer in _LABELS if layer in drawing.labels]
    return {
        "cuts": curves(*_CUTS),
        "ids": [names[owner] for paths in _on_layers(drawing, _CUTS) for owner in paths.owner],
        "holes": curves("HOLE"),
        "marks": curves("SCORE", "BEND", "TRIM", "ZONE"),
        "sheets": curves("SHEET"),
        "labels": [str(text) for each in labels for text in each.texts],
        "places": [(z.real, z.imag, 0.0) for each in labels for z in (each.points + shift).tolist()],
        "heights": [height for each in labels for height in np.abs(each.ups).tolist()],
    }


def _of_panels(canvas: Canvas, job: Fabrication, layout: str) -> tuple[Drawing, Sequence[str]]:
    """The drawing, and the id for each owner of its cuts."""
    drawing = job.draw(layout)
    canvas.warn(*job.warnings)
    if layout != "sheets":
        canvas.label(layout)
        return drawing, job.strips.ids if layout == "strips" else job.panels.ids
    canvas.label(f"{len(job.sheets)} sheets, yield {job.sheets.material_yield:.0%}")
    # A strip that is nested belongs to its first panel.
    strips = job.cuts.panel_strip.tolist()
    return drawing, [name if strip < 0 else job.strips.ids[strip] for name, strip in zip(job.panels.ids, strips)]


def _of_ribs(canvas: Canvas, ribs: Ribs | None) -> tuple[Drawing, Sequence[str]]:
    if ribs is None:
        raise InputError("The layout 'ribs' needs ribs. Wire Ribs to the input 'ribs'.")
    canvas.label(f"{len(ribs.nesting)} sheets, yield {ribs.figures['yield']:.0%}")
    return ribs.draw(), ribs.pieces.ids


def _on_layers(drawing: Drawing, layers: tuple[str, ...]) -> list[Paths]:
    return [drawing.paths[layer] for layer in layers if len(drawing.paths.get(layer, ()))]
