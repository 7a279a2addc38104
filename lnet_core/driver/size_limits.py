"""Choosing the size, the aspect and τ so that the panels meet a supplier's limits.

The closed form of `panel_sizes` ranks pairs of τ and aspect. Real cells differ from it, most of all around singular
vertices, so the size is then corrected on the panels of real nets.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Bools, Floats
from ..congruence import Congruence
from ..congruence.panel_sizes import panel_sizes, sags
from ..errors import InputError, NoValidNetError, place_name
from ..flat import Workshop
from ..net import LNet
from ..panels import PLANAR, Panels, make_panels
from ..quadmesh.sizing import DEFAULT_SPHERES, MAX_SPHERES

_TAUS = np.arange(0.3, 0.86, 0.05).round(2)
"""Those that are ranked. Beyond them, one kind of panel is always much narrower than another."""
_ASPECTS = (1.0, 0.8, 1.25, 0.65, 1.55, 0.5, 2.0)
"""The same for the aspect. Longer cells look like strips."""
_SPREAD = 1.6
"""The greatest real cell over the least, on a usual roof. A pair with so much room is ranked by its deviation."""
_PAIRS = 3
"""That are tried on real nets: the closest to the surface that should fit, and then those with the most room."""
_SIZES = 4
"""That are tried for each pair. The first correction is good to a few per cent."""
_ALLOWANCE = 1.02
"""On a corrected size, since the rows of the next net round differently."""
_CUT_SHARE = 0.03
"""Of the panels at the border: those that the corners of an outline may leave too small, whatever the size."""
_FEWEST_CELLS = 12
"""With fewer, a net is no approximation of anything."""


@dataclass(frozen=True)
class Choice:
    tau: float
    aspect: float
    size: float


@dataclass(frozen=True, eq=False)
class _Trial:
    choice: Choice
    panels: Panels
    least_factor: float
    """On the size: what would make the smallest panel large enough."""
    greatest_factor: float
    """And what would keep the largest small enough, and the skin within the tolerance."""
    tau_factor: float
    """On τ: what would make the tightest cone gentle enough."""

    @property
    def miss(self) -> float:
        """1 if the net meets all limits, else the factor by which it misses the worst."""
        return max(self.least_factor, 1 / self.greatest_factor, self.tau_factor, 1.0)


def fitted_net(
    congruence: Congruence,
    net_with: Callable[[Choice], LNet],
    limits: Workshop,
    tolerance: float | None,
    is_tau_free: bool,
    aspect: float | None,
) -> LNet:
    """The net closest to the surface that meets the limits; or the coarsest that also meets a tolerance.

    If none is found it is the one that comes nearest, with a warning. aspect: given if it must not change.
    """
    if limits.min_size is None and limits.max_size is None and limits.min_rolling_radius is None:
        raise InputError("Fitting needs a limit to meet: give --min-size, --max-size or --min-rolling-radius.")
    wants_small = tolerance is None and limits.min_size is not None
    sizes = np.sqrt(congruence.area / np.array([0.9 * MAX_SPHERES, _FEWEST_CELLS]))
    trials: list[_Trial] = []
    failure = None
    for choice in _ranked(congruence, limits, tolerance, is_tau_free, aspect):
        for _ in range(_SIZES):
            choice = Choice(choice.tau, choice.aspect, float(np.clip(choice.size, *sizes)))
            try:
                trials.append(_judged(choice, net_with(choice), limits, tolerance))
            except NoValidNetError as error:
                failure = error
                break
            factor = _correction(trials[-1], wants_small)
            if abs(factor - 1) < 0.01 or (trials[-1].miss == 1 and abs(factor - 1) < 0.06):
                break
            choice = Choice(choice.tau, choice.aspect, choice.size * factor)
        if any(trial.miss == 1 for trial in trials):
            break
    if not trials:
        raise failure or NoValidNetError("No valid net was found.")
    best = min(trials, key=lambda trial: (trial.miss, trial.choice.size * (1 if wants_small else -1)))
    net = best.panels.net
    return net.replaced(report={**net.report, "warnings": [*net.report["warnings"], *_unmet(best, limits, tolerance)]})


def _ranked(
    congruence: Congruence, limits: Workshop, tolerance: float | None, is_tau_free: bool, aspect: float | None
) -> list[Choice]:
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
        rolling = (taus / bends)[given > 0].min(initial=np.inf) / (limits.min_rolling_radius or 1e-300)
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
        columns.append(
            np.stack([bends, frames.roundness, np.abs(field.at_vertices * frames.k1) * fade.round()])[
                :, own if own.any() else slice(None)
            ]
        )
    bends, roundness, taus = np.concatenate(columns, axis=1)
    return bends, roundness, taus


def _judged(choice: Choice, net: LNet, limits: Workshop, tolerance: float | None) -> _Trial:
    panels = make_panels(net)
    sizes = np.maximum(panels.sizes - limits.joint, 1e-12 * choice.size)
    shortfalls = (np.array(limits.min_size or (0, 0)) / sizes).max(axis=1)
    least = float(shortfalls[_counted(panels, shortfalls)].max())
    greatest = float((np.array(limits.max_size or (np.inf, np.inf)) / sizes).min())
    if tolerance is not None:
        greatest = min(greatest, float(np.sqrt(tolerance / np.nanmax(panels.deviations))))
    tightest = _rolling_radii(panels).min() - limits.thickness / 2
    return _Trial(choice, panels, least, greatest, (limits.min_rolling_radius or 0) / max(tightest, 1e-300))


def _counted(panels: Panels, shortfalls: Floats) -> Bools:
    """(panels,) all but the worst offcuts. Where the rows cross the outline, no size helps those."""
    is_offcut = panels.is_cut & (np.bincount(panels.side_panel, panels.side_neighbour >= 0) != 3)
    follows_outline = is_offcut.sum() < 0.15 * panels.is_cut.sum()
    worst = np.quantile(shortfalls[panels.is_cut], 1 - _CUT_SHARE) if follows_outline else -1
    counted = ~panels.is_cut | (shortfalls <= worst)
    return counted if counted.any() else ~counted


def _rolling_radii(panels: Panels) -> Floats:
    """(panels,) the least radius of each that is not a cone's tip."""
    radii = np.abs(panels.radii)
    return np.where((panels.kind == PLANAR)[:, None] | (radii == 0), np.inf, radii).min(axis=1)


