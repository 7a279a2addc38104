"""The nested chunks of an openNURBS archive, assembled for many items at once.

A field holds some bytes for each item: `bytes` that all share, a (items, width) array of bytes, or a list of them.
"""

from __future__ import annotations

import codecs
import math
import struct
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, groupby, repeat, takewhile
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from lnet_core.arrays import Ints

from ..byte_rows import ByteRows, cells, side_by_side

Field = Union[bytes, ByteRows, list[bytes]]
Entries = NDArray[np.object_]
"""(items,) the bytes of each item, to be picked by indices."""

ANONYMOUS = 0x40008000
HAS_CHECKSUM, IS_VALUE = 0x8000, 0x80000000
CLASS, CLASS_ID, CLASS_DATA, CLASS_END = 0x27FFA, 0x2FFFB, 0x2FFFC, 0x80027FFF
HEADER = struct.Struct("<Iq")
"""A chunk's code, and its length or, where the code has IS_VALUE, its whole value."""


class Chunk:
    """Fields that stay out of the checksum of the chunk around them."""

    def __init__(self, fields: list[Field], length: Any = None) -> None:
        self.fields = fields
        self.length = sum(map(_length, fields)) if length is None else length
        """In bytes: one number for all items, or (items,)."""


def integers(*columns: Any) -> ByteRows:
    """32-bit integers side by side, from numbers, arrays (items,) and arrays (items, ...)."""
    return _packed(columns, "<i4")


def doubles(*columns: Any) -> ByteRows:
    return _packed(columns, "<f8")


def strings(texts: Iterable[str]) -> list[bytes]:
    """Each text as a count of UTF-16 units and those units, with a closing zero."""
    texts = list(texts)
    encode = codecs.getencoder("utf-16-le")
    counted = {}
    for text in set(texts):
        units = encode(f"{text}\0", "replace")[0]
        counted[text] = (len(units) // 2).to_bytes(4, "little") + units
    return list(map(counted.__getitem__, texts))


def guid(text: str) -> bytes:
    return uuid.UUID(text).bytes_le


def chunk(code: int, *parts: Field | Chunk, checked: Sequence[Field] | None = None) -> Chunk:
    """A chunk around these parts. Its checksum covers `checked`, by default the parts that aren't chunks."""
    fields = [field for part in parts for field in (part.fields if isinstance(part, Chunk) else [part])]
    length = sum(map(_length, parts))
    if code & HAS_CHECKSUM:
        fields.append(_checksums([p for p in parts if not isinstance(p, Chunk)] if checked is None else checked))
        length += 4
    if isinstance(length, int):
        return Chunk([HEADER.pack(code, length), *fields], HEADER.size + length)
    return Chunk([code.to_bytes(4, "little"), _packed([length], "<i8"), *fields], HEADER.size + length)


def instance(class_id: bytes, *parts: Field | Chunk) -> Chunk:
    """An object of an openNURBS class, whose data these parts are."""
    return chunk(CLASS, chunk(CLASS_ID, class_id), chunk(CLASS_DATA, *parts), HEADER.pack(CLASS_END, 0))


def items(fields: Sequence[Field]) -> list[bytes]:
    """The bytes of each item."""
    columns = _columns(fields)
    return list(columns[0] if len(columns) == 1 else map(b"".join, zip(*columns)))


def entries_of(fields: Sequence[Field]) -> Entries:
    return np.array(items(fields), object)


def stream(fields: Sequence[Field]) -> Iterator[bytes]:
    """The bytes of all items in pieces, so that a large one is never copied."""
    return chain.from_iterable(zip(*_columns(fields)))


def runs(pieces: list[bytes], counts: Ints) -> list[bytes]:
    """The first counts[0] pieces joined, then the next counts[1], and so on."""
    ends = np.cumsum(counts).tolist()
    return [b"".join(pieces[start:end]) for start, end in zip([0, *ends], ends)]


def slices(data: ByteRows, sizes: Ints) -> list[bytes]:
    """Bytes cut into pieces of these sizes."""
    whole, ends = data.tobytes(), np.cumsum(sizes).tolist()
    return [whole[start:end] for start, end in zip([0, *ends], ends)]


def _packed(columns: Sequence[Any], dtype: str) -> ByteRows:
    arrays = [np.asarray(column) for column in columns]
    count = next(len(array) for array in arrays if array.ndim)
    widths = [math.prod(array.shape[1:]) for array in arrays]
    table = np.empty((count, sum(widths)), dtype)
    for array, end, width in zip(arrays, accumulate(widths), widths):
        table[:, end - width : end] = array.reshape(count, width) if array.ndim else array
    return table.view(np.uint8)


def _length(part: Field | Chunk) -> Any:
    if isinstance(part, Chunk):
        return part.length
    if isinstance(part, list):
        return np.fromiter(map(len, part), np.int64, len(part))
    return len(part) if isinstance(part, bytes) else part.shape[1]


def _columns(fields: Sequence[Field]) -> list[Iterable[bytes]]:
    """The fields as sequences of bytes, neighbours of fixed width merged into one."""
    count = next((len(field) for field in fields if not isinstance(field, bytes)), 1)
    columns: list[Iterable[bytes]] = []
    run: Any
    for is_list, run in groupby(fields, lambda field: isinstance(field, list)):
        run = list(run)
        if is_list:
            columns += run
        elif all(isinstance(field, bytes) for field in run):
            columns.append(repeat(b"".join(run), count))
        else:
            table = side_by_side(count, [field if isinstance(field, bytes) else cells(field) for field in run])
            columns.append(cells(table).tolist())
    return columns


def _checksums(fields: Sequence[Field]) -> Field:
    # What all items begin with is summed once.
    shared: list[Any] = list(takewhile(lambda field: isinstance(field, bytes), fields))
    start = zlib.crc32(b"".join(shared))
    if len(shared) == len(fields):
        return start.to_bytes(4, "little")
    sums: Iterable[int] = repeat(start)
    for column in _columns(fields[len(shared) :]):
        sums = map(zlib.crc32, column, sums)
    return _packed([np.fromiter(sums, np.uint32)], "<u4")
