"""The whole job in one call."""

from __future__ import annotations

from collections.abc import Sequence
from time import perf_counter
from typing import Any, Callable

import numpy as np

from .congruence import attach_spheres
from .directions import DirectionField, Guides, direction_field
from .driver import remesh, solve
from .errors import InputError, NoValidNetError
from .fitting import Choice, Goal, fitted_net
from .flat import Workshop
from .net import LNet
from .net.weights import Weights
from .panels import make_panels
from .progress import Progress, silent
from .quadmesh.sizing import DEFAULT_SPHERES, MAX_SPHERES
from .settings import callback, number
from .surface import Shape
from .varying import Varying

_DEFAULT_TAU = 0.75
"""That of `attach_spheres`."""
_COARSEST = 12
"""Spheres. With fewer, a net is no approximation of anything."""
_SEARCH_STEPS = 9
"""The search needs three or four, and more only where counts fail."""
_SAMPLING_ALLOWANCE = 1.05
"""The greatest deviation may lie between the points at which it is measured."""


def approximate(
    surfaces: Shape | Sequence[Shape],
    *,
    spheres: int | None = None,
    size: float | None = None,
    tolerance: float | None = None,
    tau: Varying = _DEFAULT_TAU,
    radius: Varying | None = None,
    moulds: int | Sequence[float] | None = None,
    saddles: str = "leave",
    theta: Varying | Guides | str = "auto",
    aspect: float | None = None,
    grading: Varying | str | None = None,
    boundary: str = "cut",
    solver: str = "fast",
    weights: Weights | None = None,
    start: str = "planes",
    sphere_share: float | None = None,
    progress: Progress = silent,
    outside: str = "auto",
    fairing: float | None = None,
    follow: Sequence[Any] | None = None,
    singularities: Any = None,
    symmetry: bool = True,
    fit: Workshop | None = None,
) -> LNet:
    """A valid L-net on the surfaces: `attach_spheres`, `direction_field`, `remesh` and `solve` in a row.

    tolerance: in place of spheres or size, find a coarse net that stays within this distance of the surfaces.
    fit: in place of spheres or size, choose the size, the aspect and tau so that the panels meet this workshop's
        least and greatest sizes and its least rolling radius. An aspect, a radius or another tau that is given stays.
    """
    if fit is not None and not isinstance(fit, Workshop):
        raise InputError("fit must be a Workshop with limits, such as Workshop(max_size=(3, 2)).")
    if fit is not None and (spheres is not None or size is not None):
        raise InputError("Fitting chooses the size of the panels. Leave out spheres and size.")
    if tolerance is not None and (spheres is not None or size is not None):
        raise InputError("Give only one of spheres, size and tolerance.")
    callback(progress)
    began = perf_counter()
    progress("regions", 0.0)
    # The field only holds θ. Its crosses depend on the size of the cells, so `remesh` computes them.
    congruence = attach_spheres(surfaces, tau, radius, moulds, saddles, outside, fairing)
    field = direction_field(congruence, theta, follow, singularities, symmetry)
    seconds = perf_counter() - began

    def net_with(count: int | None) -> LNet:
        mesh = remesh(field, count, size, aspect, grading, boundary, progress)
        return solve(mesh, solver, weights, start, sphere_share, progress)

    is_tau_free = radius is None and isinstance(tau, float) and tau == _DEFAULT_TAU

    def net_of(choice: Choice) -> LNet:
        own = attach_spheres(surfaces, choice.tau if is_tau_free else tau, radius, moulds, saddles, outside, fairing)
        mesh = remesh(
            DirectionField(own, **field.rows.data), None, choice.size, choice.aspect, grading, boundary, progress
        )
        return solve(mesh, solver, weights, start, sphere_share, progress)

    tolerance = None if tolerance is None else number(tolerance, "tolerance", 0)
    if fit is not None:
        net = fitted_net(
            congruence, net_of, Goal(fit.in_units(congruence.surfaces[0].units), tolerance), is_tau_free, aspect
        )
    else:
        net = net_with(spheres) if tolerance is None else _coarsest(net_with, tolerance)
    report = net.report
    settings = {**report["settings"], "tolerance": tolerance, **({} if fit is None else {"fit": True})}
    return net.replaced(report={**report, "settings": settings, "seconds": {"regions": seconds, **report["seconds"]}})


def compare_moulds(surfaces: Shape | Sequence[Shape], counts: Sequence[int], **settings: Any) -> list[dict[str, Any]]:
    """For each count of moulds: "moulds", the "radii" chosen, and the net's greatest "deviation" from the surfaces.

    The settings are those of `approximate`.
    """
    if isinstance(counts, str) or not hasattr(counts, "__len__"):
        raise InputError(f"counts must be a list of numbers of moulds, such as [1, 2, 4], not {counts!r}.")
    qualities = [approximate(surfaces, **{**settings, "moulds": count}).report["quality"] for count in counts]
    return [
        {"moulds": count, "radii": quality.get("moulds", []), "deviation": quality["deviation"]}
        for count, quality in zip(counts, qualities)
    ]


def _coarsest(net_with: Callable[[int], LNet], tolerance: float) -> LNet:
    """Deviation falls as 1 / count, which guides a search between a count that is too low and one that is enough."""
    count = DEFAULT_SPHERES
    low = _COARSEST - 1
    high = np.inf
    best = None
    failures: list[NoValidNetError] = []
    for _ in range(_SEARCH_STEPS):
        try:
            net = net_with(count)
            excess = _SAMPLING_ALLOWANCE * net.report["quality"]["deviation"] / tolerance
            if excess <= 1:
                excess = max(excess, _SAMPLING_ALLOWANCE * float(np.nanmax(make_panels(net).deviations)) / tolerance)
        except NoValidNetError as error:
            failures.append(error)
            excess = 1.5
        if excess <= 1:
            best = net
            high = count
        else:
            low = count
        if high < 1.08 * low + 1 or (best is not None and 0.92 < excess <= 1):
            break
        if best is None and count * excess > MAX_SPHERES:
            raise InputError(f"A tolerance of {tolerance:g} would need more than {MAX_SPHERES:,} spheres. Allow more.")
        count = int(np.clip(1.04 * count * excess, 1.04 * low + 1, min(0.96 * high, MAX_SPHERES)))
    if len(failures) == _SEARCH_STEPS:
        raise failures[-1]
    if best is None:
        raise NoValidNetError(f"No net was found within {tolerance:g} of the surface. Allow more, or give a count.")
    return best
