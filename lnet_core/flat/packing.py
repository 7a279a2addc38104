"""Fills sheets with rows of parts: always the widest part that still fits, slid up against the one before it."""

from __future__ import annotations

import math
from bisect import bisect_right

import numpy as np

from ..arrays import Floats, Ints
from .drawing import Points

_EVEN = 0.8
"""A row ends at a part that is narrower than this share of it, so that the room above that part can be used."""


class _Row:
    """Parts side by side on the x axis."""

    def __init__(self, spacing: float) -> None:
        self.spacing = spacing
        # From these x on, a box is clear of all parts, and of all but the last.
        self.free = self.nearly_free = 0.0
        # To the right of x = foot + lean·y, a point is clear of the last part.
        self.foot = self.lean = 0.0

    def append(self, shape: list[float]) -> tuple[int, complex]:
        """The turn and shift of a part, given its box and its flanks both upright and upside down."""
        length, width = shape[:2]
        choices = []
        for turn, (a, b, c, d) in ((1, shape[2:6]), (-1, shape[6:])):
            clear = self.foot - a + max(0.0, (self.lean - b) * width)
            start = max(self.nearly_free, min(self.free, clear))
            choices.append((start + c + d * width / 2 - 1e-9 * turn * length, turn, start, c, d))
        _, turn, start, c, self.lean = min(choices)
        self.foot = start + c + self.spacing * math.hypot(1, self.lean)
        self.nearly_free, self.free = self.free, max(self.free, start + length + self.spacing)
        return turn, start + (0j if turn > 0 else complex(length, width))


class _Stock:
    """The parts that are still to be placed, by ascending width, under a tree of their least lengths."""

    def __init__(self, lengths: Floats, widths: Floats) -> None:
        self.widths = widths.tolist()
        self.leaves = 1 << len(lengths).bit_length()
        levels = [np.r_[lengths, np.full(self.leaves - len(lengths), np.inf)]]
        while len(levels[0]) > 1:
            levels.insert(0, levels[0].reshape(-1, 2).min(axis=1))
        self.tree = [math.inf, *np.concatenate(levels).tolist()]

    def widest(self, length: float, width: float) -> int:
        """The widest part that fits, or −1."""
        tree, node = self.tree, self.leaves + bisect_right(self.widths, width)
        if tree[1] > length:
            return -1
        while not (node & 1 and tree[node - 1] <= length):
            node >>= 1
            if node == 1:
                return -1
        node -= 1
        while node < self.leaves:
            node = 2 * node + (tree[2 * node + 1] <= length)
        return node - self.leaves

    def remove(self, part: int) -> None:
        tree, node, least = self.tree, self.leaves + part, math.inf
        while node and tree[node] != least:
            tree[node] = least
            least = min(least, tree[node ^ 1])
            node >>= 1


def pack(sizes: Floats, flanks: Floats, room: tuple[float, float], spacing: float) -> tuple[Ints, Points, Points]:
    """The sheet, turn and shift (parts,) of parts that each fit into the room, a length and a width.

    sizes: (parts, 2) their boxes. flanks: (parts, 4) a, b, c, d such that a part lies within a + b·y ≤ x ≤ c + d·y.
    """
    # Rounded up a little, so that parts of one size keep their order whatever their last digits.
    grain = 2.0**-20 * room[0]
    sizes = np.minimum(np.ceil(sizes / grain) * grain, room)
    order = np.lexsort((sizes[:, 0], sizes[:, 1]))
    (lengths, widths), (a, b, c, d) = sizes[order].T, flanks[order].T
    inverted = np.stack([lengths - c - d * widths, d, lengths - a - b * widths, b], axis=1)
    stock, shapes = _Stock(lengths, widths), np.c_[lengths, widths, flanks[order], inverted].tolist()
    sheets, turns, shifts = np.zeros(len(order), int), np.zeros(len(order), complex), np.zeros(len(order), complex)

    sheet = 0
    while stock.widest(*room) >= 0:
        spaces = [(0j, 1 + 0j, *room)]
        while spaces:
            corner, along, length, width = spaces.pop()
            if width > length:
                corner, along, length, width = corner + along * length, along * 1j, width, length
            part = stock.widest(length, width)
            if part < 0:
                continue
            row, height = _Row(spacing), stock.widths[part]
            while part >= 0 and stock.widths[part] >= _EVEN * height:
                turn, shift = row.append(shapes[part])
                sheets[part], turns[part], shifts[part] = sheet, turn * along, corner + shift * along
                stock.remove(part)
                part = stock.widest(length - row.free, height)
            spaces.append((corner + along * 1j * (height + spacing), along, length, width - height - spacing))
            spaces.append((corner + along * row.free, along, length - row.free, height))
        sheet += 1
    back = np.argsort(order)
    return sheets[back], turns[back], shifts[back]
