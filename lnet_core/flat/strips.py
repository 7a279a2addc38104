"""Rows of planes and cones unrolled in one piece."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from ..arrays import Bools, Floats, Ints, cross, dot, norm, phase, ramps
from ..panels import PLANAR, Panels
from .boxes import bounds, fence
from .drawing import Paths, Points, firsts_of
from .parts import Parts
from .rows import find_rows
from .shapes import rings


@dataclass(frozen=True, eq=False, repr=False)
class Strips:
    """Runs of two or more panels, each cut as one part. No panel is in two. They are seen from outside, in model
    units, each in a box that starts at the origin."""

    outlines: Paths
    """One for each strip."""
    sizes: Floats
    """(strips, 2) the boxes."""
    bends: Paths
    """The lines where one panel ends and the next begins. Owners are strips."""
    folds: Floats
    """(bends,) the sharp angle at each, in degrees: 0 beside a cone; between facets, positive on a ridge."""
    members: Ints
    """The panels of all strips, in order."""
    panel_strip: Ints
    """(panels,) the strip of each, or −1."""
    turns: Points
    shifts: Points
    """(panels,) a point z of a part lies at z·turn + shift in its strip's box."""

    def __len__(self) -> int:
        return len(self.sizes)

    def __repr__(self) -> str:
        return f"Strips({len(self)})"

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(f"STRIP{number + 1}" for number in range(len(self)))


def make_strips(panels: Panels, parts: Parts, room: tuple[float, float]) -> Strips:
    """The rows, split until each piece lies within the room, a length and a width, without overlapping itself."""
    rows = _Rows(panels, parts)
    is_joined = rows.hinges >= 0
    while True:
        at, strip = _runs(is_joined)
        outlines = rows.outlines(at, strip, is_joined)
        turns, shifts, sizes = _boxes(outlines, rows.centres[at], strip)
        excess = (sizes / room).max(axis=1, initial=0)
        is_bad = (excess > 1) | ~shapely.is_simple(rings(outlines)).astype(bool)
        if not is_bad.any():
            break
        # Even pieces; those that still fail are split again.
        counts = np.bincount(strip)
        pieces = np.where(is_bad, np.maximum(np.ceil(sizes[:, 0] / room[0]), 2), 1)
        piece = (ramps(counts)[1] * pieces[strip] / counts[strip]).astype(int)
        is_joined[at[:-1][np.diff(piece) > 0]] = False

    members, panel_strip = rows.members[at], np.full(len(panels), -1)
    panel_turns, panel_shifts = np.ones(len(panels), complex), np.zeros(len(panels), complex)
    panel_strip[members], panel_turns[members] = strip, rows.turns[at] * turns[strip]
    panel_shifts[members] = rows.shifts[at] * turns[strip] + shifts[strip]
    bends, folds = rows.bends(at[is_joined[at]], strip[is_joined[at]])
    return Strips(
        outlines.moved(turns, shifts),
        sizes,
        bends.moved(turns, shifts),
        folds,
        members,
        panel_strip,
        panel_turns,
        panel_shifts,
    )


def _runs(is_joined: Bools) -> tuple[Ints, Ints]:
    """The places in the rows that are joined to the next or the one before, and the strip of each."""
    follows = np.roll(is_joined, 1)
    at = np.flatnonzero(is_joined | follows)
    return at, np.cumsum(~follows[at]) - 1


def _boxes(outlines: Paths, centres: Points, strip: Ints) -> tuple[Points, Points, Floats]:
    """Turns, shifts and boxes that lay each strip along the line from its first panel to its last."""
    firsts = firsts_of(strip)
    turns = np.conj(phase(centres[firsts + np.bincount(strip) - 1] - centres[firsts]))
    points, path = fence(outlines)
    sizes = bounds(points * turns[path], path)[1]
    turns = turns * np.where(sizes[:, 1] > sizes[:, 0], 1j, 1)
    corners, sizes = bounds(points * turns[path], path)
    return turns, -corners, sizes


