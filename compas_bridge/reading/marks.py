"""Points and curves that a designer draws to steer the pattern."""

from __future__ import annotations

from typing import Any

import numpy as np
import rhino3dm

from lnet_core.arrays import Floats
from lnet_core.errors import InputError

from .rhino import open_rhino_file
from .tables import read_coordinates
from .text import PathLike, is_rhino_file

_POINTS_PER_CURVE = 200


def read_points(path: PathLike, units: str) -> Floats:
    """(n, 3) the point objects of a .3dm file, or the rows x y z of a table in the model's units."""
    if not is_rhino_file(path):
        return read_coordinates(path, units)
    return _coordinates([point.Location for point in _objects(path, rhino3dm.Point, "points")])


def read_curves(path: PathLike, units: str) -> list[Floats]:
    """Polylines (k, 3): the curves of a .3dm file, or the rows x y z of a table as one."""
    if not is_rhino_file(path):
        return [read_coordinates(path, units)]
    return [
        _coordinates(map(curve.PointAt, np.linspace(curve.Domain.T0, curve.Domain.T1, _POINTS_PER_CURVE)))
        for curve in _objects(path, rhino3dm.Curve, "curves")
    ]


def _objects(path: PathLike, kind: type[Any], name: str) -> list[Any]:
    file = open_rhino_file(path)
    placed = [item.Geometry for item in file.Objects if not item.Attributes.IsInstanceDefinitionObject]
    found = [geometry for geometry in placed if isinstance(geometry, kind)]
    if not found:
        raise InputError(f"{path} has no {name}. Draw some in Rhino, outside any block, and save again.")
    return [geometry.Duplicate() for geometry in found]


def _coordinates(points: Any) -> Floats:
    return np.array([(point.X, point.Y, point.Z) for point in points])
