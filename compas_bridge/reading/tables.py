"""Numbers that people type or export from a spreadsheet: stock radii, B-spline coefficients and points."""

from __future__ import annotations

import csv
import math
import re
from typing import Any

import numpy as np

from lnet_core.arrays import Floats
from lnet_core.errors import InputError

from .text import PathLike, looks_like_json, parse_json, read_text, unwrapped

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_ROW_OF_NUMBERS = re.compile(r"""[\s"',;|]*([+\-−]?\.?\d|(nan|[+-]?inf|#n/a|#div/0|#value|#ref)\b)""", re.IGNORECASE)


def read_radii(path: PathLike) -> list[float]:
    """A supplier's radii: one row or one column of positive numbers."""
    rows = read_rows(path)
    if len(rows) > 1 and max(map(len, rows)) > 1:
        raise InputError(
            f"{path} has several rows and columns, or decimal commas. "
            "Keep only the radii, one to a line, and write them with a decimal point."
        )
    radii = [value for row in rows for value in row]
    if min(radii) <= 0:
        raise InputError(f"{path} lists the radius {min(radii):g}. Keep only radii above 0.")
    return radii


def read_grid(path: PathLike, columns: int | None = None) -> Floats:
    """(rows, columns) a table whose rows are equally long."""
    rows = read_rows(path)
    width = columns or len(rows[0])
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"Row {number} of the numbers in {path} has {len(row)} values. Give each row {width}.")
    return np.array(rows)


def read_rows(path: PathLike) -> list[list[float]]:
    """The rows of a JSON list or of a text table. Titles and headings above the numbers are passed over."""
    text = read_text(path)
    rows = _json_rows(unwrapped(parse_json(text, path)), path) if looks_like_json(text) else _text_rows(text, path)
    if not rows:
        raise InputError(f"{path} holds no numbers. Write them one row to a line, and save it as CSV or plain text.")
    return rows


def _json_rows(document: Any, path: PathLike) -> list[list[float]]:
    if isinstance(document, dict) and len(document) == 1:
        (document,) = document.values()
    rows = [row if isinstance(row, list) else [row] for row in document] if isinstance(document, list) else [[None]]
    for value in (value for row in rows for value in row):
        if isinstance(value, bool) or not isinstance(value, (int, float)) or not math.isfinite(value):
            raise InputError(f"{path} must hold one list of finite numbers, or of rows of them, without quotes.")
    return [[float(value) for value in row] for row in rows if row]


def _text_rows(text: str, path: PathLike) -> list[list[float]]:
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t\xa0,;|\"'")]
    lines = [(n, line) for n, line in lines if _ROW_OF_NUMBERS.match(line) or not line.lstrip().startswith("#")]
    first = next((k for k, (_, line) in enumerate(lines) if _ROW_OF_NUMBERS.match(line)), len(lines))
    headings = "\n".join(line for _, line in lines[:first])
    lines = [(n, line.partition(" #")[0].strip().replace("−", "-")) for n, line in lines[first:]]
    body = "\n".join(line for _, line in lines)
    separator = next((mark for mark in ";\t|" if mark in body or f"sep={mark}" in headings), None)
    if separator is None and "," in body:
        separator = ","
    return [_row(line, separator, f"{path}, line {n}") for n, line in lines]


def _row(line: str, separator: str | None, place: str) -> list[float]:
    if separator == "," and _DECIMAL_COMMA.fullmatch(line):
        raise InputError(
            f"{place}: {line!r} may be one number or two. Write a decimal point, or a space after the comma."
        )
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if separator else line.split()
    except csv.Error:
        raise InputError(f"{place} is not a row of numbers. Save the file as CSV or plain text.") from None
    cells = [cell.strip(" \t\xa0\"'") for cell in cells]
    filled = [k for k, cell in enumerate(cells) if cell]
    if separator is None and re.fullmatch(r"\d{1,3}(\s\d{3}(\.\d+)?)+", line):
        raise InputError(f"{place}: {line!r} may be one number or several. Remove the space, or write a semicolon.")
    return [_number(cell, place) for cell in cells[min(filled, default=0) : max(filled, default=0) + 1]]


def _number(cell: str, place: str) -> float:
    if _GROUPED.fullmatch(cell):
        raise InputError(f"{place}: the comma in {cell!r} may mark decimals or thousands. Use a decimal point only.")
    plain = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell
    if not _NUMBER.fullmatch(plain) or not math.isfinite(float(plain)):
        raise InputError(f"{place}: {cell[:40]!r} is not a finite number. Write plain numbers such as 1250.5.")
    return float(plain)
