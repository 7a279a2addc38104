"""The search among real nets.

Real cells differ from the closed form, most of all around singular vertices. So the size is corrected on the panels of
real nets, and then the size, the aspect and τ are adapted place by place.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from ..congruence import Congruence
from ..errors import InputError, NoValidNetError, place_name
from ..lengths import length_text
from ..net import LNet
from ..panels import make_panels
from ..quadmesh.sizing import MAX_SPHERES
from .adaptation import adapted
from .ranking import Choice, Freedom, ranked
from .trials import FEWEST_CELLS, Goal, Trial

_SIZES = 4
"""That are tried for each τ and aspect. The first correction is good to a few per cent."""
_ADAPTATIONS = 4
"""That follow each τ and aspect. One is enough as a rule, unless singular vertices hold the rows."""
_HOPELESS = 1.6
"""A net that misses its limits by this factor has panels too unlike for any adaptation."""
_CLOSER = 0.75
"""Times the deviation of a net that meets the limits: what an adaptation then aims at."""
_APPROACHES = 3
"""Such adaptations. The later ones bring back the panels that the first has taken past a limit."""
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
    if best.miss >= _HOPELESS and limits.min_size is not None and limits.max_size is not None:
        # A few thin panels, as beside a rolled saddle, would make all the others too large.
        unbounded = replace(goal, limits=replace(limits, min_size=None))
        small_enough = _Search(congruence, net_with, unbounded).best(is_tau_free, aspect)
        best = min(best, replace(small_enough, goal=goal), key=lambda each: each.broken_share)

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
    if len(warnings) > 1:
        warnings[-1] += " Change all these limits together."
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
        self._served: set[tuple[Choice, Freedom]] = set()
        self._failures: list[NoValidNetError] = []

    def best(self, is_tau_free: bool, aspect: float | None) -> Trial:
        freedom = Freedom(is_tau_free, aspect is None)
        for choice in ranked(self._congruence, self._goal, is_tau_free, aspect):
            if not self._is_met:
                self._try_sizes(choice)
                self._try_adaptations(freedom)
        if not self._trials:
            raise self._failures[-1]
        if self._is_met and self._goal.wants_small and not self._is_hasty:
            self._try_closer(freedom)
        return self._trials[self._best_choice]

    @property
    def _best_choice(self) -> Choice:
        return min(self._trials, key=lambda each: self._trials[each].rank)

    @property
    def _is_met(self) -> bool:
        return any(trial.miss == 1 for trial in self._trials.values())

    def _tried(self, choice: Choice) -> Trial | None:
        """None if the choice gives no net."""
        try:
            self._trials[choice] = Trial(make_panels(self._net_with(choice)), self._goal)
        except NoValidNetError as error:
            self._failures.append(error)
        return self._trials.get(choice)

    def _try_adaptations(self, freedom: Freedom) -> None:
        """Adapts the best net that has not served yet, again and again.

        Other cells may lead to another number of rows, which undoes the gain. So each net serves again for τ alone.
        """
        freedoms = [freedom, replace(freedom, size=False)] if freedom.tau else [freedom]
        for _ in range(_ADAPTATIONS):
            options = product(self._trials, freedoms)
            unused = [each for each in options if each not in self._served and self._trials[each[0]].miss < _HOPELESS]
            if self._is_met or not unused:
                return
            choice, own_freedom = min(unused, key=lambda each: self._trials[each[0]].miss)
            self._served.add((choice, own_freedom))
            self._tried(adapted(choice, self._trials[choice], own_freedom))

    def _try_closer(self, freedom: Freedom) -> None:
        """Uses the room that the panels have to their limits to bring the skin closer to the surface."""
        choice = self._best_choice
        trial: Trial | None = self._trials[choice]
        closer = replace(self._goal, tolerance=_CLOSER * self._trials[choice].deviation)
        for _ in range(_APPROACHES):
            if trial is not None:
                choice = adapted(choice, replace(trial, goal=closer), freedom)
                trial = self._tried(choice)

    def _try_sizes(self, choice: Choice) -> None:
        least, greatest = np.sqrt(self._congruence.area / np.array([0.9 * MAX_SPHERES, FEWEST_CELLS]))
        too_small = 0.0
        too_large = np.inf
        for _ in range(_SIZES):
            choice = replace(choice, size=float(np.clip(choice.size, least, greatest)))
            trial = self._tried(choice)
            if trial is None:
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
