"""Panels as CAD systems hold them: exact rational patches, trimmed by exact curves in their parameter planes."""

from .placements import Placements, placements_of
from .shells import shells_of
from .trimmed import Patches, patches_of

__all__ = ["Patches", "Placements", "patches_of", "placements_of", "shells_of"]
