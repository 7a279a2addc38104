"""From a direction field to a quad mesh, region by region."""

from __future__ import annotations

from time import perf_counter

from ..directions import DirectionField
from ..errors import NoValidNetError
from ..progress import Progress, silent
from ..quadmesh import Plan, QuadMesh, Sizing
from ..quadmesh.sizing import default_count
from ..reference import Reference
from ..settings import callback, instance
from ..varying import Varying
from .creases import meshes_that_meet
from .mesher import Mesher

_LEAST_CELLS = 3
"""A region beside a larger one is left bare if it would hold fewer."""


def remesh(
    field: DirectionField,
    spheres: int | None = None,
    size: float | None = None,
    aspect: float | None = None,
    grading: Varying | str | None = None,
    boundary: str = "cut",
    progress: Progress = silent,
) -> QuadMesh:
    """A quad mesh along the field, with a quad for each sphere of the net to come.

    spheres: about so many cells. The default is 400, or more for many skins.
    size: the side of a cell, in place of spheres.
    aspect: a cell's length along the first direction over that along the second. With None, cells are square
        unless the surface bends much more in one direction, in which they then grow shorter.
    grading: None for even cells; "curvature" for smaller ones where the surface bends more; or a relative size.
    boundary: "cut" runs past the outline, so that panels can be cut to it; "whole" stays within.
    """
    instance(field, DirectionField, "direction_field")
    callback(progress)
    if spheres is None and size is None:
        spheres = default_count([region.area for region in field.congruence.regions])
    return meshed(field, Sizing.checked(spheres, size, aspect, grading, boundary), progress)


def meshed(field: DirectionField, sizing: Sizing, progress: Progress) -> QuadMesh:
    """`remesh`, with its arguments checked."""
    began = perf_counter()
    regions = field.congruence.regions
    total = sizing.count_on(field.congruence.area)
    density = total / field.congruence.area
    counts = [region.area * density for region in regions]
    chosen = [index for index, count in enumerate(counts) if count >= min(_LEAST_CELLS, max(counts))]
    spacing = sizing.spacing_on([Reference.of(regions[index], counts[index]) for index in chosen], total)

    mesher = Mesher(field, sizing, progress)
    rolls = field.congruence.rule.rolls_saddles
    plans = [Plan(index, regions[index], spacing, density, rolls_saddles=rolls) for index in chosen]
    meshes = meshes_that_meet(mesher, plans)
    if not meshes:
        raise NoValidNetError(f"No quad mesh was found: {mesher.failures[0]}. Try more spheres, or another theta.")
    seconds = {"directions": mesher.direction_seconds, "remesh": perf_counter() - began - mesher.direction_seconds}
    return QuadMesh(field, meshes, sizing, seconds, mesher.repairs)
