"""Arrays that hold groups one after another."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, ramps


def members(groups: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Every pair (i, k) with groups[k] == wanted[i], in order. The groups must ascend."""
    firsts = np.searchsorted(groups, wanted)
    asker, step = ramps(np.searchsorted(groups, wanted, side="right") - firsts)
    return asker, firsts[asker] + step


def least(groups: Ints, values: Floats) -> Ints:
    """The index of the least value in each group that occurs, in the groups' order. The first of equals wins."""
    order = np.argsort(groups, kind="stable")
    is_first = np.diff(groups[order], prepend=-1) != 0
    run, values = np.cumsum(is_first) - 1, values[order]
    lows = np.fmin.reduceat(values, np.flatnonzero(is_first))[run]
    # A group that has only NaN still has a first member.
    found = np.flatnonzero((values == lows) | np.isnan(lows))
    return order[found[np.diff(run[found], prepend=-1) != 0]]


def successors(groups: Ints) -> Ints:
    """The next index in each group, which closes up like a loop. The groups must ascend."""
    index = np.arange(len(groups))
    return np.where(np.diff(groups, append=-1) == 0, index + 1, np.searchsorted(groups, groups))
