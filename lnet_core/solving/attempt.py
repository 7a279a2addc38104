"""One try at the skin of one quad mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Bools, Floats, norm
from ..congruence.radii import RadiusRule
from ..errors import NoValidNetError
from ..net.check import Faults, contact_points
from ..net.fast import cell_sizes
from ..net.relax import relax
from ..net.weights import Weights
from ..progress import Progress
from ..quadmesh.piece import Piece
from .carving import carved
from .repair import by_the_paper, mended
from .skin import Skin
from .starts import start_on

_SAFE_SLIDE, _SAFE_TURN, _FEW = 0.15, 0.35, 300
"""Cells, radians and spheres."""


@dataclass(frozen=True)
class Method:
    solver: str
    weights: Weights
    start: str
    relaxes: bool
    is_cut: bool
    stays_inside: bool


def skins_on(
    piece: Piece, rule: RadiusRule, method: Method, stray: float, is_main: bool, progress: Progress
) -> list[Skin]:
    """The sound parts of the net. Raises `NoValidNetError` if it has none, or does not reach the outline.

    stray: how far it may lie from the surface. is_main: whether it may lie further, if it does so all over.
    """
    ground, start, solved = piece.ground, start_on(piece, rule, method.start, method.stays_inside), None
    faces, home = start.faces, start.feet.points
    try:
        if method.solver == "paper":
            solved = by_the_paper(start, method.weights, progress)
        elif method.relaxes:
            start = relax(start, method.weights, progress, method.is_cut)
            # An uncut panel is seen whole, even if it slid past the outline.
            start = replace(start, inside=ground.feet(start.feet.points, start.feet.uv)[1] | (not method.is_cut))
        with np.errstate(all="ignore"):
            solution, faults = mended(start, ground, rule, solved, progress)
    except LinAlgError:
        raise NoValidNetError("the solver met a collapsed panel") from None
    skin = Skin.measured(piece, faces, solution)
    if method.is_cut and skin.is_torn():
        raise NoValidNetError("the net has a hole")
    limit = max(stray, 4 * np.median(skin.deviations[faces.faces_at(skin.inside)]) if is_main else 0)
    folded, strays = _folded(skin, faults), not (skin.deviations < limit).all()
    if method.is_cut and ground.region.borders and not folded.any() and (strays or _may_fall_short(skin, home)):
        cut = skin.cut()
        if cut is None and not strays:
            raise NoValidNetError("the net slid back from the outline")
        skin = cut or skin
    bad = folded | ~(skin.deviations < limit)
    if bad.any() and not method.is_cut:
        raise NoValidNetError("some panels stayed folded, or strayed from the surface")
    return carved(skin, bad) if bad.any() else [skin]


def _folded(skin: Skin, faults: Faults) -> Bools:
    """(faces,) those that must go. Of the two planes at a cone that turns the wrong way, it is the one further out."""
    faces, folded = skin.faces, faults.planes | skin.faces.faces_at(faults.crossed)
    pairs = faces.face[np.stack([faults.cones, faces.twin[faults.cones]])]
    depth = faces.means(skin.inside + 0.5 * faces.is_inner)
    folded[np.where(depth[pairs[0]] < depth[pairs[1]], pairs[0], pairs[1])] = True
    return folded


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
