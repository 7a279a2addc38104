"""From a path to its model, whatever the file's format."""

from __future__ import annotations

import os
import re

import lnet_core.examples
from lnet_core.errors import InputError
from lnet_core.surface import Shape
from lnet_core.units import millimetres_per

from . import limits
from .mesh_surfaces import is_mesh_file, read_mesh_surface
from .model import FaceReader, Model, ModelObject
from .rhino_model import read_rhino_model
from .splines import read_json_model
from .text import PathLike, is_rhino_file, read_bytes

_EXAMPLE = "example:"
_EXCHANGE_FORMATS = {
    "STEP": re.compile(rb"(\xef\xbb\xbf)?\s*ISO-10303-21\s*;"),
    # Each line has 80 columns, and ends with the letter of its section and its number.
    "IGES": re.compile(rb"[^\r\n]{72}[SG][ 0]{6}1"),
}
_SIGNATURE_BYTES = 256


def read_model(path: PathLike, units: str = "None", crease_angle: float | None = None) -> Model:
    """units count only if the file has none. crease_angle, in degrees, is that of its meshes."""
    if isinstance(path, str) and path.startswith(_EXAMPLE) and not os.path.exists(path):
        name = path[len(_EXAMPLE) :]
        surface = lnet_core.examples.surface(name)
        return Model(path, surface.units, (ModelObject(0, name, faces=(FaceReader(lambda _: surface),)),))
    _refuse_exchange_formats(path)
    if is_rhino_file(path):
        return read_rhino_model(path, units, crease_angle)
    if is_mesh_file(path):
        mesh = FaceReader(lambda _: read_mesh_surface(path, crease_angle, units), "mesh")
        return Model(str(path), units, (ModelObject(0, faces=(mesh,), kind="mesh"),), is_mesh_file=True)
    return read_json_model(path)


def _refuse_exchange_formats(path: PathLike) -> None:
    start = read_bytes(path, limits.MAX_RHINO_BYTES, _SIGNATURE_BYTES)
    for name, signature in _EXCHANGE_FORMATS.items():
        if signature.match(start):
            raise InputError(
                f"{path} is in the {name} format, which LNet does not read. Open it in Rhino, select its surfaces and "
                "run Join, then save it as .3dm."
            )


def with_units(shape: Shape, units: str | None) -> Shape:
    """The shape with its numbers taken to be in these units, which have Rhino's name; with None, in its own."""
    if units not in (None, shape.units):
        shape = type(shape).__from_data__({**shape.__data__, "units": units})
    millimetres_per(shape.units)
    return shape
