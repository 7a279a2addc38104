"""Panels' borders as polylines."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints, ramps
from ..halfedge import HalfEdgeMesh
from .brep import PanelBrep


def perp_dot(a: Floats, b: Floats) -> Floats:
    """The cross product of vectors in a plane."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


@dataclass(frozen=True, eq=False)
class Rims:
    """Points along all loops, in order. A line has one segment; neighbours get the very same points."""

    panels: PanelBrep
    loops: HalfEdgeMesh
    """The panels' loops, with a corner for each point. Neighbours share its vertex numbers."""
    points: Floats
    """(points, 3)"""
    side: Ints
    """(points,) the side of `panels.loops` along which the rim leaves each point."""

    @classmethod
    def of(cls, panels: PanelBrep, segments: int) -> Rims:
        counts = np.where(panels.weights == 1, 1, segments)
        edge, step = ramps(counts - 1)
        shared = np.concatenate([panels.vertices, panels.curves[edge].at((step + 1) / segments)])
        before = len(panels.vertices) + np.cumsum(counts - 1) - counts

        side, step = ramps(counts[panels.side_edge])
        edge, corner = panels.side_edge[side], panels.loops.vertex[side]
        forward = panels.edges[edge, 0] == corner
        place = np.where(forward, step, counts[edge] - step)
        vertex = np.where(step == 0, corner, before[edge] + place)
        loops = HalfEdgeMesh(vertex, panels.loops.sums(counts[panels.side_edge]), len(shared))
        return cls(panels, loops, shared.take(vertex, axis=0), side)

    @cached_property
    def panel(self) -> Ints:
        """(points,) ascending."""
        return self.panels.side_panel[self.side]

    @cached_property
    def flat(self) -> Floats:
        """(points, 2) in the panels' charts."""
        return self.panels.carriers.flatten(self.points, self.panel)

    def is_star(self, centres: Floats) -> Bools:
        """(panels,) whether the whole rim can be seen from each centre (panels, 2)."""
        rays = self.flat - centres.take(self.panel, axis=0)
        hidden = perp_dot(rays, rays.take(self.loops.next, axis=0)) <= 0
        return np.bincount(self.panel[hidden], minlength=len(self.panels)) == 0

    def polygons(self, marked: Bools) -> Any:
        """The marked panels in their charts, as an array of shapely polygons."""
        kept = marked[self.panels.loop_panel]
        own = kept[self.loops.face]
        rings = shapely.linearrings(self.flat[own], indices=(np.cumsum(kept) - 1)[self.loops.face[own]])
        return shapely.polygons(rings, indices=(np.cumsum(marked) - 1)[self.panels.loop_panel[kept]])
