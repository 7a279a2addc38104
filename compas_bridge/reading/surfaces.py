"""From a file to the surfaces that a user means."""

from __future__ import annotations

import warnings

from lnet_core.errors import InputError
from lnet_core.surface import Surface

from .choosing import Choice, chosen_faces
from .model import Face, Model
from .rhino import read_rhino_model
from .splines import read_json_model
from .text import PathLike, is_rhino_file


def read_model(path: PathLike) -> Model:
    return read_rhino_model(path) if is_rhino_file(path) else read_json_model(path)


def read_surface(path: PathLike, object: int | str | None = None, face: int | None = None) -> Surface:
    """One face of a .3dm or JSON file, with its trims and the file's units.

    object: its position in the file's object table, from 0, or its name or id.
    face: the face's number within that object. Either may be left out if only one dome-like face remains.
    """
    model = read_model(path)
    return only_surface(model, chosen_faces(model, object, face, None)[0])


def read_surfaces(path: PathLike, object: Choice = None, face: Choice = None, layer: Choice = None) -> list[Surface]:
    """All faces of a file, those that blocks place included, or those of some objects or layers.

    A damaged face is left out with a `UserWarning`.
    """
    model = read_model(path)
    faces, left_out = chosen_faces(model, object, face, layer)
    surfaces, damaged = readable_surfaces(model, faces)
    for message in left_out + damaged:
        warnings.warn(message, stacklevel=2)
    return surfaces


def readable_surfaces(model: Model, faces: list[Face]) -> tuple[list[Surface], list[str]]:
    """The surfaces of the faces that can be read, and a warning for each of the others."""
    surfaces, failures = [], []
    for face in faces:
        try:
            surfaces.append(face.read())
        except InputError as error:
            failures.append(f"{face.label}: {error}")
    if not surfaces:
        raise InputError(f"{model.path}, {failures[0]}")
    return surfaces, [f"Left out {failure}" for failure in failures]


def only_surface(model: Model, faces: list[Face]) -> Surface:
    if len(faces) == 1:
        return readable_surfaces(model, faces)[0][0]
    raise InputError(f"{model.path} has {len(faces)} faces. Choose one with --object and --face.")
