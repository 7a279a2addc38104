"""The workshop's tables as CSV files."""

from __future__ import annotations

import os
import re
from functools import cache
from typing import Any

from lnet_core.flat import Fabrication

from .cells import Table
from .schedule import corner_table, schedule_table
from .tables import mould_table, strip_table, type_table

_ROWS_AT_ONCE = 5000


def write_schedule(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`schedule_table` as CSV."""
    write_csv(path, schedule_table(fabrication))


def write_corners(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`corner_table` as CSV."""
    write_csv(path, corner_table(fabrication))


def write_moulds(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`mould_table` as CSV."""
    write_csv(path, mould_table(fabrication))


def write_types(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`type_table` as CSV."""
    write_csv(path, type_table(fabrication))


def write_strips(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`strip_table` as CSV."""
    write_csv(path, strip_table(fabrication))


def write_csv(path: str | os.PathLike[str], table: Table) -> None:
    """What the module csv would write, column by column and so in half the time."""
    columns = {**table, "surface": list(map(cache(_as_text), table["surface"]))} if "surface" in table else table
    # Without the byte-order mark, Excel would take the file for the system's code page.
    with open(path, "w", encoding="utf-8-sig", errors="replace", newline="") as file:
        file.write(",".join(_texts(list(columns))) + "\r\n")
        for start in range(0, max(map(len, columns.values())), _ROWS_AT_ONCE):
            texts = [_texts(cells[start : start + _ROWS_AT_ONCE]) for cells in columns.values()]
            file.write("\r\n".join(map(",".join, zip(*texts))) + "\r\n")


def _texts(cells: list[Any]) -> list[str]:
    texts = ["" if cell is None else str(cell) for cell in cells]
    if not _needs_quotes("".join(texts)):
        return texts
    return ['"' + text.replace('"', '""') + '"' if _needs_quotes(text) else text for text in texts]


def _needs_quotes(text: str) -> bool:
    return any(letter in text for letter in ',"\r\n')


def _as_text(name: str | None) -> str | None:
    """A spreadsheet takes what starts with a letter for text; anything else may become a formula, number or date."""
    if not name:
        return name
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    # Where semicolons part the cells, what follows one would start a cell of its own.
    name = re.sub(r";(?=[\s\"]*[-=+@])", ";'", name)
    return name if name[0].isalpha() else "'" + name
