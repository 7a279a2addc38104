"""One region's skin, with more and more concessions if need be."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import NoValidNetError
from ..progress import Progress
from ..quadmesh import QuadMesh
from ..quadmesh.attempts import ATTEMPTS, GENTLE_ATTEMPTS, Meshed, Remesher
from ..surface.regions import landscape
from ..surface.retreat import RETREATS
from .attempt import Method, skins_on
from .skin import Skin

_WILD, _STRAYING = 0.4, 0.05
"""Cells from the surface: no approximation at all; and too far where bare areas may grow instead."""
_PEAK, _GROSS_PEAK = 2.5, 8.0
"""The greatest deviation over its upper quartile, beyond which two more grids, or all attempts, are tried. A fair net
has about 1.4."""
_MAIN = 0.25
"""A region with this share of the area keeps its skin even if a coarse net strays further all over."""
_WORTH = 0.01
"""The share of the whole area that is worth a retreat."""
_ACCEPTED_LOSS = (0.03, 0.08, 0.15, 0.25)
"""Attempt by attempt, the share of a region that may be carved away if it has a margin to bare areas anyway."""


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
                skins = skins_on(piece, rule, method, (_STRAYING if has_margin else _WILD) * spacing, is_main, progress)
                best = max(best, Outcome(each.region, skins, attempt), key=lambda outcome: outcome.merit)
            except NoValidNetError as error:
                failures.append(error)
            loss = 1 - best.area / piece.ground.region.area
            rest = range(attempt + 1, _patience(has_margin, is_main, each.retreat is not None, best))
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


def _patience(has_margin: bool, is_main: bool, has_retreated: bool, best: Outcome) -> int:
    """How many attempts a region is worth. Beside bare areas, a little more of them is better than giving up θ."""
    if not has_margin or (is_main and not best.skins):
        return len(ATTEMPTS)
    return 2 if has_retreated and not is_main else GENTLE_ATTEMPTS


def _peak(skin: Skin) -> float:
    deviations = skin.deviations[skin.faces.faces_at(skin.inside)]
    return float(deviations.max() / (np.quantile(deviations, 0.75) + 1e-300))


def _area(outcomes: list[Outcome]) -> float:
    return sum(outcome.area for outcome in outcomes)
