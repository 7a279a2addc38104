"""The quad mesh of a region as plain data, and the migration from format version 1."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..congruence import Congruence
from ..reference.analysis import convexity
from ..reference.symmetry import Symmetry
from ..settings import count, number
from ..surface.validation import numbers
from .plan import Plan, RegionMesh
from .rough import checked_faces, checked_vertices, mean_cell_size
from .sizing import MAX_SPHERES, Sizing

_VALUES = ("spacing_factor", "radius_factor", "smoothing", "theta_share", "clearance")
_VERSION_1_ATTEMPTS = (
    (1.0, 1.0, 1.0, 1.0, 0.25),
    (0.97, 1.0, 1.1, 1.0, 0.5),
    (1.03, 1.0, 2.0, 1.0, 0.25),
    (0.94, 1.0, 5.0, 1.0, 0.25),
    (0.87, 1.0, 1.0, 1.0, 0.25),
    (0.96, 0.93, 1.5, 0.0, 0.25),
    (0.75, 1.0, 0.7, 0.0, 0.25),
    (0.9, 0.8, 7.0, 0.0, 0.25),
    (0.8, 0.5, 20.0, 0.0, 0.25),
    (0.65, 0.4, 3.0, 0.0, 0.25),
)
"""The `_VALUES` that each stored "attempt" stands for."""
_VERSION_1_RETREATS = ((0.09, 1.0, 0.8), (0.16, 0.6, 1.6))
"""What each strength of a stored "retreat" kept: the least convexity, the greatest turn across a cell, and the least
half-width of a neck in cells."""


def region_mesh_data(mesh: RegionMesh) -> dict[str, Any]:
    plan = mesh.plan
    return {
        "region": plan.index,
        "spacing": plan.spacing,
        "density": plan.density,
        **{name: getattr(plan, name) for name in _VALUES},
        "rolls_saddles": plan.rolls_saddles,
        "trims": [balls.tolist() for balls in plan.trims],
        "stations": plan.stations.tolist(),
        "vertices": mesh.frames.points.tolist(),
        "normals": mesh.frames.normals.tolist(),
        "faces": mesh.faces.to_lists(),
        "symmetries": [[each.centre.tolist(), each.axes.tolist(), each.signs, each.order] for each in mesh.symmetries],
        "followed": mesh.followed.tolist(),
        "warnings": list(mesh.warnings),
    }


def region_mesh_from_data(
    data: dict[str, Any], version: int, congruence: Congruence, sizing: Sizing | None
) -> RegionMesh:
    if version == 1:
        data = _from_version_1(data, congruence)
    points = checked_vertices(data["vertices"])
    normals = numbers(data["normals"], "normals").reshape(points.shape)
    faces = checked_faces(data["faces"], len(points))
    values: dict[str, Any] = {name: number(data[name], name, -1e-9 if name == "theta_share" else 0) for name in _VALUES}
    values |= {name: number(data[name], name, 0) for name in ("spacing", "density")}
    values["stations"] = numbers(data.get("stations", []), "stations").reshape(-1, 3)
    values["rolls_saddles"] = bool(data.get("rolls_saddles", False))
    plan = Plan(data["region"], congruence.regions[data["region"]], **values)
    for balls in data["trims"]:
        pieces = plan.trimmed(numbers(balls, "trims").reshape(-1, 4))
        plan = min(pieces, key=lambda piece: piece.reference.distances(points).mean())
    frames = replace(plan.reference.closest(points, normals).frames, points=points, normals=normals)
    symmetries = tuple(_symmetry(*each) for each in data.get("symmetries", ()))
    followed = numbers(data.get("followed", []), "followed curves").reshape(-1, 2, 3)
    warnings = tuple(map(str, data.get("warnings", ())))
    return RegionMesh(plan, plan.radius_field(congruence, sizing), faces, frames, symmetries, followed, warnings)


def _symmetry(centre: Any, axes: Any, signs: Any, order: Any) -> Symmetry:
    x, y, z = (1 if sign > 0 else -1 for sign in signs)
    return Symmetry(
        numbers(centre, "centre").reshape(3),
        numbers(axes, "axes").reshape(3, 3),
        (x, y, z),
        count(order, "The order of a symmetry", 2, MAX_SPHERES),
    )


def _from_version_1(data: dict[str, Any], congruence: Congruence) -> dict[str, Any]:
    """Version 1 held indices into two tables of repairs, and numbered the regions in an order of its own."""
    points = checked_vertices(data["frames"]["points"])
    normals = numbers(data["frames"]["normals"], "normals").reshape(points.shape)
    index = int(np.argmin([reference.distances(points).mean() for reference in congruence.references]))
    spacing = data["spacing"] or mean_cell_size(checked_faces(data["faces"], len(points)), points)
    trims = []
    if data["retreat"]:
        balls = _ill_conditioned(Plan(index, congruence.regions[index], spacing, spacing**-2), data["retreat"][1])
        trims = [balls] * bool(len(balls))
    values = dict(zip(_VALUES, _VERSION_1_ATTEMPTS[data["attempt"]]))
    return {
        **data,
        **values,
        "region": index,
        "spacing": spacing,
        "density": spacing**-2,
        "trims": trims,
        "vertices": points,
        "normals": normals,
    }


def _ill_conditioned(plan: Plan, strength: int) -> Floats:
    """Small balls (n, 4) over the nearly flat, sharp and narrow parts of the region, which a retreat left bare."""
    least_convexity, greatest_turn, neck = _VERSION_1_RETREATS[strength]
    reference = plan.reference
    mesh = reference.mesh
    frames = reference.background.frames
    roundness = convexity(frames, reference.flatness) / least_convexity
    gentleness = greatest_turn / (frames.k1 * plan.spacing)
    level = np.clip(np.minimum(roundness, gentleness) - 1, -1, 1) * (reference.vertex_areas > 0)
    rounds = int(np.clip((neck * plan.spacing) ** 2 / np.median(mesh.areas), 1, 30))
    level = np.minimum(mesh.blurred(level, 1) + 0.3, mesh.blurred(np.minimum(level, 0.5), rounds))
    points = frames.points[level < 0]
    return np.column_stack([points, np.full(len(points), np.median(mesh.edge_lengths) / 2)])
