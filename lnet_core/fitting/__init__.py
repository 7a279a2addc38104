"""Choosing the size, the aspect and τ so that the panels meet a supplier's limits."""

from .ranking import Choice
from .search import fitted_net
from .trials import Goal

__all__ = ["Choice", "Goal", "fitted_net"]
