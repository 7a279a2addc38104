"""%-templates filled for many rows at once, several times faster than Python does it row by row.

A block is a table of bytes with a row for each row of text. Zeros pad its fields, and vanish when it is joined.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lnet_core.arrays import Bools, Floats, Ints

Block = NDArray[np.uint8]
Cells = NDArray[Any]
"""(rows,) some bytes for each row as one item, which numpy copies several times quicker than the single bytes."""

_FIELD = re.compile(r"(%(?:[dXs]|\.\d+f))")
_GROUP = 10_000
"""Digits are looked up four at a time."""


def _group_tables() -> Ints:
    """(3 × _GROUP,) the four bytes of each group: with leading zeros, without them, and with none even for 0."""
    numbers, powers = np.arange(_GROUP)[:, None], np.array([1000, 100, 10, 1])
    full = (numbers // powers % 10 + ord("0")).astype(np.uint8)
    tables = np.concatenate([full, full * (np.maximum(numbers, 1) >= powers), full * (numbers >= powers)])
    return tables.view(np.uint32).ravel()


_GROUPS = _group_tables()
_HEXADECIMAL = np.frombuffer(b"0123456789ABCDEF", np.uint8)


def block(template: str, *columns: Any) -> Block:
    """The template for each row of the columns. It may have %d and %X for counts, %.3f, and %s for ASCII or bytes."""
    pieces = _FIELD.split(template)
    row = bytearray(pieces[0], "ascii")
    fields = {}
    for field, column, text in zip(pieces[1::2], columns, pieces[2::2]):
        for part in _field(field, column):
            if isinstance(part, bytes):
                row += part
            else:
                fields[len(row)] = part
                row += bytes(part.itemsize)
        row += text.encode("ascii")
    table = np.empty((len(columns[0]), len(row)), np.uint8)
    table[:] = np.frombuffer(row, np.uint8)
    for start, part in fields.items():
        _cells(table, start, part.itemsize)[:] = part
    return table


def only_in(rows: Bools, template: str, *columns: Any) -> Block:
    """A block that is empty but for the marked rows, which take the columns' values in order."""
    filled = block(template, *columns)
    table = np.zeros((len(rows), filled.shape[1]), np.uint8)
    table[rows] = filled
    return table


def joined(*blocks: Block) -> bytes:
    """The blocks side by side, row after row."""
    table = blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=1)
    return table.tobytes().translate(None, b"\0")


def _cells(table: Block, start: int, width: int) -> Cells:
    """A view of these columns of a contiguous table."""
    layout: Any = {"names": ["cell"], "formats": [f"V{width}"], "offsets": [start], "itemsize": table.shape[1]}
    return table.reshape(-1).view(np.dtype(layout))["cell"]


def _field(field: str, column: Any) -> Sequence[Cells | bytes]:
    if field == "%s":
        texts = np.ascontiguousarray(column, "S")
        return [texts.view(f"V{texts.itemsize}")]
    if field == "%X":
        shifted = column[:, None] >> 4 * np.arange(len(f"{column.max(initial=0):X}"))[::-1]
        return [_cells(_HEXADECIMAL[shifted & 15] * (shifted > 0), 0, shifted.shape[1])]
    if field == "%d":
        return [_digits(np.asarray(column, np.int64))]
    return _decimal(column, int(field[2:-1]))


def _decimal(numbers: Floats, decimals: int) -> Sequence[Cells | bytes]:
    """The whole part and the fraction are converted apart, since together they may overflow an integer."""
    sizes = np.abs(numbers)
    wholes = sizes.astype(np.int64)
    places = np.rint((sizes - wholes) * 10.0**decimals).astype(np.int64)
    carries = places == 10**decimals
    places[carries] = 0
    wholes += carries
    signs = ((numbers < 0) & (wholes + places > 0)).astype(np.uint8) * np.uint8(ord("-"))
    return [signs.view("V1"), _digits(wholes), b".", _digits(places, decimals)]


def _digits(counts: Ints, width: int | None = None) -> Cells:
    """Filled with zeros to this width, if there is one."""
    length = len(str(counts.max(initial=0))) if width is None else width
    groups = np.empty((len(counts), -(-length // 4)), np.uint32)
    for place in range(groups.shape[1]):
        higher = counts // _GROUP
        index = counts - higher * _GROUP
        if width is None:
            index += (higher == 0) * (2 * _GROUP if place else _GROUP)
        groups[:, -1 - place] = _GROUPS.take(index)
        counts = higher
    return _cells(groups.view(np.uint8), 4 * groups.shape[1] - length, length)
