from __future__ import annotations

from typing import Any

import numpy as np

from compas_bridge.workshop import schedule_table
from compas_bridge.workshop.cells import picked
from lnet_core.errors import some_of
from lnet_core.flat import Fabrication, Workshop
from lnet_core.net import LNet
from lnet_core.panels import KINDS
from lnet_core.settings import choice

from ..canvas import Canvas
from ..curves import conic_curves, outline_curves
from ..picking import picked_panels
from ..settings import fabrication_of, word
from ..shapes import panel_breps
from ..spec import BREP, CELL, CURVE, FABRICATION, FRAME, INTEGER, POINT, TEXT, Input, Output, Results, component
from ..trees import Tree, grafted
from . import ports

_BY_ROW = "{net;zone;row}"
_BY_PANEL = "{net;zone;row;panel}"


@component(
    "Set Out",
    FABRICATION,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input(
        "pick",
        TEXT,
        "Ids (`P12`), kinds (`conical`), types (`T3`), addresses (`A-12-7`), zones (`A`), rows (`A-12`) or columns "
        "(`A-*-7`). If empty, all panels.",
        many=True,
    ),
    Input("column", TEXT, "A heading of the schedule, such as `length_mm`, `radius_1_mm` or `sheet`, for 'values'."),
    Output("panels", BREP, "The exact panels, with the workshop's joints.", tree=_BY_ROW),
    Output("ids", TEXT, "Their ids.", tree=_BY_ROW),
    Output("addresses", TEXT, "Their zones, rows and columns, such as A-12-7.", tree=_BY_ROW),
    Output("kinds", TEXT, "'planar', 'conical' or 'spherical'.", tree=_BY_ROW),
    Output("types", TEXT, "Their types. Panels of one type are congruent.", tree=_BY_ROW),
    Output("frames", FRAME, "At each centre, with x along the row and z outward.", tree=_BY_ROW, hidden=True),
    Output("centres", POINT, "A point in the middle of each panel.", tree=_BY_ROW, hidden=True),
    Output("outlines", CURVE, "Each panel's closed outer border.", tree=_BY_ROW, hidden=True),
    Output("edges", CURVE, "Counter-clockwise from outside; then those of any holes.", tree=_BY_PANEL, hidden=True),
    Output("neighbours", TEXT, "The id of the panel across each edge; null on the skin's border.", tree=_BY_PANEL),
    Output("values", CELL, "Each panel's cell in 'column'; null where it has none.", tree=_BY_ROW),
    Output(
        "indices",
        INTEGER,
        "Each panel's place in the lists of Analyse, Joints, Unroll and Schedule that have the same workshop. "
        "List Item turns those lists into this tree.",
        tree=_BY_ROW,
    ),
)
def set_out(canvas: Canvas, net: LNet, workshop: Workshop | None, pick: list[str], column: str | None) -> Results:
    """Gives all panels, or those that you pick, as data trees with a branch for each row of each zone."""
    job = fabrication_of(net, workshop)
    cells = None if column is None else _cells(job, column)
    panels, places = job.panels, job.setting_out
    is_picked, unknown = picked_panels(job, pick)
    if unknown:
        canvas.warn(f"No panel is called {some_of(unknown)}. Empty 'pick' to see the ids, addresses, kinds and types.")
    order = np.lexsort((places.piece, places.column, places.row, places.zone))
    chosen = order[is_picked[order]]
    canvas.label(f"{len(chosen)} of {len(panels)} panels")
    if not len(chosen):
        return {}

    canvas.progress("Breps", 0.3)
    of_panels: dict[str, Any] = {
        "panels": picked(panel_breps(panels), chosen),
        "ids": picked(panels.ids, chosen),
        "addresses": picked(places.addresses, chosen),
        "kinds": picked(KINDS, panels.kind[chosen]),
        "types": picked(job.types.ids, job.types.panel_type[chosen]),
        "frames": np.concatenate([places.origins[:, None], places.axes[:, :2]], axis=1)[chosen],
        "centres": places.origins[chosen],
        "outlines": outline_curves(panels, chosen),
        "indices": chosen,
        **({} if cells is None else {"values": picked(cells, chosen)}),
    }
    owner, side = panels.sides_of(chosen)
    of_sides: dict[str, Any] = {
        "edges": conic_curves(panels.sides[side]),
        "neighbours": picked(panels.ids, panels.side_neighbour[side]),
    }
    rows = np.c_[places.zone, places.row][chosen]
    return {
        **{name: Tree(rows, items) for name, items in of_panels.items()},
        **{name: Tree(grafted(rows)[owner], items) for name, items in of_sides.items()},
    }


def _cells(job: Fabrication, heading: str) -> list[Any]:
    table = schedule_table(job)
    return table[choice(word(heading), "The column", list(table))]
