"""Tables of bytes whose rows all have one layout, filled column by column."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

ByteRows = NDArray[np.uint8]
"""(rows, width)"""
Cells = NDArray[Any]
"""(rows,) some bytes for each row as one item, which numpy copies several times quicker than the single bytes."""


def side_by_side(count: int, parts: Iterable[bytes | Cells]) -> ByteRows:
    """So many rows, each with the bytes that all share and with its own cells."""
    shared = bytearray()
    columns = {}
    for part in parts:
        if isinstance(part, bytes):
            shared += part
        else:
            columns[len(shared)] = part
            shared += bytes(part.itemsize)
    table = np.empty((count, len(shared)), np.uint8)
    table[:] = np.frombuffer(shared, np.uint8)
    for start, column in columns.items():
        cells(table, start, column.itemsize)[:] = column
    return table


def cells(table: ByteRows, start: int = 0, width: int | None = None) -> Cells:
    """A view of so many columns of a contiguous table, by default all."""
    count, stride = table.shape
    item = f"V{stride - start if width is None else width}"
    return np.ndarray(count, item, table.data, start, (stride,)) if count else np.empty(0, item)
