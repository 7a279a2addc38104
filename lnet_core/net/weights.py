"""The weights of the energies by which a net is optimized."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from numbers import Real

from ..errors import InputError

_ESSENTIAL = ("contact", "unit_normals", "regularization")


@dataclass(frozen=True)
class Weights:
    """The paper's weights ω, with its values as defaults. They apply to the net scaled to size 1."""

    contact: float = 1.0
    """ω_oc: each plane touches its spheres."""
    unit_normals: float = 10.0
    """ω_unit: normals have length 1."""
    line_fairness: float = 1e-3
    """ω_ℓfair: the straight sides of successive panels change gradually."""
    arc_fairness: float = 1e-3
    """ω_γfair: so do the arcs."""
    proximity: float = 1e-4
    """ω_prox: the panels' corners stay near their closest points on the surface."""
    tangent_planes: float = 1e-4
    """ω_tan: and near the tangent planes there."""
    tangential_distance: float = 0.0
    """ω_td: narrow cone strips. The paper uses up to 5e-3."""
    regularization: float = 1e-4
    """ω_reg: short steps."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value, essential = getattr(self, field.name), field.name in _ESSENTIAL
            is_number = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
            if not is_number or value < 0 or (essential and value == 0):
                raise InputError(
                    f"The weight {field.name} is {value!r}. Give a finite number "
                    f"{'above 0' if essential else 'of at least 0'}; the default is {field.default:g}."
                )
            object.__setattr__(self, field.name, float(value))
