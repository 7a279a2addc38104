"""The direction that θ asks for on each triangle, and how much it matters there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, dot, phase, smoothstep
from ..halfedge import marked_components
from ..reference import Reference
from ..surface import Surface
from ..triangles import TriangleMesh
from .metric import Metric
from .theta import Theta, guide_samples

_STEEP = np.radians(78)
"""Off the domes, only a steeper θ turns to the second principal direction. A cut at 45° would split a common choice."""
_ALONG_EDGE = 0.75
"""The mean squared cosine between a dome's edge and its weaker direction, above which rows cannot cross that edge."""


@dataclass(frozen=True, eq=False)
class Targets:
    directions: Floats
    """(triangles,) unit complex numbers in the triangles' planes."""
    confidence: Floats
    """(triangles,) from 0 where θ has no meaning, as at an umbilic, to 1."""


def theta_targets(reference: Reference, metric: Metric, theta: Theta, theta_share: Floats | float = 1.0) -> Targets:
    """θ holds on domes and in hollows, and turns to the principal directions on facets and on rolled saddles.

    theta_share: for all triangles, or for each. Below 1, it turns part of the way to them on the domes too.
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


def sealed_domes(mesh: TriangleMesh, metric: Metric) -> Bools:
    """(triangles,) the domes with a closed edge that follows their weaker direction, as on a torus.

    One row must run along such a parabolic line. Its neighbours are then closed rings too, and cannot take an angle θ.
    """
    faces = mesh.faces
    links = faces.face[np.stack([faces.inner_half_edges, faces.twin[faces.inner_half_edges]])]
    is_dome = metric.dome_share > 0
    is_edge = is_dome & (metric.dome_share < 0.99)
    if not is_edge.any():
        return is_edge
    slopes = dot(mesh.gradients, mesh.on_vertices(metric.dome_share)[mesh.corners]) / metric.t1
    edge = marked_components(links, is_edge)
    across, total = (np.bincount(edge, mesh.areas * each**2) for each in (slopes.real, np.abs(slopes)))
    is_open = np.bincount(edge, faces.faces_at(~faces.is_inner)) > 0
    is_sealing = is_edge & ((across > _ALONG_EDGE * total) & ~is_open)[edge]
    dome = marked_components(links, is_dome)
    return np.isin(dome, dome[is_sealing])
