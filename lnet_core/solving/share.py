"""Finding the radii that make a given share of the skin spherical.

A sphere's panel has the area r² times its part of the Gauss image, so the share is the mean of r²K, whatever the
directions and the size of the panels. It grows with the square of the radii, up to the mean of ρ1/ρ2 at r = ρ1.
"""

from __future__ import annotations

from dataclasses import dataclass
from time import perf_counter
from typing import Any, Callable

import numpy as np

from ..congruence import Congruence
from ..directions import DirectionField
from ..errors import InputError, NoValidNetError
from ..net import LNet
from ..panels import SPHERICAL, make_panels
from ..progress import Progress, silent
from ..quadmesh import QuadMesh, remesh
from ..settings import number

_GREATEST_TAU = 0.98
_RETREAT = 0.98
"""How the radii shrink from trial to trial where larger ones made folds."""
_TRIALS = 10
_AIM = 0.005
"""The search ends within this part of the wanted share."""
_NOTABLE = 0.01


@dataclass(frozen=True, eq=False)
class _Trial:
    factor: float
    net: LNet
    share: float


def spherical_share(net: LNet) -> float:
    """The share of the skin's area that lies in spherical panels."""
    panels = make_panels(net)
    return float(panels.areas[panels.kind == SPHERICAL].sum() / panels.areas.sum())


def with_sphere_share(
    mesh: QuadMesh, share: float, solve: Callable[[QuadMesh], LNet], progress: Progress = silent
) -> LNet:
    """The net whose spherical share is nearest to this one, with a warning if that is not near.

    All prescribed radii are scaled by one factor. Since directions depend on radii, the mesh is made again with the
    same settings; a user's own mesh stays.
    """
    wanted, began, congruence = number(share, "sphere_share", 0, 1), perf_counter(), mesh.congruence
    factor = _factor_for(congruence, wanted)
    trials, failure, ceiling = [], None, _greatest_factor(congruence)
    for _ in range(_TRIALS):
        try:
            net = solve(_rebuilt(mesh, _scaled(congruence, factor), progress))
            trials.append(_Trial(factor, net, spherical_share(net)))
        except NoValidNetError as error:
            failure = error
        following = _next_factor(trials, factor, wanted, ceiling, congruence)
        if following is None:
            break
        factor = following
    if not trials:
        raise failure or NoValidNetError("No valid net was found. Try another sphere share.")
    best = min(trials, key=lambda trial: abs(trial.share - wanted))
    report = best.net.report
    missed = [_shortfall(congruence, wanted, best.share)] * (abs(best.share - wanted) > _NOTABLE)
    others = sum(seconds for stage, seconds in report["seconds"].items() if stage != "solve")
    changes = {
        "settings": {**report["settings"], "sphere_share": wanted},
        "quality": {**report["quality"], "sphere_share": best.share},
        "warnings": missed + report["warnings"],
        "seconds": {**report["seconds"], "solve": max(perf_counter() - began - others, report["seconds"]["solve"])},
    }
    return best.net.replaced(report={**report, **changes})
