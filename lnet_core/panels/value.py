"""Panels as a boundary representation in arrays."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Bools, Floats, Ints
from ..net import LNet
from ..polygons import Polygons

PLANAR, CONICAL, SPHERICAL = 0, 1, 2
KINDS = ("planar", "conical", "spherical")


@dataclass(frozen=True, eq=False, repr=False)
class Panels:
    """The pieces of a net's skin, in model coordinates. Each lies exactly on its plane, cone or sphere.

    Every edge is a plane section of its panels: a line, a circular arc, or a conic on a cone that was cut.
    So each is one rational quadratic Bézier curve with end weights 1. Without joints, neighbours share
    their vertices and edges.
    """

    net: LNet
    """The net whose elements carry the panels; for an inner or outer skin, the offset net."""
    ids: tuple[str, ...]
    """(panels,) unique and the same in every file, such as P12, C40, S7."""
    kind: Ints
    """(panels,) PLANAR, CONICAL or SPHERICAL, in that order."""
    element: Ints
    """(panels, 2) the plane and −1; the cone's two spheres; the sphere and −1."""
    part: Ints
    """(panels,) which of the net's parts."""
    is_cut: Bools
    """(panels,) whether an outline took something away."""
    vertices: Floats
    """(vertices, 3)"""
    edges: Ints
    """(edges, 2) first and last vertex."""
    shoulders: Floats
    """(edges, 3) each edge's middle control point, not multiplied by its weight; the midpoint for a line."""
    weights: Floats
    """(edges,) its weight: 1 for a line, the cosine of half the angle for an arc."""
    loops: Polygons
    """The panels' borders over the vertices, with the panel to their left as seen from outside."""
    loop_panel: Ints
    """(loops,) ascending; a panel's first loop is its outer border, any others are holes."""
    side_edge: Ints
    """(corners of the loops,) the edge along each side, which may run either way."""
    side_neighbour: Ints
    """(corners of the loops,) the panel across each side, also across a joint; −1 on the skin's border."""

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"Panels({len(self)})"
