"""Numbers that people type or export from a spreadsheet: stock radii, B-spline coefficients and points."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from lnet_core.arrays import Floats
from lnet_core.errors import InputError

from . import limits
from .text import PathLike, decode, looks_like_json, parse_json, read_bytes, unwrapped

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?", re.ASCII)
_GROUPED_BY_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_GROUPED_BY_SPACE = re.compile(r"\d{1,3}(\s\d{3})+(\.\d+)?")
_IN_PLACE_OF_A_NUMBER = r"(nan|[+-]?inf|#?n/?a|#div/0|#value|#ref|#num|null)\b"
_STARTS_WITH_NUMBER = re.compile(rf"""["']?([+-]?\.?\d|{_IN_PLACE_OF_A_NUMBER})""", re.IGNORECASE)
_ENDS_WITH_NUMBER = re.compile(r"(^|[^\w.])\d[\d.]*$")
_BLANKS = " \t\xa0\"'"

Row = tuple[str, list[str]]
"""Where a line stands, and its cells."""


def read_radii(path: PathLike) -> list[float]:
    """A supplier's radii: one row, one column, or the column that is headed "radius"."""
    rows = read_rows(path, ["radi(us|i)|r"])
    if len(rows) > 1 and max(map(len, rows)) > 1:
        raise InputError(
            f'{path} has several rows and columns. Head the right column "radius", or keep only the radii, '
            "one to a line and with a decimal point."
        )
    radii = [value for row in rows for value in row]
    if min(radii) <= 0:
        raise InputError(f"{path} lists the radius {min(radii):g}. Keep only radii above 0.")
    return radii


def read_grid(path: PathLike, headings: Sequence[str] = ()) -> Floats:
    """(rows, columns) a table whose rows are equally long: as long as headings, if there are any."""
    rows = read_rows(path, headings)
    width = len(headings or rows[0])
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"Row {number} of the numbers in {path} has {len(row)} values. Give each row {width}.")
    return np.array(rows)


def read_rows(path: PathLike, headings: Sequence[str] = ()) -> list[list[float]]:
    """The rows of a JSON list or of a text table, whose titles and comments are passed over.

    headings: patterns for the columns to take, if the table has a heading that begins with each.
    """
    text = decode(read_bytes(path, limits.MAX_TABLE_BYTES))
    if looks_like_json(text):
        rows = _json_rows(unwrapped(parse_json(text, path)), path)
    else:
        rows = _text_rows(text, path, headings)
    if not rows:
        raise InputError(f"{path} holds no numbers. Write them one row to a line, and save it as CSV or plain text.")
    return rows


def _json_rows(document: Any, path: PathLike) -> list[list[float]]:
    if isinstance(document, dict) and len(document) == 1:
        (document,) = document.values()
    rows: Any = [r if isinstance(r, list) else [r] for r in document] if isinstance(document, list) else [[None]]
    for value in (value for row in rows for value in row):
        if isinstance(value, bool) or not isinstance(value, (int, float)) or not math.isfinite(value):
            raise InputError(f"{path} must hold one list of finite numbers, or of rows of them, without quotes.")
    return [[float(value) for value in row] for row in rows if row]


def _text_rows(text: str, path: PathLike, headings: Sequence[str]) -> list[list[float]]:
    rows = _cells(text, path)
    first = next((k for k, (_, cells) in enumerate(rows) if any(map(_STARTS_WITH_NUMBER.match, cells))), len(rows))
    above = rows[first - 1][1] if first else []
    # Such as "about 800": a spoilt first value must not pass for a heading.
    if any(map(_ENDS_WITH_NUMBER.search, above)) and first < len(rows):
        first, above = first - 1, []
    body = rows[first:]
    named = [[k for k, cell in enumerate(above) if re.match(rf"({h})\b", cell, re.IGNORECASE)] for h in headings]
    if named and all(len(found) == 1 for found in named):
        columns = [found[0] for found in named]
    else:
        filled = [k for _, cells in body for k, cell in enumerate(cells) if cell]
        columns = list(range(min(filled, default=0), max(filled, default=0) + 1))
    return [[_number(cells[k] if k < len(cells) else "", place) for k in columns] for place, cells in body]


def _cells(text: str, path: PathLike) -> list[Row]:
    lines = {
        f"{path}, line {number}": line.partition(" #")[0].rstrip().replace("−", "-")
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip(_BLANKS + ",;|") and (not line.lstrip().startswith("#") or _STARTS_WITH_NUMBER.match(line))
    }
    numeric = "\n".join(line for line in lines.values() if re.search(r"(^|[,;|\t])[ \"']*[+-]?\.?\d|^sep=", line))
    separator = next((mark for mark in ";\t|," if mark in numeric), None)
    return [(place, _split(line, separator, place)) for place, line in lines.items()]


def _split(line: str, separator: str | None, place: str) -> list[str]:
    if separator == "," and _DECIMAL_COMMA.fullmatch(line.strip()):
        raise InputError(
            f"{place}: {line!r} may be one number or two. Write a decimal point, or a space after the comma."
        )
    if separator is None and _GROUPED_BY_SPACE.fullmatch(line.strip()):
        raise InputError(f"{place}: {line!r} may be one number or several. Remove the space, or write a semicolon.")
    if separator is None:
        # The words of a title are not cells, lest its year be taken for a row of numbers.
        is_title = not _STARTS_WITH_NUMBER.match(line.strip()) and re.search(r"\d", line)
        return [cell.strip(_BLANKS) for cell in ([line] if is_title else line.split())]
    try:
        return [cell.strip(_BLANKS) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        raise InputError(f"{place} is not a row of numbers. Save the file as CSV or plain text.") from None


def _number(cell: str, place: str) -> float:
    if not cell:
        raise InputError(f"{place}: a number is missing. Fill every cell of the table.")
    if _GROUPED_BY_COMMA.fullmatch(cell):
        raise InputError(f"{place}: the comma in {cell!r} may mark decimals or thousands. Use a decimal point only.")
    plain = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise InputError(
            f"{place}: {cell[:40]!r} is not a finite number. Write plain ones such as 1250.5, and a # before remarks."
        )
    return float(plain)
