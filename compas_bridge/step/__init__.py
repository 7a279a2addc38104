"""Panels as a STEP file with true planes, cones, cylinders and spheres."""

from .product import write_step

__all__ = ["write_step"]
