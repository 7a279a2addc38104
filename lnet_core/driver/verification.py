"""A solved net held against its surface: does it reach the outline, and how far does it stray?"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, dot
from ..errors import NoValidNetError
from ..failures import Cause, Failure
from ..net import LNet
from ..panels.cutting import cut_to_outlines, points_along_outlines
from ..panels.walking import OutlineLeavesNet
from ..panels.whole import whole_panels
from ..quadmesh import Plan
from ..solving import Method, RegionNet
from ..surface import Frames
from .peaks import Peaks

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
    region = plan.region
    if not net.feet.inside.any():
        raise Failure(Cause.STRAYED)
    is_cut = method.boundary == "cut"
    peaks = Peaks.of(net.lnet)
    is_within = peaks.are_within(net)
    within = peaks[is_within]
    overhanging = peaks[~is_within & (not is_cut)]
    may_lift_off = is_cut and region.outlines and (net.has_slid or len(net.lnet.spheres) < _COARSE)
    on_border = _on_border(net.lnet) if may_lift_off else np.empty((0, 3))

    deepest = np.concatenate([within.points[within.may_be_deepest(net)], on_border])
    depths = _checked_depths(plan, region.closest(deepest), deepest)
    if len(overhanging):
        feet = plan.reference.closest(overhanging.points, overhanging.normals)
        _checked_depths(plan, feet.frames, overhanging.points)
    if len(overhanging) or not region.sampled.patch.is_exact:
        depths = region.analysis.shape.heights(np.concatenate([within.points, on_border, overhanging.points]))
    return Skin(net, float(depths.max()))


def _checked_depths(plan: Plan, feet: Frames, points: Floats) -> Floats:
    """(n,) how far points (n, 3) lie from the surface at their feet. Raises a `Failure` where that is too far."""
    depths = np.abs(dot(points - feet.points, feet.normals))
    greatest = _GREATEST_DEPTH if plan.region.is_whole else _GREATEST_DEPTH_OF_PART
    strays = ~(depths < greatest * plan.spacing)
    if strays.any():
        raise Failure(Cause.STRAYED, points[strays])
    return depths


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
