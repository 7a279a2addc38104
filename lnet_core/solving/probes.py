"""The points at which the skin is held against the surface, and their feet on it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from ..arrays import Bools, Floats, Ints, norm, perpendicular, unit
from ..net.start import Start
from ..reference import SHEET_REACH, Reference, SurfacePoints
from ..reference.outline import Outline
from ..surface import Frames
from .iterate import Iterate
from .scales import Scales
from .term import Term

_SPHERE_SLACK = 0.01
"""Cells that a sphere may move before its foot is found again. Its radius field can change fast."""
_PANEL_SLACK = 0.1
"""The same for the other panels. They need only their depth, which the paraboloid at the former foot still gives."""


@dataclass(frozen=True, eq=False)
class Probes(Term):
    """One amid each spherical panel, then each planar and each conical one.

    The last ones lie where the outline crosses the panels' sides. A skin tends to lift off there.
    """

    numbers: Ints
    """(m,) the place of each among those of the whole net."""
    of_spheres: csr_matrix
    """(m, n) each lies on the mean of the spheres with these weights,"""
    of_planes: csr_matrix
    """(m, f) where it has the mean of the normals with these."""
    is_on_outline: Bools

    @classmethod
    def of(cls, start: Start, home: Iterate, outline: Outline | None) -> Probes:
        """home: the start as an iterate. outline: that to which the skin will be cut, if any."""
        faces = start.faces
        corners = np.arange(len(faces.vertex))
        left = faces.inner_half_edges
        right = faces.twin[left]
        corner = np.r_[corners, corners, left, faces.next[left], right, faces.next[right]]
        cones = faces.vertex_count + len(faces) + np.arange(len(left))
        probe = np.r_[faces.vertex, faces.vertex_count + faces.face, np.tile(cones, 4)]
        counts = np.bincount(probe)
        ends, end_shares = _crossings(start, home, outline)
        shares = np.append(1 / counts[probe], end_shares)
        corner = np.append(corner, ends)
        probe = np.append(probe, len(counts) + np.arange(len(ends)).repeat(2))
        of_spheres = csr_matrix((shares, (probe, faces.vertex[corner])))
        of_planes = csr_matrix((shares, (probe, faces.face[corner])))
        numbers = np.arange(len(counts) + len(ends))
        return cls(of_spheres.indices[of_spheres.indptr[:-1]], numbers, of_spheres, of_planes, numbers >= len(counts))

    def points(self, at: Iterate) -> tuple[Floats, Floats]:
        """(m, 3) from the iterate's origin, and the skin's normals there."""
        normals = unit(self.of_planes @ at.normals)
        return self.of_spheres @ at.centres - (self.of_spheres @ at.radii)[:, None] * normals, normals


class Feet:
    """Those of a net's probes. Each is found when it is first needed, and again only after its probe has moved."""

    def __init__(self, reference: Reference, probes: Probes, start: Start, scales: Scales) -> None:
        self._reference = reference
        cells = probes.of_spheres @ scales.cell_sizes
        is_past_outline = (probes.of_spheres @ start.inside == 0) & ~probes.is_on_outline
        self._reaches = np.where(is_past_outline, SHEET_REACH * cells, np.inf)
        self._is_sphere = probes.numbers < len(start.spheres)
        self._slacks = np.where(self._is_sphere, _SPHERE_SLACK, _PANEL_SLACK) * cells
        self._probed = np.full((len(probes), 3), np.nan)
        self._found: SurfacePoints | None = None

    def under(self, probes: Probes, at: Iterate, follows_panels: bool) -> SurfacePoints:
        """(m,) follows_panels: if not, only the spheres' feet are found again."""
        numbers = probes.numbers
        points, normals = probes.points(at)
        points = points + at.origin
        moves = norm(points - self._probed.take(numbers, axis=0))
        is_stale = np.isnan(moves) | ((moves > self._slacks[numbers]) & (self._is_sphere[numbers] | follows_panels))
        if is_stale.any():
            self._find(numbers[is_stale], points[is_stale], normals[is_stale])
        assert self._found is not None
        return self._found[numbers]

    def _find(self, numbers: Ints, points: Floats, normals: Floats) -> None:
        flat = np.zeros(len(points))
        guesses = Frames(np.zeros((len(points), 2)), points, normals, perpendicular(normals), flat, flat)
        found = self._reference.closest_to(guesses, self._reaches[numbers])
        if self._found is None:
            self._found = found[np.zeros(len(self._probed), int)]
        self._found = self._found.with_rows(numbers, found)
        self._probed[numbers] = points


def _crossings(start: Start, home: Iterate, outline: Outline | None) -> tuple[Ints, Floats]:
    """The corners (m, 2) at the ends of the lines and arcs that cross the outline, and their weights (m, 2) there."""
    faces = start.faces
    if outline is None:
        return np.empty((0, 2), int), np.empty((0, 2))
    near = np.flatnonzero(faces.along_border_of(start.inside)[faces.vertex] & (faces.twin >= 0))
    distances = np.full(len(faces.vertex), np.nan)
    distances[near] = outline.signed_distances(home.contacts[near] + home.origin, home.corner_normals[near])[0]
    lines = np.stack([near, faces.next[near]], axis=1)[near < faces.twin[near]]
    arcs = np.stack([near, faces.next[faces.twin[near]]], axis=1)
    ends = np.concatenate([lines, arcs])
    ends = ends[distances[ends[:, 0]] * distances[ends[:, 1]] < 0]
    gaps = np.abs(distances[ends])
    return ends, gaps[:, ::-1] / gaps.sum(axis=1, keepdims=True)
