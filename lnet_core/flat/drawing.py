"""Flat drawings in arrays. A point of the plane is the complex number x + iy, so that a turn is a product."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, phase, ramps

Points = Floats
"""Complex."""
_FLAT_BULGE = 1e-3
"""An arc with a greater bulge has a radius below 250 chords. However little it rises, that troubles no machine."""


def xy(points: Points) -> Floats:
    """(..., 2) the coordinates of complex points."""
    return np.stack([points.real, points.imag], axis=-1)


def sinc(angles: Floats) -> Floats:
    """sin(x) / x, and 1 at 0."""
    nonzero = np.where(angles == 0, 1e-20, angles)
    return np.sin(nonzero) / nonzero


def arc_points(starts: Points, ends: Points, bulges: Floats, shares: Floats | float) -> Points:
    """The points at these shares of the arcs' lengths, also where an arc is straight."""
    half = 2 * np.arctan(bulges)
    return starts + (ends - starts) * np.exp(1j * half * (shares - 1)) * shares * sinc(half * shares) / sinc(half)


def bulges_through(starts: Points, middles: Points, ends: Points) -> Floats:
    """The bulges of the arcs through three points each."""
    return np.tan(np.angle((ends - middles) * np.conj(middles - starts)) / 2)


def firsts_of(owner: Ints) -> Ints:
    """Where each run of equal numbers starts."""
    return np.flatnonzero(np.diff(owner, prepend=-1) != 0)


@dataclass(frozen=True, eq=False)
class Paths:
    """Chains of lines and arcs, as in a DXF polyline."""

    points: Points
    """(corners,) path after path; a closed path does not repeat its first."""
    bulges: Floats
    """(corners,) the tangent of a quarter of the angle of the arc to the next corner: 0 straight, > 0 turning left."""
    sizes: Ints
    """(paths,) the number of corners of each."""
    owner: Ints
    """(paths,) ascending: the panel, strip or sheet that each belongs to."""
    closed: bool = True

    @classmethod
    def polylines(cls, points: Points, owner: Ints, closed: bool = False) -> Paths:
        """Straight paths through the rows of points (paths, corners)."""
        return cls(points.ravel(), np.zeros(points.size), np.full(len(points), points.shape[1]), owner, closed)

    @classmethod
    def joined(cls, several: Sequence[Paths]) -> Paths:
        arrays = [np.concatenate(each) for each in zip(*[(p.points, p.bulges, p.sizes, p.owner) for p in several])]
        points, bulges, sizes, owner = arrays
        return cls(points, bulges, sizes, owner, several[0].closed).take(np.argsort(owner, kind="stable"))

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> Ints:
        """(paths,) the first corner of each."""
        return np.cumsum(self.sizes) - self.sizes

    @property
    def corner_owner(self) -> Ints:
        return np.repeat(self.owner, self.sizes)

    @cached_property
    def next(self) -> Ints:
        """(corners,) the corner at which each side ends; the last of an open path stays where it is."""
        following, last = np.arange(1, len(self.points) + 1), self.starts + self.sizes - 1
        following[last] = self.starts if self.closed else last
        return following

    @property
    def ends(self) -> Points:
        return self.points[self.next]

    @property
    def lengths(self) -> Floats:
        """(corners,) of each side, along its arc."""
        return np.abs(self.ends - self.points) / sinc(2 * np.arctan(self.bulges))

    @property
    def areas(self) -> Floats:
        """(paths,) enclosed, and negative for a clockwise path."""
        first, angle = np.repeat(self.points[self.starts], self.sizes), 4 * np.arctan(self.bulges)
        small = np.abs(angle) < 0.02
        wide = np.where(small, 1, angle)
        segments = np.where(small, angle / 12 - angle**3 / 240 + angle**5 / 10080, (1 - sinc(wide)) / (2 * wide))
        sides = (np.conj(self.points - first) * (self.ends - first)).imag / 2 + segments * self.lengths**2
        return np.bincount(ramps(self.sizes)[0], sides, len(self))

    def at(self, share: float) -> Points:
        """(corners,) the point at this share of each side's length."""
        return arc_points(self.points, self.ends, self.bulges, share)

    @property
    def middles(self) -> Points:
        """(corners,) of each side, on its arc."""
        return self.points + (self.ends - self.points) * (0.5 - 0.5j * self.bulges)

    def take(self, paths: Ints | Bools) -> Paths:
        sizes = self.sizes[paths]
        path, position = ramps(sizes)
        corners = self.starts[paths][path] + position
        return Paths(self.points[corners], self.bulges[corners], sizes, self.owner[paths], self.closed)

    def straightened(self, segments: int = 8) -> Paths:
        """The same paths with each arc replaced by this many lines."""
        counts = np.where(self.bulges == 0, 1, segments)
        side, step = ramps(counts)
        points = self.points[side]
        is_new = step > 0
        arc = side[is_new]
        points[is_new] = arc_points(self.points[arc], self.ends[arc], self.bulges[arc], step[is_new] / segments)
        sizes = np.bincount(ramps(self.sizes)[0][side], minlength=len(self))
        return Paths(points, np.zeros(len(points)), sizes, self.owner, self.closed)

    def moved(self, turns: Points, shifts: Points) -> Paths:
        """Each owner's paths multiplied by its turn (owners,), then shifted."""
        owner = self.corner_owner
        return replace(self, points=self.points * turns[owner] + shifts[owner])

    def mirrored(self) -> Paths:
        """In the y axis. Each path is also reversed, so that it keeps its sense of rotation."""
        path, position = ramps(self.sizes)
        starts, sizes = self.starts[path], self.sizes[path]
        corner = starts + sizes - 1 - position
        side = starts + (sizes - 2 - position) % sizes
        return replace(self, points=-np.conj(self.points[corner]), bulges=self.bulges[side])

    def without_slight_arcs(self, least_rise: float) -> Paths:
        """With a line for each flat arc that rises less than this."""
        bulges = np.abs(self.bulges)
        is_slight = (bulges * np.abs(self.ends - self.points) < 2 * least_rise) & (bulges < _FLAT_BULGE)
        return replace(self, bulges=np.where(is_slight, 0, self.bulges))


