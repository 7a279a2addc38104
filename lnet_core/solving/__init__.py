"""From a quad mesh to a checked net."""

from .solve import solve

__all__ = ["solve"]
