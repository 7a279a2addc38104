"""The term of the objective that keeps the skin near the surface."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix

from ..arrays import Bools, Floats, Ints, dot, rows_of, tangential
from ..net.start import Start
from ..surface import Frames
from .factors import Factors
from .iterate import Iterate
from .probes import Probes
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


@dataclass(frozen=True, eq=False)
class Proximity(Probes):
    """The depth of each probe under the osculating paraboloid at its foot."""

    gains: Floats
    is_seen: Bools
    """(m,) those that are likely to lie on the panels, once these are cut."""
    is_smooth: Bools
    """(m,) those that do not lie among facets."""

    @classmethod
    def at_probes(cls, probes: Probes, start: Start, scales: Scales, factors: Factors) -> Proximity:
        means = probes.of_spheres
        visibility = np.where(probes.is_on_outline, 1, means @ start.visibility)
        gains = factors.depth * visibility * (means @ (1 / scales.depths))
        is_seen = probes.is_on_outline | (means @ start.inside > 0.4)
        return cls(**vars(probes), gains=gains, is_seen=is_seen, is_smooth=means @ (start.spheres[:, 3] != 0) > 0.5)

    def stress_on_the_deepest(self, at: Iterate, feet: Frames) -> Floats:
        """(m,) factors that raise the weights of the few probes that set the deviation, as in Lawson's minimax method.

        Facets are left alone. They could come closer only in wavy rows.
        """
        depths = np.abs(feet.depths(self.points(at)[0])) * self.is_seen
        outstanding = max(_NEARLY_DEEPEST * depths.max(), _OUTSTANDING * np.quantile(depths, 0.9))
        return np.where((depths > outstanding) & self.is_smooth, _STRESS, 1)

    def cost(self, at: Iterate, feet: Frames) -> float:
        return float(np.sum(_penalty(feet.depths(self.points(at)[0]) * self.gains)[0] ** 2))

    def linearized(self, at: Iterate, feet: Frames) -> tuple[Any, Floats]:
        """The residuals' Jacobian, and the residuals."""
        points, normals = self.points(at)
        residuals, slopes = _penalty(feet.depths(points) * self.gains)
        x = dot(points - feet.points, feet.t1)
        y = dot(points - feet.points, feet.t2)
        gradients = feet.normals - (feet.k1 * x)[:, None] * feet.t1 - (feet.k2 * y)[:, None] * feet.t2
        by_centre = gradients * (slopes * self.gains)[:, None]
        by_normal = -(self.of_spheres @ at.radii)[:, None] * tangential(by_centre, normals)
        by_radius = -dot(by_centre, normals)

        probe, sphere, sums = _entries(self.of_spheres)
        by_centre, by_radius = rows_of(probe, by_centre, by_radius)
        through_spheres = sums @ at.jacobian([(sphere, by_centre)], by_radii=[(sphere, by_radius)])
        probe, plane, sums = _entries(self.of_planes)
        through_planes = sums @ at.jacobian(by_normals=[(plane, by_normal.take(probe, axis=0))])
        return through_spheres + through_planes, residuals


def _entries(means: Any) -> tuple[Ints, Ints, Any]:
    """The rows (k,) and columns (k,) of a matrix's entries, and the matrix (m, k) that sums values (k,) with them."""
    rows = np.repeat(np.arange(means.shape[0]), np.diff(means.indptr))
    sums = csr_matrix((means.data, np.arange(len(rows)), means.indptr), (means.shape[0], len(rows)))
    return rows, means.indices, sums


def _penalty(depths: Floats) -> tuple[Floats, Floats]:
    """The residuals of the depths, and their slopes. Far out they grow linearly, or one panel would drag all others."""
    squares = depths**2 / (1 + depths**2 / 9)
    roots = np.sqrt(_SQUARE_WEIGHT + _QUARTIC_WEIGHT * squares)
    return depths * roots, roots + _QUARTIC_WEIGHT * squares / (1 + depths**2 / 9) / roots
