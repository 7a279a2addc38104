"""From the text of a table to its rows of cells."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterator
from typing import Any

from lnet_core.errors import InputError
from lnet_core.units import unit_named

from ..text import PathLike, looks_like_json, parse_json, unwrapped
from .cells import DECIMAL_COMMA, Row, is_number, looks_numeric

_SEPARATORS = ";\t|,"
"""Where two of them find equally many numbers, the earlier wins: "1,5;2,5" has decimal commas."""
_SAMPLED_LINES = 200
"""So many lines tell the separator as well as a million would."""
_BLANKS = " \t\xa0"
_PLAIN_SIGNS = {ord("−"): "-", **{0xFEE0 + code: chr(code) for code in range(ord("!"), ord("~") + 1)}}
"""The true minus sign, and the full-width forms that East Asian keyboards type."""
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t|])"(?:[^"]|""){0,2000}"(?![^\n,;\t|])')
"""A spreadsheet quotes a note that has several lines."""
_BREAK_IN_CELL = "\u2028"
_GROUPED_BY_SPACE = re.compile(r"\d{1,3}(\s\d{3})+(\.\d+)?(\s*[a-z]+)?")
_BRANCH = re.compile(r"\{\d+(;\d+)*\}")
"""The heading of a list in a Grasshopper panel."""
_POINT = re.compile(r"""["']?[{(]\s*([-+.\d][^{}()]*)[})]["']?[\s,;]*""")
_ITEM_NUMBER = re.compile(r"^\s*\d+\.\s+(?=\S)")


def rows_of(text: str, path: PathLike) -> list[Row]:
    """Titles, headings and numbers alike, without blank lines and comments."""
    text = text.translate(_PLAIN_SIGNS)
    if looks_like_json(text) and not re.match(r"\s*(\{\s*[-+.\d]|\[[^\W\d]+\])", text):
        return _json_rows(unwrapped(parse_json(text, path)), path)
    lines = [
        (f"{path}, line {number}", line.partition(" #")[0].rstrip())
        for number, line in _numbered_lines(text)
        if line.strip(_BLANKS + "\"',;|`") and (not line.lstrip().startswith("#") or looks_numeric(line))
    ]
    lines = _without_panel_marks(lines)
    separator = _separator([line for _, line in lines[:_SAMPLED_LINES]])
    rows = [Row(place, _split(line, separator)) for place, line in lines if not line.startswith("sep=")]
    if not _has_two_headed_columns(rows):
        for place, line in lines:
            _refuse_ambiguous(line.strip(), separator, place)
    return rows


def _numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """A row whose quoted cell has line breaks counts as one line, under the number of its first."""
    number = 1
    for line in _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", _BREAK_IN_CELL), text).split("\n"):
        yield number, line.replace(_BREAK_IN_CELL, " ")
        number += 1 + line.count(_BREAK_IN_CELL)


def _without_panel_marks(lines: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Grasshopper writes a point as {1, 2, 3}, and a panel heads each list with {0;0} and numbers its items."""
    has_branches = any(_BRANCH.fullmatch(line.strip()) for _, line in lines)
    plain = []
    for place, line in lines:
        item = _ITEM_NUMBER.sub("", line).strip()
        if _BRANCH.fullmatch(item):
            continue
        if _POINT.sub("", item):
            plain.append((place, item if has_branches else line))
        else:
            plain += [(place, point) for point in _POINT.findall(item)]
    return plain


def _separator(lines: list[str]) -> str | None:
    """The mark that parts the most numbers, so that one within a note or a title does not count. None for spaces."""
    if lines and (declared := re.match(r"sep=(.)", lines[0])):
        return declared[1]
    counts = {}
    for mark in _SEPARATORS:
        rows = [_split(line, mark) for line in lines]
        if any(len(cells) > 1 and any(map(looks_numeric, cells)) for cells in rows):
            counts[mark] = sum(is_number(cell) for cells in rows for cell in cells)
    return max(counts, key=counts.__getitem__, default=None)


def _has_two_headed_columns(rows: list[Row]) -> bool:
    """Then a line such as 1,20 has two numbers, and no decimal comma."""
    first = next((k for k, row in enumerate(rows) if any(map(looks_numeric, row.cells))), 0)
    return 0 < first < len(rows) - 1 and all(len(row.cells) == 2 and row.cells[1] for row in rows[first - 1 :])


def _refuse_ambiguous(line: str, separator: str | None, place: str) -> None:
    if separator == "," and DECIMAL_COMMA.fullmatch(re.sub(r"\s*[a-z]+$", "", line)):
        raise InputError(
            f"{place}: {line!r} may be one number or two. Write a decimal point, or a space after the comma."
        )
    if separator is None and _GROUPED_BY_SPACE.fullmatch(line):
        raise InputError(f"{place}: {line!r} may be one number or several. Remove the space, or write a semicolon.")


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [_unquoted(cell) for cell in _words(line)]
    try:
        return [_unquoted(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _words(line: str) -> list[str]:
    """The cells between spaces. A unit belongs to the number or heading before it."""
    words = line.split()
    # The words of a title are not cells, lest its year be taken for a row of numbers.
    if not looks_numeric(words[0]) and re.search(r"\d", line) and not all(re.search(r"\d", word) for word in words):
        return [line]
    if all(unit_named(word.strip("()[]")) for word in words):
        return words
    cells = words[:1]
    for word in words[1:]:
        if unit_named(_unquoted(word).strip("()[]")):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _unquoted(cell: str) -> str:
    """A quote that only ends a number means inches or feet, and stays."""
    cell = cell.strip(_BLANKS)
    return cell.strip(_BLANKS + "\"'") if cell.startswith(("'", '"')) else cell


def _json_rows(document: Any, path: PathLike) -> list[Row]:
    """A list of numbers, of rows or of records, alone or as the one list of an object that may name its units."""
    titles = []
    if isinstance(document, dict):
        for key in (key for key in document if key.lower() in ("unit", "units")):
            if unit_named(str(document[key])) is None:
                raise InputError(f'{path} has the unknown units {document[key]!r}. Write such as "mm", "m" or "in".')
            titles.append(Row(str(path), [f"({document[key]})"]))
        lists = [value for value in document.values() if isinstance(value, list)]
        document = lists[0] if len(lists) == 1 else None
    if not isinstance(document, list):
        raise InputError(f"{path} must hold one list of finite numbers, or of rows of them.")
    has_records = bool(document) and all(isinstance(item, dict) for item in document)
    if has_records:
        headings = list(document[0])
        titles.append(Row(str(path), headings))
        document = [[record.get(heading) for heading in headings] for record in document]
    rows = []
    for number, item in enumerate(document, 1):
        values = item if isinstance(item, list) else [item]
        row = Row(f"{path}, item {number}", [x if isinstance(x, str) else json.dumps(x) for x in values])
        if not has_records and not all(map(is_number, row.cells)):
            raise InputError(f"{row.place}: the list must hold only finite numbers, or rows of them.")
        rows.append(row)
    return titles + [row for row in rows if row.cells]
