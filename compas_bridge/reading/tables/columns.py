"""Which rows and columns of a table hold its numbers, and in which units."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from lnet_core.errors import InputError
from lnet_core.units import unit_named

from .cells import Row, is_number, looks_numeric, quantity, unit_in

_TOTAL = re.compile(r"((sub|grand)[ -]?)?(totals?|totale|totaal|sum|summe|gesamt|average|mean|count)\b", re.IGNORECASE)
_SPOILT_NUMBER = re.compile(r"((^|[^\w.])\d[\d.]*|\d{3}|\d\.\d+)\s*(mm|cm|m|in|ft)?$")
"""The end of "about 800" or "Ø6500", but not of a heading such as "v1"."""
_LABELS = re.compile(r"id|no\.?|nr\.?|#|index|name|label|units?|notes?|remarks?|comments?", re.IGNORECASE)
"""The headings of columns that hold no values."""


@dataclass(frozen=True)
class Table:
    titles: list[Row]
    heading: Row
    """It has no cells if there is none."""
    units: Row
    """The row of units under the heading, likewise."""
    body: list[Row]

    @classmethod
    def of(cls, rows: list[Row], wanted: Mapping[str, str]) -> Table:
        """wanted: for each column's name, the pattern of a word in its heading."""
        nothing = Row("", [])
        rows = [row for row in rows if not _is_total(row)]
        first = _first_of_body(rows, wanted)
        titles, body = rows[:first], rows[first:]
        has_units = bool(titles) and _is_units(titles[-1]) and not _has_wanted(titles[-1], wanted)
        units = titles.pop() if has_units else nothing
        heading = titles.pop() if titles and _is_heading(titles[-1], body) else nothing
        body = [row for row in body if row.cells != heading.cells]
        return cls(titles, heading, units, body[:-1] if _ends_with_sums(body) else body)

    def columns(self, wanted: Mapping[str, str]) -> list[int]:
        """Those with the wanted headings; or, if none has, all that hold values."""
        found = {name: _headed(self.heading, pattern) for name, pattern in wanted.items()}
        if not any(found.values()):
            filled = [k for row in self.body for k, cell in enumerate(row.cells) if cell]
            columns = range(min(filled, default=0), max(filled, default=0) + 1)
            return [k for k in columns if not _LABELS.fullmatch(self.heading.cell(k))]
        for name, columns_found in found.items():
            if len(columns_found) != 1:
                problem = "several columns are" if columns_found else "no column is"
                raise InputError(
                    f'{self.heading.place}: {problem} headed "{name}". Give the table one column each for '
                    f"{', '.join(wanted)}."
                )
        return [columns_found[0] for columns_found in found.values()]

    def unit_of(self, column: int) -> str | None:
        """The unit that is written nearest above the column, if any is."""
        shared = [cell for row in (self.units, self.heading) if len(row.filled) == 1 for cell in row.filled]
        titles = [cell for row in reversed(self.titles) for cell in row.filled]
        texts = [self.units.cell(column), self.heading.cell(column), *shared, *titles]
        return next(filter(None, map(unit_in, texts)), None)

    def unit_beside(self, row: Row) -> str | None:
        """The unit in the row's cell under the heading "unit", if there is one."""
        cells = [row.cell(k) for k in _headed(self.heading, "units?$") if row.cell(k)]
        if cells and unit_named(cells[0]) is None:
            raise InputError(f"{row.place}: the unit {cells[0]!r} is unknown. Write such as mm, m or in.")
        return unit_named(cells[0]) if cells else None


def _first_of_body(rows: list[Row], wanted: Mapping[str, str]) -> int:
    """The first row with a number, but for titles above a heading that has a wanted name."""
    plain = next((k for k, row in enumerate(rows) if row.filled and all(map(is_number, row.filled))), len(rows))
    is_numeric = [any(map(looks_numeric, row.cells)) for row in rows]
    named = (k for k in range(plain) if not is_numeric[k] and _has_wanted(rows[k], wanted))
    start = next(named, 0)
    first = next((k for k in range(start, len(rows)) if is_numeric[k]), len(rows))
    headings = [k for k in range(first) if len(rows[k].filled) > 1 and _has_wanted(rows[k], wanted)]
    if headings:
        # Below a heading and its units, a row without a number is one whose number is missing.
        below = headings[-1] + 1
        return below + (below < first and _is_units(rows[below]))
    # A spoilt first value must not pass for a heading.
    is_spoilt = 0 < first < len(rows) and any(map(_SPOILT_NUMBER.search, rows[first - 1].cells))
    return first - is_spoilt


def _has_wanted(row: Row, wanted: Mapping[str, str]) -> bool:
    return any(_headed(row, pattern) for pattern in wanted.values())


def _headed(heading: Row, pattern: str) -> list[int]:
    """The columns whose heading is the word, with or without a unit; or else begins with it; or else has it."""
    # Unlike \b, these bounds part words at an underscore.
    word = re.compile(rf"(?<![^\W_])({pattern})(?![^\W_])", re.IGNORECASE)
    rests = {k: cell[found.end() :] for k, cell in enumerate(heading.cells) if (found := word.match(cell))}
    exact = [k for k, rest in rests.items() if not rest or unit_named(rest.strip(" _/()[]"))]
    return exact or list(rests) or [k for k, cell in enumerate(heading.cells) if word.search(cell)]


def _is_heading(row: Row, body: list[Row]) -> bool:
    """Rather than a title, which is one cell that has several words or stands above a single row of numbers."""
    has_others = any(is_number(cell) for each in body for cell in each.cells[1:])
    is_alone = row.filled == row.cells[:1]
    is_name = re.fullmatch(r"\S+(\s*[(\[].*[)\]])?", row.cell(0)) is not None
    return not (is_alone and has_others) or (is_name and len(body) > 1)


def _is_units(row: Row) -> bool:
    """Whether a cell is nothing but a unit, or all are dashes."""
    words = [cell.strip("()[] -–") for cell in row.cells]
    return any(map(unit_named, words)) or not any(words)


def _is_total(row: Row) -> bool:
    """A label such as "Total" begins the row or fills a cell, and a number goes with it."""
    is_labelled = any(map(_TOTAL.match, row.filled[:1])) or any(
        cell.lower() in ("total", "total:") for cell in row.cells
    )
    return is_labelled and any(re.search(r"\d", cell) for cell in row.cells)


def _ends_with_sums(body: list[Row]) -> bool:
    """Whether the last row lacks the label that the others have, and adds them up."""
    *items, last = body or [Row("", [])]
    if len(items) < 2 or last.cell(0) or not all(row.cell(0) for row in items):
        return False
    columns = [[row.cell(k) for row in body] for k, cell in enumerate(last.cells) if cell]
    if not all(is_number(cell) for cells in columns for cell in cells):
        return False
    numbers = [[quantity(cell, "")[0] for cell in cells] for cells in columns]
    return all(math.isclose(sum(column[:-1]), column[-1]) for column in numbers)
