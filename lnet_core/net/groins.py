"""The groin in which two rows of plane, cone and plane meet, around a sphere whose panel has turned over.

Seen from outside, the groin runs from left to right, between an upper row and a lower one. Arrays with the shape
(m, 2, 2) are indexed by groin, by row (upper, lower) and by side (left, right).

The length t of the tangent from a point of a cone to its sphere is a linear function of that point. So two cones
around one sphere meet in the plane on which their t agree, and the groin consists of conics. It changes from one conic
to the next wherever it crosses a ruling between a cone and a plane, and so has up to three pieces. Where the cone on
one side is sound, a tip of the spherical panel is left, and the groin starts where the arcs of the two rows cross.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, norm, tangential, unit
from ..halfedge import HalfEdgeMesh
from .check import circle_meetings, contact_points

LEFT_PLANE, CONE, RIGHT_PLANE = 0, 1, 2
"""The pieces of a row."""


@dataclass(frozen=True, eq=False)
class Groins:
    """Points are numbered as in `Mitres`: the net's corners, and then two tips for each groin."""

    sphere: Ints
    """(m,)"""
    corners: Ints
    """(m, 2, 2) of the four planes at the sphere."""
    cones: Ints
    """(m, 2) the half-edges from the sphere along the cones of the upper and the lower row."""
    crossed: Ints
    """(m, 2) those to the left and to the right, between the rows."""
    is_mitred: Bools
    """(m, 2) whether the groin runs on along these as a line. If not, the spherical panel keeps a tip on that side."""
    gradients: Floats
    """(m, 2, 3) of t on both cones."""
    ruling_ends: Floats
    """(m, 2, 2, 3) where the corners have moved to."""
    tips: Floats
    """(m, 2, 3) of the spherical panel, on the left and on the right."""
    path: Ints
    """(m, 4) the points of the groin from left to right. A tip stands for both corners of its side."""
    pieces: Ints
    """(m, 3, 2) for each step of the path, the piece of the upper row beside it, and that of the lower."""
    failed: Bools
    """(m,) where the rows do not meet in such a groin."""

    def __len__(self) -> int:
        return len(self.sphere)


def distances_to_planes(radii: Floats, normals: Floats, rulings: Floats, other_normals: Floats) -> Floats:
    """(...) how far unit rulings (..., 3) run from their contact points to other planes that touch the same spheres."""
    tilts = other_normals - normals
    slopes = dot(tilts, rulings)
    return -radii * dot(tilts, tilts) / 2 / np.where(np.abs(slopes) < 1e-12, np.inf, slopes)


class _Rows:
    """The two rows at each sphere. right: (m,) the half-edge from it that points to the right."""

    def __init__(self, spheres: Floats, normals: Floats, faces: HalfEdgeMesh, right: Ints) -> None:
        up = faces.twin[faces.previous[right]]
        left = faces.backward[right]
        down = faces.backward[up]
        self.sphere = faces.vertex[right]
        self.corners = np.stack([up, right, left, down], axis=1).reshape(-1, 2, 2)
        self.cones = np.stack([up, down], axis=1)
        self.crossed = np.stack([left, right], axis=1)
        self.centres = spheres[self.sphere, :3]
        self.radii = spheres[self.sphere, 3]
        self.normals = normals.take(self.corners, axis=0)
        self.contacts = self.centres[:, None, None] - self.radii[:, None, None, None] * self.normals

        def towards(edges: Ints) -> Floats:
            others = spheres.take(faces.head[edges], axis=0)
            return others[..., :3] - others[..., 3:] * self.normals - self.contacts

        rulings = towards(self.cones[:, :, None])
        self.rulings = unit(rulings)
        across = towards(self.crossed[:, None])
        self._into_planes = tangential(across, self.rulings)
        steps = spheres[faces.head[self.cones]] - spheres[self.sphere, None]
        self.gradients = steps[..., :3] / norm(rulings[:, :, :1])
        self._axes = unit(steps[..., :3])
        self.along = unit((self.contacts[:, :, 1] - self.contacts[:, :, 0]).sum(axis=1))

    def pieces_under(self, points: Floats) -> Ints:
        """(m, 2, k) the piece of each row over which its points (m, 2, k, 3) lie."""
        is_past = dot(points[:, :, :, None] - self.contacts[:, :, None], self._into_planes[:, :, None]) > 0
        return np.where(is_past[..., 0], LEFT_PLANE, np.where(is_past[..., 1], RIGHT_PLANE, CONE))

    def landings(self) -> tuple[Floats, Ints]:
        """The points (m, 2, 2, 3) at which the rulings meet the other row, and its piece (m, 2, 2) there."""
        gradients = self.gradients[:, ::-1, None]
        distances = dot(self.contacts - self.contacts[:, ::-1], gradients) / (1 - dot(self.rulings, gradients))
        on_cones = self.contacts + distances[..., None] * self.rulings
        pieces = self.pieces_under(on_cones[:, ::-1])[:, ::-1]
        planes = np.where((pieces == LEFT_PLANE)[..., None], self.normals[:, ::-1, :1], self.normals[:, ::-1, 1:])
        to_planes = distances_to_planes(self.radii[:, None, None], self.normals, self.rulings, planes)
        distances = np.where(pieces == CONE, distances, to_planes)
        return self.contacts + distances[..., None] * self.rulings, pieces

    def crossings(self) -> tuple[Floats, Bools]:
        """The points (m, 2, 3) at which the circles of both arcs cross, left first; (m, 2) if within both arcs."""
        sines = dot(self.normals[:, :, 0], self._axes)
        normals, do_meet = circle_meetings(self._axes[:, 0], sines[:, 0], self._axes[:, 1], sines[:, 1])
        points = contact_points(np.column_stack([self.centres, self.radii])[:, None], normals.swapaxes(0, 1))
        is_within = (self.pieces_under(np.stack([points, points], axis=1)) == CONE).all(axis=1)
        is_within &= do_meet[:, None] & (dot(normals, self.normals[:, 0, 0]) > 0).T
        is_reversed = dot(points[:, 1] - points[:, 0], self.along) < 0
        points[is_reversed] = points[is_reversed, ::-1]
        is_within[is_reversed] = is_within[is_reversed, ::-1]
        return points, is_within


