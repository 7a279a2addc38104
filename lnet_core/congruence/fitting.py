"""The user's radii held against the surface: swallowtails are named, and moulds are chosen."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, place_name
from ..lengths import length_text, round_down
from ..reference import Reference
from ..reference.analysis import DOMED, convexity
from ..surface import Frames
from .fade import radius_fade, rolling_fade
from .moulds import best_moulds
from .rule import GREATEST_TAU, RadiusRule, curvature_radii


def fitted_rule(
    rule: RadiusRule, moulds: int | tuple[float, ...] | None, references: list[Reference]
) -> tuple[RadiusRule, tuple[str, ...]]:
    """The rule with its moulds, and a warning if a radius that was given as a length is too large in places."""
    fade = rolling_fade if rule.rolls_saddles else radius_fade
    is_smooth = [(np.abs(fade(each, each.spacing)) > 0.5) & (each.vertex_areas > 0) for each in references]
    if not any(own.any() for own in is_smooth):
        # Domes that are too small for the cells of a preview get smooth panels at a higher count.
        is_smooth = [convexity(each.background.frames.convex(), each.flatness) > DOMED for each in references]
    areas = np.concatenate([each.vertex_areas[own] for each, own in zip(references, is_smooth)])
    if not areas.sum() > 0:
        return replace(rule, moulds=np.array(moulds) if isinstance(moulds, tuple) else None), ()
    frames = Frames.joined([each.background.frames[own] for each, own in zip(references, is_smooth)])
    limits = GREATEST_TAU * curvature_radii(frames)
    shape = references[0].region.analysis.shape
    place = place_name(frames.points[limits.argmin()], shape.size)
    tightest = f"{limits.min() / GREATEST_TAU:.4g}, near {place}"

    warnings: tuple[str, ...] = ()
    is_too_large = rule.prescribed(frames) > limits
    if rule.radius is not None and is_too_large.any():
        share = areas[is_too_large].sum() / areas.sum()
        cause = (
            f"The radius would cause swallowtails on {share:.0%} of the surface, "
            f"whose least curvature radius is {tightest}."
        )
        if share > 0.5:
            raise InputError(f"{cause} Give a radius below {limits.min():.4g}, or use tau.")
        harmless = length_text(round_down(limits.min()), shape.units, "")
        warnings = (f"{cause} It is lowered there. A radius of at most {harmless} causes none.",)

    if moulds is None:
        return rule, warnings
    if isinstance(moulds, int):
        return replace(rule, moulds=best_moulds(rule.without_swallowtails(frames), areas, moulds)), warnings
    # Among facets, a place that no mould fits can have the radius 0.
    if moulds[0] > limits.min() and references[0].region.is_convex:
        raise InputError(
            f"The least mould, {moulds[0]:.4g}, would cause swallowtails: the surface's least curvature "
            f"radius is {tightest}. Add a mould below {limits.min():.4g}."
        )
    return replace(rule, moulds=np.array(moulds)), warnings
