"""What one cell of a table holds."""

from __future__ import annotations

import re
from typing import NamedTuple

from lnet_core.errors import InputError
from lnet_core.lengths import amount_and_unit
from lnet_core.units import unit_named

DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+([eE][+-]?[0-9]+)?")
_GROUPED_BY_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}(?!\d)")
_IN_PLACE_OF_A_NUMBER = r"(nan|[+-]?inf|#?n/?a|#div/0|#value|#ref|#num|null)\b"
_STARTS_WITH_NUMBER = re.compile(rf"""["']?([+-]?\.?\d|{_IN_PLACE_OF_A_NUMBER})""", re.IGNORECASE)


class Row(NamedTuple):
    place: str
    """The file and the line, for a message."""
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def looks_numeric(cell: str) -> bool:
    """Whether it is meant as a number, be it a spoilt one."""
    return _STARTS_WITH_NUMBER.match(cell) is not None


def is_number(cell: str) -> bool:
    try:
        quantity(cell, "")
    except InputError:
        return False
    return True


def quantity(cell: str, place: str) -> tuple[float, str | None]:
    """The number, and Rhino's name of its unit if it has one."""
    if not cell:
        raise InputError(f"{place}: a number is missing. Fill every cell of the table.")
    if _GROUPED_BY_COMMA.match(cell):
        raise InputError(f"{place}: the comma in {cell!r} may mark decimals or thousands. Use a decimal point only.")
    try:
        amount, unit = amount_and_unit(cell.replace(",", ".", 1) if DECIMAL_COMMA.match(cell) else cell)
        # Only inches come in fractions. Without them, 3/4 may be a date that a spreadsheet has made of 3.4.
        if unit is not None or "/" not in cell:
            return amount, unit
    except InputError:
        pass
    raise InputError(
        f"{place}: {cell[:40]!r} is not a finite number. Write plain ones such as 1250.5, and a # before remarks."
    )


def unit_in(text: str) -> str | None:
    """The unit that a heading or a title names, as in "x_mm", "Radius (m)", "[in]" or "All lengths in mm"."""
    found = re.findall(r"[(\[]\s*(?:in )?([^()\[\]]+?)\s*[)\]]|\bin (\w+)|(?<![^\W_])([^\W\d_]+)\.?$", text, re.I)
    return next(filter(None, (unit_named("".join(words)) for words in found)), None)
