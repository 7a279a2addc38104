"""The term of the objective that keeps the skin near the surface."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..arrays import Floats, dot, unit
from ..net.start import Start
from ..reference import SHEET_REACH
from ..surface import Frames
from .factors import Factors
from .iterate import Iterate
from .scales import Scales

_SQUARE_WEIGHT = 0.05
"""The weight of a depth's square. It is small, since the skin may use all of `Scales.depths`."""
_QUARTIC_WEIGHT = 0.3
"""The weight of its fourth power. It allows hardly more, since the deepest panel is the skin's deviation."""


class Proximity:
    """The depth under the surface of a probe amid each spherical panel, then each planar and each conical one.

    cell_sizes: (probes,) around each.
    reaches: (probes,) how far each can be from its foot, for `Reference.closest_to`.
    """

    def __init__(self, start: Start, scales: Scales, factors: Factors) -> None:
        faces = start.faces
        count = len(faces.vertex)
        left = faces.inner_half_edges
        right = faces.twin[left]
        self._corner = np.r_[np.arange(count), np.arange(count), left, faces.next[left], right, faces.next[right]]
        cones = faces.vertex_count + len(faces) + np.arange(len(left))
        self._probe = np.r_[faces.vertex, faces.vertex_count + faces.face, np.tile(cones, 4)]
        shares = 1 / np.bincount(self._probe)[self._probe]
        self._means = csr_matrix((shares, (self._probe, self._corner)))
        self._sums = csr_matrix((shares, (self._probe, np.arange(len(shares)))))
        visibility = start.visibility
        self._gains = self._means @ (factors.depth * visibility / scales.depths)[faces.vertex]
        is_outside = self._means @ start.inside[faces.vertex] == 0
        self.cell_sizes = self._means @ scales.cell_sizes[faces.vertex]
        self.reaches = np.where(is_outside, SHEET_REACH * self.cell_sizes, np.inf)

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


def _penalty(depths: Floats) -> tuple[Floats, Floats]:
    """The residuals of the depths, and their slopes. Far out they grow linearly, or one panel would drag all others."""
    squares = depths**2 / (1 + depths**2 / 9)
    roots = np.sqrt(_SQUARE_WEIGHT + _QUARTIC_WEIGHT * squares)
    return depths * roots, roots + _QUARTIC_WEIGHT * squares / (1 + depths**2 / 9) / roots
