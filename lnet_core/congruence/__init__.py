"""A sphere at each point of the surface."""

from .congruence import SADDLES, Congruence, attach_spheres
from .radius_field import RadiusField
from .rule import DEFAULT_TAU

__all__ = ["DEFAULT_TAU", "SADDLES", "Congruence", "RadiusField", "attach_spheres"]