def _correction(trial: _Trial, wants_small: bool) -> float:
    """The factor on the size for the next trial."""
    if not wants_small and trial.greatest_factor == np.inf:
        return 1.0
    balanced = (trial.least_factor * trial.greatest_factor) ** 0.5
    if wants_small:
        return min(_ALLOWANCE * trial.least_factor, balanced)
    return max(trial.greatest_factor / _ALLOWANCE, balanced)


def _unmet(trial: _Trial, limits: Workshop, tolerance: float | None) -> list[str]:
    """For each limit that the net misses: where, and what the limit would have to be for this net."""
    panels = trial.panels
    sizes = np.maximum(panels.sizes - limits.joint, 0)
    found = []
    if limits.min_size is not None and trial.least_factor > 1:
        shortfalls = (np.array(limits.min_size) / np.maximum(sizes, 1e-300)).max(axis=1)
        counted = _counted(panels, shortfalls)
        length, width = np.minimum(limits.min_size, 0.97 * sizes[counted].min(axis=0))
        found.append(
            (np.where(counted, shortfalls, 0).argmax(), f"--min-size would have to be {length:.3g}x{width:.3g}")
        )
    if limits.max_size is not None and (sizes > limits.max_size).any():
        length, width = np.maximum(limits.max_size, 1.03 * sizes.max(axis=0))
        found.append(
            ((sizes / limits.max_size).max(axis=1).argmax(), f"--max-size would have to be {length:.3g}x{width:.3g}")
        )
    deviation = np.nanmax(panels.deviations)
    if tolerance is not None and deviation > tolerance:
        found.append((np.nanargmax(panels.deviations), f"--tolerance would have to be {1.06 * deviation:.3g}"))
    if trial.tau_factor > 1:
        radii = _rolling_radii(panels) - limits.thickness / 2
        found.append((radii.argmin(), f"--min-rolling-radius would have to be {0.97 * radii.min():.3g}"))
    return [
        f"No net was found that meets all limits. Near {place_name(panels.middles[panel], panels.net.size)}, {need}."
        for panel, need in found
    ]
