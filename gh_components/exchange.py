"""Geometry as openNURBS archives, which RhinoCommon and rhino3dm both read: one call moves a whole object."""

from __future__ import annotations

import base64
import struct
import zlib
from typing import Any, NamedTuple

import numpy as np
import rhino3dm

from compas_bridge.breps.chunks import ANONYMOUS, chunk, guid, instance, items
from compas_bridge.breps.model import encoding
from lnet_core.arrays import Floats, Ints
from lnet_core.errors import InputError

_MESH_CLASS = guid("4ed7d4e4-e947-11d3-bfe5-0010830122f0")
_UNSET = -1.23432101234321e308


class Archived(NamedTuple):
    """One object. Equal geometry compares equal, so it can be the key of a cache."""

    archive3dm: int
    opennurbs: int
    data: str
    """In base64."""

    @classmethod
    def of(cls, encoded: Any) -> Archived:
        """From a rhino3dm object, or from the dictionary that either library writes for one."""
        fields = encoded if isinstance(encoded, dict) else encoded.Encode()
        # RhinoCommon takes this version number as a signed 32-bit integer.
        return cls(fields["archive3dm"], (fields["opennurbs"] + 2**31) % 2**32 - 2**31, fields["data"])

    @classmethod
    def of_bytes(cls, archive: bytes) -> Archived:
        return cls.of({**encoding(), "data": base64.b64encode(archive).decode()})

    def decoded(self) -> Any:
        """The rhino3dm object."""
        api: Any = rhino3dm
        geometry = api.CommonObject.Decode({"version": 10000, **self._asdict()})
        if geometry is None:
            raise InputError("rhino3dm cannot read this geometry. Place Self-test on the canvas to see why.")
        return geometry


def archived_mesh(
    vertices: Floats, faces: Ints, normals: Floats | None = None, colours: Ints | None = None
) -> Archived:
    """A mesh of triangles (f, 3) or quads (f, 4), with normals (n, 3) and RGB bytes (n, 3) at its vertices (n, 3).

    rhino3dm would take one call for each vertex, normal, colour and face, which a slider can't wait for.
    """
    faces = _without_collapsed(vertices, faces[:, [0, 1, 2, -1]])
    count, empty_box = len(vertices), [1, 1, 1, -1, -1, -1]
    width = 1 if count < 2**8 else 2 if count < 2**16 else 4
    opaque = None if colours is None else np.c_[colours, np.zeros(count)]
    head = struct.pack("<B2i10d", 0x37, count, len(faces), *[_UNSET] * 8, 0, 0)
    # No bounding boxes, closedness unknown, no meshing parameters and no curvature statistics.
    head += struct.pack("<16fi5xi", *empty_box, *empty_box, 1, 1, -1, -1, -1, width)
    head += faces.astype(f"<u{width}").tobytes()
    # Textures, curvatures and surface parameters stay empty.
    head += _buffer(vertices, "<f4") + _buffer(normals, "<f4") + bytes(8) + _buffer(opaque, "u1") + bytes(24)
    no_mapping = chunk(ANONYMOUS, struct.pack("<2i20x16di", 1, 1, *np.eye(4).ravel(), 0))
    exact = chunk(ANONYMOUS, struct.pack("<3i", 1, 0, count) + _buffer(vertices, "<f8"))
    (data,) = items(instance(_MESH_CLASS, head, no_mapping, b"\0\0\0\0\1", exact).fields)
    return Archived.of_bytes(data)


def _without_collapsed(vertices: Floats, quads: Ints) -> Ints:
    """One side of no length makes a whole mesh invalid in Rhino, unless it is a triangle's repeated last corner."""
    x, y, z = (column[quads.T] for column in np.ascontiguousarray(vertices.T))
    following = [1, 2, 3, 0]
    is_collapsed = (x == x[following]) & (y == y[following]) & (z == z[following])
    counts, mended = is_collapsed.sum(axis=0), quads.copy()
    for side in range(4):
        own = is_collapsed[side] & (quads[:, 2] != quads[:, 3])
        mended[own] = quads[own][:, np.add(side, (2, 3, 0, 0)) % 4]
    return mended[counts < 2]


def _buffer(values: Floats | None, dtype: str) -> bytes:
    """Length, checksum, the mark for "not compressed", and the bytes."""
    if values is None:
        return bytes(4)
    data = values.astype(dtype).tobytes()
    return struct.pack("<IIx", len(data), zlib.crc32(data)) + data