def groins_around(
    spheres: Floats, normals: Floats, faces: HalfEdgeMesh, right: Ints, is_mitre: Bools, tolerances: Floats
) -> Groins:
    """The groins at those of some spheres that need one.

    normals: (corners, 3). right: (k,) a half-edge of the weaker family from each of these spheres, which have four.
    is_mitre: (half-edges,). tolerances: (corners,) how far a tip may lie off its sphere.
    """
    is_needed = is_mitre[faces.backward[right]] | is_mitre[right]
    is_needed[~is_needed] = _Rows(spheres, normals, faces, right[~is_needed]).crossings()[1].all(axis=1)
    rows = _Rows(spheres, normals, faces, right[is_needed])
    count = len(rows.sphere)
    tolerance = tolerances[rows.cones[:, :1]]
    is_mitred = is_mitre[rows.crossed]
    ends, pieces = rows.landings()
    ends = np.where(is_mitred[:, None, :, None], ends, rows.contacts)

    # A corner's place on the path is the number of corners before it: of its own row, and of the other.
    sides = np.arange(2)
    places = np.where(is_mitred[:, None], sides + pieces, 2 * sides + sides[:, None]).reshape(-1, 4)
    order = np.argsort(places, axis=1, kind="stable")
    path = np.take_along_axis(rows.corners.reshape(-1, 4), order, axis=1)
    points = np.take_along_axis(ends.reshape(-1, 4, 3), order[..., None], axis=1)
    upper = np.cumsum(order < 2, axis=1)[:, :3]
    # Two corners that claim one place must coincide.
    is_tied = np.diff(np.sort(places, axis=1)) == 0
    failed = (is_tied & (norm(np.diff(points, axis=1)) > 100 * tolerance)).any(axis=1)

    # Each tip is the first crossing as seen from its side. Beside a hairline there may be none before the groin's end.
    crossings, is_within = rows.crossings()
    tips = np.where(is_within[..., None], crossings, crossings[:, ::-1])
    furthest = points[:, [2, 1]]
    is_found = (is_within | is_within[:, ::-1]) & (dot(furthest - tips, rows.along[:, None]) * (1, -1) > 0)
    tips = np.where(is_found[..., None], tips, furthest)
    heights = norm(tips - rows.centres[:, None]) - np.abs(rows.radii[:, None])
    failed |= (~is_mitred & ~(np.abs(heights) < 4 * tolerance)).any(axis=1)
    tip_numbers = len(normals) + np.arange(2 * count).reshape(-1, 2)
    path = np.where(is_mitred, -1, tip_numbers).repeat(2, axis=1) + is_mitred.repeat(2, axis=1) * (path + 1)

    steps = np.stack([upper, np.arange(1, 4) - upper], axis=2)
    return Groins(
        rows.sphere, rows.corners, rows.cones, rows.crossed, is_mitred, rows.gradients, ends, tips, path, steps, failed
    )
