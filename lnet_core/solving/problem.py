"""The optimization problem of one region: the objective, the equations and the inequalities."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, cross, norm
from ..congruence import RadiusField
from ..net.start import Start
from ..net.weights import Weights
from .constraints import Contact
from .coverage import Coverage
from .factors import Factors
from .fairness import Fairness, row_corners
from .inequalities import Inequalities
from .iterate import Iterate
from .probes import Probes
from .projection import Projection
from .proximity import Proximity
from .scales import Scales

_LEAST_DAMPING = 0.1
"""Per cell that a sphere moves, squared. It is of the order of the weakest term of `Fairness`."""


class Problem:
    """To minimize `Fairness`, `Proximity` and `Radii`, subject to `Contact` and the `Inequalities`.

    enlargement: (n,) the factor on the field that `rulings` has chosen for each sphere.
    is_cut: whether the net must cover the outline.
    """

    def __init__(
        self, start: Start, scales: Scales, field: RadiusField, enlargement: Floats, weights: Weights, is_cut: bool
    ) -> None:
        self.start = start
        self.scales = scales
        self.field = field
        self.enlargement = enlargement
        self._factors = Factors.of(weights)
        self.home = self.iterate(start.spheres, start.planes)
        self.least_damping = _LEAST_DAMPING * self._factors.damping**2

        self._outline = field.reference.outline if is_cut and field.reference.region.outlines else None
        self._coverage = None
        if self._outline is not None:
            self._coverage = Coverage.of(self._outline, scales.cell_sizes, self.home, start.held)
        self.inequalities = Inequalities.of(start, scales, self.home, self._coverage)
        self.contact = Contact.of(start, scales)
        self.projection = Projection(start, scales)

    @cached_property
    def probes(self) -> Probes:
        return Probes.of(self.start, self.home, self._outline)

    @cached_property
    def proximity(self) -> Proximity:
        return Proximity.at_probes(self.probes, self.start, self.scales, self._factors)

    @cached_property
    def fairness(self) -> Fairness:
        return Fairness.of(self.start, self.scales, self.home, self._factors)

    def iterate(self, spheres: Floats, planes: Floats) -> Iterate:
        """Of spheres (n, 4) and planes (f, 4)."""
        start = self.start
        centres = spheres[:, :3] - start.origin
        normals = np.ascontiguousarray(planes[:, :3])
        return Iterate(start.faces, centres, spheres[:, 3], normals, not self.field.is_continuous, start.origin)

    def kinks(self, at: Iterate) -> Floats:
        """(n,) the greater second difference along the skin of the two rows through each sphere, in cells."""
        middles = self._rows[1]
        before, middle, after = at.apexes.take(self._rows, axis=0)
        kinks = np.zeros(len(at.radii))
        np.maximum.at(kinks, middles, norm(cross(before - 2 * middle + after, at.sphere_normals.take(middles, axis=0))))
        return kinks / self.scales.cell_sizes

    @cached_property
    def _rows(self) -> Ints:
        """(3, m) each three inner spheres in a row."""
        return self.start.faces.vertex[row_corners(self.start.faces).T]

    def covers(self, at: Iterate, least: float) -> bool:
        """Whether all margins of `Coverage` are at least this."""
        return self._coverage is None or bool((self._coverage.updated(at).margins(at) >= least).all())

    def step_lengths(self, at: Iterate, moved: Iterate) -> Floats:
        """(n,) how far a step takes each sphere: the cells that its apex moves, or the growth of its radius."""
        slides = norm(moved.apexes - at.apexes) / self.scales.cell_sizes
        growth = np.log(np.divide(moved.radii, at.radii, out=np.ones(len(slides)), where=at.radii != 0))
        return np.maximum(slides, np.abs(growth))

    def masses(self, weights: Floats) -> Floats:
        """(unknowns,) the diagonal matrix that measures a step in cells, with these weights (n,) at the spheres."""
        faces = self.start.faces
        cells = self.scales.cell_sizes
        for_spheres = np.column_stack([cells**-2] * 3 + [np.ones(len(cells))]) * weights[:, None]
        for_planes = faces.means(weights) / faces.means(self.scales.turns) ** 2
        return np.append(for_spheres, np.repeat(for_planes, 2))
