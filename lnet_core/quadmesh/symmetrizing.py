"""A quad mesh that is nearly symmetric, made exactly so."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, norm
from ..halfedge import HalfEdgeMesh
from ..orbits import Orbits, images_of
from ..reference import SHEET_REACH, Reference
from ..reference.symmetry import ANY_ORDER, Symmetry
from ..surface import Frames
from .collar import distances_from_lines

_SAMPLES = 200
"""Points at which a lattice is compared with its images. Their mean is then steady to a few per cent."""
_REACH = 0.4
"""Of a vertex's shortest edge. Its image is nearer than this to one vertex only."""


def asymmetry_measure(reference: Reference, symmetries: Sequence[Symmetry]) -> Callable[[Floats], float]:
    """From X (triangles, 3) to the cells by which its lattice misses the symmetries, on average.

    A point and its image must lie equally far from the lattice lines, whichever chart each is in.
    """
    finite = [each for each in symmetries if each.order != ANY_ORDER]
    if not finite:
        return lambda coordinates: 0.0
    within = np.flatnonzero(reference.within)
    sample = within[:: len(within) // _SAMPLES + 1]
    points = reference.mesh.centroids[sample]
    images = [reference.background.locate(each.mapped(points)) for each in finite]

    def asymmetry(coordinates: Floats) -> float:
        own = np.sort(distances_from_lines(coordinates[sample].mean(axis=1)), axis=0)
        others = [distances_from_lines(dot(coordinates[triangle], weights)) for triangle, weights in images]
        return float(np.abs(np.sort(others, axis=1) - own).mean())

    return asymmetry


def symmetrized(
    reference: Reference, faces: HalfEdgeMesh, frames: Frames, symmetries: Sequence[Symmetry]
) -> tuple[HalfEdgeMesh, Frames, tuple[Symmetry, ...]]:
    """The mesh with those of the symmetries that its rows share; and which these are.

    Quads of the collar that have no image are left out. The outline needs them no more than it needs their images.
    """
    if not symmetries:
        return faces, frames, ()
    reaches = SHEET_REACH * faces.mean_edge_lengths(frames.points)
    places = reference.background.locate(frames.points, frames.normals)
    is_needed = reference.contains(frames.points, frames.normals, *places)
    shared: list[Symmetry] = []
    kept = np.ones(len(faces), bool)
    for symmetry in symmetries:
        for candidate in _finite(symmetry, faces, frames.points):
            common = _common_faces(faces, frames.points, [*shared, candidate])
            # A vertex within the outline must keep all its quads.
            if common[faces.faces_at(is_needed)].all():
                shared.append(candidate)
                kept = common
                break
    if not shared:
        return faces, frames, ()
    faces, vertices = faces.select(kept)
    frames = frames[vertices]
    points = frames.points
    for each in shared:
        orbits = Orbits(each.matrix, each.order, _images(faces, points, each))
        points = each.centre + orbits.averaged(points - each.centre)
    return faces, reference.closest_to(replace(frames, points=points), reaches[vertices]).frames, tuple(shared)


def _finite(symmetry: Symmetry, faces: HalfEdgeMesh, points: Floats) -> list[Symmetry]:
    """What a mesh may keep of a symmetry, the most first. Of a surface of revolution it has the steps of its rings."""
    order = symmetry.order
    if order == ANY_ORDER:
        local = (points - symmetry.centre) @ symmetry.axes
        profile = np.stack([norm(local[:, :2]), local[:, 2]], axis=1)
        some = np.argsort(profile[:, 0])[len(points) // 2]
        ring = int((norm(profile - profile[some]) < _REACH * _shortest_edges(faces, points)[some]).sum())
        return [replace(symmetry, order=each) for each in dict.fromkeys((ring, 4, 2)) if each > 1]
    return [replace(symmetry, order=each) for each in range(order, 1, -1) if order % each == 0]


def _common_faces(faces: HalfEdgeMesh, points: Floats, symmetries: list[Symmetry]) -> Bools:
    """(faces,) the greatest set that the symmetries map onto itself."""
    keys = faces.vertex * faces.vertex_count + faces.head
    by_key = np.argsort(keys)
    targets = []
    for each in symmetries:
        image = _images(faces, points, each)
        # A reflection reverses the half-edges.
        first, last = (faces.head, faces.vertex) if np.linalg.det(each.matrix) < 0 else (faces.vertex, faces.head)
        wanted = np.where(np.minimum(image[first], image[last]) < 0, -1, image[first] * len(points) + image[last])
        found = by_key[np.minimum(np.searchsorted(keys[by_key], wanted), len(keys) - 1)]
        quads = np.where(keys[found] == wanted, faces.face[found], -1).reshape(-1, 4)
        target = np.where(np.ptp(quads, axis=1) == 0, quads[:, 0], -1)
        is_unique = np.bincount(target + 1)[target + 1] == 1
        targets.append(np.where(is_unique, target, -1))
    common = np.append(np.ones(len(faces), bool), False)
    while (is_lost := common[:-1] & ~common[np.array(targets)].all(axis=0)).any():
        common[:-1] &= ~is_lost
    return common[:-1]


def _images(faces: HalfEdgeMesh, points: Floats, symmetry: Symmetry) -> Ints:
    return images_of(points, symmetry.mapped(points), _REACH * _shortest_edges(faces, points))


def _shortest_edges(faces: HalfEdgeMesh, points: Floats) -> Floats:
    """(vertices,)"""
    lengths = norm(points[faces.head] - points[faces.vertex])
    shortest = np.full(len(points), np.inf)
    np.minimum.at(shortest, faces.vertex, np.minimum(lengths, lengths[faces.previous]))
    return shortest
