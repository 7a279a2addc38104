"""Solving a start, and mending the folds that remain."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, sum_by, unit
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net.check import Faults, contact_points, find_faults
from ..net.fast import Solution, polished, solve_fast
from ..net.margins import Margins
from ..net.paper import solve_paper
from ..net.start import Start
from ..net.unfold import unfolded
from ..net.weights import Weights
from ..polygons import Polygons
from ..progress import Progress
from ..surface import Frames
from ..surface.region_mesh import RegionMesh
from .starts import with_radii

_ROUNDS = 4
_DOUBTFUL = 0.1
"""Faces of the start with a smaller margin are left to `unfolded`."""
_MANY = 25
_CLOSE = 0.05
_LOWERING = 0.7


def by_the_paper(start: Start, weights: Weights, progress: Progress) -> Solution:
    spheres, planes = solve_paper(start, weights, progress)
    return Solution(spheres, planes, _feet(start, spheres, planes), spheres)


def mended(
    start: Start, ground: RegionMesh, rule: RadiusRule, solution: Solution | None, progress: Progress
) -> tuple[Solution, Faults]:
    """The net in exact contact with the fewest folds that we find. Solves first, unless there is a solution."""
    faces, shares, best = start.faces, np.ones(len(start.spheres)), None
    is_papers = solution is not None
    for step in range(_ROUNDS):
        progress("solve", step / _ROUNDS)
        doubtful = np.zeros(len(faces), bool)
        if solution is None:
            margins = Margins.of(faces, start.feet, start.spheres[:, 3], start.inside)
            doubtful = margins.below(start.spheres, start.planes, _DOUBTFUL)
            solution = solve_fast(start, faces.faces_at(faces.vertices_of(doubtful)) if doubtful.any() else None)
        faults = _faults(solution, faces)
        if not faults.none:
            free = faces.widened(faces.vertices_of(doubtful) | faults.spheres(faces), 2 + step)
            solution, faults = _exact(start, unfolded(start, solution, free, step) if free.any() else solution)
            if faults.none and not start.hold_radii and not is_papers:
                return _refreshed(start, solution), faults
        if faults.crossed.any() and faults.contact <= faults.tolerance and rule.moulds is None:
            solution, faults = _uncrossed(start, solution, faults)
        if faults.contact <= faults.tolerance and (best is None or faults.folds < best[1].folds):
            best = solution, faults
        elif step > 1 or (best is not None and best[1].folds > _MANY):
            break
        if faults.none or faults.folds > 0.1 * len(faces) + 10:
            break
        if ground.region.is_faceted and not faults.planes.any():
            # A valley between spheres becomes a kink between facets.
            solution = _resized(start, solution, 1.0 - faults.spheres(faces))
        elif start.hold_radii:
            shares[faces.widened(faults.spheres(faces), step % 2)] *= (
                0 if ground.region.is_faceted and step else _LOWERING
            )
            start, solution = with_radii(start, ground, rule, shares), None
    if best is None:
        raise NoValidNetError("the solver found no exact contact")
    return best


def _exact(start: Start, near: Solution) -> tuple[Solution, Faults]:
    """The polished net. Where polishing would spoil it, the hopeless faces are left out and count as folded."""
    faces, solution = start.faces, polished(start, near)
    faults = _faults(solution, faces)
    if faults.none:
        return solution, faults
    hopeless = Margins.of(faces, near.feet, near.rest[:, 3], start.inside).below(near.spheres, near.planes, 0.02)
    if faults.contact <= faults.tolerance and faults.planes.sum() <= hopeless.sum() + 2:
        return solution, faults
    hopeless |= faults.planes
    if hopeless.all():
        return solution, faults
    solution = polished(start, near, hopeless)
    rest, kept = faces.select(~hopeless)
    contact = find_faults(solution.spheres[kept], solution.planes[~hopeless], rest).contact
    faults = _faults(solution, faces)
    return solution, replace(faults, contact=contact, planes=faults.planes | hopeless)


def _refreshed(start: Start, solution: Solution) -> Solution:
    """The valid net with the radii that are prescribed where unfolding left the spheres, wherever they are close."""
    faces, radii = start.faces, solution.spheres[:, 3]
    assert start.radii_at is not None
    shares = start.radii_at(_feet(start, solution.spheres, solution.planes)) / radii
    shares[np.abs(shares - 1) > _CLOSE] = 1
    for _ in range(2):
        refreshed = _resized(start, solution, shares)
        faults = _faults(refreshed, faces)
        if faults.none:
            return refreshed
        shares[faces.widened(faults.spheres(faces), 1)] = 1
    return solution


def _feet(start: Start, spheres: Floats, planes: Floats) -> Frames:
    normals = unit(sum_by(start.faces.vertex, planes[start.faces.face, :3], len(spheres)))
    return start.project(contact_points(spheres, normals), start.feet.uv)


def _uncrossed(start: Start, solution: Solution, faults: Faults) -> tuple[Solution, Faults]:
    """A sphere's sides bulge inward, and may cross, where it is larger than its neighbours. So shrink it."""
    faces, best = start.faces, (solution, faults)
    for _ in range(_ROUNDS):
        least = np.abs(solution.spheres[:, 3])
        np.minimum.at(least, faces.vertex, np.abs(solution.spheres[faces.head, 3]))
        shares = np.minimum(0.5 + 0.5 * least / np.abs(solution.spheres[:, 3]), 0.95)
        solution = _resized(start, solution, np.where(faults.crossed, shares, 1))
        faults = _faults(solution, faces)
        if faults.contact > faults.tolerance or faults.folds > 2 * best[1].folds + 2:
            break
        best = (solution, faults) if faults.folds <= best[1].folds else best
        if not faults.crossed.any():
            break
    return best


def _resized(start: Start, solution: Solution, shares: Floats) -> Solution:
    """The net with its radii multiplied by shares (n,), and its spheres touching the surface where they did."""
    growth = np.column_stack([solution.feet.normals, np.ones(len(shares))]) * (shares - 1)[:, None]
    spheres, rest = (each + growth * each[:, 3:] for each in (solution.spheres, solution.rest))
    return polished(start, replace(solution, spheres=spheres, rest=rest))


def _faults(solution: Solution, faces: Polygons) -> Faults:
    if not np.isfinite(solution.planes).all():
        raise NoValidNetError("the solver diverged")
    return find_faults(solution.spheres, solution.planes, faces)
