"""The borders of whole panels, cut back to the mitres of their net."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, cross, norm
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from ..net.groins import CONE, LEFT_PLANE, Groins
from .assembly import Borders
from .carriers import CONICAL, SPHERICAL, Carriers
from .layout import Layout


@dataclass(frozen=True, eq=False)
class _Sides:
    """Curves between the points of `Mitres`, each with its panel to its left."""

    panel: Ints
    first: Ints
    last: Ints
    shoulders: Floats
    weights: Floats

    def __add__(self, other: _Sides) -> _Sides:
        return _Sides(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values())))

    def __getitem__(self, which: Ints) -> _Sides:
        return _Sides(*(values[which] for values in vars(self).values()))

    def with_twins(self, others: Ints) -> _Sides:
        """These, and the same curves run backwards as sides of the other panels (n,)."""
        return self + _Sides(others, self.last, self.first, self.shoulders, self.weights)


def mitred_borders(net: LNet, layout: Layout) -> tuple[Borders, Ints]:
    """The borders of the pieces, and the panel (pieces,) of each. A spherical panel may keep two tips."""
    groins = net.mitres.groins
    assert groins is not None
    tip_panel = np.repeat(layout.panel_of(SPHERICAL, groins.sphere)[:, None], 2, axis=1)
    is_double = ~groins.is_mitred.any(axis=1)
    origin = np.append(np.arange(len(layout.kind)), tip_panel[is_double, 0])
    tip_panel[is_double, 1] = np.arange(len(layout.kind), len(origin))
    sides = _kept_sides(net, layout, groins, tip_panel) + _groin_sides(net, layout, groins)
    sides += _tip_sides(net, layout, groins, tip_panel)
    return _closed(sides, net.mitres.points, net.mitres.merged), origin


def _kept_sides(net: LNet, layout: Layout, groins: Groins, tip_panel: Ints) -> _Sides:
    """The sides that the groins do not replace, with their ends moved."""
    faces = net.faces
    mitres = net.mitres
    first = layout.loops.vertex.copy()
    last = layout.loops.head.copy()
    panel = layout.loops.face.copy()
    crossed = layout.crossed
    shoulders, weights = layout.side_curves(net)

    # The planar panels come first, so their sides have the numbers of the net's half-edges.
    along_mitre = np.flatnonzero((faces.twin >= 0) & ~mitres.has_cone)
    first[along_mitre] = mitres.starts[along_mitre]
    last[along_mitre] = mitres.starts[faces.twin[along_mitre]]
    is_line = crossed < 0
    shoulders[is_line] = (mitres.points[first[is_line]] + mitres.points[last[is_line]]) / 2

    is_moved = norm(mitres.points[: len(net.contacts)] - net.contacts) > 0
    on_border = np.flatnonzero(~is_line & ~faces.is_inner[faces.vertex[crossed]])
    moved = on_border[is_moved[first[on_border]] | is_moved[last[on_border]]]
    axes = net.spheres[faces.head[crossed[moved]], :3] - net.spheres[faces.vertex[crossed[moved]], :3]
    arcs = _sections(net, crossed[moved], panel[moved], first[moved], last[moved], axes)
    shoulders[moved] = arcs.shoulders
    weights[moved] = arcs.weights

    tip_at = np.full(len(faces.vertex), -1)
    tip_at[groins.crossed] = tip_panel
    on_tip = ~is_line & (tip_at[crossed] >= 0) & (layout.kind[panel] == SPHERICAL)
    panel[on_tip] = tip_at[crossed[on_tip]]
    is_kept = is_line | (mitres.has_cone[crossed] & ~np.isin(crossed, groins.cones))
    return _Sides(panel, first, last, shoulders, weights)[np.flatnonzero(is_kept)]


def _groin_sides(net: LNet, layout: Layout, groins: Groins) -> _Sides:
    """The pieces of the groins, as sides of the panels of both rows."""
    groin, step = np.nonzero(np.diff(net.mitres.merged[groins.path]))
    pieces = groins.pieces[groin, step]
    is_cone = pieces == CONE
    corners = np.where(pieces == LEFT_PLANE, groins.corners[groin, :, 0], groins.corners[groin, :, 1])
    planes = net.faces.face[corners]
    cones = groins.cones[groin]
    upper, lower = np.where(is_cone, layout.panel_of(CONICAL, cones), planes).T

    # The curve lies in the plane beside it, or between two cones in the plane on which their tangent lengths agree.
    each = np.arange(len(groin))
    row = is_cone.argmax(axis=1)
    between_cones = groins.gradients[groin, 0] - groins.gradients[groin, 1]
    normals = np.where(is_cone.all(axis=1)[:, None], between_cones, net.planes[planes[each, 1 - row], :3])
    sides = _sections(net, cones[each, row], upper, groins.path[groin, step], groins.path[groin, step + 1], normals)
    is_line = ~is_cone.any(axis=1)
    sides.shoulders[is_line] = (net.mitres.points[sides.first] + net.mitres.points[sides.last])[is_line] / 2
    sides.weights[is_line] = 1
    return sides.with_twins(lower)


def _tip_sides(net: LNet, layout: Layout, groins: Groins, tip_panel: Ints) -> _Sides:
    """What is left of the arcs of both rows, between their corners and the tips of the spherical panels."""
    groin, row, side = np.nonzero(np.repeat(~groins.is_mitred[:, None], 2, axis=1))
    corner = groins.corners[groin, row, side]
    tip = groins.path[groin, 3 * side]
    # A cone lies to the left of its arc: in the upper row that runs to the right.
    starts_at_corner = row == side
    first = np.where(starts_at_corner, corner, tip)
    last = np.where(starts_at_corner, tip, corner)
    cones = groins.cones[groin, row]
    sides = _sections(net, cones, layout.panel_of(CONICAL, cones), first, last, groins.gradients[groin, row])
    return sides.with_twins(tip_panel[groin, side])


def _sections(net: LNet, cones: Ints, panel: Ints, first: Ints, last: Ints, normals: Floats) -> _Sides:
    """The curves between points on the cones along half-edges (n,), in planes with these normals (n, 3)."""
    count = len(cones)
    starts = net.mitres.points[net.mitres.merged[first]]
    ends = net.mitres.points[net.mitres.merged[last]]
    element = np.stack([net.faces.vertex[cones], net.faces.head[cones]], axis=1)
    carriers = Carriers.of(net, np.full(count, CONICAL), element, (starts + ends) / 2, np.zeros(count))
    curves = carriers.sections(starts, ends, np.arange(count), cross(normals, ends - starts))
    return _Sides(panel, first, last, curves.shoulders, curves.weights)


def _closed(sides: _Sides, points: Floats, merged: Ints) -> Borders:
    """The sides of each panel in the order of its loop, from the first that is listed."""
    sides = sides[np.flatnonzero(merged[sides.first] != merged[sides.last])]
    keys = sides.panel * len(points) + merged[sides.first]
    by_key = np.argsort(keys)
    following = by_key[np.searchsorted(keys[by_key], sides.panel * len(points) + merged[sides.last])]
    _, side, sizes = np.unique(sides.panel, return_index=True, return_counts=True)
    starts = np.cumsum(sizes) - sizes
    order = np.empty(len(keys), int)
    for step in range(sizes.max()):
        going = sizes > step
        order[starts[going] + step] = side[going]
        side = following[side]
    loops = HalfEdgeMesh(merged[sides.first[order]], sizes, len(points))
    return Borders(points, loops, np.arange(len(sizes)), sides.shoulders[order], sides.weights[order])
