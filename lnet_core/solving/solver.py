"""The net of one region: initialization, projection onto contact, optimization if that is flawed, and finishing."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Bools, Floats, sum_by, unit
from ..failures import Cause, Failure
from ..net import LNet, Part
from ..net.check import Faults, apexes
from ..net.paper import solve_paper
from ..net.start import tangent_spheres
from ..net.weights import Weights
from ..progress import Progress
from ..quadmesh import RegionMesh
from ..reference import SHEET_REACH, SurfacePoints
from .fairness import row_kinks
from .finishing import regularized, without_slivers
from .initialization import start_on, straddling_spheres
from .iterate import Iterate
from .optimizer import Optimizer
from .problem import Problem
from .rulings import enlargement_for_shorter_rulings
from .scales import Scales
from .symmetry import NetSymmetry

_LEAST_STEPS = 4
"""Of the optimizer. Before them the penalty is too soft for the radii and the rows to have settled."""
_LEAST_LOCAL_STEPS = 2
"""The same where only some spheres move, and the penalty starts higher."""
_MOST_STEPS = 35
"""It needs four to ten as a rule. The late ones are local, and together cost less than a new mesh would."""
_VAIN_STEPS = 3
"""Steps after the optimizer has met all its inequalities. A fault that outlasts them is one that it does not see."""
_FREED_RINGS = 3
"""Of spheres around a flaw of the projection. Their rows can even it out without a new kink at the rim."""
_WIDENING = 5
"""Of the rings of spheres whose radii are not rounded, after each projection that has a fold."""
_LOCAL_SHARE = 0.5
"""If those are fewer than this share of the net, only they are optimized, which takes a fraction of the time."""
_UNNOTICED_KINK = 0.12
"""Cells. The projection may add so much to a row's second difference, and the row still looks as fair as it was."""
_OPEN_GAP = 1e-3
"""Of `Contact`. Where a projection has not converged, it leaves such gaps only around the panels that stopped it."""
_AMPLE_MARGIN = 0.2
"""Of an inequality. A panel with less is thin enough for the optimizer to widen it."""


@dataclass(frozen=True)
class Method:
    """The arguments of `solve`, and what it must know of the quad mesh."""

    solver: str
    weights: Weights
    start: str
    boundary: str | None
    """That of `remesh`; None for a user's own mesh."""


@dataclass(frozen=True, eq=False)
class RegionNet:
    """The valid net of one region."""

    mesh: RegionMesh
    lnet: LNet
    """Laid out from the side that the region has outside, and cut to its outlines if it shall be."""
    feet: SurfacePoints
    """Under the middle of each spherical panel."""
    has_slid: bool
    """Whether it lies noticeably away from where the quad mesh put it."""


def solve_region(mesh: RegionMesh, method: Method, progress: Progress) -> RegionNet:
    """Raises a `Failure` with the places of the folds that remain."""
    start = start_on(mesh, method.start, stays_inside=method.boundary == "whole")
    enlargement = np.ones(len(start.spheres))
    if method.solver == "fast" and method.weights.tangential_distance and not start.hold_radii:
        enlargement = enlargement_for_shorter_rulings(start, method.weights.tangential_distance)
        start = replace(start, spheres=tangent_spheres(start.feet, enlargement * start.spheres[:, 3]))

    progress("solve", 0.0)
    # A collapsed panel divides by zero. What comes of that fails the check, like any other fold.
    with np.errstate(all="ignore"):
        problem = Problem(start, Scales.of(start), mesh.radii, enlargement, method.weights, method.boundary == "cut")
        try:
            spheres, planes, has_slid = _solved(problem, method, progress)
            net = start.net(spheres, planes)
            if method.solver == "fast" and method.boundary == "cut" and mesh.plan.region.outlines:
                net = without_slivers(problem, mesh.radii.reference.outline, net)
            net = regularized(problem, NetSymmetry(mesh.symmetries, start.faces, start.feet.points), net)
        except LinAlgError:
            raise Failure(Cause.FOLDED) from None

    faces = start.faces
    spheres = net.spheres
    planes = net.planes
    normals = sum_by(faces.vertex, planes[faces.face, :3], len(spheres))
    guesses = replace(start.feet, points=apexes(spheres, planes, faces), normals=unit(normals))
    feet = mesh.radii.reference.closest_to(
        guesses, np.where(start.inside, np.inf, SHEET_REACH * problem.scales.cell_sizes)
    )
    outlines = mesh.plan.region.outlines if method.boundary == "cut" else ()
    is_mitred = net.mitres.seams is not None
    lnet = LNet(spheres, planes, faces, parts=[Part(None, outlines)], inside=feet.inside, is_mitred=is_mitred)
    return RegionNet(mesh, lnet, feet, has_slid)


