"""The figures of a solved net, and warnings of where it differs from what was asked."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

import numpy as np

from ..arrays import Floats, diagonal, dot
from ..congruence import RadiusField
from ..directions.metric import Metric
from ..directions.targets import theta_targets
from ..directions.theta import Theta
from ..errors import place_name
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from ..quadmesh import QuadMesh
from ..reference import SurfacePoints
from ..solving import Method, RegionNet
from .bare import bare_warnings
from .verification import Skin

_NOTABLE_ANGLE = 5.0
"""Degrees from θ that can be seen."""
_NOTABLE_SIZE = 0.06
"""The share by which cells may be smaller than asked. Rounding to a whole number of rows changes them as much."""
_NOTABLE_RADIUS = 0.05
"""The relative change of a radius that can be seen."""


def describe(net: LNet, mesh: QuadMesh, skins: list[Skin], method: Method) -> dict[str, Any]:
    """The report's settings, counts, quality and warnings."""
    congruence = mesh.congruence
    nets = [skin.net for skin in skins]
    size = _size(mesh, nets)
    errors, places = (np.concatenate(each) for each in zip(*map(_radius_errors, nets)))
    covered = sum(each.mesh.plan.region.area for each in nets)
    total = sum(analysis.area for analysis in congruence.analyses)
    angle_error = _median_angle_error(mesh, nets)
    quality = {
        "size": size,
        "contact": net.faults.contact,
        "folds": net.faults.folds,
        "deviation": max(skin.deviation for skin in skins),
        "radius_error": _quantile(np.abs(errors), 0.5),
        "radius_error_90": _quantile(np.abs(errors), 0.9),
        "radius_error_worst": _quantile(np.abs(errors), 1.0),
        "angle_error": angle_error,
        "bare_share": max(0.0, 1 - covered / total),
    }

    warnings = [*congruence.warnings, *(warning for each in nets for warning in each.mesh.warnings)]
    if congruence.rule.moulds is None:
        # A skin that covers saddles holds its radii with either solver.
        are_free = all(each.mesh.plan.region.is_convex for each in nets)
        warnings += _radius_warnings(errors, places, method, are_free, size)
    else:
        radii = np.abs(net.spheres[net.faces.is_inner, 3])
        quality["moulds"] = np.unique(radii[radii > 0]).tolist()
    warnings += bare_warnings(mesh, [each.mesh.plan for each in nets], total)
    faceted = sum(each.mesh.plan.region.area for each in nets if not each.mesh.plan.rolls_saddles)
    if congruence.rule.rolls_saddles and faceted:
        warnings.append(f"On {faceted / total:.0%} of the shape the saddles have facets, because rolled panels folded.")
    finest = min(each.mesh.plan.spacing_factor for each in nets)
    if mesh.sizing is not None and mesh.sizing.size is not None and finest < 1 - _NOTABLE_SIZE:
        warnings.append(
            f"The panels are up to {1 - finest:.0%} smaller than asked, since larger ones gave no valid net."
        )
    if not mesh.field.theta.is_free and angle_error > _NOTABLE_ANGLE:
        warnings.append(f"The rows differ from theta by {angle_error:.0f} degrees (median), to stay even.")
    return {"settings": _settings(mesh, method), "counts": _counts(net), "quality": quality, "warnings": warnings}


def _settings(mesh: QuadMesh, method: Method) -> dict[str, Any]:
    settings = mesh.congruence.settings("summary")
    if mesh.sizing is not None:
        settings |= {**mesh.field.rows.summary, **mesh.sizing.settings("summary")}
    return settings | {"solver": method.solver, "start": method.start, "weights": asdict(method.weights)}


def _counts(net: LNet) -> dict[str, int]:
    faces = net.faces
    return {
        "regions": len(net.parts),
        "spheres": len(net.spheres),
        "planes": len(net.planes),
        "cones": len(faces.inner_half_edges),
        "singularities": int((faces.sizes != 4).sum() + (faces.is_inner & (faces.valence != 4)).sum()),
    }


def _quantile(values: Floats, share: float) -> float:
    return float(np.quantile(values, share)) if len(values) else 0.0


def _median_angle_error(mesh: QuadMesh, nets: list[RegionNet]) -> float:
    """Degrees; 0 for a user's own mesh, which has no θ."""
    if mesh.sizing is None:
        return 0.0
    errors = [angle_errors(each.mesh.radii, each.lnet.faces, each.feet, mesh.field.theta) for each in nets]
    return _quantile(np.concatenate(errors), 0.5)


def _size(mesh: QuadMesh, nets: list[RegionNet]) -> float:
    """The diagonal of the bounding box of the one surface, or of the skins on several."""
    surfaces = mesh.congruence.surfaces
    size = diagonal(np.concatenate([each.feet.frames.points[each.feet.inside] for each in nets]))
    return surfaces[0].size if len(surfaces) == 1 or size == 0 else size


def _radius_errors(net: RegionNet) -> tuple[Floats, Floats]:
    """The relative errors (n,) of the spherical panels' radii against those that were asked for, and their places."""
    field = net.mesh.radii
    asked = field.asked(net.feet)
    own = net.feet.inside & net.lnet.faces.is_inner & field.is_unfaded(net.feet) & (asked != 0)
    return net.lnet.spheres[own, 3] / asked[own] - 1, net.feet.frames.points[own]


def _radius_warnings(errors: Floats, places: Floats, method: Method, are_free: bool, size: float) -> list[str]:
    """are_free: whether the solver could change the radii. Otherwise only the radius field has lowered them."""
    is_paper = are_free and method.solver == "paper"
    # The paper's solver and its energy E_td enlarge the spheres on purpose.
    may_grow = is_paper or method.weights.tangential_distance > 0
    changes = -errors if may_grow else np.abs(errors)
    count = (changes > _NOTABLE_RADIUS).sum()
    if not count:
        return []
    worst = changes.argmax()
    cause = "since the paper's solver holds no radii" if is_paper else "to keep the panels from folding"
    return [
        f"The radius differs from the one asked for at {count} of {len(errors)} spheres, {cause}: "
        f"by up to {errors[worst]:+.0%}, near {place_name(places[worst], size)}."
    ]


def angle_errors(radii: RadiusField, faces: HalfEdgeMesh, feet: SurfacePoints, theta: Theta) -> Floats:
    """Degrees between θ and the nearer row, at each spherical panel where θ matters. feet: those of the spheres."""
    reference = radii.reference
    metric = Metric.of(radii)
    targets = theta_targets(reference, metric, theta)
    # Among facets, and on the fade to them, the directions are ours to choose.
    matters = (targets.confidence > 0.1) & (metric.dome_share > 0.9)
    is_counted = feet.inside & faces.is_inner & (faces.valence == 4) & matters[feet.triangle]
    fans = faces.fans[is_counted[faces.vertex[faces.fans]]].reshape(-1, 4)
    neighbours = feet.frames.points[faces.head[fans]]
    triangle = feet.triangle[is_counted, None]
    rows = dot(neighbours[:, :2] - neighbours[:, 2:], reference.mesh.axes[triangle])
    return np.degrees(np.abs(np.angle((rows / targets.directions[triangle]) ** 2)) / 2).min(axis=1)
