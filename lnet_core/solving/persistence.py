"""One region's skin, with more and more concessions if need be."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Floats, norm
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net.fast import cell_sizes
from ..net.relax import relax
from ..net.weights import Weights
from ..progress import Progress
from ..quadmesh import QuadMesh
from ..quadmesh.attempts import ATTEMPTS, first_sound_mesh
from ..quadmesh.mesh import Meshed
from ..quadmesh.piece import Piece
from ..surface.regions import landscape
from .carving import carved
from .repair import by_the_paper, mended
from .skin import Skin
from .starts import start_on

_SAFE_SLIDE, _SAFE_TURN, _FEW = 0.15, 0.35, 300
"""Cells, radians and spheres."""
_WILD, _STRAYING = 0.4, 0.07
"""Cells from the surface: no approximation at all; and too far where bare areas may grow instead."""
_ACCEPTED_LOSS = (0.03, 0.08, 0.3)
"""Attempt by attempt, the share of a region that may be carved away if it has a margin to bare areas anyway."""
_GREATEST_LOSS = 0.6


@dataclass(frozen=True)
class Method:
    solver: str
    weights: Weights
    start: str
    relaxes: bool
    is_cut: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    region: int
    skins: list[Skin]
    attempt: int
    loss: float
    """The share of the region that stayed bare."""


def persisted(mesh: QuadMesh, meshed: Meshed, method: Method, progress: Progress) -> Outcome:
    """Raises `NoValidNetError` if no attempt covers a fair part of the region."""
    attempt, piece, region = meshed.attempt, meshed.piece, meshed.piece.ground.region
    surface = mesh.congruence.surfaces[mesh.congruence._surface_of[meshed.region]]
    has_margin = not region.is_faceted and region.area < 0.999 * landscape(surface).sheet_area(region.sheet)
    best, failure = None, NoValidNetError("some panels stayed folded")
    while True:
        try:
            rule = mesh.congruence._rule.lowered(ATTEMPTS[attempt].radius)
            skins = _skins(piece, rule, method, _STRAYING if has_margin else _WILD, progress)
            loss = 1 - sum(skin.region.area for skin in skins) / region.area
            if best is None or loss < best.loss:
                best = Outcome(meshed.region, skins, attempt, loss)
        except NoValidNetError as error:
            failure = error
        if best is not None and best.loss <= (_ACCEPTED_LOSS[min(attempt, 2)] if has_margin else 0):
            return best
        attempt += 1
        if attempt >= (4 if has_margin and best is not None and best.skins else len(ATTEMPTS)):
            break
        if mesh._sizing is not None:
            try:
                attempt, piece = first_sound_mesh(
                    mesh._field, piece.ground, mesh._sizing, meshed.spacing, attempt, progress
                )
            except NoValidNetError:
                break
    if best is None or best.loss > (0 if region.is_faceted else _GREATEST_LOSS):
        raise failure
    return best


def _skins(piece: Piece, rule: RadiusRule, method: Method, stray: float, progress: Progress) -> list[Skin]:
    ground, start, solved = piece.ground, start_on(piece, rule, method.start), None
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
    bad = faults.planes | ~(
        skin.deviations < max(stray * ground.spacing, 6 * np.median(skin.deviations[skin.deviations > 0]))
    )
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
    cells, collar = cell_sizes(skin.faces, home), ~skin.inside
    slides = norm(skin.feet.points - home) / cells
    turns = np.abs(skin.feet.k1) * cells
    return bool(len(home) < _FEW or (slides[collar] > _SAFE_SLIDE).any() or (turns[collar] > _SAFE_TURN).any())
