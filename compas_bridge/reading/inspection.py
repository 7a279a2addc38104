"""Each face of a file with its size and curvature."""

from __future__ import annotations

import math
from dataclasses import asdict
from typing import Any

import lnet_core
from lnet_core.errors import InputError
from lnet_core.progress import Progress

from .choosing import Choice, chosen_faces
from .model import Face
from .surfaces import read_model, reported
from .text import PathLike


def inspect_file(path: PathLike, object: Choice, face: Choice, layer: Choice, progress: Progress) -> dict[str, Any]:
    """JSON values: units, notes, and a row for each face, in which None stands for an infinite radius."""
    model = read_model(path)
    faces, notes = chosen_faces(model, object, face, layer)
    rows = [_row(each) for each in reported(faces, progress)]
    notes += [f"{each.label}: {row['error']}" for each, row in zip(faces, rows) if "error" in row]
    return {"units": model.units, "faces": rows, "notes": notes}


def _row(face: Face) -> dict[str, Any]:
    owner = face.owner
    row = {"object": owner.index, "face": face.index, "name": owner.name, "id": owner.id, "layer": owner.layer}
    try:
        figures = asdict(lnet_core.survey(face.read()))
    except InputError as error:
        return {**row, "error": str(error)}
    return {**row, **{key: float(value) if math.isfinite(value) else None for key, value in figures.items()}}
