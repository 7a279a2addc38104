"""Reading shapes from a file in a script."""

from __future__ import annotations

import warnings

from lnet_core.errors import InputError
from lnet_core.progress import silent
from lnet_core.surface import Shape
from lnet_core.units import USUAL_SYMBOLS, unit_named

from .assembly import Chosen, assemble
from .choosing import Choice, chosen_faces
from .opening import read_model, with_units
from .text import PathLike
from .usable import meshes_left_out, nurbs_first, only_face, read_faces, several_usable, usable_faces


def read_surface(
    path: PathLike,
    object: int | str | None = None,
    face: int | None = None,
    *,
    crease_angle: float | None = None,
    units: str | None = None,
) -> Shape:
    """One shape of a file, in the file's units: a face with its trims, a mesh, or a polysurface that has no crease.

    object: its position in the file's object table, from 0, or its name or id.
    face: the face's number within that object. Either may be left out if only one dome-like shape remains.
    crease_angle: in degrees, for a mesh.
    units: those that the numbers are in, such as "m" or "Meters", if the file has none or wrong ones.
    """
    units = _unit_name(units)
    model = read_model(path, units or "None", crease_angle)
    faces = chosen_faces(model, object, face, None)
    usable = usable_faces(faces, False, silent)[0] if len(faces) > 1 else {}
    if not usable:
        usable = read_faces(model, [only_face(model, faces)], silent)[0]
    first = next(iter(usable))
    if len(usable) == 1:
        return with_units(usable[first], units)
    if all(each.polysurface == first.polysurface for each in usable):
        read = read_faces(model, [each for each in faces if each.polysurface == first.polysurface], silent, usable)[0]
        shapes = assemble([Chosen(shape, first.polysurface) for shape in read.values()], model.tolerance, False)[0]
        if len(shapes) == 1:
            return with_units(shapes[0], units)
    raise several_usable(model, usable)


def read_surfaces(
    path: PathLike,
    object: Choice = None,
    face: Choice = None,
    layer: Choice = None,
    *,
    join: bool = False,
    crease_angle: float | None = None,
    units: str | None = None,
) -> list[Shape]:
    """All faces of a file, those that blocks place included, or those of some objects or layers.

    Meshes and SubDs count if an object or a layer is given, "all" included, or if the file has no NURBS face.
    A damaged face is left out with a `UserWarning`.

    join: what meets without a kink becomes one shape, and duplicates are left out.
    crease_angle: in degrees, for meshes.
    units: as for `read_surface`.
    """
    units = _unit_name(units)
    model = read_model(path, units or "None", crease_angle)
    faces = chosen_faces(model, object, face, layer)
    read, messages = read_faces(model, nurbs_first(faces) if object is None and layer is None else faces, silent)
    messages += meshes_left_out(faces, list(read))
    shapes = list(read.values())
    if join:
        shapes, remarks = assemble([Chosen(shape) for shape in shapes], model.tolerance, True)
        messages += remarks
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return [with_units(shape, units) for shape in shapes]


def _unit_name(units: str | None) -> str | None:
    name = unit_named(units) if isinstance(units, str) else None
    if name is None and units is not None:
        raise InputError(f"The units must be one of {USUAL_SYMBOLS}, not {units!r}.")
    return name
