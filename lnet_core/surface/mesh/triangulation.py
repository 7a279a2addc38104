"""Triangles that cover polygon faces: fans where those do, and ear clipping elsewhere."""

from __future__ import annotations

import numpy as np

from ...arrays import Bools, Floats, Ints, cross, dot, norm, perpendicular, unit
from ...halfedge import HalfEdgeMesh
from .polygons import batches, with_faces

_LEAST_FAN_SINE = 1e-3
"""A fan with a thinner triangle than this is taken to run along a straight side of its face."""
_MOST_TRIES = 64
"""Corners that are tried for each ear. A face that crosses itself may have none, and would take minutes."""


def triangulate(mesh: HalfEdgeMesh, points: Floats) -> Ints:
    """(triangles, 3) vertex indices, in the sense of their faces. A convex face is a fan from its first corner."""
    triangles = [np.empty((0, 3), np.int64)]
    for _, corners in batches(mesh):
        rings = mesh.vertex[corners].T
        if rings.shape[1] == 3:
            triangles.append(rings)
            continue
        spokes = points[rings] - points[rings[:, :1]]
        wedges = cross(spokes[:, 1:-1], spokes[:, 2:])
        normals = unit(wedges.sum(axis=1))
        least = _LEAST_FAN_SINE * np.maximum(norm(spokes[:, 1:-1]), norm(spokes[:, 2:])) ** 2
        is_fan = (dot(wedges, normals[:, None]) > least).all(axis=1)
        triangles.append(_fans(rings[is_fan]))
        if not is_fan.all():
            triangles.append(_clipped_ears(rings[~is_fan], _flattened(spokes[~is_fan], normals[~is_fan])))
    return np.concatenate(triangles)


def with_faces_triangulated(mesh: HalfEdgeMesh, points: Floats, faces: Bools) -> HalfEdgeMesh:
    """The mesh with triangles in place of the marked faces. They come after the others."""
    if not faces.any():
        return mesh
    whole = with_faces(mesh, ~faces)
    triangles = triangulate(with_faces(mesh, faces), points)
    sizes = np.r_[whole.sizes, np.full(len(triangles), 3)]
    return HalfEdgeMesh(np.r_[whole.vertex, triangles.ravel()], sizes, mesh.vertex_count)


def _fans(rings: Ints) -> Ints:
    return np.stack(np.broadcast_arrays(rings[:, :1], rings[:, 1:-1], rings[:, 2:]), axis=2).reshape(-1, 3)


def _flattened(spokes: Floats, normals: Floats) -> Floats:
    """(faces, corners) complex places in each face's plane, within about 1 of its first corner."""
    first = perpendicular(normals)
    axes = first + 1j * cross(normals, first)
    return dot(spokes, axes[:, None]) / np.maximum(norm(spokes).max(axis=1, keepdims=True), 1e-300)


def _clipped_ears(rings: Ints, places: Floats) -> Ints:
    """Cuts the best-shaped ear off all the polygons (faces, corners) at once, until triangles are left."""
    faces = np.arange(len(rings))[:, None]
    triangles = []
    for size in range(rings.shape[1], 3, -1):
        tips = _best_ears(places)
        triangles.append(rings[faces, (tips[:, None] + np.arange(-1, 2)) % size])
        kept = np.arange(size) != tips[:, None]
        rings = rings[kept].reshape(-1, size - 1)
        places = places[kept].reshape(-1, size - 1)
    return np.concatenate([*triangles, rings])


def _best_ears(places: Floats) -> Ints:
    """(faces,) the corner with the roundest triangle that holds no other corner; in a tangled face, the roundest."""
    before = np.roll(places, 1, axis=1)
    after = np.roll(places, -1, axis=1)
    squares = np.abs(places - before) ** 2 + np.abs(after - places) ** 2 + np.abs(before - after) ** 2
    roundness = _left_of(before, places, after) / np.maximum(squares, 1e-300)
    tips = roundness.argmax(axis=1)
    searching = np.arange(len(places))
    for candidates in np.argsort(-roundness, axis=1).T[:_MOST_TRIES]:
        is_ear = _is_ear(places[searching], candidates[searching])
        tips[searching[is_ear]] = candidates[searching[is_ear]]
        searching = searching[~is_ear]
        if not len(searching):
            break
    return tips


def _is_ear(places: Floats, tips: Ints) -> Bools:
    size = places.shape[1]
    turned = np.take_along_axis(places, (tips[:, None] - 1 + np.arange(size)) % size, axis=1)
    before, tip, after = turned.T[:3, :, None]
    others = turned[:, 3:]
    # A corner on the cut itself would be left with a triangle of no area, so it counts as within.
    margin = _LEAST_FAN_SINE * np.abs(before - after) ** 2
    within = (_left_of(before, tip, others) > 0) & (_left_of(tip, after, others) > 0)
    within &= _left_of(after, before, others) > -margin
    return (_left_of(before, tip, after)[:, 0] > 0) & ~within.any(axis=1)


def _left_of(start: Floats, end: Floats, places: Floats) -> Floats:
    """Twice the signed area of the triangles, which is positive where places lie left of start → end."""
    return ((end - start).conj() * (places - start)).imag
