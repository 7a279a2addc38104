"""Solving a start, and mending the folds that remain."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import sum_by, unit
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
from ..surface.region_mesh import RegionMesh
from .starts import with_radii

_ROUNDS = 4
_DOUBTFUL = 0.1
"""Faces of the start with a smaller margin are left to `unfolded`."""
_MANY = 25
_LOWERING = 0.7


def by_the_paper(start: Start, weights: Weights, progress: Progress) -> Solution:
    spheres, planes = solve_paper(start, weights, progress)
    normals = unit(sum_by(start.faces.vertex, planes[start.faces.face, :3], len(spheres)))
    return Solution(spheres, planes, start.project(contact_points(spheres, normals), start.feet.uv), spheres)


def mended(
    start: Start, ground: RegionMesh, rule: RadiusRule, solution: Solution | None, progress: Progress
) -> tuple[Solution, Faults]:
    """The net in exact contact with the fewest folds that we find. Solves first, unless there is a solution."""
    faces, shares, best = start.faces, np.ones(len(start.spheres)), None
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
        if faults.contact <= faults.tolerance and (best is None or faults.folds < best[1].folds):
            best = solution, faults
        elif step > 1 or (best is not None and best[1].folds > _MANY):
            break
        if faults.none or faults.folds > 0.1 * len(faces) + 10:
            break
        if ground.region.is_faceted and not faults.planes.any():
            solution = polished(start, _flattened(start, solution, faults))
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


def _flattened(start: Start, solution: Solution, faults: Faults) -> Solution:
    """The spheres at cones that turn the wrong way shrunk to points: a valley is a kink between facets."""
    ends = faults.spheres(start.faces)
    spheres, rest = solution.spheres.copy(), solution.rest.copy()
    for each in (spheres, rest):
        each[ends] = np.column_stack([contact_points(each[ends], solution.feet.normals[ends]), np.zeros(ends.sum())])
    return replace(solution, spheres=spheres, rest=rest)


def _faults(solution: Solution, faces: Polygons) -> Faults:
    if not np.isfinite(solution.planes).all():
        raise NoValidNetError("the solver diverged")
    return find_faults(solution.spheres, solution.planes, faces)
