"""The net of one region: initialization, projection onto contact, optimization if that is flawed, and finishing."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Bools, Floats
from ..failures import Cause, Failure
from ..net import LNet, Part
from ..net.check import Faults, contact_points, sphere_normals
from ..net.paper import solve_paper
from ..net.start import tangent_spheres
from ..net.weights import Weights
from ..progress import Progress
from ..quadmesh import RegionMesh
from ..reference import SHEET_REACH, SurfacePoints
from .convergence import Folded, optimized
from .finishing import regularized, without_slivers
from .initialization import start_on, straddling_spheres
from .iterate import Iterate
from .optimizer import OPEN_GAP, Optimizer
from .problem import Problem
from .rulings import enlargement_for_shorter_rulings
from .scales import Scales
from .symmetry import NetSymmetry

_FREED_RINGS = 3
"""Of spheres around a flaw of the projection. Their rows can even it out without a new kink at the rim."""
_LOCAL_SHARE = 0.5
"""If those are fewer than this share of the net, only they are optimized, which takes a fraction of the time."""
_UNNOTICED_KINK = 0.12
"""Cells. The projection may add so much to a row's second difference, and the row still looks as fair as it was."""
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


def solve_region(mesh: RegionMesh, method: Method, progress: Progress, resumed: Folded | None = None) -> RegionNet:
    """Raises a `Failure` with the places of the folds that remain.

    resumed: an attempt on the same quads with other radii in a few places, from which this one goes on.
    """
    start = start_on(mesh, method.start, method.boundary)
    enlargement = np.ones(len(start.spheres))
    if method.solver == "fast" and method.weights.tangential_distance and not start.hold_radii:
        enlargement = enlargement_for_shorter_rulings(start, method.weights.tangential_distance)
        start = replace(start, spheres=tangent_spheres(start.feet, enlargement * start.spheres[:, 3]))

    progress("solve", 0.0)
    # A collapsed panel divides by zero. What comes of that fails the check, like any other fold.
    with np.errstate(all="ignore"):
        problem = Problem(start, Scales.of(start), mesh.radii, enlargement, method.weights, method.boundary == "cut")
        try:
            if resumed is None:
                net, has_slid = _solved(problem, method, progress)
            else:
                net = optimized(resumed.optimizer.resumed(problem), progress)
                has_slid = True
            if method.solver == "fast" and method.boundary == "cut" and mesh.plan.region.outlines:
                net = without_slivers(problem, mesh.radii.reference.outline, net)
            net = regularized(problem, NetSymmetry(mesh.symmetries, start.faces, start.feet.points), net)
        except LinAlgError:
            raise Failure(Cause.FOLDED) from None

    normals = sphere_normals(net.planes[:, :3], start.faces)
    guesses = replace(start.feet, points=contact_points(net.spheres, normals), normals=normals)
    reaches = np.where(start.inside, np.inf, SHEET_REACH * problem.scales.cell_sizes)
    feet = mesh.radii.reference.closest_to(guesses, reaches)
    is_mitred = net.mitres.groins is not None
    lnet = net.replaced(parts=[_part(mesh, method.boundary)], inside=feet.inside, is_mitred=is_mitred)
    return RegionNet(mesh, lnet, feet, has_slid)


def draft_region(mesh: RegionMesh, boundary: str | None) -> LNet:
    """About the spheres and planes from which `solve_region` starts. They are not yet in contact."""
    start = start_on(mesh, is_rough=True)
    return LNet(start.spheres, start.planes, start.faces, parts=[_part(mesh, boundary)], inside=start.inside)


def _part(mesh: RegionMesh, boundary: str | None) -> Part:
    return Part(None, mesh.plan.region.outlines if boundary == "cut" else ())


def _solved(problem: Problem, method: Method, progress: Progress) -> tuple[LNet, bool]:
    """The net, and whether it has slid. The optimizer runs only if a first result is flawed."""
    start = problem.start

    def optimized_from(spheres: Floats, planes: Floats, is_free: Bools | None = None) -> tuple[LNet, bool]:
        return optimized(Optimizer(problem, problem.iterate(spheres, planes), is_free), progress), True

    if method.solver == "paper":
        net = start.net(*solve_paper(start, method.weights, progress))
        return (net, True) if net.is_buildable else optimized_from(net.spheres, net.planes)

    straddling = straddling_spheres(start)
    # A user's own mesh may be rough, and a user's own weights act only in the optimizer.
    if method.boundary is None or method.weights != Weights():
        return optimized_from(straddling, start.planes)
    net = problem.projection(straddling, start.planes[:, :3], may_give_up=True)
    faults = net.faults
    is_flawed = _flawed_spheres(problem, problem.iterate(net.spheres, net.planes), faults)
    if not is_flawed.any():
        return net, False
    is_free = start.faces.widened(is_flawed, _FREED_RINGS)
    if is_free.mean() >= _LOCAL_SHARE:
        return optimized_from(straddling, start.planes)
    # A gap is closed in a step or two, but a fold takes many to open. So folded places start afresh.
    is_folded = start.faces.widened(faults.spheres(start.faces), 1)
    spheres = np.where(is_folded[:, None], straddling, net.spheres)
    planes = np.where(start.faces.faces_at(is_folded)[:, None], start.planes, net.planes)
    return optimized_from(spheres, planes, is_free)


def _flawed_spheres(problem: Problem, projection: Iterate, faults: Faults) -> Bools:
    """(n,) where the projection of the start has folded or thinned a panel, bent a row, or neared the outline."""
    start = problem.start
    cells = problem.scales.cell_sizes
    margins = problem.inequalities.margins(projection)
    is_thin = problem.inequalities.least_margins(margins, len(cells)) < _AMPLE_MARGIN
    added_kinks = problem.kinks(projection) - problem.kinks(problem.home)
    is_flawed = (is_thin | (added_kinks > _UNNOTICED_KINK)) & start.inside
    if (is_thin & ~is_flawed).any() and not problem.covers(projection, _AMPLE_MARGIN):
        is_flawed |= is_thin
    if not faults.contact <= faults.tolerance:
        gaps = start.faces.around(np.abs(problem.contact.gaps(projection)))
        is_flawed |= ~(gaps < min(OPEN_GAP, gaps.max()))
    return is_flawed | faults.spheres(start.faces)
