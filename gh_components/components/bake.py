from __future__ import annotations

from typing import Any

import rhino3dm

from compas_bridge.breps import panels_model
from compas_bridge.ribs import rib_breps
from compas_bridge.ribs.breps import LAYERS as RIB_LAYERS
from compas_bridge.ribs.breps import user_strings
from lnet_core.errors import InputError
from lnet_core.flat import Fabrication, Workshop
from lnet_core.net import LNet
from lnet_core.ribs import Ribs

from ..canvas import Canvas
from ..settings import fabrication_of, ribs_under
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
    ports.ANY_RIBS,
    Output("objects", Kind("Guid"), "The new objects' ids.", many=True),
    calls_rhino=True,
)
def bake(canvas: Canvas, net: LNet, workshop: Workshop | None, layer: str, replace: bool, ribs: Ribs | None) -> Results:
    """Adds the panels to the Rhino model, with the same names, layers and user strings as in panels.3dm.
    Ribs get a sublayer of their own."""
    if not net.is_buildable:
        raise InputError("The net folds over, so its panels would be no use. Bake its preview instead.")
    job = fabrication_of(net, workshop)
    model: Any = canvas.progress.awaited(lambda: _model(job, ribs_under(net, ribs)))
    parents = [name.strip() for name in layer.split("::") if name.strip()]
    layers = {each.Index: ("::".join([*parents, each.Name]), each.Color[:3]) for each in model.Layers}
    # The later nets of a list must not replace the first.
    replaces = replace and canvas.host.iteration == 1
    objects = canvas.host.bake(model.Objects, layers, replaces, canvas.watched)
    canvas.label(f"{len(objects)} baked")
    return {"objects": objects}


def _model(job: Fabrication, ribs: Ribs | None) -> rhino3dm.File3dm:
    model: Any = panels_model(job.panels, job.flags)
    if ribs is None:
        return model
    ((name, colour),) = RIB_LAYERS.items()
    layer = model.Layers.AddLayer(name, (*colour, 255))
    strings = user_strings(ribs)
    for index, (brep, piece) in enumerate(zip(rib_breps(ribs), ribs.pieces.ids)):
        attributes: Any = rhino3dm.ObjectAttributes()
        attributes.Name = piece
        attributes.LayerIndex = layer
        for key, values in strings.items():
            attributes.SetUserString(key, values[index])
        model.Objects.AddBrep(brep, attributes)
    return model
