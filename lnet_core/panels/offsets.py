"""The inner or outer face of panels that have a thickness."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, dot, norm
from ..errors import InputError
from ..halfedge import HalfEdgeMesh
from .assembly import Borders, rebuilt
from .carriers import CONICAL, PLANAR, Carriers
from .runs import successors
from .value import Panels


def offset_panels(panels: Panels, distance: float) -> Panels:
    """Each point moved outward along its panel's normal, onto the elements of the net with radii r + distance."""
    net, carriers, loops, panel = panels.net, panels.carriers, panels.loops, panels.side_panel
    sides = panels.sides
    radii = carriers.radii_at(sides.starts, panel)
    turned = (carriers.signs[panel] != 0) & (carriers.signs[panel] * (radii + distance) <= carriers.noise)
    if turned.any() and net.spheres[:, 3].all():
        worst = np.flatnonzero(turned)[np.abs(radii[turned]).argmin()]
        raise InputError(
            f"An offset of {distance:g} would turn panel {panels.ids[panel[worst]]} inside out, since its radius is "
            f"{abs(radii[worst]):g}. Use a smaller offset or thickness, or larger spheres."
        )

    # A cone's apex opens into an arc between the normals of the two rulings that meet there.
    is_tip = (panels.kind[panel] == CONICAL) & (np.abs(radii) < 10 * carriers.noise) & ~turned
    side = np.repeat(np.arange(len(panel)), 1 + is_tip)
    is_arc = np.diff(side, append=-1) == 0
    probes = np.where(is_tip[:, None], sides.ends, sides.starts)[side]
    probes[is_arc] = sides.starts[loops.previous[side[is_arc]]]
    normals = carriers.measure(probes, panel[side])[1]
    points = sides.starts[side] + distance * normals
    axes = carriers.axes[panel[side]]
    ups = np.where((sides.weights == 1)[side, None], normals, (sides.shoulders - (sides.starts + sides.ends) / 2)[side])
    ups[is_arc] = (normals - dot(normals, axes)[:, None] * axes)[is_arc]

    # Where the radius would pass through zero, a cone ends in its new apex.
    lost = np.flatnonzero(turned[side])
    owner = panel[side[lost]]
    reach = -(carriers.radii[owner] + distance) / np.where(carriers.sines[owner] == 0, 1, carriers.sines[owner])
    points[lost] = carriers.centres[owner] + reach[:, None] * axes[lost]
    loop = loops.face[side]
    kept = ~(turned[side] & turned[side[successors(loop)]])
    sizes = np.bincount(loop[kept], minlength=len(loops))
    is_left = sizes[np.searchsorted(panels.loop_panel, np.arange(len(panels)))] > 2
    is_loop = (sizes > 2) & is_left[panels.loop_panel]
    kept &= is_loop[loop]

    side, points = side[kept], points[kept]
    growth = np.array([0, 0, 0, distance])
    moved = net.replaced(spheres=net.spheres + growth, planes=net.planes + growth)
    hubs = carriers.hubs + distance * carriers.frames[:, 2]
    carriers = replace(Carriers.of(moved, panels.kind, panels.element, hubs, carriers.reaches), signs=carriers.signs)
    rims = HalfEdgeMesh(_welded(loops.vertex[side], points, 10 * carriers.noise), sizes[is_loop], len(points))
    curves = carriers.sections(points[rims.vertex], points[rims.head], panel[side], ups[kept])
    # A planar panel moves as a whole, with the conics of its mitres.
    is_planar = panels.kind[panel[side]] == PLANAR
    curves.shoulders[is_planar] = (sides.shoulders[side] + distance * normals[kept])[is_planar]
    curves.weights[is_planar] = sides.weights[side[is_planar]]
    loop_piece = (np.cumsum(is_left) - 1)[panels.loop_panel[is_loop]]
    neighbours = np.where(is_arc[kept], -1, panels.side_neighbour[side])
    borders = Borders(points, rims, loop_piece, curves.shoulders, curves.weights, neighbours)
    return rebuilt(replace(panels, net=moved), borders, np.flatnonzero(is_left))


def _welded(vertex: Ints, points: Floats, tolerance: float) -> Ints:
    """For each corner, one that stands for all those that had its vertex and are still in its place."""
    leaders, waiting = np.arange(len(vertex)), np.arange(len(vertex))
    while len(waiting):
        _, first, group = np.unique(vertex[waiting], return_index=True, return_inverse=True)
        leaders[waiting] = waiting[first[group]]
        waiting = waiting[norm(points[waiting] - points[leaders[waiting]]) > tolerance]
    return leaders
