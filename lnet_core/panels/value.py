"""Panels, with their measures."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..arrays import Floats
from . import measures
from .brep import PanelBrep
from .carriers import CONICAL, KINDS, PLANAR, SPHERICAL

__all__ = ["COLOURS", "CONICAL", "KINDS", "PLANAR", "SPHERICAL", "Panels"]

COLOURS = ((96, 150, 208), (232, 214, 178), (204, 72, 62))
"""Blue, beige and red as RGB bytes, in the order of KINDS."""


@dataclass(frozen=True, eq=False, repr=False)
class Panels(PanelBrep):
    """The pieces of a net's skin, in model coordinates. `PanelBrep` describes their arrays."""

    def __repr__(self) -> str:
        return f"Panels({len(self)})"

    @cached_property
    def areas(self) -> Floats:
        """(panels,) measured on the curved elements."""
        return measures.areas(self)

    @cached_property
    def sizes(self) -> Floats:
        """(panels, 2) length and width of the smallest rectangle along a side that holds the panel, seen head-on."""
        return measures.sizes(self)

    @cached_property
    def middles(self) -> Floats:
        """(panels, 3) a point well within each panel, also where a cut has left it hollow."""
        return measures.middles(self)

    @cached_property
    def deviations(self) -> Floats:
        """(panels,) the greatest distance from the design surface, probed at the panel's corners, the middles
        of its sides and its own middle; NaN where there is no surface."""
        return measures.deviations(self, self.middles)
