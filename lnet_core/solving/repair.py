"""Solving a start, and mending the folds that remain."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..congruence.moulds import rounded_down
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net.check import Faults, apexes, find_faults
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

_ROUNDS = 4
_DOUBTFUL = 0.1
"""Faces of the start with a smaller margin are left to `unfolded`."""
_MANY = 25
"""More folds than this are not worth another round."""
_HELD, _CLOSE = 0.01, 0.15
"""Relative errors of radii: a median that needs no care, and the most that is still set right."""
_LOWERING = 0.2


def by_the_paper(start: Start, weights: Weights, progress: Progress) -> Solution:
    spheres, planes = solve_paper(start, weights, progress)
    return Solution(spheres, planes, _feet(start, spheres, planes), spheres)


def mended(
    start: Start, ground: RegionMesh, rule: RadiusRule, solution: Solution | None, progress: Progress
) -> tuple[Solution, Faults]:
    """The net in exact contact with the fewest folds that we find. Solves first, unless there is a solution."""
    faces, refreshes = start.faces, solution is None and not start.hold_radii
    suspects = np.zeros(faces.vertex_count, bool)
    if solution is None:
        progress("solve", 0.0)
        margins = Margins.of(faces, start.feet, start.spheres[:, 3], start.inside)
        suspects = faces.vertices_of(margins.below(start.spheres, start.planes, _DOUBTFUL))
        solution = solve_fast(start, faces.faces_at(suspects) if suspects.any() else None)
    faults, best = _faults(solution, faces), None
    if faults.none:
        return solution, faults
    for step in range(_ROUNDS):
        progress("solve", (step + 1) / (_ROUNDS + 1))
        free = faces.widened(suspects | faults.spheres(faces), 2 + min(step, 1))
        solution, faults = _exact(start, unfolded(start, solution, free, step) if free.any() else solution)
        if faults.none:
            return _refreshed(start, solution) if refreshes else solution, faults
        is_better = faults.contact <= faults.tolerance and (best is None or faults.folds < best[1].folds)
        best = (solution, faults) if is_better else best
        if faults.folds > (_MANY if step else 0.1 * len(faces) + _MANY) or (step > 1 and not is_better):
            break
        solution, suspects = _conceded(start, solution, faults, ground, rule, step), faults.spheres(faces)
    if best is None:
        raise NoValidNetError("the solver found no exact contact")
    return best


def _conceded(
    start: Start, solution: Solution, faults: Faults, ground: RegionMesh, rule: RadiusRule, step: int
) -> Solution:
    """Smaller spheres around the folds, which leaves the planar panels more room."""
    faces, radii = start.faces, solution.spheres[:, 3]
    folded = faults.spheres(faces)
    shares = 1 - _LOWERING * (1.0 * folded + faces.widened(folded, 1)) / 2
    if ground.region.is_faceted:
        # A valley between spheres becomes a kink between facets.
        kinked = np.isin(np.arange(len(radii)), [faces.vertex[faults.cones], faces.head[faults.cones]])
        kinked |= folded & (step > 0)
        shares = np.where(kinked, 0, np.where(faces.widened(kinked, 1) | faults.crossed, 0.55, shares))
    if rule.moulds is not None:
        return _resized(solution, rounded_down(radii * shares, rule.moulds, ground.region.is_faceted))
    return _resized(solution, radii * shares)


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
    if np.median(np.abs(shares - 1)[start.inside]) < _HELD:
        return solution
    shares[(np.abs(shares - 1) > _CLOSE) | ~start.inside] = 1
    for _ in range(2 * _ROUNDS):
        refreshed = polished(start, _resized(solution, radii * shares))
        faults = _faults(refreshed, faces)
        if faults.none:
            return refreshed
        folded = faults.spheres(faces)
        shares[folded if (shares[folded] != 1).any() else faces.widened(folded, 1)] = 1
    return solution


def _feet(start: Start, spheres: Floats, planes: Floats) -> Frames:
    return start.project(apexes(spheres, planes, start.faces), start.feet.uv)


def _resized(solution: Solution, radii: Floats) -> Solution:
    """The net with these radii (n,), as its wish too, and its spheres touching the surface where they did."""
    changed = (radii != solution.spheres[:, 3])[:, None]
    spheres, rest = (
        np.where(changed, np.c_[each[:, :3] + (radii - each[:, 3])[:, None] * solution.feet.normals, radii], each)
        for each in (solution.spheres, solution.rest)
    )
    return replace(solution, spheres=spheres, rest=rest)


def _faults(solution: Solution, faces: Polygons) -> Faults:
    if not np.isfinite(solution.planes).all():
        raise NoValidNetError("the solver diverged")
    faults = find_faults(solution.spheres, solution.planes, faces)
    inverted = solution.spheres[:, 3] * solution.feet.k1 < 0
    return replace(faults, crossed=faults.crossed | inverted)
