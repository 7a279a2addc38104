"""What gives way, step by step, when a region yields no sound mesh or net."""

from __future__ import annotations

from dataclasses import dataclass

from ..directions import DirectionField
from ..directions.crosses import smooth_crosses
from ..errors import NoValidNetError
from ..progress import Progress
from ..surface.region_mesh import RegionMesh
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


ATTEMPTS = (
    Attempt(),
    Attempt(ease=1.4, spacing=0.97),
    Attempt(ease=2.5, spacing=1.03),
    Attempt(ease=4, radius=0.95, spacing=0.94),
    Attempt(ease=1.5, follow=0, radius=0.9, spacing=0.96),
    Attempt(ease=7, follow=0, radius=0.8, spacing=0.92),
    Attempt(ease=0.7, follow=0, radius=0.7, spacing=0.9),
    Attempt(ease=20, follow=0, radius=0.5, spacing=0.8),
    Attempt(ease=3, follow=0, radius=0.4, spacing=0.65),
)


def first_sound_mesh(
    field: DirectionField, ground: RegionMesh, sizing: Sizing, spacing: float, first: int, progress: Progress
) -> tuple[int, Piece]:
    """The first attempt from this one on that gives a mesh, and the mesh."""
    failure = NoValidNetError("every attempt gave a folded net")
    for index, attempt in list(enumerate(ATTEMPTS))[first:]:
        progress("remesh", index / len(ATTEMPTS))
        rule = field.congruence._rule.lowered(attempt.radius)
        crosses = (
            smooth_crosses(ground, rule, field._theta, attempt.ease, attempt.follow) if index else field._on(ground)
        )
        try:
            return index, mesh_region(ground, crosses, sizing, spacing * attempt.spacing)
        except NoValidNetError as error:
            failure = error
    raise failure