class _Rows:
    """Whole rows, each part laid against the one before it. All arrays run over the places in the rows."""

    def __init__(self, panels: Panels, parts: Parts) -> None:
        self.panels, self.parts, net = panels, parts, panels.net
        self.members, self.leaving, self.entering, self.hinges = find_rows(panels)
        joints = np.flatnonzero(self.hinges >= 0)
        # The net's own contact points are on both panels' surfaces even where a joint parts the panels.
        ends = net.contacts[self.hinges[joints]], net.contacts[net.faces.next[self.hinges[joints]]]
        (a, b), (c, d) = ([parts.flatten(end, self.members[at]) for end in ends] for at in (joints, joints + 1))
        steps, moves = np.ones(len(self.members), complex), np.zeros(len(self.members), complex)
        steps[joints + 1] = phase((b - a) * np.conj(d - c))
        self.turns = phase(np.cumprod(steps))
        moves[joints + 1] = self.turns[joints] * (a + b) / 2 - self.turns[joints + 1] * (c + d) / 2
        self.shifts = np.cumsum(moves)
        self.centres = parts.sizes[self.members] @ np.array([0.5, 0.5j]) * self.turns + self.shifts

    def _corners(self, sides: Ints) -> Ints:
        """The corners of the parts' loops at which these straight sides start."""
        return np.searchsorted(self.parts.corner_side, sides)

    def outlines(self, at: Ints, strip: Ints, is_joined: Bools) -> Paths:
        """The members' outlines, spliced: where a joined side began, a line now crosses to the other panel."""
        loops, own = self.parts.loops, self.parts.outlines.take(self.members[at])
        if not len(at):
            return own
        place = np.repeat(at, own.sizes)
        points, bulges, following = (
            own.points * self.turns[place] + self.shifts[place],
            own.bulges.copy(),
            own.next.copy(),
        )
        offsets = own.starts - loops.starts[firsts_of(loops.owner)[self.members[at]]]
        joints = np.flatnonzero(is_joined[at])
        spans = []
        for sides, member in ((self.leaving, joints), (self.entering, joints + 1)):
            first, beyond = (self._corners(sides[at[joints]] + k) + offsets[member] for k in (0, 1))
            spans.append((first, own.next[beyond - 1]))
        for (first, _), (_, onward) in (spans, spans[::-1]):
            following[first], bulges[first] = onward, 0

        links = np.arange(len(points), dtype=np.int32), following.astype(np.int32)
        graph = coo_matrix((np.ones(len(points)), links), (len(points),) * 2).tocsr()
        steps = dijkstra(graph, indices=spans[0][0][firsts_of(strip[joints])], min_only=True)
        owner, lengths = np.repeat(strip, own.sizes), np.abs(points[following] - points)
        kept = np.flatnonzero(np.isfinite(steps) & (lengths > 10 * self.parts.tolerance))
        kept = kept[np.lexsort((steps[kept], owner[kept]))]
        return Paths(points[kept], bulges[kept], np.bincount(owner[kept]), np.arange(strip[-1] + 1))

    def bends(self, joints: Ints, strip: Ints) -> tuple[Paths, Floats]:
        """Along the middle of each joint, and the angle of the fold there."""
        loops, net, hinges = self.parts.loops, self.panels.net, self.hinges[joints]
        lines = []
        for sides, at in ((self.leaving[joints], joints), (self.entering[joints], joints + 1)):
            corners = np.stack([self._corners(sides), loops.next[self._corners(sides + 1) - 1]], axis=1)
            lines.append(loops.points[corners] * self.turns[at, None] + self.shifts[at, None])
        near, far = net.planes[net.faces.face[hinges], :3], net.planes[net.faces.face[net.faces.twin[hinges]], :3]
        axes, sides = cross(near, far), net.contacts[net.faces.next[hinges]] - net.contacts[hinges]
        angles = np.degrees(np.arctan2(norm(axes), dot(near, far))) * np.sign(dot(axes, sides))
        is_fold = (self.panels.kind[self.members[np.stack([joints, joints + 1])]] == PLANAR).all(axis=0)
        return Paths.polylines((lines[0] + lines[1][:, ::-1]) / 2, strip), angles * is_fold
