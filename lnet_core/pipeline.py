"""The whole job in one call."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter
from typing import Any

from .congruence import DEFAULT_TAU, attach_spheres
from .directions import DirectionField, Guides, direction_field
from .driver import meshed, remesh, solve
from .errors import InputError
from .fitting import Choice, Goal, coarsest_net, fitted_net
from .flat import Workshop
from .net import LNet
from .net.weights import Weights
from .progress import Progress, silent
from .quadmesh import Sizing
from .settings import callback, number
from .surface import Shape
from .varying import Varying


def approximate(
    surfaces: Shape | Sequence[Shape],
    *,
    spheres: int | None = None,
    size: float | None = None,
    tolerance: float | None = None,
    tau: Varying = DEFAULT_TAU,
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
    fit: in place of spheres or size, choose the size, the aspect and tau over the surface so that the panels meet
        this workshop's least and greatest sizes and its least rolling radius. An aspect or a radius that is given
        stays, and so does a tau other than the default.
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
    # The field only holds the rows' settings. `remesh` computes its crosses, which depend on the cells' size.
    congruence = attach_spheres(surfaces, tau, radius, moulds, saddles, outside, fairing)
    field = direction_field(congruence, theta, follow, singularities, symmetry)
    seconds = perf_counter() - began

    def net_with(count: int | None) -> LNet:
        mesh = remesh(field, count, size, aspect, grading, boundary, progress)
        return solve(mesh, solver, weights, start, sphere_share, progress)

    is_tau_free = radius is None and sphere_share is None and isinstance(tau, float) and tau == DEFAULT_TAU

    def net_of(choice: Choice) -> LNet:
        own = attach_spheres(surfaces, choice.tau if is_tau_free else tau, radius, moulds, saddles, outside, fairing)
        own_field = DirectionField(own, **field.rows.data)
        sizing = Sizing.checked(None, choice.size, choice.aspect, grading, boundary)
        mesh = meshed(own_field, replace(sizing, stretches=choice.stretches), progress)
        return solve(mesh, solver, weights, start, sphere_share, progress)

    tolerance = None if tolerance is None else number(tolerance, "tolerance", 0)
    if fit is not None:
        goal = Goal(fit.in_units(congruence.surfaces[0].units), tolerance)
        net = fitted_net(congruence, net_of, goal, is_tau_free, aspect)
    elif tolerance is not None:
        net = coarsest_net(net_with, tolerance)
    else:
        net = net_with(spheres)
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
