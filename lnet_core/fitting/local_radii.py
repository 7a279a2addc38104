"""Raising or lowering τ place by place, where one τ cannot keep all the panels of a net within limits.

A step from a sphere to the next is a straight side and the chord of an arc. A factor on τ stretches the chord, and the
side takes up the rest. So the four panels at each corner are known for any factor, as parallelograms.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, cross, norm
from ..flat import Workshop
from ..net import LNet
from ..net.check import apexes
from ..varying import Samples

_TAUS = np.linspace(0.25, 0.9, 40)
"""Those that each sphere tries. Beyond them, one kind of panel is a hairline."""
_SPARE = 1.06
"""The room that a panel should have to its limits, since the rows of the next net differ a little."""
_SMOOTHING_ROUNDS = 30
"""They spread a change of τ over about five cells. A faster one would show in the cones."""


def fitting_taus(net: LNet, tau: float | Samples, limits: Workshop) -> Samples:
    """A smooth τ with which the cells of this net come nearest to the limits. tau: that of the net."""
    faces = net.faces
    points = apexes(net.spheres, net.planes, faces)
    taus = tau.at(points) if isinstance(tau, Samples) else np.full(len(points), tau)
    misses = np.stack([_misses(net, each / taus, limits) for each in _TAUS], axis=1)
    is_good = misses <= np.maximum(1.01 * misses.min(axis=1, keepdims=True), 1 / _SPARE)
    low = np.where(is_good, _TAUS, np.inf).min(axis=1)
    high = np.where(is_good, _TAUS, 0).max(axis=1)
    taus = np.clip(taus, low, high)
    for _ in range(_SMOOTHING_ROUNDS):
        taus = np.clip(faces.around(taus[faces.head]), low, high)
    return Samples(points, taus)


def _misses(net: LNet, factors: Floats, limits: Workshop) -> Floats:
    """(spheres,) the worst ratio to a limit around each, with these factors on the radii. Below 1 all are met."""
    faces = net.faces
    is_whole = faces.is_inner & ~faces.widened(~net.inside, 1)
    corner = np.flatnonzero((is_whole & net.mitres.has_sphere)[faces.vertex])
    points = net.contacts
    lines = points[np.stack([faces.next[corner], faces.previous[corner]])] - points[corner]
    # Each chord continues a line backwards.
    chords = points[np.stack([faces.twin[faces.previous[corner]], faces.next[faces.twin[corner]]])] - points[corner]
    factor = factors[faces.vertex[corner], None]
    sides = np.stack([lines + (factor - 1) * chords, -factor * chords], axis=1)
    first, second = sides[0][:, None], sides[1][None]
    lengths = np.maximum(norm(first), norm(second))
    sizes = np.stack([lengths, norm(cross(first, second)) / lengths], axis=-1) - float(limits.joint)
    sizes = np.maximum(sizes, 1e-12 * net.size)
    ratios = np.maximum(np.array(limits.min_size or (0, 0)) / sizes, sizes / np.array(limits.max_size or (np.inf,) * 2))
    misses = np.zeros(len(net.spheres))
    np.maximum.at(misses, faces.vertex[corner], ratios.max(axis=(0, 1, 3)))
    radii = np.where(net.spheres[:, 3] == 0, np.inf, factors * np.abs(net.spheres[:, 3]))
    return np.maximum(misses, (float(limits.min_rolling_radius or 0) + float(limits.thickness) / 2) / radii)
