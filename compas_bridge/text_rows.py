"""%-templates filled for many rows at once, several times faster than Python does it row by row.

A block is a table of bytes with a row for each row of text. Zeros pad its fields, and vanish when it is joined.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from lnet_core.arrays import Bools, Floats, Ints

from .byte_rows import ByteRows, Cells, cells, side_by_side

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


def block(template: str, *columns: Any) -> ByteRows:
    """The template for each row of the columns. It may have %d and %X for counts, %.3f, and %s for ASCII or bytes."""
    pieces = _FIELD.split(template)
    parts: list[bytes | Cells] = [pieces[0].encode("ascii")]
    for field, column, text in zip(pieces[1::2], columns, pieces[2::2]):
        parts += [*_field(field, column), text.encode("ascii")]
    return side_by_side(len(columns[0]), parts)


def only_in(rows: Bools, template: str, *columns: Any) -> ByteRows:
    """A block that is empty but for the marked rows, which take the columns' values in order."""
    filled = block(template, *columns) if columns else side_by_side(rows.sum(), [template.encode("ascii")])
    table = np.zeros((len(rows), filled.shape[1]), np.uint8)
    cells(table)[rows] = cells(filled)
    return table


def shortest(numbers: Floats) -> ByteRows:
    """The numbers as `str` writes them, and nothing for NaN. It is quick for those with up to six decimals."""
    # Outside this range `str` uses an exponent, or six decimals exceed a float's digits.
    is_plain = ((np.abs(numbers) >= 1e-4) | (numbers == 0) & ~np.signbit(numbers)) & (np.abs(numbers) < 1e9)
    is_plain[is_plain] = np.round(numbers[is_plain], 6) == numbers[is_plain]
    table = only_in(is_plain, "%.6f", numbers[is_plain])
    is_trailing_zero = is_plain.copy()
    for digits in table.T[:-6:-1]:
        is_trailing_zero &= digits == ord("0")
        digits *= ~is_trailing_zero
    is_other = ~is_plain & ~np.isnan(numbers)
    return np.concatenate([table, only_in(is_other, "%s", list(map(str, numbers[is_other].tolist())))], axis=1)


def joined(*blocks: ByteRows) -> bytes:
    """The blocks side by side, row after row."""
    table = blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=1)
    return table[table != 0].tobytes()


def lines_of(text: bytes) -> Cells:
    """The lines of a text as a column for %s, several times faster than by splitting it."""
    letters = np.frombuffer(text + b"\n", np.uint8)
    is_end = letters == ord("\n")
    lengths = np.diff(np.flatnonzero(is_end), prepend=-1) - 1
    table = np.zeros((len(lengths), max(lengths.max(), 1)), np.uint8)
    table[np.arange(table.shape[1]) < lengths[:, None]] = letters[~is_end]
    return table.view(f"S{table.shape[1]}").ravel()


def _field(field: str, column: Any) -> Sequence[Cells | bytes]:
    if field == "%s":
        texts = np.ascontiguousarray(column, "S")
        return [texts.view(f"V{texts.itemsize}")]
    if field == "%X":
        shifts = 4 * np.arange(len(f"{column.max(initial=0):X}"))[::-1]
        return [_hexadecimal_digit(column >> shift) for shift in shifts]
    if field == "%d":
        return _digits(np.asarray(column, np.int64))
    return _decimal(column, int(field[2:-1]))


def _hexadecimal_digit(counts: Ints) -> Cells:
    """The last one, and none for 0."""
    return (_HEXADECIMAL.take(counts & 15) * (counts > 0)).view("V1")


def _decimal(numbers: Floats, decimals: int) -> Sequence[Cells | bytes]:
    """The whole part and the fraction are converted apart, since together they may overflow an integer."""
    sizes = np.abs(numbers)
    wholes = sizes.astype(np.int64)
    places = np.rint((sizes - wholes) * 10.0**decimals).astype(np.int64)
    carries = places == 10**decimals
    places[carries] = 0
    wholes += carries
    is_negative = (numbers < 0) & (wholes + places > 0)
    signs = [(is_negative * np.uint8(ord("-"))).view("V1")] if is_negative.any() else []
    return [*signs, *_digits(wholes), b".", *_digits(places, decimals)]


def _digits(counts: Ints, width: int | None = None) -> list[Cells]:
    """In groups of up to four, and filled with zeros to this width if there is one."""
    length = len(str(counts.max(initial=0))) if width is None else width
    groups: list[Cells] = []
    for remaining in range(length, 0, -4):
        higher: Any = counts // _GROUP if remaining > 4 else 0
        index = counts - higher * _GROUP
        if width is None:
            index += (higher == 0) * (2 * _GROUP if groups else _GROUP)
        digits = _GROUPS.take(index).view(np.uint8).reshape(-1, 4)
        groups.insert(0, cells(digits, max(4 - remaining, 0)))
        counts = higher
    return groups
