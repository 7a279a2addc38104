from __future__ import annotations

from typing import Any

from lnet_core.flat import Workshop

from ..canvas import Canvas
from ..spec import FABRICATION, NUMBER, Input, Output, Results, component
from . import ports


@component(
    "Workshop",
    FABRICATION,
    Input("joint", NUMBER, "The width of the gap between panels.", Workshop.joint),
    Input("thickness", NUMBER, "Of the material, half of which lies on each side of the skin.", Workshop.thickness),
    Input("k_factor", NUMBER, "Where the material keeps its length, from the inside of a bend.", Workshop.k_factor),
    Input("allowance", NUMBER, "What a blank has to spare around its spherical panel: up to 20 mm, if empty."),
    Input(
        "sheet", NUMBER, "Length and width: if empty, the least stock size from 3000 × 1500 mm that will do.", many=True
    ),
    Input("spacing", NUMBER, "Between parts on a sheet: 10 mm, if empty."),
    Input("margin", NUMBER, "From a part to the sheet's edge: 10 mm, if empty."),
    Input("max_size", NUMBER, "A limit: the greatest length and width of a panel.", many=True),
    Input("min_size", NUMBER, "A limit: the least length and width of a panel.", many=True),
    Input("min_rolling_radius", NUMBER, "A limit: the tightest radius that can be rolled."),
    Output("workshop", ports.WORKSHOP, "For Joints, Unroll, Moulds, Schedule, Bake and Export."),
)
def workshop(canvas: Canvas, **settings: Any) -> Results:
    """What the workshop makes panels from, and what it can make."""
    return {"workshop": Workshop(**{name: value for name, value in settings.items() if value not in (None, [])})}
