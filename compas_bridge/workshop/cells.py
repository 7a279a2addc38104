"""The cells of the workshop's tables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Union

import numpy as np

from lnet_core.arrays import Floats, Ints
from lnet_core.flat import Fabrication

Table = dict[str, list[Any]]
"""Columns by their headings. A cell holds text or a number, or None where the column does not apply."""
Columns = Mapping[str, Union[list[Any], Floats]]
"""The same, but a column of measures may be an array, with NaN for None. That is several times quicker to write."""
_MOST_LISTED = 1000
"""Ids. A spreadsheet's cell holds only 32,767 letters."""


def as_table(columns: Columns) -> Table:
    return {
        heading: cells if isinstance(cells, list) else np.where(np.isnan(cells), np.array(None), cells).tolist()
        for heading, cells in columns.items()
    }


def decimals_of(fabrication: Fabrication) -> int:
    """For millimetres: two, and more where the panels are small."""
    usual = float(np.median(fabrication.panels.sizes[:, 0])) * fabrication.millimetres
    return max(2, 4 - math.floor(math.log10(usual)))


def rounded(values: Floats, decimals: int) -> list[float]:
    # Adding 0 turns −0 into 0.
    return (np.round(values, decimals) + 0.0).tolist()


def in_millimetres(lengths: dict[str, Floats], fabrication: Fabrication) -> Table:
    decimals = decimals_of(fabrication)
    return {heading: rounded(values * fabrication.millimetres, decimals) for heading, values in lengths.items()}


def picked(names: Any, indices: Ints) -> list[Any]:
    """The name for each index, and None for −1."""
    return np.array([*names, None], object)[indices.astype(int)].tolist()


def grouped(texts: list[str], owner: Ints, count: int) -> list[list[str]]:
    """The texts of each owner. The owners ascend."""
    bounds = np.searchsorted(owner, np.arange(count + 1)).tolist()
    return [texts[start:end] for start, end in zip(bounds, bounds[1:])]


def id_lists(ids: tuple[str, ...], panels: Ints, group: Ints) -> list[str]:
    """For each group, the ids of its panels (n,) in their order, given the group (n,) of each."""
    order = np.argsort(group, kind="stable")
    lists = grouped(picked(ids, panels[order]), group[order], group.max(initial=-1) + 1)
    return [" ".join(each[:_MOST_LISTED]) + " ..." * (len(each) > _MOST_LISTED) for each in lists]
