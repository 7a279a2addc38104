"""Lots: the parts that are nested together, so that they reach the site together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, ramps
from ..setting_out import SettingOut


@dataclass(frozen=True, eq=False)
class Lots:
    cut_lot: Ints
    """(cuts,) from 0."""
    names: tuple[str, ...]
    """Such as "ZONE A, ROWS 1-4"; empty where all parts are one lot."""


def one_lot(cuts: int) -> Lots:
    return Lots(np.zeros(cuts, int), ("",))


def make_lots(setting_out: SettingOut, panel_cut: Ints, size: int | None) -> Lots:
    """A lot for each zone, or even lots of at most `size` cuts, row after row. A strip goes with its first panel."""
    by_address = np.lexsort((setting_out.column, setting_out.row, setting_out.zone))
    first_places = np.sort(np.unique(panel_cut[by_address], return_index=True)[1])
    panel = by_address[first_places]
    zone, row = setting_out.zone[panel], setting_out.row[panel]
    zone_sizes = np.bincount(zone)
    lot_counts = np.ceil(zone_sizes / (size or len(panel))).astype(int)
    lot = (np.cumsum(lot_counts) - lot_counts)[zone] + ramps(zone_sizes)[1] * lot_counts[zone] // zone_sizes[zone]

    names = []
    for first, count in zip(*np.unique(lot, return_index=True, return_counts=True)[1:]):
        rows = f", ROWS {row[first]}-{row[first + count - 1]}" * bool(lot_counts[zone[first]] > 1)
        names.append(f"ZONE {setting_out.zone_names[zone[first]]}{rows}")
    return Lots(lot[np.argsort(panel_cut[panel])], tuple(names))
