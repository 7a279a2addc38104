"""The term of the objective that holds the radii.

On a smooth surface it holds them all, to a fraction of a per cent. Beside a ridge, or where the radii fade out, the
field's value at one point says little about a whole panel, and holding it there would bend the rows. So the term has
two wells in the radius's logarithm: one at the radius field, which is the wider the faster the field changes; and a
narrow one at the radius that the user asked for, which catches the spheres that come near it. The narrow one is a
robust loss. It is minimized by iteratively reweighted least squares, and is narrowed step by step, as in Yang,
Antonante, Tzoumas and Carlone, *Graduated Non-Convexity for Robust Spatial Perception*, 2020.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..congruence import RadiusField
from ..linalg import stencils
from ..reference import SurfacePoints
from .iterate import Iterate

_TOLERANCE = 0.004
"""The relative error of a radius that counts as 1 where the field is even. No one could see it."""
_SLACK = 0.3
"""What is added to that, times the square of the relative change from a sphere to the next."""
_GREATEST_SLACK = 0.2
"""More would let the spheres on a fade grow and shrink at will."""
_WELL_DEPTH = 3.5
"""Meeting the user's radius is worth about as much as a kink of a third of a cell in one row."""
_WELL_REACH = 0.3
"""A sphere whose radius is further than this from the user's is left to the field."""
_WELL_WIDTHS = (0.2, 0.02)
"""The first and the last. A well that is narrow from the start would catch spheres before the rows have settled."""


class Radii:
    """enlargement: (n,) the factor on the field that `rulings` has chosen for each sphere.

    drift: the median share by which the user's radii changed between the last two updates, as the spheres slid.
    """

    def __init__(self, field: RadiusField, enlargement: Floats, at: Iterate) -> None:
        self._field = field
        self._enlargement = enlargement
        self._slack = _SLACK * _steepness(at) ** 2
        self._field_radii = at.radii
        self._well_width = _WELL_WIDTHS[0]
        self._weights = np.ones(len(at.radii))
        self._targets = at.radii
        self._asked = at.radii
        self.drift = 0.0

    def update(self, at: Iterate, feet: SurfacePoints, follows_field: bool) -> None:
        """Looks up both radii at the spheres' feet, and sets the one target and weight that stand for both wells."""
        if at.has_moulds:
            return
        if follows_field:
            found = self._enlargement * self._field.at(feet)
            moves = _log_ratios(found, self._field_radii) * feet.inside
            self._field_radii = self._field_radii * np.exp(moves)
            # A sphere may have slid over a step in the field, as there is at the outline.
            self._slack = np.maximum(self._slack, _SLACK * np.abs(moves))
        field_weights = (_TOLERANCE + np.minimum(self._slack, _GREATEST_SLACK)) ** -2
        asked = self._enlargement * self._field.asked(feet)
        is_asked = feet.inside & self._field.is_unfaded(feet) & (asked * at.radii > 0)
        slid = np.abs(_log_ratios(asked, self._asked))[is_asked]
        self.drift = float(np.median(slid)) if len(slid) else 0.0
        self._asked = asked
        errors = _log_ratios(at.radii, asked)
        well_weights = is_asked * _WELL_DEPTH**2 / (self._well_width**2 + errors**2)
        well_weights /= (1 + (errors / _WELL_REACH) ** 2) ** 2
        self._well_width = max(self._well_width / 2, _WELL_WIDTHS[1])

        self._weights = field_weights + well_weights
        self._targets = self._field_radii * np.exp(_log_ratios(asked, self._field_radii) * well_weights / self._weights)

    def snapped(self, at: Iterate, may_change: Bools) -> Iterate:
        """With the radii that are within twice the tolerance of the user's set to those, where they may (n,)."""
        is_near = (self._asked * at.radii > 0) & (np.abs(_log_ratios(at.radii, self._asked)) < 2 * _TOLERANCE)
        is_near &= may_change
        return at.with_radii(np.where(is_near, self._asked, at.radii))

    def residuals(self, at: Iterate) -> Floats:
        """(n,)"""
        return np.sqrt(self._weights) * _log_ratios(at.radii, self._targets)

    def jacobian(self, at: Iterate) -> Any:
        return stencils(4 * np.arange(len(at.radii)) + 3, np.sqrt(self._weights), at.unknowns)


def _steepness(at: Iterate) -> Floats:
    """(n,) the greatest relative change of the radius from each sphere to a neighbour."""
    faces = at.faces
    means = (np.abs(at.radii[faces.vertex]) + np.abs(at.radii[faces.head])) / 2
    changes = np.abs(at.radius_steps[:, 0]) / np.where(means == 0, 1, means)
    steepness = np.zeros(len(at.radii))
    np.maximum.at(steepness, faces.vertex, changes)
    return steepness


def _log_ratios(radii: Floats, others: Floats) -> Floats:
    """(n,) 0 where the signs differ, or a radius is 0."""
    agree = radii * others > 0
    return np.log(np.where(agree, radii, 1) / np.where(agree, others, 1))
