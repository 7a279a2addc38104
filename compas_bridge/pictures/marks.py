"""What a picture or a page points out beside the measure: broken limits, folds and bare areas."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lnet_core.arrays import Bools
from lnet_core.errors import InputError
from lnet_core.laguerre import find_singularities
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL, Panels

from .analysis import Colour

BARE: Colour = (208, 210, 213)


class Mark(NamedTuple):
    label: str
    colour: Colour
    chosen: Bools
    """(panels,)"""


def marks_of(panels: Panels, flags: Sequence[Sequence[str]] | None) -> list[Mark]:
    """The marks that at least one panel has; a later one is drawn over an earlier."""
    if flags is not None and len(flags) != len(panels):
        raise InputError(f"There are {len(flags)} lists of flags for {len(panels)} panels. Give one for each panel.")
    flagged = np.zeros(len(panels), bool) if flags is None else np.array([len(names) > 0 for names in flags])
    marks = [Mark("Breaks a limit", (214, 48, 214), flagged), Mark("Folded", (40, 200, 70), _folded(panels))]
    return [mark for mark in marks if mark.chosen.any()]


def _folded(panels: Panels) -> Bools:
    found, key = find_singularities(panels.net), np.array([len(panels.net.spheres), 1])
    cones = np.sort(found.cones, axis=1) @ key
    is_folded_cone = (panels.kind == CONICAL) & np.isin(np.sort(panels.element, axis=1) @ key, cones)
    is_crossed = (panels.kind == SPHERICAL) & np.isin(panels.element[:, 0], found.crossed)
    return is_folded_cone | is_crossed | (panels.kind == PLANAR) & np.isin(panels.element[:, 0], found.planes)
