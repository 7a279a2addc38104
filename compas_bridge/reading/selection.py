"""The shapes that the command line's flags choose from a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lnet_core.errors import InputError, some_of
from lnet_core.lengths import length_text
from lnet_core.progress import Progress, silent
from lnet_core.surface import Shape, Surface
from lnet_core.surface.mesh import MeshSurface
from lnet_core.surface.validation import numbers
from lnet_core.units import NO_UNITS, UNITLESS, millimetres_per, unit_named

from .assembly import Chosen, assemble, faces_of
from .choosing import Choice, chosen_faces, means_several, names_objects, takes_whole
from .model import Face, Model
from .opening import read_model, with_units
from .text import PathLike
from .usable import meshes_left_out, nurbs_first, only_face, read_faces, several_usable, usable_faces

_BUILDINGS = (300, 2e6)
"""The least and the greatest size of a skin, in millimetres. Nearly any roof falls outside if it is drawn in metres in
a model of millimetres, or the other way round."""
_LISTED_OBJECTS = 20
"""A longer list would bury its warning."""


@dataclass(frozen=True)
class Selection:
    """Which shapes to take from a file, and how. `compas_bridge.run` describes the fields."""

    object: Choice = None
    face: Choice = None
    layer: Choice = None
    domain: Sequence[float] | None = None
    units: str | None = None
    join: bool = False
    crease_angle: float | None = None
    facets: bool = False
    """Whether saddles are covered, faceted or rolled, so that any sound face is usable."""
    holds_pattern: bool = False
    """Whether the file's meshes are the rough pattern, and so no shapes if it has a NURBS face."""

    def __post_init__(self) -> None:
        if isinstance(self.units, str):
            object.__setattr__(self, "units", unit_named(self.units) or self.units)

    @property
    def is_whole(self) -> bool:
        """Whether polysurfaces are taken whole. A domain is meant for each face by itself."""
        return takes_whole(self.face) and self.domain is None

    @property
    def mixes_kinds(self) -> bool:
        """Whether meshes are taken beside NURBS faces."""
        is_chosen = self.object is not None or self.layer is not None
        return is_chosen and self.domain is None and not self.holds_pattern


def select_shapes(path: PathLike, selection: Selection, progress: Progress = silent) -> tuple[list[Shape], list[str]]:
    """The shapes, each of which gets one pattern, and warnings about what was taken and what was left out."""
    model = read_model(path, selection.units or "None", selection.crease_angle)
    faces = chosen_faces(model, selection.object, selection.face, selection.layer)
    if len(faces) == 1 or means_several(model, selection.object, selection.face, selection.layer):
        taken = faces if selection.mixes_kinds else nurbs_first(faces)
        shapes, warnings = _shapes_of(model, taken, {}, selection, progress)
    else:
        taken, shapes, warnings = _usable_object(model, faces, selection, progress)
    if not selection.holds_pattern:
        warnings += meshes_left_out(faces, taken)
    if not names_objects(model, selection.object):
        warnings += _hidden(taken, shapes)
    return shapes, list(
        dict.fromkeys(warnings + _about_creases(shapes, selection) + _about_units(shapes, selection, model))
    )


def _usable_object(
    model: Model, faces: list[Face], selection: Selection, progress: Progress
) -> tuple[list[Face], list[Shape], list[str]]:
    """The faces, shapes and warnings of the one object that can be panelled; or a refusal that lists the choices."""
    usable, warnings = usable_faces(faces, selection.facets, progress)
    if not usable:
        lone = only_face(model, faces)
        return [lone], *_shapes_of(model, [lone], {}, selection, progress)
    first = next(iter(usable))
    peers = [face for face in faces if face.is_nurbs == first.is_nurbs]
    if len(usable) > 1:
        if not selection.is_whole or any(face.owner is not first.owner for face in usable):
            raise several_usable(model, usable)
        taken = [face for face in peers if face.owner is first.owner]
        shapes, remarks = _shapes_of(model, taken, usable, selection, progress)
        return taken, shapes, warnings + remarks
    # The one usable face brings along the faces that continue it without a kink, but not a base or a wall.
    taken = [face for face in peers if face.polysurface == first.polysurface] if selection.is_whole else [first]
    shapes, remarks = _shapes_of(model, taken, usable, selection, progress)
    shapes = [shape for shape in shapes if usable[first].name in [face.name for face in faces_of(shape)]] or shapes
    if not warnings and len(peers) > len(faces_of(shapes[0])):
        warnings = [f"Took {shapes[0].name}, the only usable one of {len(peers):,} faces."]
    return taken, shapes, warnings + remarks


