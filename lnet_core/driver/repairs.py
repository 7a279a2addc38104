"""The answer to each kind of failure.

A repair changes the plan of one region. The first one in the list that answers the failure, and is not used up, is
taken. `benchmarks/sweep.py` counts how often each runs and helps.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..failures import Cause, Failure
from ..quadmesh import Plan

_FEW_FOLDS = 8
"""Spheres: those of about two panels. Where more are folded, the mesh is at fault and not the radii."""
_SMOOTHING = 2.5
"""Times the former alignment length. Less leaves the singularities where they were."""
_FINER = 0.96
"""Times the former spacing. It moves the lattice by one cell in 25, and changes the count by less than a tenth."""
_MOST_EDGES = (np.inf, 2, 1, 0)
"""That the rows still follow, from one smoother field to the next. Beside a followed edge a field cannot give way."""
_LOWER = 0.8
"""Times the former radii. It takes the greatest τ down to the usual one."""
_TRIM_RADIUS = 1.5
"""Cells. A smaller notch would be covered by the collar, with the same fold in it."""


@dataclass(frozen=True)
class Repair:
    name: str
    most: int
    """It is tried while a repair of this name has run less often on the region."""
    plans: Callable[[Plan, Failure], list[Plan] | None]
    """What to try in place of a plan that failed; None if this repair does not answer the failure."""
    keeps_mesh: bool = False


def _lower_radii(plan: Plan, failure: Failure) -> list[Plan] | None:
    """Smaller spheres leave more room for the planar panels beside them."""
    if failure.cause is not Cause.FOLDED or not len(failure.places):
        return None
    return [replace(plan, folds=(*plan.folds, failure.places))]


def _lower_few_radii(plan: Plan, failure: Failure) -> list[Plan] | None:
    return _lower_radii(plan, failure) if len(failure.places) <= _FEW_FOLDS else None


def _lower_all_radii(plan: Plan, failure: Failure) -> list[Plan] | None:
    """Near τ = 1 the planar panels are hairlines, and on a coarse net they fold whatever the mesh."""
    if failure.cause is not Cause.FOLDED or not plan.region.is_whole:
        return None
    return [replace(plan, radius_factor=_LOWER * plan.radius_factor, folds=())]


def _smooth_field(plan: Plan, failure: Failure) -> list[Plan] | None:
    """A smoother cross field has fewer singularities and more even cells. The collar gets its full width too."""
    # On a part of a patch, failures lie by the saddles at its outline, which no field can mend.
    if not plan.region.is_whole and len(failure.places):
        return None
    smoother = replace(plan, smoothing=_SMOOTHING * plan.smoothing, spacing_factor=_FINER * plan.spacing_factor)
    return [replace(smoother, clearance=0.5, most_edges=_MOST_EDGES[plan.repairs.count("smooth field") - 1])]


def _facet_saddles(plan: Plan, failure: Failure) -> list[Plan] | None:
    """Facets have no mitres, and so stand much more skew. They start again from the pattern that was asked for."""
    if failure.cause is not Cause.FOLDED or not plan.rolls_saddles:
        return None
    return [replace(plan, rolls_saddles=False, smoothing=1.0, spacing_factor=1.0, most_edges=np.inf, folds=())]


def _trim(plan: Plan, failure: Failure) -> list[Plan] | None:
    """Leaves the places of the failure bare. A skin that covers saddles must be whole, so it is never trimmed."""
    if not plan.region.is_convex or not len(failure.places):
        return None
    # A fold in the collar is answered at the outline beside it.
    centres = plan.reference.nearest_within(failure.places)
    return plan.trimmed(np.column_stack([centres, np.full(len(centres), _TRIM_RADIUS * plan.spacing)]))


REPAIRS = (
    Repair("lower radii", 2, _lower_few_radii, keeps_mesh=True),
    Repair("smooth field", 2, _smooth_field),
    Repair("facet saddles", 1, _facet_saddles),
    Repair("lower all radii", 2, _lower_all_radii),
    Repair("smooth field", 4, _smooth_field),
    Repair("trim", 5, _trim),
)
REPAIRS_OF_OWN_MESH = (Repair("lower radii", 4, _lower_radii, keeps_mesh=True),)
"""A user's own mesh is never replaced."""


def repair_for(plan: Plan, failure: Failure, repairs: Sequence[Repair]) -> tuple[Repair, list[Plan]] | None:
    """The repair that answers a failure, and the plans that it gives. None if there is nothing left to try."""
    if failure.cause is Cause.TOO_SMALL:
        return None
    for repair in repairs:
        if plan.repairs.count(repair.name) < repair.most:
            plans = repair.plans(replace(plan, repairs=(*plan.repairs, repair.name)), failure)
            if plans is not None:
                return repair, plans
    return None
