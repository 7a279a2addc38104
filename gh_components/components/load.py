from __future__ import annotations

from compas_bridge.saving import load_net
from lnet_core.laguerre import Transformation, transform_net
from lnet_core.units import UNITLESS, millimetres_per

from ..canvas import Canvas
from ..spec import FILES, TEXT, Input, Results, component
from . import ports
from .results import net_results


@component(
    "Load",
    FILES,
    Input("path", TEXT, "A file from Save, or the lnet.json of Export or the command line."),
    ports.THE_NET,
    ports.PREVIEW,
    ports.BARE,
    ports.REPORT,
)
def load(canvas: Canvas, path: str) -> Results:
    """Opens a saved net, and converts it to the model's units."""
    net, units = load_net(canvas.path(path)), canvas.host.units
    if net.units != units and net.units not in UNITLESS and units not in UNITLESS:
        canvas.remark(f"Converted from {net.units} to {units}.")
        scale = millimetres_per(net.units) / millimetres_per(units)
        net = transform_net(net, Transformation.similarity(scale)).replaced(units=units)
    return net_results(canvas, net)
