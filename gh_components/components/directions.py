from __future__ import annotations

from typing import Any

from lnet_core import Congruence, Guides, direction_field

from ..canvas import Canvas
from ..exchange import Archived
from ..settings import points_along, rows_of, theta_of
from ..spec import CHAIN, CURVE, INTEGER, LINE, Input, Output, Results, component
from . import ports


@component(
    "Directions",
    CHAIN,
    Input("congruence", ports.CONGRUENCE, "From Surface+Radius."),
    ports.THETA,
    Input("guides", CURVE, "Curves on or near the surface for the pattern to follow. Replaces 'theta'.", many=True),
    Input("samples", INTEGER, "The approximate number of crosses to draw.", 200),
    *ports.ROWS,
    Output("field", ports.FIELD, "The two directions at each point."),
    Output("crosses", LINE, "The directions as pairs of lines.", many=True),
)
def directions(
    canvas: Canvas, congruence: Congruence, theta: Any, guides: list[Archived], samples: int, **rows: Any
) -> Results:
    """Chooses which way the rows of panels run. You set one direction, and the spheres determine the other."""
    angle = Guides(list(map(points_along, guides))) if guides else theta_of(theta)
    field = direction_field(congruence, angle, **rows_of(**rows))
    return {"field": field, "crosses": field.crosses(samples).reshape(-1, 2, 3) if samples > 0 else []}
