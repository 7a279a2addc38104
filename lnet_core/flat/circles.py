"""The smallest circle around each of many sets of points, by the method of Elzinga and Hearn."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ..arrays import Floats, Ints, least, ramps
from .drawing import Points, firsts_of

_MOST_ROUNDS = 50
"""Each round widens the circle, and five are usual."""
_SLACK = 1e-12
"""A point that lies outside by less than this share of the radius is a rounding error."""


def enclosing_centres(points: Points, group: Ints) -> Points:
    """(groups,) the centre of the smallest circle around each run of points."""
    firsts = firsts_of(group)
    counts = np.diff(firsts, append=len(points))
    centres = points[firsts]
    radii = np.zeros(len(firsts))
    # Each circle is the smallest around three of its points, which need not be distinct.
    supports = np.tile(centres, (3, 1))
    active = np.arange(len(firsts))
    for _ in range(_MOST_ROUNDS):
        owner, position = ramps(counts[active])
        own = points[firsts[active][owner] + position]
        farthest = own[least(owner, -np.abs(own - centres[active][owner]))]
        is_outside = np.abs(farthest - centres[active]) > (1 + _SLACK) * radii[active]
        active = active[is_outside]
        if not len(active):
            break
        supports[:, active], centres[active], radii[active] = _widened(supports[:, active], farthest[is_outside])
    return centres


def _widened(supports: Points, new: Points) -> tuple[Points, Points, Floats]:
    """The supports (3, n), centres and radii of the smallest circles around the supports and a new point outside."""
    candidates = [(a, a, (a + new) / 2) for a in supports]
    candidates += [(a, b, _circumcentres(new, a, b)) for a, b in combinations(supports, 2)]
    first, second, centres = np.array(candidates).swapaxes(0, 1)
    reaches = np.max([np.abs(point - centres) for point in (new, *supports)], axis=0)
    best = reaches.argmin(axis=0), np.arange(len(new))
    return np.array([new, first[best], second[best]]), centres[best], reaches[best]


def _circumcentres(origins: Points, a: Points, b: Points) -> Points:
    """Of triangles. Three points on a line have none, and give the first."""
    u, v = a - origins, b - origins
    twice_areas = (np.conj(u) * v).imag
    steps = 0.5j * (np.abs(v) ** 2 * u - np.abs(u) ** 2 * v)
    return origins + np.divide(steps, twice_areas, out=np.zeros_like(steps), where=twice_areas != 0)
