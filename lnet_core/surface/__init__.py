"""Trimmed NURBS surfaces and their curvature."""

from .frames import Frames
from .nurbs import Surface

__all__ = ["Frames", "Surface"]
