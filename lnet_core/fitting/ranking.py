"""First choices of size, aspect and τ, from the closed form of `panel_sizes`."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats
from ..congruence import Congruence
from ..quadmesh.sizing import DEFAULT_SPHERES
from ..varying import Samples
from .panel_sizes import panel_sizes, sags
from .trials import Goal

_TAUS = np.arange(0.3, 0.86, 0.05).round(2)
"""Those that are ranked. Beyond them, one kind of panel is always much narrower than another."""
_ASPECTS = (1.0, 0.8, 1.25, 0.65, 1.55, 0.5, 2.0)
"""The same for the aspect. Longer cells look like strips."""
_SPREAD = 1.6
"""The greatest real cell over the least, on a usual roof. A pair with so much room is ranked by its deviation."""
_PAIRS = 3
"""Of τ and aspect that are worth a real net."""


@dataclass(frozen=True)
class Choice:
    tau: float | Samples
    aspect: float
    size: float
    stretches: Samples | None = None
    """As in `Sizing`."""


@dataclass(frozen=True)
class Freedom:
    """What an adaptation may change."""

    tau: bool
    aspect: bool
    size: bool = True


def ranked(congruence: Congruence, goal: Goal, is_tau_free: bool, aspect: float | None) -> list[Choice]:
    """The choice closest to the surface that should meet the goal, and then those with the most room."""
    limits = goal.limits
    tolerance = goal.tolerance
    bends, roundness, given = _samples(congruence)
    least = np.array(limits.min_size or (0, 0))
    greatest = np.array(limits.max_size or (np.inf, np.inf))
    default_size = np.sqrt(congruence.area / DEFAULT_SPHERES)
    options = []
    for own_tau, own_aspect in product(_TAUS if is_tau_free else [np.nan], _ASPECTS if aspect is None else [aspect]):
        taus = own_tau * (given > 0) if is_tau_free else given
        sizes = panel_sizes(taus, roundness, own_aspect)
        sag = sags(taus, bends, roundness, own_aspect).max()
        low = float((least / sizes).max())
        high = min(float((greatest / sizes).min()), np.inf if tolerance is None else np.sqrt(tolerance / sag))
        rolling = (taus / bends)[given > 0].min(initial=np.inf) / float(limits.min_rolling_radius or 1e-300)
        room = min(high / max(low, 1e-300), np.inf if rolling >= 1 else rolling)
        size = min(low * _SPREAD**0.5, np.sqrt(low * high)) if low else high / _SPREAD**0.5
        size = size if np.isfinite(size) else default_size
        # Without a least size, the fewest panels are best. Among equals, square cells are.
        cost = sag * size**2 if low and tolerance is None else 1 / high
        options.append((room, cost * max(own_aspect, 1 / own_aspect) ** 0.1, Choice(float(own_tau), own_aspect, size)))
    by_room = [choice for _, _, choice in sorted(options, key=lambda option: -option[0])]
    roomy = sorted((option for option in options if option[0] > _SPREAD), key=lambda option: option[1])
    return list(dict.fromkeys([*(choice for _, _, choice in roomy[:1]), *by_room]))[:_PAIRS]


def _samples(congruence: Congruence) -> tuple[Floats, Floats, Floats]:
    """|k1|, k2 / k1, and the τ of the given radii, at points of all regions. Fades are left out."""
    columns = []
    for field in congruence.radius_fields:
        frames = field.reference.background.frames
        fade = np.abs(field.fade)
        own = (field.reference.vertex_areas > 0) & ((fade > 0.9) | (fade < 0.1))
        bends = np.abs(frames.k1) + field.reference.flatness / 10
        samples = np.stack([bends, frames.roundness, np.abs(field.at_vertices * frames.k1) * fade.round()])
        columns.append(samples[:, own] if own.any() else samples)
    bends, roundness, taus = np.concatenate(columns, axis=1)
    return bends, roundness, taus
