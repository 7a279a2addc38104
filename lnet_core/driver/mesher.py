"""The stages from the radius field to the quad mesh of one region, and the way back to them after a failure."""

from __future__ import annotations

from dataclasses import replace
from time import perf_counter

import numpy as np

from ..directions import DirectionField, cross_field
from ..failures import Failure
from ..progress import Progress
from ..quadmesh import Plan, RegionMesh, Sizing, quadrangulate
from ..solving.initialization import start_on
from .repairs import REPAIRS, REPAIRS_OF_OWN_MESH, repair_for
from .symmetries import shared_symmetries

_LEAST_SPACING_FACTOR = 0.8
"""With smaller cells, a trimmed region would no longer look like the others."""


class Mesher:
    """Meshes regions, and answers their failures with repairs. It keeps the failures and the repairs' names.

    sizing: None for a user's own mesh, which is never replaced.
    """

    def __init__(self, field: DirectionField, sizing: Sizing | None, progress: Progress) -> None:
        self._field = field
        self._sizing = sizing
        self._progress = progress
        self.failures: list[Failure] = []
        self.repairs: list[str] = []
        self.direction_seconds = 0.0

    def meshes(self, plan: Plan) -> list[RegionMesh]:
        """The mesh that the plan gives; or those that its repairs give, which may be none."""
        try:
            return [self._mesh(plan)]
        except Failure as failure:
            return self.after_failure(plan, failure, None)

    def after_failure(self, plan: Plan, failure: Failure, mesh: RegionMesh | None) -> list[RegionMesh]:
        """What to try next; nothing if the region must stay bare. mesh: the one that the plan gave, if any."""
        self.failures.append(failure)
        answer = repair_for(plan, failure, REPAIRS_OF_OWN_MESH if self._sizing is None else REPAIRS)
        if answer is None:
            return []
        repair, plans = answer
        made = len(self.repairs)
        if repair.keeps_mesh and mesh is not None:
            meshes = [replace(mesh, plan=plans[0], radii=plans[0].radius_field(self._field.congruence, self._sizing))]
        else:
            if self._sizing is not None and self._sizing.size is None:
                plans = _with_the_same_count(plans, plan)
            meshes = [each for piece in plans for each in self.meshes(piece)]
        # Radii that are 0, or those of the least mould, cannot be lowered. The same start would fail again.
        if mesh is not None and len(meshes) == 1 and _start_alike(meshes[0], mesh):
            return self.after_failure(meshes[0].plan, failure, mesh)
        self.repairs.insert(made, repair.name)
        return meshes

    def _mesh(self, plan: Plan) -> RegionMesh:
        assert self._sizing is not None
        self._progress("directions", 0.0)
        began = perf_counter()
        radii = plan.radius_field(self._field.congruence, self._sizing)
        crosses = cross_field(radii, self._field.rows, plan.smoothing, plan.theta_share, plan.stations, plan.most_edges)
        self.direction_seconds += perf_counter() - began
        self._progress("remesh", 0.0)
        symmetries = shared_symmetries(plan, self._field, self._sizing)
        quads = quadrangulate(plan.reference, crosses, self._sizing, radii.cell_sizes, plan.clearance, symmetries)
        return RegionMesh(plan, radii, *quads, crosses.followed.samples(plan.reference.mesh), crosses.followed.warnings)


def _start_alike(first: RegionMesh, second: RegionMesh) -> bool:
    is_same_mesh = np.array_equal(first.frames.points, second.frames.points)
    return is_same_mesh and np.array_equal(start_on(first).spheres, start_on(second).spheres)


def _with_the_same_count(plans: list[Plan], former: Plan) -> list[Plan]:
    """The plans with cells so much smaller that the pieces of a trimmed region get the spheres of the whole."""
    factor = (sum(plan.region.area for plan in plans) / former.region.area) ** 0.5
    return [replace(plan, spacing_factor=max(factor * plan.spacing_factor, _LEAST_SPACING_FACTOR)) for plan in plans]
