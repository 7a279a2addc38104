from __future__ import annotations

from itertools import compress

from lnet_core.net import LNet
from lnet_core.panels import KINDS, panel_figures

from ..canvas import Canvas
from ..settings import fabrication_of
from ..shapes import panel_breps, report_lines, skin_breps
from ..spec import BREP, CHAIN, SWITCH, TEXT, Input, Output, Results, component
from . import ports


@component(
    "Panels",
    CHAIN,
    ports.A_NET,
    Input("join", SWITCH, "Also joins the panels into 'skin'.", False),
    *(Output(kind, BREP, f"The {kind} panels.", many=True) for kind in KINDS),
    *(Output(f"{kind}_ids", TEXT, f"The {kind} panels' ids, in the same order.", many=True) for kind in KINDS),
    Output(
        "skin",
        BREP,
        "One polysurface for each connected skin, if 'join' is on. Closed skins are solids.",
        many=True,
        hidden=True,
    ),
    Output("figures", TEXT, "Counts, areas, sizes, slivers, deviation and kinks.", many=True),
)
def panels(canvas: Canvas, net: LNet, join: bool) -> Results:
    """Builds the exact panels as Breps. This is the slow step, so wire it last."""
    made = fabrication_of(net).panels
    canvas.progress("Breps", 0.3)
    breps, figures = panel_breps(made), panel_figures(made)
    canvas.warn(*figures["warnings"])
    if not net.is_buildable:
        canvas.warn("The net folds over, so these panels cannot be built.")
    canvas.label(f"{len(made)} panels")
    canvas.progress("join" if join else "Breps", 0.7)
    results: Results = {"skin": skin_breps(made) if join else [], "figures": report_lines(figures)}
    for number, kind in enumerate(KINDS):
        is_own = made.kind == number
        results |= {kind: compress(breps, is_own), f"{kind}_ids": compress(made.ids, is_own)}
    return results
