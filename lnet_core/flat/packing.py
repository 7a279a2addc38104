"""Fills sheets with rows of parts: always the widest part that still fits, slid up against the one before it."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Ints
from .drawing import Points

_EVEN = 0.8
"""A row ends at a part that is narrower than this share of it, so that the room above that part can be used."""
_LEANS = (-0.75, -0.2, 0.2, 0.75)
"""The bounds of the families of skew parts. Those of one family slide into each other."""


def pack(
    sizes: Floats, flanks: Floats, room: tuple[float, float], spacing: float, may_turn: bool
) -> tuple[Ints, Points, Points]:
    """The sheet, turn and shift (parts,) of parts that each fit into the room, a length and a width.

    sizes: (parts, 2) their boxes. flanks: (parts, 4) a, b, c, d such that a part lies within a + b·y ≤ x ≤ c + d·y.
    may_turn: whether a part may be turned by quarters.
    """
    # Rounded up a little, so that parts of one size keep their order whatever their last digits.
    step = 2.0**-20 * room[0]
    stock = _Stock(np.minimum(np.ceil(sizes / step) * step, room), flanks)
    sheets, turns, shifts = [0] * len(sizes), [0j] * len(sizes), [0j] * len(sizes)
    sheet = 0
    while stock.widest(*room) >= 0:
        spaces = [(0j, 1 + 0j, *room)]
        while spaces:
            corner, along, length, width = spaces.pop()
            if may_turn and width > length:
                corner, along, length, width = corner + along * length, along * 1j, width, length
            if (first := stock.widest(length, width)) < 0:
                continue
            row, height = _Row(spacing, may_turn), stock.shapes[first][1]
            for part, turn, shift in stock.fill(row, first, length):
                sheets[part], turns[part], shifts[part] = sheet, turn * along, corner + shift * along
            spaces.append((corner + along * 1j * (height + spacing), along, length, width - height - spacing))
            spaces.append((corner + along * row.free, along, length - row.free, height))
        sheet += 1
    return np.array(sheets, int), np.array(turns, complex), np.array(shifts, complex)


class _Row:
    """Parts side by side on the x axis. A shape is a part's box and its flanks, both upright and upside down."""

    def __init__(self, spacing: float, may_turn: bool) -> None:
        self.spacing = spacing
        self.may_turn = may_turn
        # From these x on, a box is clear of all parts, and of all but the last.
        self.free = self.nearly_free = 0.0
        # To the right of x = foot + lean·y, a point is clear of the last part.
        self.foot = self.lean = 0.0

    def place_for(self, shape: list[float]) -> tuple[int, float]:
        """The turn, 1 or −1, that takes less of the row, and the x at which the box then starts."""
        length, width, a, b, c, d, turned_a, turned_b, turned_c, turned_d = shape
        start = self._start(a, b, width)
        if not self.may_turn:
            return 1, start
        turned_start = self._start(turned_a, turned_b, width)
        end = start + c + d * width / 2 - 1e-4 * length
        turned_end = turned_start + turned_c + turned_d * width / 2 + 1e-4 * length
        return (1, start) if end < turned_end else (-1, turned_start)

    def _start(self, a: float, b: float, width: float) -> float:
        """The least x for a box of this width, whose part has the left flank a + b·y."""
        start = self.foot - a + ((self.lean - b) * width if self.lean > b else 0.0)
        return self.free if start > self.free else start if start > self.nearly_free else self.nearly_free

    def append(self, shape: list[float], turn: int, start: float) -> complex:
        """The part's shift."""
        foot, self.lean = shape[4:6] if turn > 0 else shape[8:]
        self.foot = start + foot + self.spacing * math.hypot(1, self.lean)
        self.nearly_free, self.free = self.free, max(self.free, start + shape[0] + self.spacing)
        return start + (0j if turn > 0 else complex(*shape[:2]))


class _Stock:
    """The parts that are still to be placed."""

    def __init__(self, sizes: Floats, flanks: Floats) -> None:
        (lengths, widths), (a, b, c, d) = sizes.T, flanks.T
        self.shapes = np.c_[sizes, flanks, lengths - c - d * widths, d, lengths - a - b * widths, b].tolist()
        order = np.lexsort((lengths, widths))
        leans, family = np.unique(np.digitize((b + d) / 2, _LEANS), return_inverse=True)
        self.families = [_Family(order[family[order] == number], sizes) for number in range(len(leans))]
        self.family = [self.families[number] for number in family.tolist()]

    def widest(self, length: float, width: float) -> int:
        """The widest part that fits, or −1."""
        shapes, widest = self.shapes, -1
        for family in self.families:
            part = family.widest(length, width)
            if part >= 0 and (widest < 0 or shapes[part][1] > shapes[widest][1]):
                widest = part
        return widest

    def fill(self, row: _Row, part: int, length: float) -> Iterator[tuple[int, int, complex]]:
        """Takes the parts of a row that starts with this one, each with its turn and shift."""
        shapes, height = self.shapes, self.shapes[part][1]
        turn, start = row.place_for(shapes[part])
        while True:
            yield part, turn, row.append(shapes[part], turn, start)
            family = self.family[part]
            family.remove(part)
            for part in self._candidates(family, length - row.free, abs(row.lean) * height, height):
                if part >= 0 and shapes[part][1] >= _EVEN * height:
                    turn, start = row.place_for(shapes[part])
                    if start + shapes[part][0] <= length:
                        break
            else:
                return

    def _candidates(self, family: _Family, length: float, overhang: float, width: float) -> Iterator[int]:
        """Kin that might fit by sliding under the last part's overhang, then kin that surely fits, then any part."""
        for share in (0.9, 0.5, 0):
            yield family.widest(length + share * overhang, width)
        yield self.widest(length, width)


class _Family:
    """Parts by ascending width, under a binary tree of their least lengths."""

    def __init__(self, parts: Ints, sizes: Floats) -> None:
        self.parts = parts.tolist()
        self.widths = sizes[parts, 1].tolist()
        self.leaves = 1 << len(parts).bit_length()
        self.leaf = {part: self.leaves + place for place, part in enumerate(self.parts)}
        levels = [np.r_[sizes[parts, 0], np.full(self.leaves - len(parts), np.inf)]]
        while len(levels[0]) > 1:
            levels.insert(0, levels[0].reshape(-1, 2).min(axis=1))
        self.tree = [math.inf, *np.concatenate(levels).tolist()]

    def widest(self, length: float, width: float) -> int:
        """The widest part that fits, or −1."""
        tree, leaves = self.tree, self.leaves
        if tree[1] > length:
            return -1
        node = leaves + bisect_right(self.widths, width)
        while not (node & 1 and tree[node - 1] <= length):
            node >>= 1
            if node == 1:
                return -1
        node -= 1
        while node < leaves:
            node = 2 * node + 1
            if tree[node] > length:
                node -= 1
        return self.parts[node - leaves]

    def remove(self, part: int) -> None:
        tree, node, least = self.tree, self.leaf[part], math.inf
        while node and tree[node] != least:
            tree[node] = least
            if tree[node ^ 1] < least:
                least = tree[node ^ 1]
            node >>= 1
