"""From a net to its panels."""

from __future__ import annotations

import math
from dataclasses import replace
from numbers import Real

import numpy as np

from ..errors import InputError, NoValidNetError
from ..lengths import length_text
from ..net import LNet
from .assembly import selected
from .cutting import cut_to_outlines
from .joints import with_joints
from .offsets import offset_panels
from .value import Panels
from .whole import first_spheres, whole_panels


def make_panels(net: LNet, joint: float = 0.0, offset: float = 0.0) -> Panels:
    """The panels of the net's skin, cut to its outlines. Ids don't depend on the joint or the offset.

    joint: the gap between neighbours, measured on the net's own skin. Each panel gives up half of it along
    the sides that have a neighbour; the outline stays where it is.

    offset: how far outward to move the skin, or inward if negative. Centres stay and radii become r + offset,
    so a smooth skin stays exactly smooth and watertight; if it would turn a panel inside out, that is an
    InputError. Facets have no exact offset. Each moves along its own normal, like a plate with square edges,
    so they part on ridges and overlap in valleys. Next to them the radii fade to zero: there a cone's tip opens
    into an arc or recedes to its new apex, and panels that would turn inside out vanish.

    Panels of which nothing is left are named in `Panels.vanished`. A net with folds gives panels too, to be
    looked at; they stay uncut if the folds keep the outline from being followed.
    """
    if not isinstance(net, LNet):
        raise InputError(f"Panels are made from an LNet, not from a {type(net).__name__}. Solve the net first.")
    if not (isinstance(joint, Real) and 0 <= joint < math.inf):
        raise InputError(f"The joint must be a width of 0 or more in model units, not {joint!r}.")
    if not (isinstance(offset, Real) and math.isfinite(offset)):
        raise InputError(f"The offset must be a length in model units, not {offset!r}.")

    panels = cut = _cut(whole_panels(net))
    if joint:
        panels = with_joints(panels, float(joint))
        if not len(panels):
            width, size = (length_text(float(f"{length:.3g}"), net.units) for length in (joint, net.size))
            raise InputError(
                f"A joint of {width} leaves nothing of any panel, on a skin that is {size} across. "
                "Check the joint's unit, and the model's units."
            )
    if offset:
        panels = offset_panels(panels, float(offset))
    if panels is cut:
        return panels
    left = set(panels.ids)
    return replace(panels, vanished=tuple(name for name in cut.ids if name not in left))


def _cut(whole: Panels) -> Panels:
    try:
        return cut_to_outlines(whole)
    except NoValidNetError:
        if whole.net.is_buildable:
            raise
        inside = whole.net.inside[first_spheres(whole)]
        return selected(whole, inside | np.logical_not(inside.any()))
