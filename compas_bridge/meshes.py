"""The skin as one welded mesh, for viewers other than Rhino."""

from __future__ import annotations

import json
import os
import struct
from typing import Any

import numpy as np

from lnet_core.arrays import Floats, Ints, diagonal
from lnet_core.net import LNet
from lnet_core.panels import COLOURS, KINDS, Panels, SkinMesh, mesh_panels
from lnet_core.units import UNITLESS, millimetres_per

from .pictures.analysis import panels_of
from .pictures.detail import segments_for
from .text_rows import block, joined

__all__ = ["write_glb", "write_obj"]

_TRIANGLES = 300_000
_ROWS_AT_ONCE = 50_000
_Y_UP = np.array([[1, 0, 0], [0, 0, -1], [0, 1, 0]])
# glTF's codes.
_FLOAT, _UNSIGNED_INT, _VERTEX_DATA, _INDEX_DATA = 5126, 5125, 34962, 34963


def write_obj(path: str | os.PathLike[str], panels: Panels | LNet) -> None:
    """Writes a Wavefront OBJ in model coordinates and units, with z up and normals to the outside."""
    panels = panels_of(panels)
    write_mesh_as_obj(path, welded_mesh(panels), panels.net.units)


def write_mesh_as_obj(path: str | os.PathLike[str], mesh: SkinMesh, units: str) -> None:
    # Decimals, not digits: a site model needs as many after the point as one at the origin.
    decimals = max(0, 10 - int(np.log10(diagonal(mesh.vertices))))
    units = "not given" if units in UNITLESS else "".join(filter(str.isalnum, units))
    tables = {
        "v" + f" %.{decimals}f" * 3: mesh.vertices,
        "vn" + " %.5f" * 3: mesh.normals,
        "f" + " %d//%d" * 3: np.repeat(mesh.triangles + 1, 2, axis=1),
    }
    with open(path, "wb") as file:
        file.write(f"# LNet skin. Units: {units}. z is up.\no skin\n".encode())
        for line, table in tables.items():
            for rows in np.array_split(table, len(table) // _ROWS_AT_ONCE + 1):
                file.write(joined(block(line + "\n", *rows.T)))


def write_glb(path: str | os.PathLike[str], panels: Panels | LNet) -> None:
    """Writes a binary glTF in metres with y up: one mesh, whose kinds of panel share vertices but not materials.

    glTF's vertices have seven digits, so they are stored about the skin's middle, and the node carries that place.
    A model without units counts as drawn in millimetres.
    """
    panels = panels_of(panels)
    write_mesh_as_glb(path, welded_mesh(panels), panels.net.units)


def write_mesh_as_glb(path: str | os.PathLike[str], mesh: SkinMesh, units: str) -> None:
    metres = millimetres_per(units) / 1000
    middle = (mesh.vertices.min(axis=0) + mesh.vertices.max(axis=0)) / 2
    kinds = np.unique(mesh.triangle_kind).tolist()
    arrays = [
        ((mesh.vertices - middle) @ _Y_UP * metres).astype("<f4"),
        (mesh.normals @ _Y_UP).astype("<f4"),
        *(mesh.triangles[mesh.triangle_kind == kind].ravel().astype("<u4") for kind in kinds),
    ]
    starts = np.cumsum([0] + [array.nbytes for array in arrays]).tolist()
    attributes = {"POSITION": 0, "NORMAL": 1}
    document = {
        "asset": {"version": "2.0", "generator": "LNet"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "skin", "mesh": 0, "translation": (middle @ _Y_UP * metres).tolist()}],
        "meshes": [
            {"primitives": [{"attributes": attributes, "indices": 2 + k, "material": k} for k in range(len(kinds))]}
        ],
        "materials": [_material(kind) for kind in kinds],
        "accessors": [_accessor(view, array) for view, array in enumerate(arrays)],
        "bufferViews": [_buffer_view(start, array) for start, array in zip(starts, arrays)],
        "buffers": [{"byteLength": starts[-1]}],
    }
    text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", starts[-1], b"BIN\0")
    with open(path, "wb") as file:
        file.write(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks) + starts[-1]) + chunks)
        file.writelines(array.tobytes() for array in arrays)


def welded_mesh(panels: Panels) -> SkinMesh:
    return mesh_panels(panels, max(2, segments_for(panels, _TRIANGLES))).welded()


def _material(kind: int) -> dict[str, Any]:
    linear = ((np.array(COLOURS[kind]) / 255 + 0.055) / 1.055) ** 2.4
    finish = {"baseColorFactor": [*linear.round(4).tolist(), 1], "metallicFactor": 0, "roughnessFactor": 0.45}
    return {"name": KINDS[kind], "doubleSided": True, "pbrMetallicRoughness": finish}


def _accessor(view: int, array: Floats | Ints) -> dict[str, Any]:
    if array.ndim == 1:
        return {"bufferView": view, "count": len(array), "type": "SCALAR", "componentType": _UNSIGNED_INT}
    bounds = {"min": array.min(axis=0).tolist(), "max": array.max(axis=0).tolist()}
    return {"bufferView": view, "count": len(array), "type": "VEC3", "componentType": _FLOAT, **bounds}


def _buffer_view(start: int, array: Floats | Ints) -> dict[str, int]:
    target = _INDEX_DATA if array.ndim == 1 else _VERTEX_DATA
    return {"buffer": 0, "byteOffset": start, "byteLength": array.nbytes, "target": target}
