"""One region's skin, with more and more concessions if need be."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Floats, norm
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net.check import contact_points
from ..net.fast import cell_sizes
from ..net.relax import relax
from ..net.weights import Weights
from ..progress import Progress
from ..quadmesh import QuadMesh
from ..quadmesh.attempts import ATTEMPTS, GENTLE_ATTEMPTS, Meshed, Remesher
from ..quadmesh.piece import Piece
from ..surface.regions import landscape
from ..surface.retreat import RETREATS
from .carving import carved
from .repair import by_the_paper, mended
from .skin import Skin
from .starts import start_on

_SAFE_SLIDE, _SAFE_TURN, _FEW = 0.15, 0.35, 300
"""Cells, radians and spheres."""
_WILD, _STRAYING = 0.4, 0.05
"""Cells from the surface: no approximation at all; and too far where bare areas may grow instead."""
_PEAK, _GROSS_PEAK = 2.0, 8.0
"""The greatest deviation over its upper quartile, beyond which two more grids, or all attempts, are tried. A fair net
has about 1.4."""
_MAIN = 0.25
"""A region with this share of the area keeps its skin even if a coarse net strays further all over."""
_WORTH = 0.01
"""The share of the whole area that is worth a retreat."""
_ACCEPTED_LOSS = (0.03, 0.08, 0.15, 0.25)
"""Attempt by attempt, the share of a region that may be carved away if it has a margin to bare areas anyway."""


@dataclass(frozen=True)
class Method:
    solver: str
    weights: Weights
    start: str
    relaxes: bool
    is_cut: bool
    stays_inside: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    region: int
    skins: list[Skin]
    attempt: int

    @property
    def area(self) -> float:
        return sum(skin.region.area for skin in self.skins)

    @property
    def merit(self) -> tuple[float, float]:
        return self.area, -max((skin.deviations.max() for skin in self.skins), default=0.0)


def persisted(mesh: QuadMesh, meshed: Meshed, method: Method, progress: Progress) -> list[Outcome]:
    """The region's skins, or those of its calm parts if they cover more. Raises `NoValidNetError` if there are none."""
    ground, sizing = meshed.piece.ground, mesh._sizing
    region, surface = ground.region, mesh.congruence.surfaces[mesh.congruence._surface_of[meshed.region]]
    has_margin = not region.is_faceted and region.area < 0.999 * landscape(surface).sheet_area(region.sheet)
    remesher = None if sizing is None else Remesher(mesh._field, sizing, meshed.spacing, progress)
    spacing = meshed.spacing or ground.spacing
    failures: list[NoValidNetError] = []

    def best_of(each: Meshed, has_margin: bool) -> list[Outcome]:
        is_main = each.piece.ground.region.area > _MAIN * mesh.congruence._area
        attempt, piece, best = each.attempt, each.piece, Outcome(each.region, [], 0)
        while True:
            try:
                rule = mesh.congruence._rule.lowered(ATTEMPTS[attempt].radius)
                skins = _skins(piece, rule, method, (_STRAYING if has_margin else _WILD) * spacing, is_main, progress)
                best = max(best, Outcome(each.region, skins, attempt), key=lambda outcome: outcome.merit)
            except NoValidNetError as error:
                failures.append(error)
            loss = 1 - best.area / piece.ground.region.area
            rest = range(attempt + 1, GENTLE_ATTEMPTS if has_margin and (best.skins or not is_main) else len(ATTEMPTS))
            # Where a ridge happens to fall badly between the spheres, another grid may do much better.
            is_unlucky = max(map(_peak, best.skins), default=0) > (_PEAK if attempt < 2 else _GROSS_PEAK)
            is_unlucky &= not (has_margin or region.is_faceted)
            is_unlucky &= remesher is not None and method.solver == "fast" and not method.relaxes
            if not rest or (loss <= (_ACCEPTED_LOSS[min(attempt, 3)] if has_margin else 0) and not is_unlucky):
                break
            try:
                again = None if remesher is None else replace(remesher, spacing=each.spacing)
                attempt, piece = (rest[0], piece) if again is None else again.first_sound(piece.ground, rest)
            except NoValidNetError:
                break
        return [best] if best.skins and not (region.is_faceted and loss > 0) else []

    outcomes = best_of(meshed, has_margin)
    if remesher is not None and meshed.retreat is None and not region.is_faceted:
        for strength in range(len(RETREATS)):
            missing = region.area - _area(outcomes)
            if missing > max(_ACCEPTED_LOSS[-1] * region.area, _WORTH * mesh.congruence._area):
                parts = remesher.calm_parts(meshed.region, ground, strength)
                outcomes = max(outcomes, [outcome for part in parts for outcome in best_of(part, True)], key=_area)
    if not outcomes:
        raise failures[0] if failures else NoValidNetError("some panels stayed folded")
    return outcomes


