"""Things that follow one another, put in order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, least
from ..halfedge import components


@dataclass(frozen=True, eq=False)
class Chains:
    order: Ints
    """(items,) chain after chain, each from its first item to its last."""
    chain: Ints
    """(items,) the chain of each item. Chains are numbered in the order of their lowest items."""
    is_closed: Bools
    """(chains,)"""


def chains_of(successor: Ints, priority: Floats) -> Chains:
    """The chains of items with these successors (items,), or −1. A closed one starts at its highest priority."""
    count = len(successor)
    linked = np.flatnonzero(successor >= 0)
    chain = components(linked, successor[linked], count)
    is_closed = np.bincount(chain, successor < 0) == 0
    is_first = np.zeros(count, bool)
    is_first[least(chain, -priority)[is_closed]] = True
    is_last = (successor < 0) | is_first[successor]

    # List ranking by pointer jumping: each round doubles how far an item looks ahead.
    ahead = np.where(is_last, np.arange(count), successor)
    steps_to_end = (~is_last).astype(int)
    for _ in range(count.bit_length()):
        steps_to_end += steps_to_end[ahead]
        ahead = ahead[ahead]
    return Chains(np.lexsort((-steps_to_end, chain)), chain, is_closed)
