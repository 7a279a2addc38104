"""The direction that θ asks for on each triangle, and how much it matters there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, dot, smoothstep
from ..reference import Reference
from ..surface import Surface
from ..triangles import phase
from .metric import Metric
from .theta import Theta, guide_samples

_STEEP = np.radians(78)
"""Off the domes, only a steeper θ turns to the second principal direction. A cut at 45° would split a common choice."""


@dataclass(frozen=True, eq=False)
class Targets:
    directions: Floats
    """(triangles,) unit complex numbers in the triangles' planes."""
    confidence: Floats
    """(triangles,) from 0 where θ has no meaning, as at an umbilic, to 1."""


def theta_targets(reference: Reference, metric: Metric, theta: Theta, theta_share: float = 1.0) -> Targets:
    """θ holds on domes and in hollows, and turns to the principal directions on facets and on rolled saddles.

    theta_share: below 1, it turns part of the way to them everywhere.
    """
    mesh = reference.mesh
    shares = theta_share * metric.dome_share
    confidence = metric.anisotropy
    if theta.name == "characteristic":
        return Targets(phase(metric.from_isotropic(metric.t1 * np.exp(0.25j * np.pi * shares))), confidence)
    if theta.guides is None:
        shape = reference.region.analysis.shape
        bounds = np.reshape(shape.domain.bounds if isinstance(shape, Surface) else (0, 0, 1, 1), (2, 2))
        doubled = mesh.on_triangles(np.exp(2j * theta.at(reference.background.frames, bounds)))
    else:
        points, tangents = guide_samples(theta.guides, reference.spacing / 3)
        gaps, nearest = cKDTree(points).query(mesh.centroids)
        doubled = (dot(tangents[nearest], mesh.axes) / metric.t1) ** 2
        is_close = 1 - smoothstep(gaps - gaps.min(), reference.spacing, 3 * reference.spacing)
        confidence = shares * is_close + (1 - shares) * confidence
    angles = np.angle(doubled) / 2
    principal = np.where(np.abs(angles) > _STEEP, np.copysign(np.pi / 2, angles), 0)
    return Targets(metric.t1 * np.exp(1j * (principal + shares * (angles - principal))), confidence)
