from __future__ import annotations

from lnet_core.laguerre import offset_net
from lnet_core.net import LNet

from ..canvas import Canvas
from ..spec import LENGTH, STUDY, Input, Results, component
from . import ports
from .results import image_results


@component(
    "Offset",
    STUDY,
    ports.A_NET,
    Input("distance", LENGTH, "How far to offset, outward if positive. If empty, a hundredth of the net's size."),
    *ports.IMAGE,
)
def offset(canvas: Canvas, net: LNet, distance: float | None) -> Results:
    """Makes an exactly parallel net by adding the distance to every sphere's radius."""
    return image_results(canvas, offset_net(net, net.size / 100 if distance is None else distance))
