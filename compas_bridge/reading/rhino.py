"""A .3dm file of any version as a model to choose from."""

from __future__ import annotations

import os
import re
from functools import partial
from typing import Any

import numpy as np
import rhino3dm

from lnet_core.arrays import Floats
from lnet_core.errors import InputError

from . import limits
from .faces import Faces, has_faces, kind_and_advice
from .model import Model, ModelObject
from .text import PathLike, read_bytes

_NEWEST_VERSION = 80


def open_rhino_file(path: PathLike) -> Any:
    """The File3dm, or a refusal that tells why there is none."""
    header = re.match(rb"3D Geometry File Format +(\d+)", read_bytes(path, limits.MAX_RHINO_BYTES, 32))
    if header is None:
        raise InputError(f"{path} is not a Rhino file, whatever its name says. Save the model from Rhino as .3dm.")
    name = os.fspath(path)
    if name.isprintable() and rhino3dm.File3dm.ReadArchiveVersion(name):
        file = rhino3dm.File3dm.Read(name)
    else:
        # Only for paths that rhino3dm cannot open: from memory, it can hang on a damaged file.
        file = rhino3dm.File3dm.FromByteArray(read_bytes(path, limits.MAX_RHINO_BYTES))  # type: ignore[arg-type]
    if file is not None:
        return file
    if int(header[1]) > _NEWEST_VERSION:
        raise InputError(
            f"{path} comes from a Rhino newer than this rhino3dm ({rhino3dm.__version__}) reads. "
            "Save it as a Rhino 8 model, or upgrade rhino3dm."
        )
    raise InputError(f"{path} is cut short or damaged. Save or copy it again, or try Rhino's Rescue3dmFile.")


def read_rhino_model(path: PathLike) -> Model:
    file = open_rhino_file(path)
    units = file.Settings.ModelUnitSystem.name
    units = "None" if units in ("Unset", "CustomUnits", "???") else units
    layers = {layer.Index: text_of(layer, "FullPath") for layer in file.Layers}
    items = list(file.Objects)
    blocks = _Blocks(file, items, str(path))
    objects = []
    for index, item in enumerate(items):
        attributes = item.Attributes
        faces = tuple(
            partial(source.surface, face, units, placement=placement) for source, face, placement in blocks.faces(index)
        )
        kind, advice = ("surface", "") if faces else kind_and_advice(item.Geometry)
        layer, placed = layers.get(attributes.LayerIndex, ""), not attributes.IsInstanceDefinitionObject
        name = text_of(attributes, "Name")
        objects.append(ModelObject(index, name, str(attributes.Id), layer, faces, kind, advice, placed))
    return Model(str(path), units, tuple(objects), tuple(layers.values()))


def text_of(owner: Any, attribute: str) -> str:
    """A name from the file, fit for one line of a terminal."""
    try:
        return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", getattr(owner, attribute) or "").strip()
    except UnicodeDecodeError:
        return ""


class _Blocks:
    """Follows block instances down to the faces that they place."""

    def __init__(self, file: Any, items: list[Any], path: str) -> None:
        self._items, self._path, self._budget = items, path, limits.MAX_FACES
        position = {item.Attributes.Id: index for index, item in enumerate(items)}
        self._members = {
            definition.Id: [position[member] for member in definition.GetObjectIds() if member in position]
            for definition in file.InstanceDefinitions
        }
        self._known: dict[int, list[tuple[Faces, int, Floats | None]]] = {}

    def faces(self, index: int, depth: int = 0) -> list[tuple[Faces, int, Floats | None]]:
        """For each face of an object: its geometry, its number there, and the matrix (4, 4) that places it."""
        if depth > limits.MAX_BLOCK_DEPTH:
            raise InputError(
                f"Blocks in {self._path} nest more than {limits.MAX_BLOCK_DEPTH} deep, or hold themselves. "
                "Explode them in Rhino."
            )
        if index not in self._known:
            self._known[index] = self._find(self._items[index].Geometry, depth)
        return self._known[index]

    def _find(self, geometry: Any, depth: int) -> list[tuple[Faces, int, Floats | None]]:
        if has_faces(geometry):
            source = Faces(geometry)
            self._spend(len(source))
            return [(source, face, None) for face in range(len(source))]
        if geometry is None or geometry.ObjectType != rhino3dm.ObjectType.InstanceReference:
            return []
        matrix = np.array([[getattr(geometry.Xform, f"M{row}{column}") for column in range(4)] for row in range(4)])
        found: list[tuple[Faces, int, Floats | None]] = []
        for member in self._members.get(geometry.ParentIdefId, ()):
            placed = self.faces(member, depth + 1)
            self._spend(len(placed))
            found += [(source, face, matrix if inner is None else matrix @ inner) for source, face, inner in placed]
        return found

    def _spend(self, faces: int) -> None:
        self._budget -= faces
        if self._budget < 0:
            raise InputError(
                f"{self._path} has more than {limits.MAX_FACES:,} faces, those of its blocks included. "
                "Export the surfaces to be panelled to a file of their own."
            )
