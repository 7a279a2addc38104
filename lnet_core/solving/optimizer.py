"""The constrained optimizer: damped Gauss–Newton steps on an augmented Lagrangian.

The equations of contact get multipliers and a growing penalty. The inequalities get a `Barrier`.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import vstack

from ..arrays import Bools, Floats
from .barrier import Barrier
from .iterate import Iterate
from .problem import Problem
from .window import Footing, Window

_PENALTIES = (15.0, 1000.0)
"""The first and the last weight of the gaps. Soft contact lets the rows find their place, and stiff contact closes."""
_LOCAL_PENALTY = 90.0
"""The first weight where only some spheres move. Most start in contact, and the others hold their rows."""
_PENALTY_GROWTH = 2.5
"""From step to step. With more, the steps stall before the pattern is fair."""
_FOLLOWING_PENALTY = 500.0
"""Up to this weight, the feet follow the panels. Then they stay, so that the problem no longer changes."""
_SAFE_MARGIN = 0.08
"""A panel with this margin is thin, but far from folding."""
_FRAGILE_MARGIN = 0.25
"""Beside so thin a panel, even the rounding of a radius could fold it."""
_SETTLED = 0.08
"""The share by which the projection may raise the cost. Further steps would win back less than half of that."""
OPEN_GAP = 1e-3
"""Of `Contact`. Where contact has not converged, such gaps lie only around the panels that stopped it."""
_CLOSED_GAP = 1e-4
"""With smaller gaps, what the projection adds comes from rounding the radii, and no step wins that back."""
_TRUST_RADIUS = 1.0
"""Cells. The linearized problem is no guide for a sphere that moves further in one step."""
_LOCAL_RINGS = 4
"""Of spheres around a fold that move to open it. Over so many, the rows take up its move without a kink."""
_PATIENCE = 10
"""Steps without fewer folds. The barrier doubles in each: it takes six to be as strong as it gets, and a few to act."""
_NOTABLE_DRIFT = 0.004
"""Of the radii in one step. Only where the curvature changes fast from cell to cell do they drift so far."""
_DRIFTING_STEPS = 3
"""That wait for the drift to end, once contact is stiff. Each about halves it."""
_STALLED_DAMPING = 1e4
"""It comes from several steps in a row that found no descent, and would take a dozen more to fall again."""
_RUINOUS = 3.0
"""Times the least cost of fairness so far. Constraints that can be met cost at most about twice that."""
_VISIBLE_COST = 25.0
"""For each sphere: that of rows with kinks of a sixth of a cell. A smaller rise ruins nothing, whatever its ratio."""


class Optimizer:
    """The state of the method on one region. `at` is the current iterate.

    is_free: (n,) the spheres that move at first, if not all. The others must be in contact.
    """

    def __init__(self, problem: Problem, at: Iterate, is_free: Bools | None = None) -> None:
        self.at = at
        self.is_local = is_free is not None
        self.problem = problem
        self._footing = Footing(problem)
        self._widest = Window(problem, self._footing, np.ones(len(at.radii), bool) if is_free is None else is_free)
        self._window = self._widest
        self._fairness = self._window.fairness
        self._penalty = _PENALTIES[0] if is_free is None else _LOCAL_PENALTY
        self._multipliers = np.zeros(len(problem.contact))
        self._margins = problem.inequalities.margins(at)
        self._barrier = Barrier(problem.inequalities)
        self._damping = problem.least_damping
        self._local_damping = np.zeros(len(at.radii))
        self._fairness_costs: list[float] = []
        self._fold_counts: list[int] = []
        self._update()

    def resumed(self, problem: Problem) -> Optimizer:
        """One that goes on from here, around the spheres that start with other radii in this problem."""
        radii = problem.home.radii
        has_changed = radii != self.problem.home.radii
        at = self.at.with_radii(np.where(has_changed, radii, self.at.radii))
        optimizer = Optimizer(problem, at, at.faces.widened(has_changed, _LOCAL_RINGS) if has_changed.any() else None)
        optimizer._multipliers = self._multipliers.copy()
        # Thin panels would fold again without the barriers that hold them open.
        optimizer._barrier.take_over(self._barrier, len(radii))
        return optimizer

    def step(self) -> None:
        self._window = self._next_window()
        step, correction, lengths = self._gauss_newton_step()
        share = self._line_search(step, correction, lengths.max())
        self._adapt_damping(share, lengths)
        # The multipliers can be estimated only near the minimum, which a much shortened step has not reached.
        if share >= 0.25:
            self._tighten()
        self._update()
        self._fairness_costs.append(self._fairness.cost(self.at))
        # Under soft contact, few folds are no sign of progress.
        if self._penalty < _PENALTIES[1]:
            self._fold_counts.clear()
        self._fold_counts.append(int(self.infeasible_spheres.sum()))

    def rounded(self, rings: int = 1) -> Iterate:
        """The iterate with the user's radii where it nearly has them.

        rings: of spheres around each thin panel, whose radii are not rounded.
        """
        is_fragile = self.at.faces.widened(self._least_margins < _FRAGILE_MARGIN, rings)
        return self._footing.radii.snapped(self.at, ~is_fragile)

    def is_as_good(self, projection: Iterate) -> bool:
        """Whether this projection of the iterate onto contact has safe margins, and costs hardly more."""
        problem = self.problem
        if not problem.inequalities.updated(projection).margins(projection).min() > _SAFE_MARGIN:
            return False
        if np.abs(problem.contact.gaps(self.at)).max() < _CLOSED_GAP:
            return True
        cost = self._widest.cost
        return cost(projection) < (1 + _SETTLED) * cost(self.at) + _SETTLED * len(self.at.radii)

    @property
    def infeasible_spheres(self) -> Bools:
        """(n,) the spheres at which an inequality is not met, or barely."""
        return self._least_margins < _SAFE_MARGIN / 2

    @property
    def has_folds(self) -> bool:
        """Whether the last step left any `infeasible_spheres`."""
        return self._fold_counts[-1] > 0

    @property
    def is_drifting(self) -> bool:
        """Whether the last step took the spheres to where other radii are asked for, so that all need another."""
        return self._footing.radii.drift > _NOTABLE_DRIFT and len(self._fold_counts) <= _DRIFTING_STEPS

    @property
    def is_stuck(self) -> bool:
        """Whether the folds that are left no longer grow fewer, or do so only by ruining the pattern."""
        idle_steps = len(self._fold_counts) - 1 - int(np.argmin(self._fold_counts))
        least = min(self._fairness_costs)
        is_ruined = self._fairness_costs[-1] > max(_RUINOUS * least, least + _VISIBLE_COST * len(self.at.radii))
        return self.has_folds and (idle_steps >= _PATIENCE or is_ruined or self._damping > _STALLED_DAMPING)

    def _next_window(self) -> Window:
        """That of all free spheres; but once the rows have settled, only that around the folds which are left."""
        faces = self.at.faces
        is_free = self._widest.is_free
        if self._penalty < _PENALTIES[1] or self.is_drifting:
            return self._window_on(is_free)
        is_tight = self._least_margins < _SAFE_MARGIN
        if is_tight.any():
            return self._window_on(faces.widened(is_tight, _LOCAL_RINGS))
        # Steps around folds may have left gaps elsewhere.
        is_open = faces.around(np.abs(self.problem.contact.gaps(self.at))) > OPEN_GAP
        self._widest = self._window_on(is_free | faces.widened(is_open & ~is_free, _LOCAL_RINGS))
        return self._widest

    def _window_on(self, is_free: Bools) -> Window:
        if np.array_equal(is_free, self._window.is_free):
            return self._window
        is_widest = np.array_equal(is_free, self._widest.is_free)
        window = self._widest if is_widest else Window(self.problem, self._footing, is_free)
        window.update(self.at, follows_feet=False)
        return window

    def _update(self) -> None:
        """Looks up what is held during the next step, and the margins that this leaves."""
        follows_feet = self._penalty < _FOLLOWING_PENALTY
        self._window.update(self.at, follows_feet)
        self._footing.update_radii(self.at, follows_feet)
        inequalities = self._window.inequalities
        self._margins[inequalities.numbers] = inequalities.margins(self.at)
        self._least_margins = self.problem.inequalities.least_margins(self._margins, len(self.at.radii))

    def _cost(self, at: Iterate) -> float:
        """The augmented Lagrangian with the barrier."""
        gaps = self._gap_residuals(at)
        return self._window.cost(at) + gaps @ gaps + self._barrier.cost(self._window.inequalities, at)

    def _gap_residuals(self, at: Iterate) -> Floats:
        contact = self._window.contact
        return self._penalty * contact.gaps(at) + self._multipliers[contact.edge] / self._penalty

    def _gauss_newton_step(self) -> tuple[Floats, Floats, Floats]:
        """The step; the second-order correction that closes the gaps which it would open; its lengths (n,)."""
        window = self._window
        at = self.at
        free = window.unknowns
        matrix, gradient, own_rows, residuals = window.linearized(at)
        gaps = self._gap_residuals(at)
        gap_rows = self._penalty * window.contact.jacobian(at)
        barrier_rows, barrier_residuals = self._barrier.linearized(window.inequalities, at)
        rows = vstack([own_rows, gap_rows, barrier_rows], format="csr")[:, free]
        transposed = rows.T.tocsr()
        gradient += transposed @ np.concatenate([residuals, gaps, barrier_residuals])
        masses = self.problem.masses(self._damping + self._local_damping)
        solve = window.factorize(matrix + transposed @ rows, masses[free])

        step, correction = np.zeros((2, at.unknowns))
        step[free] = -solve(gradient)
        moved = at.moved(step)
        opened = self._gap_residuals(moved) - gaps - gap_rows @ step
        correction[free] = -solve((gap_rows.T @ opened)[free])
        return step, correction, self.problem.step_lengths(at, moved) / _TRUST_RADIUS

    def _line_search(self, step: Floats, correction: Floats, length: float) -> float:
        """Moves by the largest share of the step, of 1, ½, ¼ and so on, that lowers the cost. Returns that share.

        If none does, the iterate stays and the least share is returned, which raises the damping most.
        length: of the whole step, in trust radii.
        """
        before = self._cost(self.at)
        for share in 0.5 ** np.arange(8):
            trial = self.at.moved(share * step + share**2 * correction)
            if share * length <= 1 and self._cost(trial) <= before:
                self.at = trial
                break
        return float(share)

    def _adapt_damping(self, share: float, lengths: Floats) -> None:
        """As in Levenberg–Marquardt. A sphere that went far gets damping of its own, so that it holds up no others."""
        if share == 1:
            self._damping = max(self._damping / 2, self.problem.least_damping)
        else:
            self._damping = self._damping / share + 0.5
        raised = (self._local_damping + 1) * (3 * lengths) ** 2
        self._local_damping = np.where(lengths > 0.5, raised, self._local_damping / 2)

    def _tighten(self) -> None:
        """Updates the multipliers, raises the penalty, and strengthens the barrier where an inequality is not met."""
        window = self._window
        faces = self.at.faces
        # A gap that the step could not close would raise its multiplier without end.
        edge = window.contact.edge
        has_moved = window.is_free[faces.vertex[edge]] | window.is_free[faces.head[edge]]
        self._multipliers[edge[has_moved]] = self._penalty * self._gap_residuals(self.at)[has_moved]
        self._penalty = min(self._penalty * _PENALTY_GROWTH, _PENALTIES[1])
        self._barrier.strengthen(window.inequalities, self.at, 2 * _SAFE_MARGIN)
