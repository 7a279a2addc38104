"""Taking the kinks and the folds out of a net.

The reduced solver cannot do this: it moves each sphere on its own, and the plane of a panel that is nearly folded
swings wildly when it is merely fitted. So here planes and radii are unknowns too.
"""

from __future__ import annotations

from ..arrays import Bools
from .descent import Descent
from .fast import Solution
from .objective import FLOOR
from .start import Start

_FAIRING = ((15, 0.03), (20, 0.1), (50, 0.3), (150, 0.6), (500, 1.0))
"""Step by step, the weights of contact and of the margins. A fair net has few folds, so these can wait."""
_SOFTEST, _STIFFEST = 100.0, 3e4
"""The weight of contact."""
_FIRMEST = 8.0
"""A margin that this weight does not open would only spoil its surroundings."""
_CLOSE = 2e-5
"""Gaps this small can be polished away without harm to the margins."""
_STEPS = 30


def faired(start: Start, solution: Solution, free: Bools) -> Solution:
    """The solution with the free spheres (n,) and their planes in a regular pattern, roughly in contact."""
    descent = Descent(start, solution, free, _SOFTEST)
    for contact, firmness in _FAIRING:
        descent.stiffen(contact)
        descent.step(firmness)
    return descent.solution()


def unfolded(start: Start, solution: Solution, free: Bools, retry: int = 0) -> Solution:
    """The solution with the free spheres (n,) and their planes moved, nearly in contact. Each retry is firmer."""
    descent, firmness = Descent(start, solution, free, _SOFTEST), 2.0**retry
    for count in range(_STEPS):
        if descent.step(firmness):
            is_sound = descent.least_margin > FLOOR / 4
            if descent.widest_gap < _CLOSE and (is_sound or count > _STEPS / 2):
                break
            descent.stiffen(min(descent.contact * (4 if is_sound else 2), _STIFFEST))
            firmness = min(firmness * (1 if is_sound else 1.3), _FIRMEST * 2**retry)
    return descent.solution()
