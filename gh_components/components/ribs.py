from __future__ import annotations

import numpy as np

from compas_bridge.ribs import rib_breps
from lnet_core.arrays import Floats
from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.panels import COLOURS, CONICAL, PLANAR
from lnet_core.ribs import Ribs, make_ribs
from lnet_core.ribs.value import NOTABLE_TWIST

from ..canvas import Canvas
from ..exchange import Archived, archived_mesh
from ..shapes import FLAGGED, report_lines
from ..spec import (
    BREP,
    COLOUR,
    FABRICATION,
    INTEGER,
    LENGTH,
    LINE,
    MESH,
    POINT,
    TEXT,
    Input,
    Output,
    Results,
    component,
)
from ..trees import Tree
from . import ports

_BY_RIB = "{net;rib}"
_SEGMENTS = 4
"""Of a curved web in the preview."""
_LEGEND = {"Flat": COLOURS[PLANAR], "Rolled": COLOURS[CONICAL], f"Twisted by over {NOTABLE_TWIST:g}°": FLAGGED}
_USUAL_DEPTH = 0.01
"""As a share of the net's size."""


@component(
    "Ribs",
    FABRICATION,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input("depth", LENGTH, "The webs' depth, on the inner side of the skin. If empty, a hundredth of the net's size."),
    Input("every", INTEGER, "1 puts a rib under every edge, 2 along every row, and 4 along every second row.", 2),
    Input("thickness", LENGTH, "The webs' thickness, for their slots. If empty, a twentieth of the depth."),
    Output("ribs", ports.RIBS, "For Unroll, Bake and Export."),
    Output("preview", MESH, "The webs as one mesh, coloured by how they are formed."),
    Output("colours", COLOUR, "The legend's colours, for Grasshopper's Legend component.", many=True),
    Output("tags", TEXT, "The legend's labels.", many=True),
    Output("pieces", BREP, "The exact middle surface of each piece, without slots.", tree=_BY_RIB, hidden=True),
    Output("ids", TEXT, "The pieces' ids, such as R12.3.", tree=_BY_RIB),
    Output("places", POINT, "A point on each piece, for Text Tag.", tree=_BY_RIB, hidden=True),
    Output("axes", LINE, "Each node's axis, from the skin inward.", many=True, hidden=True),
    Output("node_ids", TEXT, "The nodes' ids, in the same order.", many=True),
    Output("figures", TEXT, "Counts, length, area, yield and twist.", many=True),
)
def ribs(
    canvas: Canvas, net: LNet, workshop: Workshop | None, depth: float | None, every: int, thickness: float | None
) -> Results:
    """Builds the substructure: ribs of constant depth under the panels' edges, which meet in torsion-free nodes."""
    made = make_ribs(net, _USUAL_DEPTH * net.size if depth is None else depth, every, thickness, workshop)
    canvas.warn(*made.warnings)
    canvas.label(f"{len(made)} ribs, {len(made.pieces)} pieces")
    canvas.progress("Breps", 0.5)
    nodes = made.nodes
    reach = made.fabrication.workshop.thickness / 2 + made.depth
    # Rib R12 gets the branch 12.
    paths = made.pieces.rib[:, None] + 1
    return {
        "ribs": made,
        "preview": _preview(made),
        "colours": _LEGEND.values(),
        "tags": _LEGEND,
        "pieces": Tree(paths, rib_breps(made)),
        "ids": Tree(paths, made.pieces.ids),
        "places": Tree(paths, _places(made)),
        "axes": np.stack([nodes.points, nodes.points - reach * nodes.axes], axis=1),
        "node_ids": nodes.ids,
        "figures": report_lines(made.figures),
    }


def _preview(made: Ribs) -> Archived:
    vertices, quads = made.mesh(_SEGMENTS)
    is_curved = made.webs.tops.weights != 1
    forming = np.where(made.twists > NOTABLE_TWIST, 2, is_curved)
    colours = np.zeros((len(vertices), 3), np.uint8)
    colours[quads] = np.array(list(_LEGEND.values()))[np.repeat(forming, np.where(is_curved, _SEGMENTS, 1)), None]
    return archived_mesh(vertices, quads, colours=colours)


def _places(made: Ribs) -> Floats:
    """(pieces, 3) the middle of each piece's longest web."""
    webs, piece, _ = made.placed_pieces
    longest = np.lexsort((webs.lengths, piece))[np.cumsum(np.bincount(piece)) - 1]
    return (webs.tops.at(0.5) + webs.bottoms.at(0.5))[longest] / 2
