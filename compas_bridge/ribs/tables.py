"""The tables of the nodes and of the ribs' pieces."""

from __future__ import annotations

import math
import os

import numpy as np

from lnet_core.arrays import Floats, Ints
from lnet_core.flat.drawing import firsts_of
from lnet_core.ribs import Ribs
from lnet_core.ribs.nodes import END, SLOT_ABOVE, SLOT_BELOW, THROUGH
from lnet_core.settings import instance

from ..workshop.cells import Table, grouped, rounded
from ..workshop.csv_files import write_csv

_ROLES = {"slot_above": SLOT_ABOVE, "slot_below": SLOT_BELOW, "through": THROUGH, "ending": END}
_ANGLE_DECIMALS = 2
"""Of degrees: finer than any plate is bent."""
_AXIS_DECIMALS = 6
"""Of a unit vector: a thousandth of a millimetre at a depth of a metre."""


def node_table(ribs: Ribs) -> Table:
    """A row for each node, in millimetres and degrees."""
    instance(ribs, Ribs, "make_ribs")
    nodes, stops = ribs.nodes, ribs.nodes.stops
    names = np.array(ribs.pieces.ids, object)[ribs.stop_piece]
    return {
        "id": list(nodes.ids),
        **_coordinates("{}_mm", nodes.points * ribs.fabrication.millimetres, _decimals(ribs)),
        **_coordinates("axis_{}", nodes.axes, _AXIS_DECIMALS),
        **{
            heading: _lists(names[stops.role == role], stops.node[stops.role == role], len(nodes))
            for heading, role in _ROLES.items()
        },
        "angle_deg": rounded(np.degrees(nodes.angles), _ANGLE_DECIMALS),
        "tilt_deg": rounded(np.degrees(nodes.tilts), _ANGLE_DECIMALS),
        "tight": np.where(nodes.is_tight, "yes", "no").tolist(),
    }


def rib_table(ribs: Ribs) -> Table:
    """A row for each piece of a rib, in millimetres and degrees."""
    instance(ribs, Ribs, "make_ribs")
    pieces, scale = ribs.pieces, ribs.fabrication.millimetres
    webs, piece, whole = ribs.placed_pieces
    decimals = _decimals(ribs)
    first = firsts_of(piece)
    last = first + np.bincount(piece) - 1
    return {
        "id": list(pieces.ids),
        "rib": [name.partition(".")[0] for name in pieces.ids],
        "sheet": (ribs.nesting.sheet + 1).tolist(),
        "length_mm": rounded(scale * (pieces.spans[:, 1] - pieces.spans[:, 0]), decimals),
        "flat_length_mm": rounded(scale * pieces.sizes[:, 0], decimals),
        "flat_width_mm": rounded(scale * pieces.sizes[:, 1], decimals),
        "nodes": _lists(np.array(ribs.nodes.ids, object)[ribs.nodes.stops.node], ribs.stop_piece, len(pieces)),
        **_coordinates("start_{}_mm", scale * webs.tops.starts[first], decimals),
        **_coordinates("end_{}_mm", scale * webs.tops.ends[last], decimals),
        "twist_deg": rounded(np.maximum.reduceat(ribs.twists[whole], first), _ANGLE_DECIMALS),
    }


def write_nodes(path: str | os.PathLike[str], ribs: Ribs) -> None:
    """`node_table` as CSV."""
    write_csv(path, node_table(ribs))


def write_rib_table(path: str | os.PathLike[str], ribs: Ribs) -> None:
    """`rib_table` as CSV."""
    write_csv(path, rib_table(ribs))


def _decimals(ribs: Ribs) -> int:
    """Of millimetres: two, and more where the ribs are those of a small model."""
    return max(2, 4 - math.floor(math.log10(ribs.depth * ribs.fabrication.millimetres)))


def _coordinates(heading: str, points: Floats, decimals: int) -> Table:
    return {heading.format(name): rounded(values, decimals) for name, values in zip("xyz", points.T)}


def _lists(names: Floats, row: Ints, count: int) -> list[str]:
    """For each of so many rows, the names (n,) that belong to it (n,), in their order."""
    order = np.argsort(row, kind="stable")
    return [" ".join(each) for each in grouped(names[order].tolist(), row[order], count)]
