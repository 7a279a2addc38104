"""A sphere at each point of the surface."""

from .congruence import SADDLES, Congruence, attach_spheres
from .radius_field import RadiusField

__all__ = ["SADDLES", "Congruence", "RadiusField", "attach_spheres"]
