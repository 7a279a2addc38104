"""A user's own rough mesh, from OBJ, 3dm or COMPAS JSON."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import rhino3dm

from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.surface.validation import numbers

from . import limits
from .rhino import open_rhino_file
from .text import PathLike, compas_class, is_rhino_file, looks_like_json, parse_json, read_text, unwrapped

Mesh = tuple[Floats, list[list[int]]]


def read_mesh(path: PathLike) -> Mesh:
    """Vertices (n, 3) and faces, as lists of their indices. Coinciding vertices are welded, unused ones dropped.

    All meshes of a file count as one; of a SubD, its control net.
    """
    if is_rhino_file(path):
        file = open_rhino_file(path)
        placed = (item.Geometry for item in file.Objects if not item.Attributes.IsInstanceDefinitionObject)
        return _welded(*_rhino_meshes(placed), path)
    text = read_text(path)
    points, faces = _compas_mesh(parse_json(text, path), path) if looks_like_json(text) else _obj_mesh(text, path)
    return _welded(points, faces, path)


def mesh_from_rhino3dm(mesh: Any) -> Mesh:
    """What `read_mesh` gives, from a rhino3dm mesh or SubD."""
    return _welded(*_rhino_meshes([mesh]), "the input")


def _welded(points: Any, faces: list[list[int]], path: PathLike) -> Mesh:
    if not faces:
        raise InputError(f"There is no mesh in {path}. Bring a mesh of polygons, as OBJ, 3dm or COMPAS JSON.")
    if len(faces) > limits.MAX_MESH_FACES:
        raise InputError(f"There are over {limits.MAX_MESH_FACES:,} faces in {path}. Reduce them with QuadRemesh.")
    vertices = numbers(points, f"vertices in {path}")
    if vertices.shape[1:] != (3,):
        raise InputError(f"Each vertex in {path} needs three coordinates. Export the mesh again.")
    # Rhino repeats the vertices along a seam, and the last vertex of a triangle.
    _, first, group = np.unique(vertices + 0.0, axis=0, return_index=True, return_inverse=True)
    same = first[group.ravel()].tolist()
    rings = [[same[v] for v, before in zip(face, face[-1:] + face) if same[v] != same[before]] for face in faces]
    rings = [ring for ring in rings if len(ring) >= 3]
    if not rings:
        raise InputError(f"No face in {path} has three distinct corners. Export the mesh again.")
    used = sorted({vertex for ring in rings for vertex in ring})
    renumbered = {vertex: number for number, vertex in enumerate(used)}
    return vertices[used], [[renumbered[vertex] for vertex in ring] for ring in rings]


def _obj_mesh(text: str, path: PathLike) -> tuple[Any, list[list[int]]]:
    points: list[list[float]] = []
    faces, highest, pending = [], (0, 0), ""
    for number, line in enumerate([*text.split("\n"), ""], 1):
        line = pending + line.partition("#")[0].rstrip()
        pending = line[:-1] + " " if line.endswith("\\") else ""
        keyword, *words = line.split() or [""]
        if pending or keyword.lower() not in ("v", "f"):
            continue
        try:
            if len(words) < 3:
                raise ValueError
            if keyword.lower() == "v":
                points.append([float(word.replace("−", "-")) for word in words[:3]])
                continue
            indices = [int(word.partition("/")[0][:20]) for word in words]
        except ValueError:
            raise InputError(
                f"{path}, line {number}: {line[:50].strip()!r} is not a vertex or a face. "
                "Each needs three plain numbers or more, with a point for decimals."
            ) from None
        if 0 in indices or min(indices) < -len(points):
            raise InputError(f"{path}, line {number}: an index is out of range. OBJ counts vertices from 1.")
        highest = max(highest, (max(indices), number))
        faces.append([index - 1 if index > 0 else len(points) + index for index in indices])
    if highest[0] > len(points):
        raise InputError(
            f"{path}, line {highest[1]}: the index {highest[0]} is out of range, since there are "
            f"{len(points)} vertices. Export the mesh again."
        )
    return points, faces


def _compas_mesh(document: Any, path: PathLike) -> tuple[Any, list[list[int]]]:
    document = unwrapped(document)
    data = document["data"] if compas_class(document) else document
    if not isinstance(data, dict) or "vertex" not in data:
        return [], []
    try:
        defaults = {"x": 0, "y": 0, "z": 0, **(data.get("default_vertex_attributes") or data.get("dva") or {})}
        keys = sorted(data["vertex"], key=int)
        position = {int(key): number for number, key in enumerate(keys)}
        points = [[{**defaults, **data["vertex"][key]}[axis] for axis in "xyz"] for key in keys]
        return points, [[position[vertex] for vertex in data["face"][key]] for key in sorted(data["face"], key=int)]
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The mesh in {path} is damaged ({error!r}). Save it again with compas.json_dump.") from None


def _rhino_meshes(geometries: Iterable[Any]) -> tuple[Any, list[list[int]]]:
    points: list[tuple[float, float, float]] = []
    faces: list[list[int]] = []
    for mesh in geometries:
        if isinstance(mesh, rhino3dm.SubD):
            mesh = rhino3dm.Mesh.CreateFromSubDControlNet(mesh, False)  # type: ignore[call-arg]
        if isinstance(mesh, rhino3dm.Mesh):
            corners: Any = mesh.Faces
            vertices: Any = mesh.Vertices
            # An older rhino3dm gives the vertices in single precision only.
            count, vertex = len(vertices), getattr(vertices, "Point3dAt", vertices.__getitem__)
            own = (corners[k] for k in range(len(corners)))
            faces += [[len(points) + v for v in face] for face in own if min(face) >= 0 and max(face) < count]
            points += [(point.X, point.Y, point.Z) for point in map(vertex, range(count))]
    return points, faces
