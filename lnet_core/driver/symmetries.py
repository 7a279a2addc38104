"""Which symmetries of a region the user's settings share."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..directions import DirectionField
from ..directions.theta import guide_samples
from ..quadmesh import Plan, Sizing
from ..reference import Reference
from ..reference.symmetry import Symmetry
from ..varying import Scalars

_ALIKE = 0.01
"""The relative difference of a setting between a point and its image that no one would see."""
_NEAR = 0.3
"""Cells between the image of one of the user's points and another of them."""


def shared_symmetries(plan: Plan, field: DirectionField, sizing: Sizing) -> list[Symmetry]:
    rows = field.rows
    if not rows.symmetry:
        return []
    reference = plan.reference
    rule = field.congruence.rule
    settings = [each for each in (rule.tau, rule.radius, sizing.grading) if isinstance(each, Scalars)]
    marks = [] if rows.singularities is None else [rows.singularities]
    if rows.follow is not None:
        marks.append(guide_samples(rows.follow, _NEAR * plan.spacing)[0])
    return [
        symmetry
        for symmetry in reference.symmetries
        if rows.theta.is_kept_by(symmetry)
        and all(_keeps_values(symmetry, reference, setting) for setting in settings)
        and all(_keeps_points(symmetry, points, _NEAR * plan.spacing) for points in marks)
    ]


def _keeps_values(symmetry: Symmetry, reference: Reference, setting: Scalars) -> bool:
    if setting.constant is not None:
        return True
    frames = reference.background.frames[reference.vertex_areas > 0]
    images = reference.closest(symmetry.mapped(frames.points)).frames
    return bool(np.allclose(setting.at(frames), setting.at(images), rtol=_ALIKE, atol=0))


def _keeps_points(symmetry: Symmetry, points: Floats, reach: float) -> bool:
    return bool(cKDTree(points).query(symmetry.mapped(points))[0].max() < reach)
