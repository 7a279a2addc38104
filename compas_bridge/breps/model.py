"""3dm files of archived Breps. rhino3dm writes the settings, layers and curves; our objects are spliced in."""

from __future__ import annotations

import base64
import hashlib
import math
import struct
import uuid
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, BinaryIO

import numpy as np
import rhino3dm

from lnet_core.arrays import Floats, Ints
from lnet_core.net import LNet
from lnet_core.version import __version__

from ..byte_rows import ByteRows
from .chunks import ANONYMOUS, CLASS_END, HEADER, IS_VALUE, Chunk, chunk, guid, integers, items, stream, strings

Colour = Sequence[int]
api: Any = rhino3dm
"""The same module without its type stubs, which are wrong in places."""

VERSION = 7
WRITE_BUFFER = 1 << 20
"""Bytes. A model arrives in many small pieces, and each call of the system is slow."""
BARE_LAYER, BARE_COLOUR = "bare", (90, 90, 90)
SIGNATURE_LENGTH = 32
PROPERTIES_TABLE, REVISION_HISTORY, OBJECT_TABLE = 0x10000014, 0x20008021, 0x10000013
RECORD, RECORD_TYPE, RECORD_END, BREP_TYPE = 0x20008070, 0x82000071, 0x8200007F, 0x10
ATTRIBUTES, ATTRIBUTES_DATA, USER_DATA, USER_DATA_HEADER = 0x02008072, 0x02000073, 0x27FFD, 0x2FFF9
NAME, OWN_COLOUR, NO_ISOCURVES, SHOW_OWN_COLOUR, LAST = b"\x01", b"\x06", b"\x0a\xff\xff\xff\xff", b"\x0d\x01", b"\0"
USER_STRINGS = guid("ce28de29-f4c5-4faa-a50a-c3a6849b6329")
OPENNURBS = guid("17b3ecda-17ba-4e45-9e67-a2b8d9be520d")


@cache
def encoding() -> dict[str, Any]:
    """The version numbers that rhino3dm puts beside an archived object."""
    return api.Point(api.Point3d(0, 0, 0)).Encode()


def decoded(archived: bytes) -> Any:
    """The rhino3dm object of these bytes."""
    return api.CommonObject.Decode({**encoding(), "data": base64.b64encode(archived).decode()})


def object_ids(net: LNet, purpose: str, count: int) -> ByteRows:
    """(count, 16) random-looking ids that are the same whenever this net is written, and differ from other nets'."""
    seed = purpose.encode() + net.spheres.tobytes()
    return np.frombuffer(hashlib.shake_128(seed).digest(16 * count), np.uint8).reshape(count, 16)


def brep_records(
    breps: Chunk,
    ids: ByteRows,
    names: Sequence[str],
    layers: Ints,
    colours: Sequence[Colour | None],
    user_strings: Mapping[str, Sequence[str]],
) -> Chunk:
    """Entries of the object table. A colour of None is the layer's, and an empty user string is left out."""
    looks = [
        NO_ISOCURVES if c is None else OWN_COLOUR + bytes([*c, 0]) + NO_ISOCURVES + SHOW_OWN_COLOUR for c in colours
    ]
    return chunk(
        RECORD,
        Chunk([HEADER.pack(RECORD_TYPE, BREP_TYPE)]),
        breps,
        chunk(ATTRIBUTES, b"\x20", ids, integers(layers), NAME, strings(names), looks, LAST),
        chunk(ATTRIBUTES_DATA, _user_strings(user_strings, len(names)), HEADER.pack(CLASS_END, 0)),
        Chunk([HEADER.pack(RECORD_END, 0)]),
    )


def write_model(file: BinaryIO, net: LNet, layers: Mapping[str, Colour], records: Iterable[Chunk]) -> None:
    """Writes a whole 3dm into a seekable file: these layers and records, and the outlines of the net's bare areas."""
    frame = _undated(_frame(net, layers))
    table, length = _find(frame, OBJECT_TABLE, SIGNATURE_LENGTH)
    start = table + HEADER.size
    file.write(frame[:start])
    for batch in records:
        pieces = stream(batch.fields)
        # Many small pieces are quicker joined than written one by one. A whole skin is too large to be copied.
        file.writelines([b"".join(pieces)] if np.max(batch.length) < WRITE_BUFFER else pieces)
    added = file.tell() - start
    # The last eight bytes of a 3dm are its length.
    file.write(frame[start:-8] + (len(frame) + added).to_bytes(8, "little"))
    file.seek(table)
    file.write(HEADER.pack(OBJECT_TABLE, length + added))


