"""The points of a net's uncut skin that are closest to points near it."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints, cross, dot, norm, ramps, unit
from ..net import LNet
from ..net.check import contact_points
from .minkowski import minkowski_product, with_fourth

_CORNERS_TRIED = 16


def feet_on_skin(net: LNet, part: int, points: Floats) -> tuple[Floats, Floats]:
    """The feet (n, 3) of points (n, 3) on one part's skin, and its inward normals (n, 3) there."""
    own = np.flatnonzero(net.sphere_part[net.faces.vertex] == part)
    tried = min(_CORNERS_TRIED, len(own))
    corners = own[cKDTree(net.contacts[own]).query(points, tried)[1].ravel()]
    targets = np.repeat(points, tried, axis=0)
    candidates = [
        _on_planes(net, corners, targets),
        _on_spheres(net, corners, targets),
        _on_cones(net, corners, targets),
        _on_cones(net, net.faces.previous[corners], targets),
    ]
    feet, normals, within = (np.stack(column, axis=1) for column in zip(*candidates))
    distances = np.where(within, norm(feet - targets[:, None]), np.inf).reshape(len(points), -1)
    best = np.arange(len(points)) * distances.shape[1] + distances.argmin(axis=1)
    return feet.reshape(-1, 3)[best], normals.reshape(-1, 3)[best]


def _facing(vectors: Floats, side: Floats) -> Floats:
    return np.where(dot(vectors, side)[:, None] < 0, -vectors, vectors)


def _one_sign(owners: Ints, values: Floats, count: int) -> Bools:
    return (np.bincount(owners, values > 0, count) == 0) != (np.bincount(owners, values < 0, count) == 0)


def _on_planes(net: LNet, corners: Ints, targets: Floats) -> tuple[Floats, Floats, Bools]:
    faces, face = net.faces, net.faces.face[corners]
    normals = net.planes[face, :3]
    feet = targets - dot(targets - net.contacts[corners], normals)[:, None] * normals
    owners, steps = ramps(faces.sizes[face])
    sides = faces.starts[face][owners] + steps
    starts, ends = net.contacts[sides], net.contacts[faces.next[sides]]
    turns = dot(cross(ends - starts, feet[owners] - starts), normals[owners])
    return feet, normals, _one_sign(owners, turns, len(corners))


def _on_spheres(net: LNet, corners: Ints, targets: Floats) -> tuple[Floats, Floats, Bools]:
    faces, vertex = net.faces, net.faces.vertex[corners]
    spheres = net.spheres[vertex]
    normals = _facing(unit(spheres[:, :3] - targets), net.planes[faces.face[corners], :3])
    fan_sizes = faces.valence * faces.is_inner
    owners, steps = ramps(fan_sizes[vertex])
    neighbours = faces.head[faces.fans[(np.cumsum(fan_sizes) - fan_sizes)[vertex][owners] + steps]]
    # The panel's sides are the circles ⟨n, Δc⟩ = Δr.
    heights = minkowski_product(with_fourth(normals, 1.0)[owners], net.spheres[neighbours] - spheres[owners])
    return contact_points(spheres, normals), normals, _one_sign(owners, heights, len(corners)) & normals.any(axis=1)


def _on_cones(net: LNet, sides: Ints, targets: Floats) -> tuple[Floats, Floats, Bools]:
    """Kept to the strip, so there is always a foot. On the border the strip is a single ruling."""
    faces = net.faces
    first, second = net.spheres[faces.vertex[sides]], net.spheres[faces.head[sides]]
    across = np.where(faces.twin[sides] < 0, sides, faces.twin[sides])
    left, right = net.planes[faces.face[sides], :3], net.planes[faces.face[across], :3]
    axes = unit(second[:, :3] - first[:, :3])
    axial = dot(left, axes)[:, None] * axes
    x, y = left - axial, cross(axes, left)
    inward = _facing(first[:, :3] - targets - dot(first[:, :3] - targets, axes)[:, None] * axes, left + right)
    span, wanted = (np.arctan2(dot(v, y), dot(v, x))[:, None] for v in (right, inward))
    angles = np.clip(wanted, np.minimum(span, 0), np.maximum(span, 0))
    normals = axial + np.cos(angles) * x + np.sin(angles) * y
    starts = contact_points(first, normals)
    rulings = contact_points(second, normals) - starts
    t = np.clip(dot(targets - starts, rulings) / np.maximum(dot(rulings, rulings), 1e-300), 0, 1)
    return starts + t[:, None] * rulings, normals, np.ones(len(sides), bool)
