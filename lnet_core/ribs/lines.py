"""Which lines of panel edges get a rib.

A line runs along a side of a planar panel, over the arc of a spherical one, along the next planar panel, and so on.
Here it is a chain of the net's half-edges, each of which stands for the side of a planar panel.

Around singular vertices, and where rows form a helix, lines have no consistent numbers. So they are chosen like evenly
spaced streamlines: each new one starts at the wanted distance from an earlier one. Lines that have room along their
whole length come first. Stretches of others then fill the gaps, and each of those runs on to the next crossing.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator

import numpy as np

from ..arrays import Bools, Ints, norm, sum_by
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from .chains import chains_of


def chosen_sides(net: LNet, every: int) -> Bools:
    """(half-edges,) the sides of the planar panels that lie on every n-th line."""
    if every == 1:
        return np.ones(len(net.faces.vertex), bool)
    choice = _Choice(net.faces, every)
    starts = _from_the_middle(net)
    choice.add_whole_lines(starts)
    choice.fill_gaps(starts)
    choice.extend_to_crossings()
    return choice.is_chosen


def _from_the_middle(net: LNet) -> Ints:
    """All half-edges, by their distance from the middle of their part."""
    part = net.sphere_part[net.faces.vertex]
    middles = sum_by(part, net.contacts, len(net.parts))[part] / np.bincount(part)[part, None]
    return np.argsort(norm(net.contacts - middles), kind="stable")


class _Choice:
    """The lines chosen so far. The number −1 stands for no side, so arrays that it indexes have a spare last entry."""

    def __init__(self, faces: HalfEdgeMesh, every: int) -> None:
        count = len(faces.vertex)
        self.faces = faces
        self.every = every
        self.successor = np.r_[faces.next, -1][faces.twin[faces.next]]
        self.predecessor = np.r_[faces.previous, -1][faces.twin[faces.previous]]
        self.lines = chains_of(self.successor, np.zeros(count))
        self.bounds = np.r_[0, np.cumsum(np.bincount(self.lines.chain))]
        self.across_cone = np.r_[faces.twin, -1]
        self.across_plane = np.r_[np.where(faces.sizes[faces.face] == 4, faces.next[faces.next], -1), -1]
        self.is_chosen = np.zeros(count, bool)
        # A line may start only where no other is nearer than `every`, and has room until one is within half of that.
        self.is_served = np.r_[np.zeros(count, bool), True]
        self.is_crowded = np.zeros(count + 1, bool)
        self.is_put_off = np.zeros(count + 1, bool)
        self.waiting: deque[Ints] = deque()

    def add_whole_lines(self, starts: Ints) -> None:
        for seed in self._seeds(starts):
            line = self._line_through(seed)
            if len(self._until_crowded(line)) == len(line):
                self._choose(line)
            else:
                self.is_put_off[line] = True
                self.waiting.extend(self._beside(line, 1)[1])

    def fill_gaps(self, starts: Ints) -> None:
        self.is_put_off[:] = False
        self.waiting.extend(self._beside(np.flatnonzero(self.is_chosen), self.every)[-1])
        for seed in self._seeds(starts):
            line = self._line_through(seed)
            place = int(np.argmax(line == seed))
            if self.lines.is_closed[self.lines.chain[seed]]:
                ahead = np.roll(line, -place)
                behind = ahead[:0:-1]
            else:
                ahead = line[place:]
                behind = line[:place][::-1]
            self._choose(self._until_crowded(ahead))
            self._choose(self._until_crowded(behind))

    def extend_to_crossings(self) -> None:
        faces, is_chosen = self.faces, self.is_chosen
        for onward, at_front, at_back in (
            (self.successor, faces.next, faces.previous),
            (self.predecessor, faces.previous, faces.next),
        ):
            tips = np.flatnonzero(is_chosen)
            while len(tips):
                following = onward[tips]
                # Another line may cross at either end of the arc between a side and the following one.
                has_arrived = is_chosen[at_front[tips]] | is_chosen[at_back[following]]
                tips = following[(following >= 0) & ~is_chosen[following] & ~has_arrived]
                is_chosen[tips] = True

    def _seeds(self, starts: Ints) -> Iterator[int]:
        """Waiting sides that need a line. Whenever there is none, the next of the starts that needs one."""
        for start in starts.tolist():
            while self.waiting:
                sides = self.waiting.popleft()
                while len(sides := sides[~(self.is_served[sides] | self.is_put_off[sides])]):
                    yield int(sides[len(sides) // 2])
            if not (self.is_served[start] or self.is_put_off[start]):
                yield start

    def _line_through(self, side: int) -> Ints:
        number = self.lines.chain[side]
        return self.lines.order[self.bounds[number] : self.bounds[number + 1]]

    def _until_crowded(self, sides: Ints) -> Ints:
        """The sides (n,) up to the first that is too close to a chosen one, or to one before it."""
        steps = np.arange(len(sides))
        reached = np.full(len(self.is_crowded), len(sides))
        reached[sides] = steps
        meets_itself = (reached[self._beside(sides, self.every // 2)] < steps).any(axis=(0, 1))
        return sides[~np.logical_or.accumulate(self.is_crowded[sides] | meets_itself)]

    def _choose(self, sides: Ints) -> None:
        beside = self._beside(sides, self.every)
        self.is_chosen[sides] = True
        self.is_served[beside[:-1]] = True
        self.is_crowded[beside[: self.every // 2 + 1]] = True
        self.waiting.extend(beside[-1])

    def _beside(self, sides: Ints, reach: int) -> Ints:
        """(reach + 1, 2, n) the parallel sides that lie 0, 1, … lines to the right and left of these (n,)."""
        rows = [np.stack([sides, sides])]
        for step in range(reach):
            right, left = rows[-1]
            if step % 2:
                rows.append(np.stack([self.across_plane[right], self.across_cone[left]]))
            else:
                rows.append(np.stack([self.across_cone[right], self.across_plane[left]]))
        return np.stack(rows)
