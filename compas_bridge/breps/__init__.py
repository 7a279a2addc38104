"""Panels as Rhino Breps, in memory and in 3dm files."""

from .files import panel_breps, panels_model, skin_breps, write_panels, write_skin

__all__ = ["panel_breps", "panels_model", "skin_breps", "write_panels", "write_skin"]
