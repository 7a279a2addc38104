"""A solved net held against its surface: does it reach the outline, and how far does it stray?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, unit
from ..errors import NoValidNetError
from ..failures import Cause, Failure
from ..net import LNet
from ..net.check import contact_points
from ..panels import make_panels
from ..panels.walking import OutlineLeavesNet
from ..quadmesh import Plan
from ..solving import Method, RegionNet
from ..surface import Frames

_GREATEST_DEPTH = 0.4
"""Cells from the surface. A skin that strays further is no approximation of it."""
_GREATEST_DEPTH_OF_PART = 0.08
"""The same on a part of a patch. Its outline is ours, and had better recede than let the skin lift off a saddle."""
_COARSE = 300
"""Spheres. On a coarser net the collar turns so far that only cutting tells whether it covers the outline."""


@dataclass(frozen=True, eq=False)
class Skin:
    """A region's net that has passed."""

    net: RegionNet
    deviation: float
    """The greatest distance of its panels from what the designer gave."""


def verified(net: RegionNet, method: Method) -> Skin:
    """Raises a `Failure` if the net is not good enough."""
    plan = net.mesh.plan
    if not net.feet.inside.any():
        raise Failure(Cause.STRAYED)
    points, depths, is_over_shape = _probed(net, is_cut=method.boundary == "cut")
    region = plan.region
    if method.boundary == "cut" and region.outlines and (net.has_slid or len(net.lnet.spheres) < _COARSE):
        on_border = _on_cut_panels(net.lnet)
        points = np.concatenate([points, on_border])
        depths = np.append(depths, _depths(region.closest(on_border), on_border))
    _check_depths(plan, points, depths)

    if not (region.sampled.patch.is_exact and is_over_shape.all()):
        depths = _depths(region.analysis.shape.closest(points), points)
    return Skin(net, float(np.abs(depths).max()))


def _probed(net: RegionNet, is_cut: bool) -> tuple[Floats, Floats, Bools]:
    """The `_peaks` (n, 3) that will be seen, their depths (n,), and whether each lies within the outline."""
    reference = net.mesh.plan.reference
    faces = net.lnet.faces
    points, normals, spheres = _peaks(net.lnet)
    is_deep = ~faces.widened(~net.feet.inside | ~faces.is_inner, 1)[spheres]
    is_doubtful = ~is_deep & (faces.widened(net.feet.inside, 1)[spheres] | (not is_cut))
    doubtful = reference.closest(points[is_doubtful], normals[is_doubtful])
    is_seen = doubtful.inside | (not is_cut)
    feet = Frames.joined([reference.region.closest(points[is_deep]), doubtful.frames[is_seen]])
    points = np.concatenate([points[is_deep], points[is_doubtful][is_seen]])
    return points, _depths(feet, points), np.append(np.ones(is_deep.sum(), bool), doubtful.inside[is_seen])


def _depths(feet: Frames, points: Floats) -> Floats:
    return dot(points - feet.points, feet.normals)


def _check_depths(plan: Plan, points: Floats, depths: Floats) -> None:
    greatest = _GREATEST_DEPTH if plan.region.is_whole else _GREATEST_DEPTH_OF_PART
    strays = ~(np.abs(depths) < greatest * plan.spacing)
    if strays.any():
        raise Failure(Cause.STRAYED, points[strays])


def _peaks(net: LNet) -> tuple[Floats, Floats, Ints]:
    """The middles of the panels and of their sides, where deviation peaks; the normals there; and a sphere by each."""
    faces = net.faces
    normals = net.planes[faces.face, :3]
    corners = net.mitres.points[: len(normals)]
    left = faces.inner_half_edges
    arcs = np.flatnonzero(net.mitres.has_cone)
    arc_normals = unit(normals[arcs] + normals[faces.twin[arcs]])
    # A mitre cuts a cone back along its rulings.
    cut_back = corners - net.contacts
    arc_shifts = (cut_back[arcs] + cut_back[faces.next[faces.twin[arcs]]]) / 2
    shown = np.flatnonzero(net.mitres.has_sphere | (net.spheres[:, 3] == 0) | ~faces.is_inner)
    sphere_normals = unit(np.stack([faces.around(column) for column in normals.T], axis=1))[shown]
    points = [
        contact_points(net.spheres[shown], sphere_normals),
        faces.sums(corners) / faces.sizes[:, None],
        (corners + corners[faces.next])[left] / 2,
        contact_points(net.spheres[faces.vertex[arcs]], arc_normals) + arc_shifts,
    ]
    spheres = np.append(shown, faces.vertex[np.r_[faces.starts, left, arcs]])
    normals = np.concatenate([sphere_normals, net.planes[:, :3], normals[left], arc_normals])
    return np.concatenate(points), normals, spheres


def _on_cut_panels(net: LNet) -> Floats:
    """(n, 3) points on the panels that the outline cuts. Raises a `Failure` if it leaves the net."""
    try:
        panels = make_panels(net)
    except OutlineLeavesNet as error:
        raise Failure(Cause.UNCOVERED, error.point[None]) from None
    except NoValidNetError:
        raise Failure(Cause.UNCOVERED) from None
    is_border = panels.is_cut[panels.side_panel] | (panels.side_neighbour < 0)
    sides = panels.sides[np.flatnonzero(is_border)]
    return np.concatenate([sides.at(0.0), sides.at(0.5), panels.middles[panels.is_cut]])
