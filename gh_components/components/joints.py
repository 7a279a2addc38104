from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.panels import panel_figures
from lnet_core.units import millimetres_per

from ..canvas import Canvas
from ..settings import fabrication_of
from ..shapes import panel_breps, panel_mesh
from ..spec import BREP, FABRICATION, LENGTH, MESH, TEXT, Input, Output, Results, component
from . import ports


@component(
    "Joints",
    FABRICATION,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input("joint", LENGTH, "The gap between panels. Overrides 'workshop'. If both are empty, up to 10 mm."),
    Input("thickness", LENGTH, "The material's thickness. Overrides 'workshop'. If both are empty, 0."),
    Output(
        "outer", BREP, "The panels' outer faces; null where the joints remove a whole panel.", many=True, hidden=True
    ),
    Output(
        "inner", BREP, "The panels' inner faces, in the same order; empty without a thickness.", many=True, hidden=True
    ),
    Output("ids", TEXT, "The panels' ids, in the same order.", many=True),
    Output("preview", MESH, "The outer faces as one mesh."),
)
def joints(
    canvas: Canvas, net: LNet, workshop: Workshop | None, joint: float | None, thickness: float | None
) -> Results:
    """Cuts gaps between the panels, and builds the material's exact outer and inner faces."""
    if workshop is None:
        usual = float(np.median(fabrication_of(net).panels.sizes[:, 1]))
        workshop = Workshop(joint=min(10 / millimetres_per(net.units), usual / 20))
    given: dict[str, Any] = {
        name: value for name, value in (("joint", joint), ("thickness", thickness)) if value is not None
    }
    job = fabrication_of(net, replace(workshop, **given))
    ids = job.panels.ids
    canvas.warn(*panel_figures(job.panels)["warnings"])
    canvas.label(f"joint {job.workshop.joint:.3g}")
    results: Results = {"ids": ids, "inner": [], "preview": panel_mesh(job.skins[0])}
    for name, skin in zip(("outer", "inner") if job.workshop.thickness else ("outer",), job.skins):
        results[name] = map(dict(zip(skin.ids, panel_breps(skin))).get, ids)
    return results
