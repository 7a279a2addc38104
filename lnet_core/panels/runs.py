"""Arrays that hold groups one after another."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints, ramps


def members(groups: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, k) with groups[k] == wanted[i], in order. The groups must ascend."""
    firsts = np.searchsorted(groups, wanted)
    asker, step = ramps(np.searchsorted(groups, wanted, side="right") - firsts)
    return asker, firsts[asker] + step


def successors(groups: Ints) -> Ints:
    """The next index in each group, which closes up like a loop. The groups must ascend."""
    index = np.arange(len(groups))
    return np.where(np.diff(groups, append=-1) == 0, index + 1, np.searchsorted(groups, groups))
