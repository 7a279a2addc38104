"""The panels' edges and outlines as exact Rhino curves, archived in bulk."""

from __future__ import annotations

import struct

import numpy as np

from compas_bridge.breps import nurbs
from compas_bridge.breps.chunks import doubles, instance, integers, items, slices
from lnet_core.arrays import Floats, Ints, ramps
from lnet_core.panels import Panels
from lnet_core.panels.conics import Conics

from .exchange import Archived

_DOUBLE = 8
"""Bytes."""


def conic_curves(conics: Conics) -> list[Archived]:
    """One for each. A straight one has degree 1."""
    control = _control_points(conics)
    is_line = conics.weights == 1
    control[is_line, 1] = control[is_line, 2]
    entries = nurbs.curves(control, np.where(is_line, 1, 2))
    return [Archived.of_bytes(entry.removeprefix(nurbs.PRESENT)) for entry in entries]


def outline_curves(panels: Panels, chosen: Ints) -> list[Archived]:
    """The outer border of each of these panels: a closed quadratic NURBS curve with one span for each side."""
    loop = np.searchsorted(panels.loop_panel, chosen)
    spans = panels.loops.sizes[loop]
    counts = 2 * spans + 1
    # Each side gives its start and its shoulder, and the first start comes again at the end.
    curve, point = ramps(counts)
    side = panels.loops.starts[loop[curve]] + point // 2 % spans[curve]
    control = _control_points(panels.sides)[side, point % 2]
    knots = ramps(counts + 1)[1] // 2
    # The version; then dimension 3, rational, order 3 and the number of points; then two reserved numbers.
    head = b"\x11", integers(3, 1, 3, counts, 0, 0), nurbs.NO_BOX
    knot_list = integers(counts + 1), slices(doubles(knots), _DOUBLE * (counts + 1))
    point_list = integers(counts), slices(doubles(control), 4 * _DOUBLE * counts)
    curves = instance(nurbs.NURBS_CURVE, *head, *knot_list, *point_list, struct.pack("<?", False))
    return list(map(Archived.of_bytes, items(curves.fields)))


def _control_points(conics: Conics) -> Floats:
    """(n, 3, 4) homogeneous."""
    control = np.ones((len(conics.weights), 3, 4))
    control[..., :3] = np.stack([conics.starts, conics.shoulders, conics.ends], axis=1)
    control[:, 1] *= conics.weights[:, None]
    return control
