"""The patches and trims of all panels, in model coordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, ramps, rows_of
from ..value import CONICAL, PLANAR, Panels
from .charts import Sides, cone_chart, plane_chart, sphere_chart
from .placements import Placements, placements_of

THIN = 2.5e-7
"""A trim that stays this close to a parameter line is a line. Rhino takes such curves for isocurves."""


@dataclass(frozen=True, eq=False)
class Patches:
    """A rational Bézier patch over the unit square for each panel, with its normal outward, and the panels' loops
    in those squares. Control points are homogeneous, and those past a patch's or trim's degree are unused.
    """

    control: Floats
    """(panels, 3, 3, 4)"""
    degrees: Ints
    """(panels, 2) in u and v: (1, 1) for planes, (2, 1) for cones, (2, 2) for spheres."""
    trims: Floats
    """(trims, 4, 3) rational Bézier curves, in the order of the loops' sides."""
    trim_degrees: Ints
    trim_side: Ints
    """(trims,) ascending: the side of the loops that the trim follows."""
    is_apex: Bools
    """(trims,) whether it is an extra trim after that side, along a border of the square that is a cone's apex."""


def patches_of(panels: Panels) -> Patches:
    places, loops, owner = placements_of(panels), panels.loops, panels.side_panel
    control, degrees = np.zeros((len(panels), 3, 3, 4)), np.zeros((len(panels), 2), int)
    trims, trim_degrees = np.zeros((len(owner), 4, 3)), np.zeros(len(owner), int)
    ends_in_apex = np.zeros(len(owner), bool)
    for kind in np.unique(panels.kind):
        own, its = panels.kind == kind, np.flatnonzero(panels.kind[owner] == kind)
        sides = _local_sides(panels, places, its)
        if kind == PLANAR:
            chart = plane_chart(sides)
        elif kind == CONICAL:
            chart = cone_chart(sides, places.radii[own], places.slopes[own], panels.carriers.noise)
        else:
            chart = sphere_chart(sides, places.radii[own])
        (rows, columns), order = chart.patches.shape[1:3], chart.trims.shape[1]
        control[own, :rows, :columns], degrees[own] = chart.patches, (rows - 1, columns - 1)
        trims[its, :order], trim_degrees[its], ends_in_apex[its] = chart.trims, order - 1, chart.ends_in_apex

        points = chart.trims[..., :2] / chart.trims[..., 2:]
        widths = np.ptp(np.asfortranarray(points), axis=1).min(axis=1)
        is_line = (widths <= THIN) | (sides.is_straight & (kind == PLANAR))
        lines = its[is_line]
        trims[lines, :2, :2], trims[lines, :2, 2], trim_degrees[lines] = points[is_line][:, [0, -1]], 1, 1
    control[..., :3] = control[..., :3] @ places.axes[:, None] + control[..., 3:] * places.origins[:, None, None]

    side, position = ramps(1 + ends_in_apex)
    is_apex, before = position == 1, np.flatnonzero(ends_in_apex)
    bridges = np.stack([trims[before, trim_degrees[before]], trims[loops.next[before], 0]], axis=1)
    trims, trim_degrees = trims[side], np.where(is_apex, 1, trim_degrees[side])
    trims[is_apex, :2] = bridges / bridges[..., 2:]
    return Patches(control, degrees, trims, trim_degrees, side, is_apex)


def _local_sides(panels: Panels, places: Placements, chosen: Ints) -> Sides:
    """The chosen sides of the loops in their panels' frames."""
    sides, owner = panels.sides[chosen], panels.side_panel[chosen]
    points = np.stack([sides.starts, sides.shoulders, sides.ends], axis=1)
    origins, axes = rows_of(owner, places.origins, places.axes)
    local = (points - origins[:, None]) @ axes.transpose(0, 2, 1)
    _, firsts, renumbered = np.unique(owner, return_index=True, return_inverse=True)
    return Sides(local, sides.weights, renumbered, firsts)
