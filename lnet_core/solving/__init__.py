"""From the quad mesh of a region to spheres and planes in exact contact. `solver` has the steps in their order."""

from .convergence import Folded
from .solver import Method, RegionNet, draft_region, solve_region

__all__ = ["Folded", "Method", "RegionNet", "draft_region", "solve_region"]
