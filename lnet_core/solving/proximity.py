"""The term of the objective that keeps the skin near the surface."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..arrays import Floats, Ints, dot, unit
from ..net.check import contact_points
from ..net.start import Start
from ..reference import SHEET_REACH
from ..reference.outline import Outline
from ..surface import Frames
from .factors import Factors
from .iterate import Iterate
from .scales import Scales

_SQUARE_WEIGHT = 0.05
"""The weight of a depth's square. It is small, since the skin may use all of `Scales.depths`."""
_QUARTIC_WEIGHT = 0.3
"""The weight of its fourth power. It allows hardly more, since the deepest panel is the skin's deviation."""
_NEARLY_DEEPEST = 0.75
"""Of the greatest depth. Probes beyond this would be the deepest as soon as that one has given way."""
_OUTSTANDING = 1.5
"""Times the depth that nine in ten probes keep. A skin whose depths are more even has nothing to gain."""
_STRESS = 1.3
"""The factor on their weight in each step. Four steps make it about three."""


class Proximity:
    """The depth under the surface of a probe amid each spherical panel, then each planar and each conical one.

    The last probes lie where the outline crosses the panels' sides. A skin tends to lift off there.

    cell_sizes: (probes,) around each.
    reaches: (probes,) how far each can be from its foot, for `Reference.closest_to`.
    """

    def __init__(self, start: Start, scales: Scales, factors: Factors, outline: Outline | None) -> None:
        """outline: that to which the skin will be cut, if any."""
        faces = start.faces
        count = len(faces.vertex)
        left = faces.inner_half_edges
        right = faces.twin[left]
        corner = np.r_[np.arange(count), np.arange(count), left, faces.next[left], right, faces.next[right]]
        cones = faces.vertex_count + len(faces) + np.arange(len(left))
        probe = np.r_[faces.vertex, faces.vertex_count + faces.face, np.tile(cones, 4)]
        counts = np.bincount(probe)
        ends, end_shares = _crossings(start, outline)
        self._corner = np.append(corner, ends)
        self._probe = np.append(probe, len(counts) + np.arange(len(ends)).repeat(2))
        shares = np.append(1 / counts[probe], end_shares)
        self._means = csr_matrix((shares, (self._probe, self._corner)))
        self._sums = csr_matrix((shares, (self._probe, np.arange(len(shares)))))

        is_on_outline = np.arange(self._means.shape[0]) >= len(counts)
        visibility = np.where(is_on_outline, 1, self._means @ start.visibility[faces.vertex])
        self._gains = factors.depth * visibility * (self._means @ (1 / scales.depths[faces.vertex]))
        inside_share = np.where(is_on_outline, 1, self._means @ start.inside[faces.vertex])
        self._is_seen = inside_share > 0.4
        self._is_smooth = self._means @ (start.spheres[faces.vertex, 3] != 0) > 0.5
        self.cell_sizes = self._means @ scales.cell_sizes[faces.vertex]
        self.reaches = np.where(inside_share == 0, SHEET_REACH * self.cell_sizes, np.inf)

    def probes(self, at: Iterate) -> tuple[Floats, Floats]:
        """Their points (m, 3), and the skin's normals there."""
        vertex = at.faces.vertex
        normals = unit(self._means @ at.corner_normals)
        return self._means @ at.centres[vertex] - (self._means @ at.radii[vertex])[:, None] * normals, normals

    def depths(self, at: Iterate, feet: Frames) -> tuple[Floats, Floats]:
        """(m,) the weighted depths under the osculating paraboloids at the feet, and their gradients (m, 3)."""
        offsets = self.probes(at)[0] - feet.points
        t2 = feet.t2
        x = dot(offsets, feet.t1)
        y = dot(offsets, t2)
        depths = dot(offsets, feet.normals) - (feet.k1 * x**2 + feet.k2 * y**2) / 2
        gradients = feet.normals - (feet.k1 * x)[:, None] * feet.t1 - (feet.k2 * y)[:, None] * t2
        return depths * self._gains, gradients * self._gains[:, None]

    def stress_the_deepest(self, at: Iterate, feet: Frames) -> None:
        """Raises the weights of the few probes that set the skin's deviation, as Lawson's minimax method does.

        Facets are left alone. They could come closer only in wavy rows.
        """
        depths = np.abs(self.depths(at, feet)[0]) / self._gains * self._is_seen
        outstanding = max(_NEARLY_DEEPEST * depths.max(), _OUTSTANDING * np.quantile(depths, 0.9))
        self._gains = np.where((depths > outstanding) & self._is_smooth, _STRESS * self._gains, self._gains)

    def cost(self, at: Iterate, feet: Frames) -> float:
        return float(np.sum(_penalty(self.depths(at, feet)[0])[0] ** 2))

    def linearized(self, at: Iterate, feet: Frames) -> tuple[Any, Floats]:
        """The residuals' Jacobian, and the residuals."""
        faces = at.faces
        depths, gradients = self.depths(at, feet)
        residuals, slopes = _penalty(depths)
        by_centre = gradients * slopes[:, None]
        normals = unit(self._means @ at.corner_normals)
        radii = self._means @ at.radii[faces.vertex]
        by_normal = radii[:, None] * (dot(by_centre, normals)[:, None] * normals - by_centre)
        by_radius = -dot(by_centre, normals)
        sphere = faces.vertex[self._corner]
        face = faces.face[self._corner]
        probe = self._probe
        rows = at.jacobian([(sphere, by_centre[probe])], [(face, by_normal[probe])], [(sphere, by_radius[probe])])
        return self._sums @ rows, residuals


def _crossings(start: Start, outline: Outline | None) -> tuple[Ints, Floats]:
    """The corners (m, 2) at the ends of the lines and arcs that cross the outline, and their weights (m, 2) there."""
    faces = start.faces
    if outline is None:
        return np.empty((0, 2), int), np.empty((0, 2))
    is_crossed = faces.faces_at(start.inside) & faces.faces_at(~start.inside)
    near = np.flatnonzero(faces.vertices_of(is_crossed)[faces.vertex] & (faces.twin >= 0))
    points = contact_points(start.spheres[faces.vertex[near]], start.planes[faces.face[near], :3])
    distances = np.full(len(faces.vertex), np.nan)
    distances[near] = outline.signed_distances(points, start.feet.normals[faces.vertex[near]])[0]
    lines = np.stack([near, faces.next[near]], axis=1)[near < faces.twin[near]]
    arcs = np.stack([near, faces.next[faces.twin[near]]], axis=1)
    ends = np.concatenate([lines, arcs])
    ends = ends[distances[ends].prod(axis=1) < 0]
    gaps = np.abs(distances[ends])
    return ends, gaps[:, ::-1] / gaps.sum(axis=1, keepdims=True)


def _penalty(depths: Floats) -> tuple[Floats, Floats]:
    """The residuals of the depths, and their slopes. Far out they grow linearly, or one panel would drag all others."""
    squares = depths**2 / (1 + depths**2 / 9)
    roots = np.sqrt(_SQUARE_WEIGHT + _QUARTIC_WEIGHT * squares)
    return depths * roots, roots + _QUARTIC_WEIGHT * squares / (1 + depths**2 / 9) / roots
