"""A solved net held against its surface: does it reach the outline, and how far does it stray?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, rows_of, sum_by, unit
from ..errors import NoValidNetError
from ..failures import Cause, Failure
from ..net import LNet
from ..net.check import contact_points
from ..panels.cutting import cut_to_outlines, points_along_outlines
from ..panels.walking import OutlineLeavesNet
from ..panels.whole import whole_panels
from ..quadmesh import Plan
from ..solving import Method, RegionNet
from ..surface import Frames

_GREATEST_DEPTH = 0.4
"""Cells from the surface. A skin that strays further is no approximation of it."""
_GREATEST_DEPTH_OF_PART = 0.08
"""The same on a part of a patch. Its outline is ours, and had better recede than let the skin lift off a saddle."""
_NEARLY_DEEPEST = 0.85
"""Of the greatest depth. An estimate below this is off by too little to hide the deepest peak."""
_COARSE = 300
"""Spheres. On a coarser net the collar turns so far that only cutting tells whether it covers the outline."""


@dataclass(frozen=True, eq=False)
class Skin:
    """A region's net that has passed."""

    net: RegionNet
    deviation: float
    """The greatest distance of its panels from what the designer gave."""


@dataclass(frozen=True, eq=False)
class _Peaks:
    """The middles of the panels and of their sides, where deviation peaks."""

    points: Floats
    normals: Floats
    spheres: Ints
    """(n, 2) each lies halfway between these."""

    def __getitem__(self, rows: Bools) -> _Peaks:
        return _Peaks(*rows_of(rows, self.points, self.normals, self.spheres))


def verified(net: RegionNet, method: Method) -> Skin:
    """Raises a `Failure` if the net is not good enough."""
    plan = net.mesh.plan
    region = plan.region
    if not net.feet.inside.any():
        raise Failure(Cause.STRAYED)
    is_cut = method.boundary == "cut"
    peaks, past_outline = _seen_peaks(net, is_cut)
    points = peaks.points[_may_be_deepest(net, peaks)]
    may_lift_off = is_cut and region.outlines and (net.has_slid or len(net.lnet.spheres) < _COARSE)
    on_border = _on_border(net.lnet) if may_lift_off else points[:0]
    points = np.concatenate([points, on_border])
    depths = _depths(region.closest(points), points)
    if len(past_outline.points):
        points = np.concatenate([points, past_outline.points])
        feet = plan.reference.closest(past_outline.points, past_outline.normals).frames
        depths = np.append(depths, _depths(feet, past_outline.points))
    _check_depths(plan, points, depths)

    if not region.sampled.patch.is_exact or len(past_outline.points):
        points = np.concatenate([peaks.points, on_border, past_outline.points])
        depths = region.analysis.shape.heights(points)
    return Skin(net, float(np.abs(depths).max()))


def _seen_peaks(net: RegionNet, is_cut: bool) -> tuple[_Peaks, _Peaks]:
    """Those that will be seen: within the outline, and past it."""
    reference = net.mesh.plan.reference
    faces = net.lnet.faces
    peaks = _peaks(net.lnet)
    spheres = peaks.spheres[:, 0]
    is_within = ~faces.widened(~net.feet.inside | ~faces.is_inner, 1)[spheres]
    is_doubtful = ~is_within & (faces.widened(net.feet.inside, 1)[spheres] | (not is_cut))
    points, normals = rows_of(is_doubtful, peaks.points, peaks.normals)
    is_within[is_doubtful] = reference.contains(points, normals, *reference.background.locate(points, normals))
    return peaks[is_within], peaks[~is_within & (not is_cut)]


def _may_be_deepest(net: RegionNet, peaks: _Peaks) -> Bools:
    """(n,) all but those that are far from deepest, as the osculating paraboloids at both their spheres show."""
    if net.mesh.plan.reference.has_fine_detail or not len(peaks.points):
        return np.ones(len(peaks.points), bool)
    first, second = (net.feet.frames[spheres].depths(peaks.points) for spheres in peaks.spheres.T)
    # The two err in opposite senses, so their mean is much closer than their difference.
    estimates = np.abs(first + second) / 2
    doubts = np.abs(first - second)
    is_known = net.feet.inside[peaks.spheres[:, 0]] & net.feet.inside[peaks.spheres[:, 1]]
    # At a pole both may be wrong, so the few greatest estimates must not set the bar.
    deep = np.quantile((estimates - doubts) * is_known, 0.97)
    return ~is_known | (estimates + doubts >= _NEARLY_DEEPEST * deep)


def _depths(feet: Frames, points: Floats) -> Floats:
    return dot(points - feet.points, feet.normals)


def _check_depths(plan: Plan, points: Floats, depths: Floats) -> None:
    greatest = _GREATEST_DEPTH if plan.region.is_whole else _GREATEST_DEPTH_OF_PART
    strays = ~(np.abs(depths) < greatest * plan.spacing)
    if strays.any():
        raise Failure(Cause.STRAYED, points[strays])


def _peaks(net: LNet) -> _Peaks:
    faces = net.faces
    normals = net.planes[:, :3].take(faces.face, axis=0)
    corners = net.mitres.points[: len(normals)]
    left = faces.inner_half_edges
    arcs = np.flatnonzero(net.mitres.has_cone)
    sides = np.r_[np.c_[left, faces.next[left]], np.c_[arcs, faces.next[faces.twin[arcs]]]]
    chord_normals = np.add(*normals.take(sides.T, axis=0)) / 2
    side_normals = unit(chord_normals)
    # An arc bulges from its chord as its normals do from theirs.
    bulges = net.spheres[faces.vertex[sides[:, 0]], 3:] * (chord_normals - side_normals)
    on_sides = np.add(*corners.take(sides.T, axis=0)) / 2 + bulges
    shown = np.flatnonzero(net.mitres.has_sphere | (net.spheres[:, 3] == 0) | ~faces.is_inner)
    sphere_normals = unit(sum_by(faces.vertex, normals, len(net.spheres)))[shown]
    diagonals = np.c_[faces.starts, faces.starts + faces.sizes // 2]
    return _Peaks(
        np.r_[contact_points(net.spheres[shown], sphere_normals), faces.sums(corners) / faces.sizes[:, None], on_sides],
        np.r_[sphere_normals, net.planes[:, :3], side_normals],
        np.r_[np.c_[shown, shown], faces.vertex[diagonals], faces.vertex[sides]],
    )


def _on_border(net: LNet) -> Floats:
    """(n, 3) points along the border of the cut skin. Raises a `Failure` if the outline leaves the net."""
    try:
        whole = whole_panels(net)
        if len(net.spheres) < _COARSE:
            cut_to_outlines(whole)
        return points_along_outlines(whole)
    except OutlineLeavesNet as error:
        raise Failure(Cause.UNCOVERED, error.point[None]) from None
    except NoValidNetError:
        raise Failure(Cause.UNCOVERED) from None
