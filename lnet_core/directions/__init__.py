"""Pairs of directions that are pseudo-L-conjugate."""

from .field import DirectionField, direction_field
from .theta import Guides

__all__ = ["DirectionField", "Guides", "direction_field"]
