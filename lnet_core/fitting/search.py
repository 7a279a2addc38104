"""The search among real nets.

Real cells differ from the closed form, most of all around singular vertices. So the size is corrected on the panels of
real nets, and if no one τ will do, it varies over the surface.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..congruence import Congruence
from ..errors import InputError, NoValidNetError, place_name
from ..lengths import length_text
from ..net import LNet
from ..panels import make_panels
from ..quadmesh.sizing import MAX_SPHERES
from .local_radii import fitting_taus
from .ranking import Choice, ranked
from .trials import FEWEST_CELLS, Goal, Trial

_SIZES = 4
"""That are tried for each τ and aspect. The first correction is good to a few per cent."""
_VARIATIONS = 4
"""How often τ is adapted to the cells of a net: each time to those of the best that has not served yet."""
_HOPELESS = 1.4
"""A net that misses its limits by this factor has cells too uneven for any τ."""
_ALLOWANCE = 1.02
"""On a corrected size, since the rows of the next net round differently."""
_EASINGS = 4
"""Of limits that cannot be met, until a search meets them. The first is nearly always enough."""


def fitted_net(
    congruence: Congruence, net_with: Callable[[Choice], LNet], goal: Goal, is_tau_free: bool, aspect: float | None
) -> LNet:
    """The finest net that meets the limits. It is the coarsest if there is a tolerance, or no least size.

    If none is found it is the one that comes nearest, with a warning. aspect: given if it must not change.
    """
    limits = goal.limits
    if limits.min_size is None and limits.max_size is None and limits.min_rolling_radius is None:
        raise InputError("Fitting needs a limit to meet: give --min-size, --max-size or --min-rolling-radius.")
    best = _Search(congruence, net_with, goal).best(is_tau_free, aspect)

    # Other limits lead the search another way, so the advice is tried before it is given.
    trial = best
    places = {}
    for _ in range(_EASINGS):
        if trial.miss == 1:
            break
        places.update(trial.unmet)
        trial = _Search(congruence, net_with, trial.eased(), is_hasty=True).best(is_tau_free, aspect)
    places.update({**trial.unmet, **best.unmet})
    eased = trial.eased()
    net = best.panels.net
    warnings = [
        f"No net was found that meets all limits. Near {place_name(place, net.size)}, --{name.replace('_', '-')} "
        f"would have to be {length_text(eased.value(name), net.units, '')}."
        for name, place in places.items()
    ]
    return net.replaced(report={**net.report, "warnings": [*net.report["warnings"], *warnings]})


class _Search:
    """is_hasty: whether any net that meets the goal will do."""

    def __init__(
        self, congruence: Congruence, net_with: Callable[[Choice], LNet], goal: Goal, is_hasty: bool = False
    ) -> None:
        self._congruence = congruence
        self._net_with = net_with
        self._goal = goal
        self._is_hasty = is_hasty
        self._trials: dict[Choice, Trial] = {}
        self._failures: list[NoValidNetError] = []

    def best(self, is_tau_free: bool, aspect: float | None) -> Trial:
        for choice in ranked(self._congruence, self._goal, is_tau_free, aspect):
            if not self._is_met:
                self._try_sizes(choice, _SIZES)
        if not self._trials:
            raise self._failures[-1]
        served = set()
        for _ in range(_VARIATIONS if is_tau_free else 0):
            choice = min(self._trials, key=lambda each: (each in served, self._trials[each].miss))
            trial = self._trials[choice]
            if self._is_met or choice in served or trial.miss > _HOPELESS:
                break
            served.add(choice)
            self._try_sizes(replace(choice, tau=fitting_taus(trial.panels.net, choice.tau, self._goal.limits)), 2)
        sign = 1 if self._goal.wants_small else -1
        return self._trials[min(self._trials, key=lambda each: (self._trials[each].miss, sign * each.size))]

    @property
    def _is_met(self) -> bool:
        return any(trial.miss == 1 for trial in self._trials.values())

    def _try_sizes(self, choice: Choice, count: int) -> None:
        least, greatest = np.sqrt(self._congruence.area / np.array([0.9 * MAX_SPHERES, FEWEST_CELLS]))
        too_small = 0.0
        too_large = np.inf
        for _ in range(count):
            choice = replace(choice, size=float(np.clip(choice.size, least, greatest)))
            try:
                trial = self._trials[choice] = Trial(make_panels(self._net_with(choice)), self._goal)
            except NoValidNetError as error:
                self._failures.append(error)
                return
            factor = _correction(trial)
            if abs(factor - 1) < 0.01 or (trial.miss == 1 and (self._is_hasty or abs(factor - 1) < 0.06)):
                return
            # Rows come in whole numbers, so the sizes of the panels jump. Bisection keeps the search from swinging.
            too_small, too_large = (choice.size, too_large) if factor > 1 else (too_small, choice.size)
            size = choice.size * factor
            choice = replace(choice, size=size if too_small < size < too_large else np.sqrt(too_small * too_large))


def _correction(trial: Trial) -> float:
    """The factor on the size for the next trial."""
    if not trial.goal.wants_small and trial.greatest_factor == np.inf:
        return 1.0
    balanced = (trial.least_factor * trial.greatest_factor) ** 0.5
    if trial.goal.wants_small:
        return min(_ALLOWANCE * trial.least_factor, balanced)
    return max(trial.greatest_factor / _ALLOWANCE, balanced)
