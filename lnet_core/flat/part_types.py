"""Which panels are congruent, so that one can take another's place."""

from __future__ import annotations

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

    panel_type: Ints
    """(panels,) from 0, in the order in which the types first occur."""
    first: Ints
    """(types,) the first panel of each."""
    mirror: Ints
    """(types,) the type that is each one's mirror image: itself if it is symmetric, −1 if the skin has none."""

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


def find_types(panels: Panels, tolerance: float) -> Types:
    """Compares the formed panels at their corners and the middles of their sides. One with a hole stays alone."""
    leader = np.arange(len(panels))
    mirror = np.full(len(panels), -1)
    sides = np.bincount(panels.side_panel)
    is_plain = (np.bincount(panels.loop_panel) == 1) & (sides <= _MOST_SIDES)
    family = sides * len(KINDS) + panels.kind
    probes = _probes(panels)
    for key in np.unique(family[is_plain]):
        is_own = is_plain & (family == key)
        own = np.flatnonzero(is_own)
        leaders, mirrors = _match(probes[is_own[panels.side_panel]].reshape(len(own), -1, 3), tolerance)
        leader[own] = own[leaders]
        mirror[own] = np.where(mirrors < 0, -1, own[mirrors])
    first, panel_type = np.unique(leader, return_inverse=True)
    return Types(panel_type, first, np.where(mirror[first] < 0, -1, panel_type[mirror[first]]))


def _probes(panels: Panels) -> Floats:
    """(sides, 2, 3) the start and the middle of each side, in the frame of the tangent plane at its panel's hub."""
    carriers, owner = panels.carriers, panels.side_panel
    hubs = carriers.project(carriers.hubs, np.arange(len(panels)))
    points = np.stack([panels.sides.at(0), panels.sides.at(0.5)], axis=1)
    return (points - hubs[owner, None]) @ carriers.frames[owner].transpose(0, 2, 1)


def _match(shapes: Floats, tolerance: float) -> tuple[Ints, Ints]:
    """For shapes (n, probes, 3): the earliest that each matches, and for those leaders a mirror image or −1."""
    count, probes = shapes.shape[:2]
    starts = np.stack([_posed(np.roll(shapes, -start, axis=1)) for start in range(0, probes, 2)], axis=1)
    poses = starts.reshape(-1, probes, 3)
    pose_shape = np.arange(len(poses)) // starts.shape[1]
    tree = cKDTree(poses.reshape(len(poses), -1))
    given = starts[:, 0]

    # The tree's norm never exceeds the greatest distance between two probes, so it misses no match.
    gaps, nearest = tree.query(given.reshape(count, -1), _USUAL_MATCHES, p=np.inf, distance_upper_bound=2 * tolerance)
    is_near = gaps <= tolerance
    shared = np.flatnonzero(is_near[:, 1])
    row, rank = np.nonzero(is_near[shared])
    near = nearest[shared[row], rank]
    matches = np.full((len(shared), _USUAL_MATCHES), -1)
    matches[row, rank] = np.where(_gaps(poses[near], given[shared[row]]) <= tolerance, pose_shape[near], -1)

    leader_of: dict[int, int] = {}
    for shape, found, has_more in zip(shared.tolist(), matches.tolist(), is_near[shared, -1].tolist()):
        if shape not in leader_of:
            if has_more:
                near = np.array(tree.query_ball_point(given[shape].ravel(), tolerance, np.inf))
                found = pose_shape[near[_gaps(poses[near], given[shape]) <= tolerance]].tolist()
            for match in found:
                leader_of.setdefault(match, shape)
    leader = np.array([leader_of.get(shape, shape) for shape in range(count)])

    leaders = np.unique(leader)
    images = _posed(np.roll(shapes[leaders, ::-1], 1, axis=1) * (1, -1, 1))
    gaps, pose = tree.query(images.reshape(len(images), -1), p=np.inf, distance_upper_bound=2 * tolerance)
    pose = np.where(np.isfinite(gaps), pose, 0)
    mirror = np.full(count, -1)
    mirror[leaders] = np.where(_gaps(poses[pose], images) <= tolerance, pose_shape[pose], -1)
    return leader, mirror


def _gaps(shapes: Floats, others: Floats) -> Floats:
    """(n,) the greatest distance between corresponding probes of shapes (n, probes, 3)."""
    return norm(shapes - others).max(axis=1)


def _posed(shapes: Floats) -> Floats:
    """The shapes (n, probes, 3) turned about z until their first Fourier coefficient is real.

    That turn changes smoothly with the shape, so nearly equal shapes get nearly equal poses.
    """
    flat = shapes[..., 0] + 1j * shapes[..., 1]
    coefficients = flat @ np.exp(-2j * np.pi * np.arange(flat.shape[1]) / flat.shape[1])
    flat = flat * np.exp(-1j * np.angle(coefficients))[:, None]
    return np.stack([flat.real, flat.imag, shapes[..., 2]], axis=-1)
