"""The search for the coarsest net that stays within a tolerance of the surface."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..errors import InputError, NoValidNetError
from ..net import LNet
from ..panels import make_panels
from ..quadmesh.sizing import DEFAULT_SPHERES, MAX_SPHERES
from .trials import FEWEST_CELLS

_SEARCH_STEPS = 9
"""The search needs three or four, and more only where counts fail."""
_SAMPLING_ALLOWANCE = 1.05
"""The greatest deviation may lie between the points at which it is measured."""


def coarsest_net(net_with: Callable[[int], LNet], tolerance: float) -> LNet:
    """Deviation falls as 1 / count, which guides a search between a count that is too low and one that is enough."""
    count = DEFAULT_SPHERES
    low = FEWEST_CELLS - 1
    high = np.inf
    best = None
    failures: list[NoValidNetError] = []
    for _ in range(_SEARCH_STEPS):
        try:
            net = net_with(count)
            excess = _SAMPLING_ALLOWANCE * net.report["quality"]["deviation"] / tolerance
            if excess <= 1:
                excess = max(excess, _SAMPLING_ALLOWANCE * float(np.nanmax(make_panels(net).deviations)) / tolerance)
        except NoValidNetError as error:
            failures.append(error)
            excess = 1.5
        if excess <= 1:
            best = net
            high = count
        else:
            low = count
        if high < 1.08 * low + 1 or (best is not None and 0.92 < excess <= 1):
            break
        if best is None and count * excess > MAX_SPHERES:
            raise InputError(f"A tolerance of {tolerance:g} would need more than {MAX_SPHERES:,} spheres. Allow more.")
        count = int(np.clip(1.04 * count * excess, 1.04 * low + 1, min(0.96 * high, MAX_SPHERES)))
    if len(failures) == _SEARCH_STEPS:
        raise failures[-1]
    if best is None:
        raise NoValidNetError(f"No net was found within {tolerance:g} of the surface. Allow more, or give a count.")
    return best
