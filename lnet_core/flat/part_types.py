"""Which panels are congruent, so that one can take another's place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, norm
from ..panels import KINDS, Panels

_MOST_SIDES = 32
"""A panel with more has been cut along a fine outline. Trying each of its corners as the first would be slow."""
_USUAL_MATCHES = 8
"""So many are looked up for all shapes at once. A shape that has more costs a search of its own."""


@dataclass(frozen=True, eq=False, repr=False)
class Types:
    """Each panel, turned but not flipped over, lies within the tolerance of the first panel of its type."""

    panels: Panels
    tolerance: float
    panel_type: Ints
    """(panels,) from 0, in the order in which the types first occur."""
    first: Ints
    """(types,) the first panel of each."""

    def __len__(self) -> int:
        return len(self.first)

    def __repr__(self) -> str:
        return f"Types({len(self)})"

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(f"T{number + 1}" for number in range(len(self)))

    @property
    def counts(self) -> Ints:
        """(types,) how many panels each has."""
        return np.bincount(self.panel_type)

    @cached_property
    def mirror(self) -> Ints:
        """(types,) the type that is each one's mirror image: itself if it is symmetric, −1 if the skin has none."""
        mirror = np.full(len(self), -1)
        for own, shapes in _families(self.panels):
            is_first = np.isin(own, self.first)
            images = _Poses(shapes, self.tolerance).mirror_images(shapes[is_first])
            mirror[self.panel_type[own[is_first]]] = np.where(images < 0, -1, self.panel_type[own[images]])
        return mirror


def find_types(panels: Panels, tolerance: float) -> Types:
    """Compares the formed panels at their corners and the middles of their sides. One with a hole stays alone."""
    leader = np.arange(len(panels))
    for own, shapes in _families(panels):
        leader[own] = own[_Poses(shapes, tolerance).leaders()]
    first, panel_type = np.unique(leader, return_inverse=True)
    return Types(panels, tolerance, panel_type, first)


def _families(panels: Panels) -> Iterator[tuple[Ints, Floats]]:
    """The panels (n,) of each kind and number of sides, and their shapes (n, probes, 3)."""
    sides = np.bincount(panels.side_panel)
    is_plain = (np.bincount(panels.loop_panel) == 1) & (sides <= _MOST_SIDES)
    family = sides * len(KINDS) + panels.kind
    probes = _probes(panels)
    for key in np.unique(family[is_plain]):
        is_own = is_plain & (family == key)
        yield np.flatnonzero(is_own), probes[is_own[panels.side_panel]].reshape(is_own.sum(), -1, 3)


def _probes(panels: Panels) -> Floats:
    """(sides, 2, 3) the start and the middle of each side, in the frame of the tangent plane at its panel's hub."""
    carriers, owner = panels.carriers, panels.side_panel
    hubs = carriers.project(carriers.hubs, np.arange(len(panels)))
    points = np.stack([panels.sides.at(0), panels.sides.at(0.5)], axis=1)
    return (points - hubs[owner, None]) @ carriers.frames[owner].transpose(0, 2, 1)


class _Poses:
    """Shapes (n, probes, 3), each posed with each of its corners as the first, in a k-d tree.

    The tree's norm never exceeds the greatest distance between two probes, so it misses no match.
    """

    def __init__(self, shapes: Floats, tolerance: float) -> None:
        probes = shapes.shape[1]
        starts = np.stack([_posed(np.roll(shapes, -start, axis=1)) for start in range(0, probes, 2)], axis=1)
        self.tolerance = tolerance
        self.given = starts[:, 0]
        self.poses = starts.reshape(-1, probes, 3)
        self.pose_shape = np.arange(len(self.poses)) // starts.shape[1]
        self.tree = cKDTree(self.poses.reshape(len(self.poses), -1), compact_nodes=False)

    def leaders(self) -> Ints:
        """(n,) the earliest shape that each one matches."""
        gaps, nearest = self._nearest(self.given, _USUAL_MATCHES)
        is_near = gaps <= self.tolerance
        shared = np.flatnonzero(is_near[:, 1])
        row, rank = np.nonzero(is_near[shared])
        matches = np.full((len(shared), _USUAL_MATCHES), -1)
        matches[row, rank] = self._matched(nearest[shared[row], rank], self.given[shared[row]])

        leader_of: dict[int, int] = {}
        for shape, found, has_more in zip(shared.tolist(), matches.tolist(), is_near[shared, -1].tolist()):
            if shape not in leader_of:
                for match in self._all_matches(self.given[shape]) if has_more else found:
                    leader_of.setdefault(match, shape)
        return np.array([leader_of.get(shape, shape) for shape in range(len(self.given))])

    def mirror_images(self, shapes: Floats) -> Ints:
        """(k,) which of our shapes is the mirror image of each of these (k, probes, 3), or −1."""
        images = _posed(np.roll(shapes[:, ::-1], 1, axis=1) * (1, -1, 1))
        gaps, pose = self._nearest(images, 1)
        return self._matched(np.where(np.isfinite(gaps), pose, 0), images)

    def _nearest(self, posed: Floats, count: int) -> tuple[Floats, Ints]:
        return self.tree.query(posed.reshape(len(posed), -1), count, p=np.inf, distance_upper_bound=2 * self.tolerance)

    def _all_matches(self, posed: Floats) -> list[int]:
        near = np.array(self.tree.query_ball_point(posed.ravel(), self.tolerance, np.inf))
        return self._matched(near, posed).tolist()

    def _matched(self, pose: Ints, posed: Floats) -> Ints:
        """(k,) the shape of each pose (k,), or −1 if a probe is too far from that of posed (k, probes, 3)."""
        gaps = norm(self.poses.take(pose, axis=0) - posed).max(axis=1)
        return np.where(gaps <= self.tolerance, self.pose_shape[pose], -1)


def _posed(shapes: Floats) -> Floats:
    """The shapes (n, probes, 3) turned about z until their first Fourier coefficient is real.

    That turn changes smoothly with the shape, so nearly equal shapes get nearly equal poses.
    """
    flat = shapes[..., 0] + 1j * shapes[..., 1]
    coefficients = flat @ np.exp(-2j * np.pi * np.arange(flat.shape[1]) / flat.shape[1])
    flat = flat * np.exp(-1j * np.angle(coefficients))[:, None]
    return np.stack([flat.real, flat.imag, shapes[..., 2]], axis=-1)
