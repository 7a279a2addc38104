"""The workshop's tables as CSV files."""

from __future__ import annotations

import csv
import os
import re
from functools import cache

from lnet_core.flat import Fabrication

from .cells import Table
from .schedule import corner_table, schedule_table
from .tables import mould_table, strip_table, type_table


def write_schedule(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`schedule_table` as CSV."""
    _write_csv(path, schedule_table(fabrication))


def write_corners(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`corner_table` as CSV."""
    _write_csv(path, corner_table(fabrication))


def write_moulds(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`mould_table` as CSV."""
    _write_csv(path, mould_table(fabrication))


def write_types(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`type_table` as CSV."""
    _write_csv(path, type_table(fabrication))


def write_strips(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`strip_table` as CSV."""
    _write_csv(path, strip_table(fabrication))


def _write_csv(path: str | os.PathLike[str], table: Table) -> None:
    # Without the byte-order mark, Excel would take the file for the system's code page.
    with open(path, "w", encoding="utf-8-sig", errors="replace", newline="") as file:
        columns = {**table, "surface": map(cache(_as_text), table["surface"])} if "surface" in table else table
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(zip(*columns.values()))


def _as_text(name: str | None) -> str | None:
    """A spreadsheet takes what starts with a letter for text; anything else may become a formula, number or date."""
    if not name:
        return name
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    # Where semicolons part the cells, what follows one would start a cell of its own.
    name = re.sub(r";(?=[\s\"]*[-=+@])", ";'", name)
    return name if name[0].isalpha() else "'" + name
