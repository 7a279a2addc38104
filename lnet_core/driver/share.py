"""Finding the radii that make a given share of the skin spherical.

A sphere's panel has the area r² times its part of the Gauss image, so the share is the mean of r²K, whatever the
directions and the size of the panels. It grows with the square of the radii, up to the mean of ρ1/ρ2 at r = ρ1.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any, Callable

import numpy as np

from ..congruence import Congruence
from ..congruence.rule import GREATEST_TAU
from ..directions import DirectionField
from ..errors import InputError, NoValidNetError
from ..net import LNet
from ..panels import SPHERICAL, make_panels
from ..progress import Progress, silent
from ..quadmesh import QuadMesh
from ..settings import number
from .remeshing import meshed

_SAFE_TAU = 0.88
"""Up to this τ, few surfaces fold."""
_THINNEST_TAU = 0.98
"""Beyond it, the planar panels are hairlines."""
_CLIMB = 0.015
"""Of τ from trial to trial. Past the safe τ, the repair of folds may cost more share than larger radii gain."""
_TRIALS = 12
"""Enough to climb from the safe τ to the greatest, and then to close in."""
_FAILURES = 3
"""Trials in a row that gain nothing. One alone may be due to its mesh."""
_AIM = 0.005
"""The search ends within this part of the wanted share. The cut border changes the share by as much."""
_SURE_TAU = 0.8
"""A share that needs no greater τ is reached on coarse nets too."""
_NOTABLE = 0.01
"""Of the area. A smaller miss cannot be seen."""


@dataclass(frozen=True, eq=False)
class _Trial:
    tau: float
    """The greatest r / ρ1 that was prescribed."""
    net: LNet | None
    share: float


@dataclass(frozen=True)
class _Forecast:
    """What a congruence promises for small panels."""

    tau: float
    """Its greatest r / ρ1."""
    share: float
    limit: float
    """The share with r = ρ1 everywhere."""

    @classmethod
    def of(cls, congruence: Congruence) -> _Forecast:
        tau = 0.0
        sums = np.zeros(3)
        for field in congruence.radius_fields:
            frames = field.reference.background.frames
            areas = field.reference.vertex_areas
            is_smooth = (field.at_vertices != 0) & (areas > 0)
            taus = congruence.rule.prescribed(frames) * np.abs(frames.k1) * is_smooth
            tau = max(tau, float(taus.max()))
            roundness = areas * np.maximum(frames.roundness, 0) * is_smooth
            sums += roundness @ (taus * field.fade) ** 2, roundness.sum(), areas.sum()
        if not sums[0] > 0:
            raise InputError("The surface is nowhere dome-like, so it has no spherical panels. Leave out sphere_share.")
        return cls(tau, float(sums[0] / sums[2]), float(sums[1] / sums[2]))


def spherical_share(net: LNet) -> float:
    """The share of the skin's area that lies in spherical panels."""
    panels = make_panels(net)
    return float(panels.areas[panels.kind == SPHERICAL].sum() / panels.areas.sum())


def with_sphere_share(
    mesh: QuadMesh, share: float, solve: Callable[[QuadMesh], LNet], progress: Progress = silent
) -> LNet:
    """The net whose spherical share is nearest to this one, with a warning if that is not near.

    All prescribed radii are scaled by one factor. Since directions depend on radii, the mesh is made again with the
    same settings; a user's own mesh stays.
    """
    wanted = number(share, "sphere_share", 0, 1)
    began = perf_counter()
    forecast = _Forecast.of(mesh.congruence)
    greatest = _THINNEST_TAU if mesh.congruence.rule.radius is None else GREATEST_TAU - _CLIMB
    trials: list[_Trial] = []
    tau: float | None = min(forecast.tau * (wanted / forecast.share) ** 0.5, _SAFE_TAU)
    while tau is not None:
        try:
            net = solve(_with_scaled_radii(mesh, tau / forecast.tau, progress))
            trials.append(_Trial(tau, net, spherical_share(net)))
        except NoValidNetError:
            trials.append(_Trial(tau, None, 0.0))
            if len(trials) == _FAILURES and not any(trial.net for trial in trials):
                raise
        tau = _next_tau(trials, wanted, greatest) if len(trials) < _TRIALS else None

    results = [(trial.share, trial.net) for trial in trials if trial.net]
    reached, net = min(results, key=lambda result: abs(result[0] - wanted))
    report = net.report
    seconds = report["seconds"]
    earlier = sum(spent for stage, spent in seconds.items() if stage != "solve")
    changes = {
        "settings": {**report["settings"], "sphere_share": wanted},
        "quality": {**report["quality"], "sphere_share": reached},
        "warnings": _missed(wanted, reached, trials, forecast, mesh.congruence) + report["warnings"],
        "seconds": {**seconds, "solve": max(perf_counter() - began - earlier, seconds["solve"])},
    }
    return net.replaced(report={**report, **changes})


