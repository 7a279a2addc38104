"""The blank of a spherical panel: its outline, offset by the allowance."""

from __future__ import annotations

import numpy as np
import shapely

from ..arrays import Bools, Floats, phase, ramps
from .boxes import fence
from .drawing import Paths, Points, firsts_of, xy

_SHARPEST_MITRE = np.radians(4)
"""A corner that turns by less gets no arc of its own. Its mitre exceeds the allowance by less than a thousandth."""


def make_blanks(outlines: Paths, allowance: float) -> tuple[Paths, Floats]:
    """Blanks with round corners around counter-clockwise outlines, and (blanks,) how far each reaches from 0.

    A notch is bridged, so there the blank has more to spare.
    """
    if not len(outlines):
        return outlines, np.zeros(0)
    is_notched = _is_notched(outlines, allowance)
    bases = Paths.joined([outlines.take(~is_notched), _hulls(outlines.take(is_notched))])
    blanks = _offset(bases, allowance)
    points, path = fence(bases)
    reaches = np.maximum.reduceat(np.abs(points), firsts_of(path)) + allowance
    return blanks, np.maximum(reaches, np.maximum.reduceat(np.abs(blanks.points), blanks.starts))


def _tangents(paths: Paths) -> tuple[Points, Points]:
    """(corners,) the directions in which the paths arrive at each corner, and leave it."""
    chords = phase(paths.ends - paths.points)
    bends = np.exp(2j * np.arctan(paths.bulges))
    arriving = np.empty_like(chords)
    arriving[paths.next] = chords * bends
    return arriving, chords / bends


def _is_notched(paths: Paths, allowance: float) -> Bools:
    """(paths,) whether a corner turns right, or a side is so hollow that its offset might cross itself."""
    arriving, leaving = _tangents(paths)
    is_hollow = -8 * np.arctan(paths.bulges) * allowance > paths.lengths
    return np.logical_or.reduceat((np.angle(leaving / arriving) < 0) | is_hollow, paths.starts)


def _hulls(paths: Paths) -> Paths:
    """Convex polygons around the paths, counter-clockwise."""
    if not len(paths):
        return paths
    points, path = fence(paths)
    hulls = shapely.convex_hull(shapely.multipoints(xy(points), indices=path))
    is_polygon = shapely.get_dimensions(hulls) == 2
    borders = np.where(is_polygon, shapely.get_exterior_ring(hulls), hulls)
    borders = np.where(shapely.is_ccw(borders), borders, shapely.reverse(borders))
    coordinates, hull = shapely.get_coordinates(borders, return_index=True)
    # A ring repeats its first point; the line to which a sliver has shrunk does not.
    kept = (np.diff(hull, append=-1) == 0) | ~is_polygon[hull]
    return Paths(coordinates[kept] @ np.array([1, 1j]), np.zeros(kept.sum()), np.bincount(hull[kept]), paths.owner)


def _offset(paths: Paths, distance: float) -> Paths:
    """Paths whose corners all turn left, moved outward: each arc keeps its centre, and each corner becomes an arc."""
    arriving, leaving = _tangents(paths)
    turns = np.abs(np.angle(leaving / arriving))
    is_round = turns > _SHARPEST_MITRE
    mitres = arriving * (1 + 1j * np.tan(turns / 2))
    corner, step = ramps(1 + is_round)
    starts_arc = is_round[corner] & (step == 0)
    tangents = np.where(starts_arc, arriving[corner], np.where(is_round, leaving, mitres)[corner])
    bulges = np.where(starts_arc, np.tan(turns / 4)[corner], paths.bulges[corner])
    sizes = np.add.reduceat(1 + is_round, paths.starts)
    return Paths(paths.points[corner] - 1j * distance * tangents, bulges, sizes, paths.owner)
