"""Items with their places in a data tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lnet_core.arrays import Ints, ramps


class Tree(NamedTuple):
    """The runner puts the number of the net before each path, so that the trees of several nets stay apart."""

    paths: Ints
    """(items, depth) the branch of each."""
    items: Sequence[Any] | np.ndarray[Any, Any]
    """Branch after branch, in their order within the branch."""


def grafted(paths: Ints) -> Ints:
    """(items, depth + 1) each path with the item's place in its branch, as Grasshopper's Graft gives it."""
    starts = np.flatnonzero(np.diff(paths, axis=0, prepend=-1).any(axis=1))
    return np.c_[paths, ramps(np.diff(np.r_[starts, len(paths)]))[1]]