def _shapes_of(
    model: Model, faces: list[Face], known: dict[Face, Shape], selection: Selection, progress: Progress
) -> tuple[list[Shape], list[str]]:
    """known: the faces that were read already, and that keep what has been worked out for them."""
    read, warnings = read_faces(model, faces, progress, known)
    chosen = []
    for face, shape in read.items():
        polysurface = face.polysurface if selection.is_whole else None
        chosen.append(Chosen(_prepared(face, shape, selection, model), polysurface, face.owner.is_hidden))
    shapes, remarks = assemble(chosen, model.tolerance, selection.join)
    return shapes, warnings + remarks


def _prepared(face: Face, shape: Shape, selection: Selection, model: Model) -> Shape:
    """The shape within the domain, and in the units that were given."""
    if selection.domain is not None:
        if numbers(selection.domain, "domain's bounds").shape != (4,):
            raise InputError("The domain takes four numbers: U0 U1 V0 V1.")
        if not isinstance(shape, Surface):
            raise InputError(
                f"--domain takes a part of a NURBS face by its u and v, but a {face.kind} has no u and v. "
                f"Leave it out, and trim the {face.kind} of {model.path} instead."
            )
        shape = shape.restricted(*selection.domain)
    return with_units(shape, selection.units)


def _hidden(faces: list[Face], shapes: list[Shape]) -> list[str]:
    """A warning of the hidden objects among the faces, but for those that were left out after all."""
    kept = {face.name for shape in shapes for face in faces_of(shape)}
    names = list(dict.fromkeys(face.owner.label for face in faces if face.owner.is_hidden and face.label in kept))
    if not names:
        return []
    warning = f"Took what is hidden in Rhino, or on a layer that is off: {some_of(names)}."
    shown = sorted({face.owner.index for face in faces if not face.owner.is_hidden and face.label in kept})
    if len(shown) > _LISTED_OBJECTS:
        return [f"{warning} To leave it out, list the others in --object."]
    if shown:
        return [f"{warning} To leave it out, give --object {','.join(map(str, shown))} instead."]
    return [warning]


def _about_creases(shapes: list[Shape], selection: Selection) -> list[str]:
    if selection.crease_angle is None or any(isinstance(shape, MeshSurface) for shape in shapes):
        return []
    return ["--crease-angle had no effect: it is for meshes, and a NURBS face has exact creases."]


def _about_units(shapes: list[Shape], selection: Selection, model: Model) -> list[str]:
    """A warning if the units are missing, overruled or unlikely."""
    if selection.units is not None:
        is_overruled = model.units not in (selection.units, *UNITLESS)
        return [f"The file says {model.units}, but its numbers are taken as {selection.units}."] * is_overruled
    units = shapes[0].units
    if model.is_mesh_file and isinstance(shapes[0], MeshSurface) and units in UNITLESS:
        extent = " x ".join(f"{side:.4g}" for side in np.ptp(shapes[0].vertices, axis=0))
        return [
            f"{NO_UNITS} So this mesh measures {extent} mm. "
            "If it is drawn in metres, add --units m; for feet, --units ft; for millimetres, --units mm."
        ]
    size = max(shape.size for shape in shapes)
    least, greatest = (bound / millimetres_per(units) for bound in _BUILDINGS)
    if least <= size <= greatest:
        return []
    meant, symbol = ("metres", "m") if size < least else ("millimetres", "mm")
    is_likely = _BUILDINGS[0] <= size * millimetres_per(unit_named(symbol) or units) <= _BUILDINGS[1]
    return [
        f"{NO_UNITS} " * (units in UNITLESS) + f"The shape is {length_text(float(f'{size:.3g}'), units)} across, "
        "which is unusual for a building." + f" If it is drawn in {meant}, add --units {symbol}." * is_likely
    ]
