"""The part of a problem that a step can change: the terms that depend on the spheres which are free to move.

So a step around a few folds costs little, however large the net is.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import vstack

from ..arrays import Bools, Floats
from ..linalg import Factorizer
from .iterate import Iterate
from .probes import Feet
from .problem import Problem
from .radii import Radii


class Footing:
    """The feet and the radii that the objective draws a net to. They follow the net as it slides over the surface.

    stress: (probes,) the factors that the weights of `Proximity` have gained.
    """

    def __init__(self, problem: Problem) -> None:
        self.feet = Feet(problem.field.reference, problem.probes, problem.start, problem.scales)
        self.radii = Radii(problem.field, problem.enlargement, problem.home)
        self.stress = np.ones(len(problem.probes))
        self._apexes = problem.probes.selected(np.arange(len(problem.start.spheres)))

    def update_radii(self, at: Iterate, follows_field: bool) -> None:
        self.radii.update(at, self.feet.under(self._apexes, at, False), follows_field)


class Window:
    """is_free: (n,) the spheres that may move, and their planes with them. It must be updated before it is used."""

    def __init__(self, problem: Problem, footing: Footing, is_free: Bools) -> None:
        faces = problem.start.faces
        is_near = faces.widened(is_free, 1)
        self.is_free = is_free
        self.unknowns = problem.home.unknowns_of(is_free)
        self.factorize = Factorizer(problem.home.places[self.unknowns])
        self.contact = problem.contact.at_spheres(is_near)
        self.inequalities = problem.inequalities.at_spheres(is_near)
        self.fairness = problem.fairness.around(faces, is_free)
        self._unstressed = problem.proximity.at_spheres(is_near)
        self._field = problem.field
        self._footing = footing

    def update(self, at: Iterate, follows_feet: bool) -> None:
        """Looks up what is held during a step, such as the feet of the panels."""
        self.inequalities = self.inequalities.updated(at)
        probes = self._unstressed
        feet = self._field.frames_at(self._footing.feet.under(probes, at, follows_feet))
        self._feet = replace(feet, points=feet.points - at.origin)
        stress = self._footing.stress
        if follows_feet:
            stress[probes.numbers] *= probes.stress_on_the_deepest(at, self._feet)
        self._proximity = replace(probes, gains=probes.gains * stress[probes.numbers])

    def cost(self, at: Iterate) -> float:
        """The objective, but for a constant."""
        misses = self._footing.radii.residuals(at)
        return self.fairness.cost(at) + self._proximity.cost(at, self._feet) + float(misses @ misses)

    def linearized(self, at: Iterate) -> tuple[Any, Floats, Any, Floats]:
        """Half of the Gauss–Newton matrix and of the gradient of `Fairness`, in the window's unknowns.

        Then the Jacobian of the other residuals by all unknowns, and those residuals.
        """
        radii = self._footing.radii
        depth_rows, depths = self._proximity.linearized(at, self._feet)
        rows = vstack([depth_rows, radii.jacobian(at)], format="csr")
        return *self.fairness.linearized(at, self.unknowns), rows, np.append(depths, radii.residuals(at))
