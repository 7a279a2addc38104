"""Choosing the size, the aspect and τ so that the panels meet a supplier's limits, or the net a tolerance."""

from .ranking import Choice
from .search import fitted_net
from .tolerance import coarsest_net
from .trials import Goal

__all__ = ["Choice", "Goal", "coarsest_net", "fitted_net"]
