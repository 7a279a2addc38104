"""The flat parts as curves in a 3dm file."""

from __future__ import annotations

import base64
import os
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import rhino3dm

from lnet_core.flat import Paths
from lnet_core.version import __version__

from .plot import LAYERS, Plot, batches

api: Any = rhino3dm


def write_curves(path: str | os.PathLike[str], plot: Plot, ids: Sequence[str]) -> None:
    """Each curve is named by its owner's id. rhino3dm makes no text, so the ids and the heading are text dots."""
    model, attributes = api.File3dm(), api.ObjectAttributes()
    model.ApplicationName, model.ApplicationDetails = "LNet", f"LNet {__version__}"
    model.Settings.ModelUnitSystem = api.UnitSystem.Millimeters
    model.Settings.ModelAbsoluteTolerance = 10.0 ** min(-3, 3 - plot.decimals)

    def open_layer(name: str) -> None:
        attributes.LayerIndex = model.Layers.AddLayer(name, (*LAYERS[name].colour, 255))

    add = model.Objects
    for layer, paths in plot.drawing.paths.items():
        open_layer(layer)
        for batch in batches(paths):
            for owner, curve in zip(batch.owner.tolist(), _curves(batch)):
                attributes.Name = ids[owner]
                add.AddCurve(curve, attributes)
    attributes.Name = ""
    for layer in ("LABEL", "NOTE"):
        open_layer(layer)
        labels = plot.drawing.labels[layer]
        for text, point in zip(labels.texts, labels.points.tolist()):
            add.AddTextDot(text, api.Point3d(point.real, point.imag, 0), attributes)
    options = api.File3dmWriteOptions()
    options.Version = 7
    with open(path, "wb") as file:
        file.write(base64.b64decode(model.Encode(options)))


def _curves(paths: Paths) -> Iterator[Any]:
    points, middles = [api.Point3d(z.real, z.imag, 0) for z in paths.points.tolist()], paths.at(0.5).tolist()
    bulges, following = paths.bulges.tolist(), paths.next.tolist()
    has_arcs = np.add.reduceat(np.abs(paths.bulges), paths.starts) > 0
    for start, size, is_curved in zip(paths.starts.tolist(), paths.sizes.tolist(), has_arcs.tolist()):
        if not paths.closed:
            yield api.LineCurve(points[start], points[start + 1])
        elif not is_curved:
            yield api.PolylineCurve([*points[start : start + size], points[start]])
        else:
            curve = api.PolyCurve()
            for k in range(start, start + size):
                end = points[following[k]]
                if abs(bulges[k]) > _LEAST_BULGE:
                    curve.Append(api.Arc(points[k], api.Point3d(middles[k].real, middles[k].imag, 0), end))
                else:
                    curve.Append(api.Line(points[k], end))
            yield curve


_LEAST_BULGE = 1e-6