def _next_tau(trials: list[_Trial], wanted: float, greatest: float) -> float | None:
    """Climbs while the share is short and still grows, then closes in. None when there is nothing to gain."""
    last = trials[-1]
    valid = [trial for trial in trials if trial.net]
    if not valid:
        return 0.9 * last.tau
    if abs(last.share / wanted - 1) < _AIM:
        return None
    if any(trial.share > wanted for trial in valid):
        high = min((trial for trial in valid if trial.share > wanted), key=lambda trial: trial.tau)
        low = max([_Trial(0, None, 0), *(t for t in valid if t.tau < high.tau)], key=lambda trial: trial.tau)
        # The share is linear in τ².
        tau = (low.tau**2 + (high.tau**2 - low.tau**2) * (wanted - low.share) / (high.share - low.share)) ** 0.5
        return None if any(tau == trial.tau for trial in trials) else tau
    best = max(valid, key=lambda trial: trial.share)
    top = max(trial.tau for trial in trials)
    if top >= greatest or sum(trial.tau > best.tau for trial in trials) >= _FAILURES:
        return None
    return min(top * (wanted / max(best.share, 1e-12)) ** 0.5, max(top + _CLIMB, _SAFE_TAU), greatest)


def _with_scaled_radii(mesh: QuadMesh, factor: float, progress: Progress) -> QuadMesh:
    settings = mesh.congruence.settings("data")
    name = "tau" if settings["radius"] is None else "radius"
    limit = _THINNEST_TAU if name == "tau" else np.inf

    def scaled(values: Any) -> Any:
        if isinstance(values, dict):
            return {**values, "near": scaled(values["near"]), "far": scaled(values["far"])}
        return np.minimum(factor * np.array(values), limit).tolist()

    congruence = Congruence(mesh.congruence.surfaces, **{**settings, name: scaled(settings[name])})
    field = DirectionField(congruence, **mesh.field.rows.data)
    if mesh.sizing is None:
        kept = [replace(each, radii=each.plan.radius_field(congruence, None)) for each in mesh.region_meshes]
        return QuadMesh(field, kept, None)
    return meshed(field, mesh.sizing, progress)


def _missed(
    wanted: float, reached: float, trials: list[_Trial], forecast: _Forecast, congruence: Congruence
) -> list[str]:
    if abs(reached - wanted) <= min(_NOTABLE, wanted / 10):
        return []
    warning = f"A spherical share of {wanted:.1%} was asked for, "
    if any(trial.share > wanted for trial in trials):
        warning += f"and the nearest that these settings allow is {reached:.1%}."
    else:
        warning += (
            f"but the greatest within reach is {reached:.1%}, which this net has. "
            f"The limit on this surface is {forecast.limit:.1%}."
        )
    settings = congruence.settings("data")
    is_plain = settings["moulds"] is None and isinstance(settings["tau"], (int, float))
    # Beside covered saddles the radii fade out, over a width that the forecast does not know.
    is_sure = settings["saddles"] == "leave" and wanted <= _SURE_TAU**2 * forecast.limit
    if is_sure and not is_plain:
        warning += " With one tau for the whole surface and no moulds, the share is met."
    return [warning]
