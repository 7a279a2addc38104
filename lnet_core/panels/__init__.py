"""The exact panels of a net."""

from .value import CONICAL, KINDS, PLANAR, SPHERICAL, Panels

__all__ = ["CONICAL", "KINDS", "PLANAR", "SPHERICAL", "Panels"]
