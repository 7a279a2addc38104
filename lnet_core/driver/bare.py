"""The areas that could have a skin but stay bare, and why."""

from __future__ import annotations

import math

from ..congruence import Congruence
from ..lengths import length_text, round_down
from ..quadmesh import Plan, QuadMesh, Sizing
from ..quadmesh.sizing import MAX_SPHERES

_AMPLE_CELLS = 8
"""A region with fewer may slip between the rows. One with more is not bare for want of size."""
_NOTABLE = 1e-4
"""Of the regions' area."""


def bare_warnings(mesh: QuadMesh, plans: list[Plan], total: float) -> list[str]:
    """One for each cause. plans: those that gave a skin. total: the area of the shapes."""
    congruence = mesh.congruence
    if mesh.sizing is None:
        areas = _areas_without(congruence, [each.plan for each in mesh.region_meshes])
        cause = "the pattern's mesh does not lie on it."
    else:
        ample = _AMPLE_CELLS * congruence.area / mesh.sizing.count_on(congruence.area)
        areas = [area for area in _areas_without(congruence, plans) if area < ample]
        cause = "its shape is too fine for panels of this size."
        if areas:
            cause += _finer_cells(congruence, mesh.sizing, min(areas))
    failed = congruence.area - sum(areas) - sum(plan.region.area for plan in plans)
    return [
        f"{_share_text(area / total)} of the area stays bare because {reason}"
        for area, reason in ((sum(areas), cause), (failed, "no valid net was found there."))
        if area > _NOTABLE * congruence.area
    ]


def _areas_without(congruence: Congruence, plans: list[Plan]) -> list[float]:
    """Of the regions that none of the plans is for."""
    planned = {plan.index for plan in plans}
    return [region.area for index, region in enumerate(congruence.regions) if index not in planned]


def _finer_cells(congruence: Congruence, sizing: Sizing, smallest: float) -> str:
    """The advice that gives a region of this area enough cells, unless no net can be so fine."""
    size = round_down(math.sqrt(smallest / _AMPLE_CELLS))
    if congruence.area / size**2 > MAX_SPHERES:
        return ""
    if sizing.size is not None:
        return f" A size of {length_text(size, congruence.surfaces[0].units, '')} is small enough."
    return f" With {math.ceil(_AMPLE_CELLS * congruence.area / smallest)} spheres, they are small enough."


def _share_text(share: float) -> str:
    return f"{share:.1%}" if share >= 0.001 else "Less than 0.1%"