def _peak(skin: Skin) -> float:
    deviations = skin.deviations[skin.faces.faces_at(skin.inside)]
    return float(deviations.max() / (np.quantile(deviations, 0.75) + 1e-300))


def _area(outcomes: list[Outcome]) -> float:
    return sum(outcome.area for outcome in outcomes)


def _skins(
    piece: Piece, rule: RadiusRule, method: Method, stray: float, is_main: bool, progress: Progress
) -> list[Skin]:
    ground, start, solved = piece.ground, start_on(piece, rule, method.start, method.stays_inside), None
    faces, home = start.faces, start.feet.points
    try:
        if method.solver == "paper":
            solved = by_the_paper(start, method.weights, progress)
        elif method.relaxes:
            start = relax(start, method.weights, progress, method.is_cut)
            start = replace(start, inside=ground.feet(start.feet.points, start.feet.uv)[1])
        with np.errstate(all="ignore"):
            solution, faults = mended(start, ground, rule, solved, progress)
    except LinAlgError:
        raise NoValidNetError("the solver met a collapsed panel") from None
    skin = Skin.measured(piece, faces, solution)
    if method.is_cut and skin.is_torn():
        raise NoValidNetError("the net has a hole")
    usual = np.median(skin.deviations[faces.faces_at(skin.inside)]) if is_main else 0
    bad = faults.planes | ~(skin.deviations < max(stray, 4 * usual))
    bad |= faces.faces_at(faults.crossed)
    # Of the two planes at a cone that turns the wrong way, the one further out goes.
    pairs, depth = (
        faces.face[np.stack([faults.cones, faces.twin[faults.cones]])],
        faces.means(skin.inside + 0.5 * faces.is_inner),
    )
    bad[np.where(depth[pairs[0]] < depth[pairs[1]], pairs[0], pairs[1])] = True
    if bad.any():
        if not method.is_cut:
            raise NoValidNetError("some panels stayed folded, or strayed from the surface")
        return carved(skin, bad)
    if method.is_cut and ground.region.borders and _may_fall_short(skin, home) and not skin.reaches_outline():
        raise NoValidNetError("the net slid back from the outline")
    return [skin]


def _may_fall_short(skin: Skin, home: Floats) -> bool:
    """Whether the collar's margin may not be enough. Cutting the panels tells for sure, but would slow a slider."""
    faces, cells, collar = skin.faces, cell_sizes(skin.faces, home), ~skin.inside
    # The outermost spheres slide freely, but have no panels: it is their planar panels that must stay.
    middles = contact_points(faces.means(skin.spheres), skin.planes[:, :3])
    drifts = norm(middles - faces.means(home)) / faces.means(cells)
    slides = norm(skin.feet.points - home) / cells
    moves = np.append(drifts[faces.faces_at(collar)], slides[collar & faces.is_inner])
    turns = np.abs(skin.feet.k1) * cells
    return bool(len(home) < _FEW or (moves > _SAFE_SLIDE).any() or (turns[collar] > _SAFE_TURN).any())
