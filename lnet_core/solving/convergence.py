"""When the optimizer is done: once the projection of its iterate is valid, and has lost little by being projected."""

from __future__ import annotations

from ..arrays import Floats
from ..failures import Cause, Failure
from ..net import LNet
from ..progress import Progress
from .optimizer import Optimizer

_LEAST_STEPS = 4
"""Of the optimizer. Before them the penalty is too soft for the radii and the rows to have settled."""
_LEAST_LOCAL_STEPS = 2
"""The same where only some spheres move, and the penalty starts higher."""
_MOST_STEPS = 35
"""It needs four to ten as a rule. The late ones are local, and together cost less than a new mesh would."""
_VAIN_STEPS = 3
"""Those whose projection is valid or has settled, but not both. What outlasts them, the optimizer does not see."""
_WIDENING = 5
"""Of the rings of spheres whose radii are not rounded, after each projection that has a fold."""


class Folded(Failure):
    """Folds that the optimizer could not open. It can go on once the radii there are lower."""

    def __init__(self, places: Floats, optimizer: Optimizer) -> None:
        super().__init__(Cause.FOLDED, places)
        self.optimizer = optimizer


def optimized(optimizer: Optimizer, progress: Progress) -> LNet:
    """A valid net. Raises `Folded` if the optimizer finds none."""
    problem = optimizer.problem
    start = problem.start
    least_steps = _LEAST_LOCAL_STEPS if optimizer.is_local else _LEAST_STEPS
    vain_steps = 0
    unrounded_rings = 1
    last_valid = None
    for step in range(1, _MOST_STEPS + 1):
        optimizer.step()
        progress("solve", step / _MOST_STEPS)
        is_last = step == _MOST_STEPS or optimizer.is_stuck
        if not is_last and (step < least_steps or optimizer.has_folds or optimizer.is_drifting):
            continue
        rounded = optimizer.rounded(unrounded_rings)
        net = problem.projection(rounded.spheres, rounded.normals)
        faults = net.faults
        has_settled = optimizer.is_as_good(problem.iterate(net.spheres, net.planes))
        if faults.none:
            last_valid = net
        else:
            # Rounded radii make the spheres slide, and the slides can reach a thin panel from afar.
            unrounded_rings *= _WIDENING
        vain_steps += has_settled or faults.none
        if is_last or (has_settled and faults.none) or vain_steps == _VAIN_STEPS:
            break
    if last_valid is not None:
        return last_valid

    # A projection from far away spreads the folds, so the optimizer's own are the better guide.
    is_folded = optimizer.infeasible_spheres
    if not is_folded.any() and faults.contact <= faults.tolerance:
        is_folded = faults.spheres(start.faces)
    raise Folded(start.feet.points[is_folded], optimizer)
