from __future__ import annotations

from itertools import compress

import numpy as np

from compas_bridge.workshop import schedule_table
from lnet_core.flat import Workshop
from lnet_core.net import LNet

from ..canvas import Canvas
from ..settings import fabrication_of
from ..shapes import BARE, FLAGGED, panel_mesh, report_lines, table_lines
from ..spec import CELL, FABRICATION, INTEGER, MESH, NUMBER, TEXT, Output, Results, component
from ..trees import Tree
from . import ports


@component(
    "Schedule",
    FABRICATION,
    ports.A_NET,
    ports.A_WORKSHOP,
    Output(
        "table", TEXT, "A heading and a row for each panel, in millimetres, with tabs between the cells.", many=True
    ),
    Output("ids", TEXT, "The panels' ids.", many=True),
    Output("areas", NUMBER, "The panels' areas.", many=True),
    Output("lengths", NUMBER, "The panels' lengths.", many=True),
    Output("widths", NUMBER, "The panels' widths.", many=True),
    Output("flagged", TEXT, "The ids of the panels that break one of the workshop's limits.", many=True),
    Output("mesh", MESH, "The skin in grey, with the flagged panels in magenta."),
    Output("totals", TEXT, "Counts, areas, mass, lengths to cut and to seal, moulds, sheets and yield.", many=True),
    Output("headings", TEXT, "The headings of the table's columns.", many=True),
    Output("columns", CELL, "The table's cells, with numbers as numbers; null where empty.", tree="{net;column}"),
    Output("types", TEXT, "The types of congruent panels.", many=True),
    Output("quantities", INTEGER, "How many panels each type has.", many=True),
    Output("mass", NUMBER, "The panels' mass in kilograms, if the workshop has a thickness and a density."),
    Output("joint_length", NUMBER, "The length of all joints."),
)
def schedule(canvas: Canvas, net: LNet, workshop: Workshop | None) -> Results:
    """Lists the panels with their sizes, radii, types, neighbours and sheets, and checks the workshop's limits."""
    job = fabrication_of(net, workshop)
    panels, is_flagged = job.panels, np.array(list(map(bool, job.flags)))
    canvas.warn(*job.warnings)
    table = schedule_table(job)
    cells = [cell for column in table.values() for cell in column]
    return {
        "table": table_lines(table),
        "ids": panels.ids,
        "areas": panels.areas,
        "lengths": panels.sizes[:, 0],
        "widths": panels.sizes[:, 1],
        "flagged": compress(panels.ids, is_flagged),
        "mesh": panel_mesh(panels, np.where(is_flagged[:, None], FLAGGED, BARE)),
        "totals": report_lines({name: value for name, value in job.figures.items() if name != "settings"}),
        "headings": table,
        "columns": Tree(np.repeat(np.arange(len(table)), len(panels))[:, None], cells),
        "types": job.types.ids,
        "quantities": job.types.counts,
        "mass": job.figures["mass"],
        "joint_length": job.figures["joint_length"],
    }
