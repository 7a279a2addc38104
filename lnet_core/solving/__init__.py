"""From the quad mesh of a region to spheres and planes in exact contact. `solver` has the steps in their order."""

from .convergence import Folded
from .solver import Method, RegionNet, solve_region

__all__ = ["Folded", "Method", "RegionNet", "solve_region"]
