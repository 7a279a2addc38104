"""The flat parts as curves in a 3dm file. They are archived in bulk: rhino3dm's model of them would take gigabytes."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator, Sequence

import numpy as np

from lnet_core.arrays import Floats, phase, ramps
from lnet_core.flat import Labels, Paths
from lnet_core.flat.drawing import Points, xy
from lnet_core.net import LNet

from ..breps import model, nurbs
from ..breps.chunks import HEADER, Chunk, chunk, doubles, entries_of, guid, instance, integers, runs, slices, strings
from .plot import LAYERS, Plot, batches

_LINE = guid("4ed7d4db-e947-11d3-bfe5-0010830122f0")
_ARC = guid("cf33be2a-09b4-11d4-bffb-0010830122f0")
_POLYCURVE = guid("4ed7d4e0-e947-11d3-bfe5-0010830122f0")
_TEXT_DOT = guid("74198302-cdf4-4f95-9609-6d684f22ab37")
_CURVE_TYPE, _TEXT_DOT_TYPE = 0x4, 0x2000000
_IN_SPACE = struct.pack("<i", 3)
_LEAST_BULGE = 1e-3
"""A flatter arc has its centre so far away that its ends would miss their neighbours', so it is a NURBS."""


def write_curves(path: str | os.PathLike[str], plot: Plot, net: LNet, ids: Sequence[str]) -> None:
    """Each curve is named by its owner's id. The ids and the heading are text dots."""
    paths, dots = plot.drawing.paths, {layer: plot.drawing.labels[layer] for layer in ("LABEL", "NOTE")}
    layers, names = [*paths, *dots], np.array(strings([*ids, "heading"]), object)

    def records() -> Iterator[Chunk]:
        for index, layer in enumerate(layers):
            if layer in paths:
                kind, groups = _CURVE_TYPE, ((rhino_curves(batch), batch.owner) for batch in batches(paths[layer]))
            else:
                kind, groups = _TEXT_DOT_TYPE, ((_dots(batch), batch.owner) for batch in batches(dots[layer]))
            for number, (objects, owner) in enumerate(groups):
                fields = model.object_ids(net, f"flat {layer} {number}", len(owner)), struct.pack("<i", index)
                yield chunk(
                    model.RECORD,
                    Chunk([HEADER.pack(model.RECORD_TYPE, kind)]),
                    objects,
                    chunk(model.ATTRIBUTES, b"\x20", *fields, model.NAME, names[owner].tolist(), model.LAST),
                    Chunk([HEADER.pack(model.RECORD_END, 0)]),
                )

    with open(path, "wb", model.WRITE_BUFFER) as file:
        colours = {layer: LAYERS[layer].colour for layer in layers}
        model.write_model(file, net.replaced(units="Millimeters", bare=()), colours, records())


def rhino_curves(paths: Paths) -> Chunk:
    """Archived: lines for open paths; polycurves of lines and arcs for closed ones."""
    if not paths.closed:
        return _lines(*paths.points.reshape(-1, 2).T)
    starts, ends, bulges, segments = paths.points, paths.ends, paths.bulges, np.empty(len(paths.points), object)
    is_line, is_arc = bulges == 0, np.abs(bulges) > _LEAST_BULGE
    is_slight = ~is_line & ~is_arc
    if is_line.any():
        segments[is_line] = entries_of(_lines(starts[is_line], ends[is_line]).fields)
    if is_arc.any():
        segments[is_arc] = entries_of(_arcs(starts[is_arc], ends[is_arc], bulges[is_arc]).fields)
    segments[is_slight] = np.array(_rational_arcs(starts[is_slight], ends[is_slight], bulges[is_slight]), object)
    knots = slices(doubles(ramps(paths.sizes + 1)[1]), 8 * (paths.sizes + 1))
    head = b"\x10", integers(paths.sizes, 0, 0), nurbs.NO_BOX, integers(paths.sizes + 1), knots
    return instance(_POLYCURVE, *head, Chunk([runs(segments.tolist(), paths.sizes)]))


def _lines(starts: Points, ends: Points) -> Chunk:
    return instance(_LINE, b"\x10", doubles(_in_space(starts), _in_space(ends), 0, np.abs(ends - starts)), _IN_SPACE)


def _arcs(starts: Points, ends: Points, bulges: Floats) -> Chunk:
    centres = (starts + ends) / 2 + 1j * (ends - starts) * (1 - bulges**2) / (4 * bulges)
    radii, angles, senses = np.abs(starts - centres), 4 * np.arctan(np.abs(bulges)), np.sign(bulges)
    x = phase(starts - centres)
    y = 1j * senses * x
    # The circle's origin, three axes and plane equation, its radius, and three of its points.
    plane = [*map(_in_space, (centres, x, y)), 0, 0, senses, 0, 0, senses, 0]
    circle = [*plane, radii, *(_in_space(centres + radii * towards) for towards in (x, y, -x))]
    return instance(_ARC, b"\x10", doubles(*circle, 0, angles, 0, angles * radii), _IN_SPACE)


def _rational_arcs(starts: Points, ends: Points, bulges: Floats) -> list[bytes]:
    half_angles = 2 * np.arctan(bulges)
    shoulders = (starts + ends) / 2 - 0.5j * (ends - starts) * np.tan(half_angles)
    control = np.stack([np.c_[_in_space(points), np.ones(len(points))] for points in (starts, shoulders, ends)], axis=1)
    control[:, 1] *= np.cos(half_angles)[:, None]
    return [entry[len(nurbs.PRESENT) :] for entry in nurbs.curves(control, np.full(len(control), 2))]


def _dots(labels: Labels) -> Chunk:
    # A height of 14 points; then the text; then no font, no display options and no second text.
    place = doubles(_in_space(labels.points))
    return instance(_TEXT_DOT, b"\x11", place, struct.pack("<i", 14), strings(labels.texts.tolist()), bytes(12))


def _in_space(points: Points) -> Floats:
    return np.c_[xy(points), np.zeros(len(points))]