@dataclass(frozen=True, eq=False)
class Labels:
    """Single lines of text."""

    texts: Floats
    """(labels,) of str."""
    points: Points
    """(labels,) their middles."""
    ups: Points
    """(labels,) from the foot of a capital letter to its top: direction and height in one."""
    owner: Ints

    @classmethod
    def fitted(cls, texts: Sequence[str], points: Points, ups: Points, room: Floats, owner: Ints) -> Labels:
        """Labels that are made smaller where they would be longer than their room (labels,)."""
        labels = cls(np.array(texts, object), points, ups, owner)
        return replace(labels, ups=phase(ups) * np.minimum(np.abs(ups), room / labels.letters))

    @classmethod
    def captions(cls, texts: Sequence[str], corners: Points, sizes: Floats, gap: float) -> Labels:
        """Centred in the gap above each box, given the boxes' lower left corners and sizes (boxes, 2)."""
        points = corners + sizes @ np.array([0.5, 1j]) + 0.3j * gap
        return cls.fitted(texts, points, np.full(len(texts), 0.3j * gap), sizes[:, 0], np.arange(len(texts)))

    @classmethod
    def joined(cls, several: Sequence[Labels]) -> Labels:
        return cls(*(np.concatenate(each) for each in zip(*[(t.texts, t.points, t.ups, t.owner) for t in several])))

    def __len__(self) -> int:
        return len(self.texts)

    @cached_property
    def letters(self) -> Ints:
        """(labels,) the length of each text."""
        return np.fromiter(map(len, self.texts.tolist()), int, len(self))

    def take(self, labels: Ints | Bools) -> Labels:
        return Labels(self.texts[labels], self.points[labels], self.ups[labels], self.owner[labels])

    def moved(self, turns: Points, shifts: Points) -> Labels:
        turn = turns[self.owner]
        return replace(self, points=self.points * turn + shifts[self.owner], ups=self.ups * turn)

    def mirrored(self) -> Labels:
        """Their places in the y axis. The letters stay readable."""
        return replace(self, points=-np.conj(self.points), ups=-np.conj(self.ups))


@dataclass(frozen=True, eq=False, repr=False)
class Drawing:
    """Paths and labels by the name of their layer."""

    paths: Mapping[str, Paths]
    labels: Mapping[str, Labels]

    def __repr__(self) -> str:
        return f"Drawing({', '.join({**self.paths, **self.labels})})"

    def moved(self, turns: Points, shifts: Points) -> Drawing:
        return Drawing(
            {layer: paths.moved(turns, shifts) for layer, paths in self.paths.items()},
            {layer: labels.moved(turns, shifts) for layer, labels in self.labels.items()},
        )

    def mirrored(self) -> Drawing:
        """In the y axis."""
        return Drawing(
            {layer: paths.mirrored() for layer, paths in self.paths.items()},
            {layer: labels.mirrored() for layer, labels in self.labels.items()},
        )

    def take(self, owners: Bools) -> Drawing:
        """Only what belongs to the marked owners."""
        return Drawing(
            {layer: paths.take(owners[paths.owner]) for layer, paths in self.paths.items()},
            {layer: labels.take(owners[labels.owner]) for layer, labels in self.labels.items()},
        )

    def owned_by(self, owners: Ints) -> Drawing:
        """With a new number (owners,) for each owner."""
        return Drawing(
            {layer: Paths.joined([replace(paths, owner=owners[paths.owner])]) for layer, paths in self.paths.items()},
            {layer: replace(labels, owner=owners[labels.owner]) for layer, labels in self.labels.items()},
        )

    def without(self, *layers: str) -> Drawing:
        return Drawing(
            {layer: paths for layer, paths in self.paths.items() if layer not in layers},
            {layer: labels for layer, labels in self.labels.items() if layer not in layers},
        )

    def __or__(self, other: Drawing) -> Drawing:
        """Both drawings, layer by layer."""
        paths = {**self.paths, **other.paths}
        for layer in self.paths.keys() & other.paths.keys():
            paths[layer] = Paths.joined([self.paths[layer], other.paths[layer]])
        labels = {**self.labels, **other.labels}
        for layer in self.labels.keys() & other.labels.keys():
            labels[layer] = Labels.joined([self.labels[layer], other.labels[layer]])
        return Drawing(paths, labels)
