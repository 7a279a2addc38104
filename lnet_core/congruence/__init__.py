"""A sphere at each point of the surface."""

from .congruence import Congruence, attach_spheres

__all__ = ["Congruence", "attach_spheres"]
