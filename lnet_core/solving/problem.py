"""The optimization problem of one region: the objective, the equations and the inequalities."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import diags, vstack

from ..arrays import Floats, Ints, norm, perpendicular
from ..congruence import RadiusField
from ..net.start import Start
from ..net.weights import Weights
from ..reference import SurfacePoints
from ..surface import Frames
from .constraints import Contact, Inequalities
from .coverage import Coverage
from .factors import Factors
from .fairness import Fairness
from .iterate import Iterate
from .proximity import Proximity
from .radii import Radii
from .scales import Scales

_LEAST_DAMPING = 0.1
"""Per cell that a sphere moves, squared. It is of the order of the weakest term of `Fairness`."""
_FRAGILE_MARGIN = 0.25
"""Of an inequality. Beside so thin a panel, even the rounding of a radius could fold it."""
_SPHERE_SLACK = 0.01
"""Cells that a sphere may move before its foot is found again. Its radius field can change fast."""
_PANEL_SLACK = 0.1
"""The same for the other panels. They need only their depth, which the paraboloid at the former foot still gives."""


class Problem:
    """To minimize `Fairness`, `Proximity` and `Radii`, subject to `Contact` and the `Inequalities`.

    is_cut: whether the net must cover the outline.
    """

    def __init__(
        self, start: Start, scales: Scales, field: RadiusField, enlargement: Floats, weights: Weights, is_cut: bool
    ) -> None:
        self.start = start
        self.scales = scales
        self._field = field
        self._factors = Factors.of(weights)
        self._origin = start.feet.points.mean(axis=0)
        self.home = self.iterate(start.spheres, start.planes)
        self.least_damping = _LEAST_DAMPING * self._factors.damping**2

        self._outline = field.reference.outline if is_cut and field.reference.region.outlines else None
        coverage = None
        if self._outline is not None:
            coverage = Coverage.of(self._outline, self._origin, scales.cell_sizes, self.home, start.held)
        self.contact = Contact(start, scales)
        self.inequalities = Inequalities(start, scales, self.home, coverage)
        self._radii = Radii(field, enlargement, self.home)
        self._found: SurfacePoints

    @cached_property
    def _proximity(self) -> Proximity:
        return Proximity(self.start, self.scales, self._factors, self._outline)

    @cached_property
    def _probed(self) -> Floats:
        """(probes, 3) where each was when its foot was last found."""
        return np.full((len(self._proximity.reaches), 3), np.nan)

    @cached_property
    def fairness(self) -> Fairness:
        return Fairness(self.start, self.scales, self.home, self._factors)

    def iterate(self, spheres: Floats, planes: Floats) -> Iterate:
        """Of spheres (n, 4) and planes (f, 4). For precision, the origin of an iterate lies amid the net."""
        has_moulds = not self._field.is_continuous
        return Iterate(self.start.faces, spheres[:, :3] - self._origin, spheres[:, 3], planes[:, :3], has_moulds)

    def result(self, at: Iterate, rings: int = 1) -> tuple[Floats, Floats]:
        """The spheres (n, 4) in model coordinates and the normals (f, 3), ready for the projection onto contact.

        rings: of spheres around each thin panel, whose radii are not rounded to the user's.
        """
        is_thin = self.inequalities.spheres_below(at, _FRAGILE_MARGIN)
        at = self._radii.snapped(at, ~at.faces.widened(is_thin, rings))
        return np.column_stack([at.centres + self._origin, at.radii]), at.normals

    def update(self, at: Iterate, follows_feet: bool) -> None:
        """Looks up what is held during a step: the feet of the panels, and the radii where the spheres have slid to."""
        self.inequalities.update(at)
        count = len(at.radii)
        points, normals = self._proximity.probes(at)
        points = points + self._origin
        flat = np.zeros(len(points))
        guesses = Frames(np.zeros((len(points), 2)), points, normals, perpendicular(normals), flat, flat)
        is_sphere = np.arange(len(points)) < count
        slack = np.where(is_sphere, _SPHERE_SLACK, _PANEL_SLACK) * self._proximity.cell_sizes
        is_stale = ~(norm(points - self._probed) < slack) & (is_sphere | follows_feet)
        if is_stale.any():
            found = self._field.reference.closest_to(guesses[is_stale], self._proximity.reaches[is_stale])
            self._found = found if is_stale.all() else self._found.with_rows(is_stale, found)
            self._probed[is_stale] = points[is_stale]
        if follows_feet:
            self._feet = replace(self._field.frames_at(self._found), points=self._found.frames.points - self._origin)
            self._proximity.stress_the_deepest(at, self._feet)
        self._radii.update(at, self._found[:count], follows_feet)

    @property
    def radius_drift(self) -> float:
        return self._radii.drift

    def cost(self, at: Iterate) -> float:
        misses = self._radii.residuals(at)
        return self.fairness.cost(at) + self._proximity.cost(at, self._feet) + float(misses @ misses)

    def linearized(self, at: Iterate, free: Ints | slice = slice(None)) -> tuple[Any, Any, Floats]:
        """A matrix H, rows J and half the gradient of `cost`. H + JᵀJ is half its Gauss–Newton matrix.

        free: the unknowns to which H is restricted.
        """
        matrix, gradient = self.fairness.linearized(at, free)
        depth_rows, depths = self._proximity.linearized(at, self._feet)
        rows = vstack([depth_rows, self._radii.jacobian(at)], format="csr")
        residuals = np.append(depths, self._radii.residuals(at))
        return matrix, rows, gradient + rows.T @ residuals

    def step_lengths(self, at: Iterate, step: Floats) -> Floats:
        """(n,) how far a step takes each sphere: the cells that its apex moves, or the growth of its radius."""
        slides = norm(at.moved(step).apexes - at.apexes) / self.scales.cell_sizes
        return np.maximum(slides, np.abs(step[3 : 4 * len(slides) : 4]))

    def mass_matrix(self, at: Iterate, masses: Floats) -> Any:
        """The diagonal matrix that measures a step in cells, with these weights (n,) at the spheres."""
        cells = self.scales.cell_sizes
        for_spheres = np.column_stack([cells**-2] * 3 + [np.ones(len(cells))]) * masses[:, None]
        for_planes = at.faces.means(masses) / at.faces.means(self.scales.turns) ** 2
        return diags(np.append(for_spheres, np.repeat(for_planes, 2)))
