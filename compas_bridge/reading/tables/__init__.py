"""Numbers that people type or export from a spreadsheet: stock radii, B-spline coefficients and points."""

from .values import read_coordinates, read_grid, read_radii, read_rows

__all__ = ["read_coordinates", "read_grid", "read_radii", "read_rows"]
