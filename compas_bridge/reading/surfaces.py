"""From a file to the surfaces that a user means."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress

import lnet_core
import lnet_core.examples
from lnet_core.errors import InputError
from lnet_core.progress import Progress, silent
from lnet_core.surface import Surface
from lnet_core.surface.validation import numbers
from lnet_core.units import UNITLESS, millimetres_per

from .choosing import Choice, chosen_faces, means_several
from .model import Face, Model, ModelObject
from .rhino import read_rhino_model
from .splines import read_json_model
from .text import PathLike, is_rhino_file

_EXAMPLE = "example:"
_LISTED = 12


def read_surface(path: PathLike, object: int | str | None = None, face: int | None = None) -> Surface:
    """One face of a .3dm or JSON file, with its trims and the file's units.

    object: its position in the file's object table, from 0, or its name or id.
    face: the face's number within that object. Either may be left out if only one dome-like face remains.
    """
    model = read_model(path)
    return _only_surface(model, chosen_faces(model, object, face, None)[0], False, silent)[0][0]


def read_surfaces(path: PathLike, object: Choice = None, face: Choice = None, layer: Choice = None) -> list[Surface]:
    """All faces of a file, those that blocks place included, or those of some objects or layers.

    A damaged face is left out with a `UserWarning`.
    """
    surfaces, left_out = select_surfaces(
        path, "all" if object is None else object, "all" if face is None else face, layer
    )
    for message in left_out:
        warnings.warn(message, stacklevel=2)
    return surfaces


def select_surfaces(
    path: PathLike,
    object: Choice = None,
    face: Choice = None,
    layer: Choice = None,
    domain: Sequence[float] | None = None,
    units: str | None = None,
    facets: bool = False,
    progress: Progress = silent,
) -> tuple[list[Surface], list[str]]:
    """What the command line's flags choose, and warnings of what was left out. With facets, any face is usable."""
    model = read_model(path)
    faces, faceless = chosen_faces(model, object, face, layer)
    several = means_several(model, object, face, layer)
    surfaces, left_out = _readable(model, faces, progress) if several else _only_surface(model, faces, facets, progress)
    if domain is not None:
        if numbers(domain, "domain's bounds").shape != (4,):
            raise InputError("The domain takes four numbers: U0 U1 V0 V1.")
        surfaces = [surface.restricted(*domain) for surface in surfaces]
    if units is not None:
        surfaces = [_in_units(surface, units, model.path) for surface in surfaces]
    for surface in surfaces:
        millimetres_per(surface.units)
    return surfaces, faceless + left_out


def read_model(path: PathLike) -> Model:
    if isinstance(path, str) and path.startswith(_EXAMPLE) and not os.path.exists(path):
        name = path[len(_EXAMPLE) :]
        surface = lnet_core.examples.surface(name)
        return Model(path, surface.units, (ModelObject(0, name, faces=(lambda _: surface,)),))
    return read_rhino_model(path) if is_rhino_file(path) else read_json_model(path)


def reported(faces: list[Face], progress: Progress) -> Iterator[Face]:
    for done, face in enumerate(faces):
        progress("read", done / len(faces))
        yield face


def _readable(model: Model, faces: list[Face], progress: Progress) -> tuple[list[Surface], list[str]]:
    surfaces, failures = [], []
    for face in reported(faces, progress):
        try:
            surfaces.append(face.read())
        except InputError as error:
            failures.append(f"{face.label}: {error}")
    if not surfaces:
        raise InputError(f"{model.path}, {failures[0]}")
    return surfaces, [f"Left out {failure}" for failure in failures]


def _only_surface(model: Model, faces: list[Face], facets: bool, progress: Progress) -> tuple[list[Surface], list[str]]:
    """The one usable face, or a refusal that lists those to choose from."""
    if len(faces) == 1:
        return _readable(model, faces, progress)
    usable = []
    for face in reported(faces, progress):
        with suppress(InputError):
            surface = face.read()
            # A surface that is straight in one direction is nowhere dome-like.
            if facets or min(surface.degrees) > 1:
                survey = lnet_core.survey(surface)
                if facets or survey.convex_share > 0:
                    usable.append((face, surface, survey))
        if len(usable) > _LISTED:
            break
    if not usable:
        raise InputError(
            f"None of the {len(faces):,} faces in question in {model.path} has a dome-like region (positive Gaussian "
            "curvature). Choose one with --object and --face, and cover it with --saddles facet."
        )
    if len(usable) == 1:
        return [usable[0][1]], [f"Took {usable[0][0].label}, the only usable one of {len(faces):,} faces."]
    lines = [
        f"  {face.flags:<26}size {survey.size:<9.4g} {survey.convex_share:4.0%} convex  {face.owner.name}".rstrip()
        for face, _, survey in usable[:_LISTED]
    ]
    every = "--face all" if len({face.owner for face in faces}) == 1 else "--object all"
    more = ["  and more: `lnet inspect` lists them all."] * (len(usable) > _LISTED)
    raise InputError("\n".join([f"{model.path} has several usable faces. Choose one, or {every}:", *lines, *more]))


def _in_units(surface: Surface, units: str, path: str) -> Surface:
    if surface.units not in (units, *UNITLESS):
        raise InputError(
            f"{path} is drawn in {surface.units}, and --units is for files without units. "
            "Leave it out, or change the units in Rhino."
        )
    return Surface(**{**surface.__data__, "units": units})
