"""Solving one region until its net passes the check."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Bools, Floats, dot, norm, sum_by
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net import LNet, Part
from ..net.check import contact_points, find_faults
from ..net.fast import Solution, solve_fast
from ..net.paper import solve_paper
from ..net.relax import relax
from ..net.start import Start
from ..net.weights import Weights
from ..panels import make_panels
from ..polygons import Polygons
from ..progress import Progress
from ..quadmesh.piece import Piece
from ..surface import Frames
from ..surface.region_mesh import RegionMesh
from .starts import start_on, with_radii

_ROUNDS = 10
_LOWERING = 0.12
_SAFE_SLIDE = 0.25
"""Cells: a border that has moved less still lies past the outline."""
_WILD = 0.4
"""Cells: a net that strays further from the surface is no approximation of it."""


@dataclass(frozen=True)
class Method:
    solver: str
    weights: Weights
    start: str
    relaxes: bool
    is_cut: bool


@dataclass(frozen=True, eq=False)
class Skin:
    """The valid net of one region."""

    piece: Piece
    faces: Polygons
    spheres: Floats
    planes: Floats
    feet: Frames
    inside: Bools
    deviations: Floats
    """Of the middles of the panels within the outline."""


def valid_skin(piece: Piece, rule: RadiusRule, method: Method, progress: Progress) -> Skin:
    """Lowers the radii around folds until none is left. Raises `NoValidNetError` if that does not help."""
    ground, start = piece.ground, start_on(piece, rule, method.start)
    try:
        if method.solver == "paper":
            start = _optimized(start, method.weights, progress)
        elif method.relaxes:
            start = relax(start, method.weights, progress)
            start = replace(start, inside=ground.feet(start.feet.points, start.feet.uv)[1])
        with np.errstate(all="ignore"):
            solution = _unfolded(start, ground, rule, method.solver == "paper", progress)
    except LinAlgError:
        raise NoValidNetError("the solver met a collapsed panel") from None
    faces, spheres, planes = start.faces, solution.spheres, solution.planes
    feet, inside, deviations = _measured(ground, faces, solution)
    if not deviations.max() < _WILD * ground.spacing:
        raise NoValidNetError("the net strays from the surface")
    may_have_left = method.relaxes or method.solver == "paper" or (solution.slide[~faces.is_inner] > _SAFE_SLIDE).any()
    if method.is_cut and ground.region.borders and may_have_left:
        make_panels(LNet(spheres, planes, faces, parts=[Part(None, ground.region.outlines)], inside=inside))
    return Skin(piece, faces, spheres, planes, feet, inside, deviations)


def _optimized(start: Start, weights: Weights, progress: Progress) -> Start:
    spheres, planes = solve_paper(start, weights, progress)
    normals = sum_by(start.faces.vertex, planes[start.faces.face, :3], len(spheres))
    feet = start.project(contact_points(spheres, normals / norm(normals)[:, None]), start.feet.uv)
    return replace(start, spheres=spheres, planes=planes, feet=feet)


def _unfolded(start: Start, ground: RegionMesh, rule: RadiusRule, is_solved: bool, progress: Progress) -> Solution:
    faces, shares, slack = start.faces, np.ones(len(start.spheres)), np.ones(len(start.spheres))
    fewest, stalled = np.inf, 0
    for step in range(_ROUNDS):
        progress("solve", step / _ROUNDS)
        solved = Solution(start.spheres, start.planes, start.feet, 0 * slack)
        solution = solved if is_solved and step == 0 else solve_fast(start, slack)
        if not np.isfinite(solution.planes).all():
            break
        faults = find_faults(solution.spheres, solution.planes, faces)
        if faults.none:
            return solution
        stalled, fewest = (stalled + 1 if faults.folds >= fewest else 0), min(fewest, faults.folds)
        if stalled == 4 or (step > 1 and faults.folds > 0.2 * len(faces)):
            break
        folded = faces.vertices_of(faults.planes) if faults.planes.any() else faults.spheres(faces)
        near = _halo(faces, folded) if faults.folds else np.ones(len(shares))
        shares, slack = shares * (1 - _LOWERING * (1 + step / 3) * near), slack * (1 + near)
        if ground.region.is_faceted:
            shares[faces.vertex[faults.cones]] = shares[faces.head[faults.cones]] = 0
        start = with_radii(start, ground, rule, shares)
    raise NoValidNetError("some panels stayed folded")


def _halo(faces: Polygons, marked: Bools) -> Floats:
    """(n,) 1 at the marked spheres, fading over three rings."""
    halo = marked.astype(float)
    for _ in range(3):
        halo = np.maximum(
            halo, np.minimum(1.5 * sum_by(faces.vertex, faces.means(halo)[faces.face], len(halo)) / faces.valence, 0.9)
        )
    return halo


def _measured(ground: RegionMesh, faces: Polygons, solution: Solution) -> tuple[Frames, Bools, Floats]:
    """The spheres' feet, whether they lie in the region, and the deviations where they are greatest."""
    spheres, normals, uv = solution.spheres, solution.planes[faces.face, :3], solution.feet.uv
    contacts, outward = contact_points(spheres[faces.vertex], normals), sum_by(faces.vertex, normals, len(spheres))
    probes = [contact_points(spheres, outward / norm(outward)[:, None]), faces.sums(contacts) / faces.sizes[:, None]]
    starts = [uv, uv[faces.vertex[faces.starts]]]
    if ground.region.is_faceted:
        probes.append((contacts + contacts[faces.next])[faces.inner_sides] / 2)
        starts.append(uv[faces.vertex[faces.inner_sides]])
    points = np.concatenate(probes)
    feet, inside = ground.feet(points, np.concatenate(starts))
    if not inside[: len(spheres)].any():
        raise NoValidNetError("the net slid off the surface")
    return feet[: len(spheres)], inside[: len(spheres)], np.abs(dot(points - feet.points, feet.normals))[inside]
