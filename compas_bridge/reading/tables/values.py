"""The numbers of a table, in the model's units."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.units import converted

from .. import limits
from ..text import PathLike, decode, read_bytes
from .cells import Row, quantity
from .columns import Table
from .splitting import rows_of

_RADIUS_MARK = re.compile(r"^R\s*=?\s*(?=\.?\d)", re.IGNORECASE)
"""As in R6500, which is how a drawing gives a radius."""
_DIAMETER = re.compile(r"diam|dia\b|durchm|[ø⌀]", re.IGNORECASE)


def read_radii(path: PathLike, units: str) -> list[float]:
    """A supplier's radii: one row, one column, or the column that is headed "radius"."""
    wanted = {"radius": "radi(us|i)|r"}
    rows = [Row(place, [_RADIUS_MARK.sub("", cell) for cell in cells]) for place, cells in _cells(path)]
    table = Table.of(rows, wanted)
    if any(_DIAMETER.match(table.heading.cell(column)) for column in table.columns(wanted)):
        raise InputError(f'{table.heading.place}: these are diameters. Halve them, and head the column "radius".')
    numbers = _numbers(table, wanted, units, path)
    if len(numbers) > 1 and len(numbers[0]) > 1:
        raise InputError(
            f'{path} has several rows and columns. Head the right column "radius", or keep only the radii, '
            "one to a line and with a decimal point."
        )
    radii = [value for row in numbers for value in row]
    if min(radii) <= 0:
        raise InputError(f"{path} lists the radius {min(radii):g}. Keep only radii above 0.")
    return radii


def read_coordinates(path: PathLike, units: str) -> Floats:
    """(n, 3) the columns that are headed x, y and z, or the only three."""
    points = np.array(read_rows(path, {axis: axis for axis in "xyz"}, units))
    if points.shape[1] != 3:
        raise InputError(f"{path} has {points.shape[1]} columns of numbers. Give it three, or head them x, y and z.")
    return points


def read_grid(path: PathLike, units: str | None = None) -> Floats:
    """(rows, columns) all numbers. units: those of the model, if the numbers are lengths."""
    return np.array(read_rows(path, {}, units))


def read_rows(path: PathLike, wanted: Mapping[str, str] | None = None, units: str | None = None) -> list[list[float]]:
    """Equally long rows of a JSON list or of a text table, whose titles, comments and totals are passed over.

    wanted: for each column to take, its name and the pattern of a word in its heading.
    """
    return _numbers(Table.of(_cells(path), wanted or {}), wanted or {}, units, path)


def _cells(path: PathLike) -> list[Row]:
    return rows_of(decode(read_bytes(path, limits.MAX_TABLE_BYTES)), path)


def _numbers(table: Table, wanted: Mapping[str, str], units: str | None, path: PathLike) -> list[list[float]]:
    columns = table.columns(wanted) if table.body else []
    if not columns:
        raise InputError(f"{path} holds no numbers. Write them one row to a line, and save it as CSV or plain text.")
    column_units = {column: table.unit_of(column) for column in columns}

    def number(row: Row, column: int) -> float:
        amount, unit = quantity(row.cell(column), row.place)
        if units is None:
            if unit is not None:
                raise InputError(f"{row.place}: {row.cell(column)!r} is a length, and this table takes none.")
            return amount
        return converted(amount, unit or table.unit_beside(row) or column_units[column] or units, units)

    return [[number(row, column) for column in columns] for row in table.body]