def _user_strings(texts: Mapping[str, Sequence[str]], count: int) -> Chunk:
    version = (1).to_bytes(8, "little")
    entries, counts = [], np.zeros(count, int)
    for key, values in texts.items():
        distinct = list(set(values))
        pairs = dict(zip(distinct, items(chunk(ANONYMOUS, version, strings([key])[0], strings(distinct)).fields)))
        pairs[""] = b""
        entries.append(list(map(pairs.__getitem__, values)))
        counts = counts + np.fromiter(map(bool, values), int)
    listed = chunk(ANONYMOUS, version, integers(counts), Chunk([*entries]))
    # Class, item, copy count, transformation, the application that owns the data, and the versions that wrote it.
    header = USER_STRINGS * 2 + struct.pack("<i16d", 1, *np.eye(4).ravel()) + OPENNURBS
    header += struct.pack("<?ii", False, 10 * VERSION, encoding()["opennurbs"])
    return chunk(USER_DATA, b"\x22", chunk(USER_DATA_HEADER, header), chunk(ANONYMOUS, listed))


def _find(archive: bytes, code: int, start: int) -> tuple[int, int]:
    """The place and the length of the first chunk with this code, among the one at `start` and those after it."""
    while (header := HEADER.unpack_from(archive, start))[0] != code:
        start += HEADER.size + (0 if header[0] & IS_VALUE else header[1])
    return start, header[1]


def _undated(archive: bytes) -> bytes:
    """The 3dm without the time and user that wrote it, so that the same panels always give the same bytes."""
    table, length = _find(archive, PROPERTIES_TABLE, SIGNATURE_LENGTH)
    history, size = _find(archive, REVISION_HISTORY, table + HEADER.size)
    header = HEADER.pack(PROPERTIES_TABLE, length - HEADER.size - size)
    return archive[:table] + header + archive[table + HEADER.size : history] + archive[history + HEADER.size + size :]


def _frame(net: LNet, layers: Mapping[str, Colour]) -> bytes:
    """The file without our objects."""
    model = api.File3dm()
    model.ApplicationName = "LNet"
    model.ApplicationDetails = f"LNet {__version__}"
    model.Settings.ModelUnitSystem = api.UnitSystem.__members__.get(net.units, api.UnitSystem.__members__["None"])
    model.Settings.ModelAbsoluteTolerance = min(1e-3, 10.0 ** math.floor(math.log10(1e-6 * net.size)))
    for name, colour in {**layers, **({BARE_LAYER: BARE_COLOUR} if net.bare else {})}.items():
        layer = api.Layer()
        layer.Name = name
        layer.Color = (*map(int, colour), 255)
        layer.Id = uuid.uuid5(uuid.NAMESPACE_OID, f"LNet layer {name}")
        model.Layers.Add(layer)
    for number, (line, id_) in enumerate(zip(net.bare, object_ids(net, BARE_LAYER, len(net.bare)))):
        if (curve := polyline_curve(line)) is not None:
            attributes = api.ObjectAttributes()
            attributes.Name = f"bare {number}"
            attributes.LayerIndex = len(layers)
            attributes.Id = uuid.UUID(bytes=id_.tobytes())
            model.Objects.AddCurve(curve, attributes)
    options = api.File3dmWriteOptions()
    options.Version = VERSION
    return base64.b64decode(model.Encode(options))


def polyline_curve(line: Floats) -> rhino3dm.PolylineCurve | None:
    """Through points (k, 3), or None if they all coincide. Rhino finds a repeated point invalid, so those go."""
    points = line[np.r_[True, np.diff(line, axis=0).any(axis=1)]]
    polyline = api.Polyline(len(points))
    for point in points.tolist():
        polyline.Add(*point)
    return polyline.ToPolylineCurve() if len(points) > 1 else None