def _solved(problem: Problem, method: Method, progress: Progress) -> tuple[Floats, Floats, bool]:
    """The spheres, the planes, and whether they have slid. The optimizer runs only if a first result is flawed."""
    start = problem.start
    if method.solver == "paper":
        spheres, planes = solve_paper(start, method.weights, progress)
        if start.net(spheres, planes).faults.none:
            return spheres, planes, True
        return (*_optimized(problem, problem.iterate(spheres, planes), progress), True)

    straddling = straddling_spheres(start)
    # A user's own mesh may be rough, and a user's own weights act only in the optimizer.
    if method.boundary is not None and method.weights == Weights():
        spheres, planes = problem.projection(straddling, start.planes[:, :3])
        faults = start.net(spheres, planes).faults
        is_flawed = _flawed_spheres(problem, problem.iterate(spheres, planes), faults)
        if not is_flawed.any():
            return spheres, planes, False
        is_free = start.faces.widened(is_flawed, _FREED_RINGS)
        if is_free.mean() < _LOCAL_SHARE:
            # A gap is closed in a step or two, but a fold takes many to open. So folded places start afresh.
            is_folded = start.faces.widened(faults.spheres(start.faces), 1)
            spheres = np.where(is_folded[:, None], straddling, spheres)
            planes = np.where(start.faces.faces_at(is_folded)[:, None], start.planes, planes)
            return (*_optimized(problem, problem.iterate(spheres, planes), progress, is_free), True)
    return (*_optimized(problem, problem.iterate(straddling, start.planes), progress), True)


def _flawed_spheres(problem: Problem, projection: Iterate, faults: Faults) -> Bools:
    """(n,) where the projection of the start has folded or thinned a panel, bent a row, or neared the outline."""
    start = problem.start
    cells = problem.scales.cell_sizes
    margins = problem.inequalities.margins(projection)
    is_thin = problem.inequalities.least_margins(margins, len(cells)) < _AMPLE_MARGIN
    added_kinks = row_kinks(projection, cells) - row_kinks(problem.home, cells)
    is_flawed = (is_thin | (added_kinks > _UNNOTICED_KINK)) & start.inside
    if (is_thin & ~is_flawed).any() and not problem.covers(projection, _AMPLE_MARGIN):
        is_flawed |= is_thin
    if not faults.contact <= faults.tolerance:
        gaps = start.faces.around(np.abs(problem.contact.gaps(projection)))
        is_flawed |= ~(gaps < min(_OPEN_GAP, gaps.max()))
    return is_flawed | faults.spheres(start.faces)


def _optimized(
    problem: Problem, at: Iterate, progress: Progress, is_free: Bools | None = None
) -> tuple[Floats, Floats]:
    """Steps until the projection of the iterate passes the check, and has lost little by being projected.

    is_free: (n,) the spheres that may move, if not all.
    """
    start = problem.start
    optimizer = Optimizer(problem, at, is_free)
    least_steps = _LEAST_STEPS if is_free is None else _LEAST_LOCAL_STEPS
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
        spheres, planes = problem.projection(rounded.spheres, rounded.normals)
        faults = start.net(spheres, planes).faults
        has_settled = optimizer.is_as_good(problem.iterate(spheres, planes))
        if faults.none:
            last_valid = spheres, planes
        else:
            # Rounded radii make the spheres slide, and the slides can reach a thin panel from afar.
            unrounded_rings *= _WIDENING
        vain_steps += has_settled
        if is_last or (has_settled and faults.none) or vain_steps == _VAIN_STEPS:
            break
    if last_valid is not None:
        return last_valid

    # A projection from far away spreads the folds, so the optimizer's own are the better guide.
    is_folded = optimizer.infeasible_spheres
    if not is_folded.any() and faults.contact <= faults.tolerance:
        is_folded = faults.spheres(start.faces)
    raise Failure(Cause.FOLDED, start.feet.points[is_folded])
