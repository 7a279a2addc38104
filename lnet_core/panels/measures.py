"""Areas, sizes, middles and deviations of panels."""

from __future__ import annotations

from itertools import product

import numpy as np
import shapely

from ..arrays import Floats, Ints, cross, dot, least, rows_of, unit
from .brep import PanelBrep
from .carriers import Carriers
from .rims import Rims, perp_dot
from .runs import members


def areas(panels: PanelBrep) -> Floats:
    """By Stokes' theorem, as integrals along the borders."""
    sides, total = panels.sides, np.zeros(len(panels))
    # A curve whose weight is far from 1 is run through at an uneven speed, and needs more samples.
    samples = np.where(np.abs(sides.weights - 1) < 0.01, 5, 40)
    for (kind, form), count in product(enumerate((_plane_form, _cone_form, _sphere_form)), (5, 40)):
        own = np.flatnonzero((panels.kind[panels.side_panel] == kind) & (samples == count))
        curves, panel = sides[own], panels.side_panel[own]
        for node, weight in zip(*np.polynomial.legendre.leggauss(count)) if len(own) else ():
            swept = form(panels.carriers, curves.at((node + 1) / 2), curves.velocities((node + 1) / 2), panel)
            total += weight / 2 * np.bincount(panel, swept, len(panels))
    return total


def _plane_form(carriers: Carriers, points: Floats, velocities: Floats, panel: Ints) -> Floats:
    hubs, normals = rows_of(panel, carriers.hubs, carriers.axes)
    return dot(cross(points - hubs, velocities), normals) / 2


def _sphere_form(carriers: Carriers, points: Floats, velocities: Floats, panel: Ints) -> Floats:
    centres, poles, radii = rows_of(panel, carriers.centres, carriers.frames[:, 2], carriers.radii)
    offsets = points - centres
    return dot(cross(offsets, velocities), poles) / (1 + dot(offsets, poles) / radii)


def _cone_form(carriers: Carriers, points: Floats, velocities: Floats, panel: Ints) -> Floats:
    """The area that a ruling sweeps between the point and a fixed circle."""
    centres, axes, sines, hubs = rows_of(panel, carriers.centres, carriers.axes, carriers.sines, carriers.hubs)
    cosines = np.sqrt(np.maximum(1 - sines**2, 1e-30))
    hub_radii = carriers.radii_at(hubs, panel)
    radii = carriers.radii_at(points, panel)
    slants = dot(points - hubs, axes) / cosines
    # Near an apex the angle changes too fast to integrate, unless the circle is the apex itself.
    pointed = np.abs(hub_radii) < 10 * carriers.reaches[panel] * np.abs(sines) / cosines
    slants = np.where(pointed, radii * cosines / np.where(pointed, sines, 1), slants)
    mean_radii = (radii + np.where(pointed, 0, hub_radii)) / 2
    turns = dot(cross(points - centres, velocities), axes) / np.maximum(radii**2, 1e-300)
    return -slants * mean_radii * turns / cosines


def sizes(panels: PanelBrep) -> Floats:
    rims, panel = Rims.of(panels, 2), panels.side_panel
    corners = rims.flat[np.searchsorted(rims.side, np.arange(len(panel)))]
    directions = unit(corners[panels.loops.next] - corners)
    side, point = members(rims.panel, panel)
    points, directions = rims.flat.take(point, axis=0), directions.take(side, axis=0)
    firsts = np.flatnonzero(np.diff(side, prepend=-1))
    reaches = np.stack([dot(points, directions), perp_dot(directions, points)])
    extents = (np.maximum.reduceat(reaches, firsts, axis=1) - np.minimum.reduceat(reaches, firsts, axis=1)).T
    # All three rectangles of a triangle have one area; the slight bias takes the narrowest.
    smallest = least(panel, extents.prod(axis=1) * extents.min(axis=1) ** 1e-3)
    return np.sort(extents[smallest], axis=1)[:, ::-1]


def middles(panels: PanelBrep) -> Floats:
    carriers, rims = panels.carriers, Rims.of(panels, 4)
    points = carriers.project(carriers.hubs, np.arange(len(panels)))
    hollow = ~rims.is_star(np.zeros((len(panels), 2)))
    if hollow.any():
        inner = shapely.get_coordinates(shapely.point_on_surface(rims.polygons(hollow)))
        points[hollow] = carriers.lift(inner, np.flatnonzero(hollow))
    return points


def deviations(panels: PanelBrep, middles: Floats) -> Floats:
    side_part = panels.part[panels.side_panel]
    vertex_part, edge_part = np.zeros(len(panels.vertices), int), np.zeros(len(panels.edges), int)
    vertex_part[panels.loops.vertex], edge_part[panels.side_edge] = side_part, side_part
    at_corners = panels.net.deviations(panels.vertices, vertex_part)[panels.loops.vertex]
    at_sides = panels.net.deviations(panels.curves.at(0.5), edge_part)[panels.side_edge]
    firsts = np.searchsorted(panels.side_panel, np.arange(len(panels)))
    at_rims = np.maximum.reduceat(np.maximum(at_corners, at_sides), firsts)
    return np.maximum(at_rims, panels.net.deviations(middles, panels.part))
