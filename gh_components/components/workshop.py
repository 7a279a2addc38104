from __future__ import annotations

from typing import Any

from lnet_core.flat import Workshop
from lnet_core.flat.workshop import CHOICES

from ..canvas import Canvas
from ..settings import word
from ..spec import CELL, FABRICATION, LENGTH, NUMBER, TEXT, Input, Output, Results, component
from . import ports


def _choice(name: str, description: str) -> Input:
    return Input(name, TEXT, description, getattr(Workshop, name), choices=CHOICES[name])


@component(
    "Workshop",
    FABRICATION,
    Input("joint", LENGTH, "The width of the gap between panels.", Workshop.joint),
    Input(
        "thickness", LENGTH, "The material's thickness. Half of it lies on each side of the skin.", Workshop.thickness
    ),
    Input(
        "k_factor",
        NUMBER,
        "The depth of the neutral layer from the inside of a bend, as a fraction of the thickness.",
        Workshop.k_factor,
    ),
    Input("allowance", LENGTH, "Spare material around a spherical panel's blank. If empty, up to 20 mm."),
    Input(
        "sheet",
        LENGTH,
        "The sheet's length and width, such as 3000x1500mm. If empty, the smallest stock size that fits, "
        "from 3000 × 1500 mm up.",
        many=True,
    ),
    Input("spacing", LENGTH, "The gap between parts on a sheet. If empty, 10 mm."),
    Input("margin", LENGTH, "The gap between a part and the sheet's edge. If empty, 10 mm."),
    Input("max_size", LENGTH, "Flags panels above this length or width.", many=True),
    Input("min_size", LENGTH, "Flags panels below this length or width.", many=True),
    Input("min_rolling_radius", LENGTH, "Flags cones with a tighter radius than this."),
    Input("type_tolerance", LENGTH, "How far panels of one type may differ. If empty, up to 0.5 mm."),
    Input("flat_rise", LENGTH, "A cone that rises less than this needs no rolling.", Workshop.flat_rise),
    Input("density", NUMBER, "The material's density in kg/m³. With a thickness, it gives the masses."),
    _choice("side", "From where the parts are drawn and marked: 'front' (the outside) or 'back'."),
    _choice("grain", "With 'rows' or 'columns', the sheets' length runs that way. With 'none', parts turn freely."),
    _choice("nest", "What is cut from the sheets: single 'parts', or whole 'strips' where they fit."),
    Input("lots", CELL, "With 'zones', no sheet mixes zones. A number nests so many parts at a time, row by row."),
    Input("job", TEXT, "The job's name, for the drawings."),
    Input("revision", TEXT, "The revision, for the drawings."),
    Output("workshop", ports.WORKSHOP, "For the other components' 'workshop', and for 'fit' on Quick L-net."),
)
def workshop(canvas: Canvas, **settings: Any) -> Results:
    """Collects the workshop's settings: joints, material, sheets and limits."""
    settings |= {name: word(settings[name]) for name in CHOICES}
    if isinstance(settings["lots"], str):
        lots = word(settings["lots"])
        settings["lots"] = float(lots) if lots.isdecimal() else lots
    settings |= {name: settings[name] and settings[name].strip() for name in ("job", "revision")}
    return {"workshop": Workshop(**{name: value for name, value in settings.items() if value not in (None, [])})}
