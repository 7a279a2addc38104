"""What gives way, step by step, when a region yields no sound mesh or net."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..directions import DirectionField
from ..directions.crosses import smooth_crosses
from ..errors import NoValidNetError
from ..progress import Progress
from ..surface.region_mesh import RegionMesh
from ..surface.retreat import RETREATS, calm_regions
from .piece import Piece, mesh_region
from .sizing import Sizing


@dataclass(frozen=True)
class Attempt:
    ease: float = 1.0
    """How much smoother the directions may be than θ asks."""
    follow: float = 1.0
    """The share of θ that is kept; the rest turns to the principal directions."""
    radius: float = 1.0
    spacing: float = 1.0
    margin: float = 0.25
    """Cells past the outline. A wider collar is safer from sliding, but harder to keep convex."""


ATTEMPTS = (
    Attempt(),
    Attempt(ease=1.1, spacing=0.97, margin=0.5),
    Attempt(ease=2, spacing=1.03),
    Attempt(ease=5, spacing=0.94),
    Attempt(spacing=0.87),
    Attempt(ease=1.5, follow=0, radius=0.93, spacing=0.96),
    Attempt(ease=0.7, follow=0, spacing=0.75),
    Attempt(ease=7, follow=0, radius=0.8, spacing=0.9),
    Attempt(ease=20, follow=0, radius=0.5, spacing=0.8),
    Attempt(ease=3, follow=0, radius=0.4, spacing=0.65),
)
_FINEST = 0.8
GENTLE_ATTEMPTS = 4
"""So many keep θ and the radii."""


@dataclass(frozen=True, eq=False)
class Meshed:
    """The piece of a region, or of a calm part of it, and what is needed to mesh it again."""

    region: int
    piece: Piece
    attempt: int = 0
    spacing: float = 0.0
    retreat: tuple[int, int, int] | None = None
    """For a calm part: the level of the region's ground, the strength of the retreat, and which part."""


@dataclass(frozen=True, eq=False)
class Remesher:
    field: DirectionField
    sizing: Sizing
    spacing: float
    progress: Progress

    def first_sound(self, ground: RegionMesh, attempts: range = range(len(ATTEMPTS))) -> tuple[int, Piece]:
        """The first of these attempts that gives a mesh, and the mesh."""
        failure, field = NoValidNetError("every attempt gave a folded net"), self.field
        for index in attempts:
            self.progress("remesh", index / len(ATTEMPTS))
            attempt = ATTEMPTS[index]
            rule = field.congruence._rule.lowered(attempt.radius)
            crosses = (
                smooth_crosses(ground, rule, field._theta, attempt.ease, attempt.follow) if index else field._on(ground)
            )
            margin = 0.5 if ground.region.is_faceted else attempt.margin
            try:
                return index, mesh_region(ground, crosses, self.sizing, self.spacing * attempt.spacing, margin)
            except NoValidNetError as error:
                failure = error
        raise failure

    def whole(self, region: int, ground: RegionMesh) -> list[Meshed]:
        """The region's mesh, or failing that those of its calm parts."""
        try:
            attempt, piece = self.first_sound(ground)
        except NoValidNetError:
            for strength in range(0 if ground.region.is_faceted else len(RETREATS)):
                if parts := self.calm_parts(region, ground, strength):
                    return parts
            raise
        return [Meshed(region, piece, attempt, self.spacing)]

    def calm_parts(self, region: int, ground: RegionMesh, strength: int) -> list[Meshed]:
        parts, calms, finer = [], calm_regions(ground, strength), self
        if self.sizing.size is None:
            # The spheres that were asked for go to what remains.
            kept = sum(calm.area for calm in calms) / ground.region.area
            finer = replace(self, spacing=self.spacing * max(kept**0.5, _FINEST))
        for index, calm in enumerate(calms):
            try:
                attempt, piece = finer.first_sound(RegionMesh.of(calm, calm.area / finer.spacing**2))
            except NoValidNetError:
                continue
            parts.append(Meshed(region, piece, attempt, finer.spacing, (ground.level, strength, index)))
        return parts
