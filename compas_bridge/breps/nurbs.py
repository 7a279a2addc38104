"""Bézier curves and patches as archived openNURBS objects."""

from __future__ import annotations

import struct

import numpy as np

from lnet_core.arrays import Floats, Ints

from .chunks import Entries, doubles, entries_of, guid, instance

NURBS_CURVE = guid("4ed7d4dd-e947-11d3-bfe5-0010830122f0")
NURBS_SURFACE = guid("4ed7d4de-e947-11d3-bfe5-0010830122f0")
NO_BOX = struct.pack("<6d", 1, 0, 0, -1, 0, 0)
PRESENT = struct.pack("<i", 1)
"""What precedes each object in a Brep's lists."""


def curves(control: Floats, degrees: Ints) -> Entries:
    """List entries for curves on [0, 1] with homogeneous points (n, ≥ degree + 1, dimension + 1)."""
    entries, dimension = np.empty(len(control), object), control.shape[2] - 1
    for degree in np.unique(degrees).tolist():
        own, order, is_rational = degrees == degree, degree + 1, degree > 1
        head = struct.pack("<B6i", 0x11, dimension, is_rational, order, order, 0, 0) + NO_BOX + _knots(degree)
        points = doubles(control[own, :order, : dimension + is_rational])
        curve = instance(NURBS_CURVE, head, struct.pack("<i", order), points, b"\0")
        entries[own] = entries_of([PRESENT, *curve.fields])
    return entries


def surfaces(control: Floats, degrees: Ints) -> Entries:
    """List entries for patches on the unit square with homogeneous points (n, 3, 3, 4) and degrees (n, 2)."""
    entries = np.empty(len(control), object)
    for pair in np.unique(3 * degrees[:, 0] + degrees[:, 1]).tolist():
        u, v = divmod(pair, 3)
        own, orders, is_rational = (degrees == (u, v)).all(axis=1), (u + 1, v + 1), u + v > 2
        head = struct.pack("<B8i", 0x10, 3, is_rational, *orders, *orders, 0, 0) + NO_BOX + _knots(u) + _knots(v)
        points = doubles(control[own, : u + 1, : v + 1, : 3 + is_rational])
        surface = instance(NURBS_SURFACE, head, struct.pack("<i", orders[0] * orders[1]), points)
        entries[own] = entries_of([PRESENT, *surface.fields])
    return entries


def _knots(degree: int) -> bytes:
    return struct.pack(f"<i{2 * degree}d", 2 * degree, *[0] * degree, *[1] * degree)
