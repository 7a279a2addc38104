"""The workshop's tables as CSV files."""

from __future__ import annotations

import os
import re
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np

from lnet_core.arrays import Floats
from lnet_core.flat import Fabrication

from ..text_rows import joined, only_in, shortest
from .cells import Columns
from .schedule import corner_table, schedule_columns
from .tables import mould_table, strip_table, type_table

_ROWS_AT_ONCE = 5000


def write_schedule(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`schedule_table` as CSV."""
    write_csv(path, schedule_columns(fabrication))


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


def write_csv(path: str | os.PathLike[str], table: Columns) -> None:
    """What the module csv would write, column by column and so in a fraction of the time."""
    columns = {**table, "surface": list(map(cache(_as_text), table["surface"]))} if "surface" in table else table
    # Without the byte-order mark, Excel would take the file for the system's code page.
    with open(path, "w", encoding="utf-8-sig", errors="replace", newline="") as file:
        file.write(",".join(_texts(list(columns))) + "\r\n")
        for start in range(0, max(map(len, columns.values())), _ROWS_AT_ONCE):
            some: list[Any] = [cells[start : start + _ROWS_AT_ONCE] for cells in columns.values()]
            texts: list[list[str]] = []
            for is_list, run in groupby(some, lambda cells: isinstance(cells, list)):
                if is_list:
                    texts += map(_texts, run)
                else:
                    texts.append(_measures(list(run)))
            file.write("\r\n".join(map(",".join, zip(*texts))) + "\r\n")


def _measures(columns: list[Floats]) -> list[str]:
    """For each row, its cells in these neighbouring columns, with commas between them."""
    every_row = np.ones(len(columns[0]), bool)
    comma, end = only_in(every_row, ","), only_in(every_row, "\n")
    blocks = [each for column in columns for each in (shortest(column), comma)]
    return joined(*blocks[:-1], end).decode("ascii").splitlines()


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
