from __future__ import annotations

from typing import Any

from compas_bridge.breps import panels_model
from lnet_core.errors import InputError
from lnet_core.flat import Workshop
from lnet_core.net import LNet

from ..canvas import Canvas
from ..settings import fabrication_of
from ..spec import FILES, PRESS, SWITCH, TEXT, Input, Kind, Output, Results, component
from . import ports


@component(
    "Bake",
    FILES,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input("layer", TEXT, "The parent layer. Each kind of panel gets a sublayer.", "LNet"),
    Input("replace", SWITCH, "Deletes what this component baked earlier from this definition.", False),
    Input("bake", PRESS, "Bakes once for each press."),
    Output("objects", Kind("Guid"), "The new objects' ids.", many=True),
    calls_rhino=True,
)
def bake(canvas: Canvas, net: LNet, workshop: Workshop | None, layer: str, replace: bool) -> Results:
    """Adds the panels to the Rhino model, with the same names, layers and user strings as in panels.3dm."""
    if not net.is_buildable:
        raise InputError("The net folds over, so its panels would be no use. Transform it less, or bake its preview.")
    job = fabrication_of(net, workshop)
    model: Any = canvas.progress.awaited(lambda: panels_model(job.panels, job.flags))
    parents = [name.strip() for name in layer.split("::") if name.strip()]
    layers = {each.Index: ("::".join([*parents, each.Name]), each.Color[:3]) for each in model.Layers}
    # The later nets of a list must not replace the first.
    replaces = replace and canvas.host.iteration == 1
    objects = canvas.host.bake(model.Objects, layers, replaces, canvas.watched)
    canvas.label(f"{len(objects)} baked")
    return {"objects": objects}
