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
_DRIFT = 1.0
"""Cells by which a vertex may miss its image. Averaging moves it half as far, which the rows take up unnoticed."""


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
    corner_images: list[Ints] = []
    kept = np.ones(len(faces), bool)
    for symmetry in symmetries:
        for candidate in _finite(symmetry, faces, frames.points):
            images = _corner_images(faces, frames.points, candidate)
            common = _common_faces(faces, [*corner_images, images])
            # A vertex within the outline must keep all its quads.
            if common[faces.faces_at(is_needed)].all():
                shared.append(candidate)
                corner_images.append(images)
                kept = common
                break
    if not shared:
        return faces, frames, ()
    corners = np.flatnonzero(kept[faces.face])
    points = frames.points
    for each, images in zip(shared, corner_images):
        image = np.arange(len(points))
        image[faces.vertex[corners]] = faces.vertex[images[corners]]
        points = each.centre + Orbits(each.matrix, each.order, image).averaged(points - each.centre)
    faces, vertices = faces.select(kept)
    guesses = replace(frames, points=points)[vertices]
    return faces, reference.closest_to(guesses, reaches[vertices]).frames, tuple(shared)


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


def _common_faces(faces: HalfEdgeMesh, corner_images: list[Ints]) -> Bools:
    """(faces,) the greatest set that symmetries with these images (corners,) map onto itself."""
    targets = []
    for images in corner_images:
        corner = images[faces.starts]
        target = np.where(corner < 0, -1, faces.face[corner])
        is_unique = np.bincount(target + 1)[target + 1] == 1
        targets.append(np.where(is_unique, target, -1))
    common = np.append(np.ones(len(faces), bool), False)
    while (is_lost := common[:-1] & ~common[np.array(targets)].all(axis=0)).any():
        common[:-1] &= ~is_lost
    return common[:-1]


def _corner_images(faces: HalfEdgeMesh, points: Floats, symmetry: Symmetry) -> Ints:
    """(corners,) the image of each corner of the quads; −1 in quads that have none.

    The quads that fit their images well say where their neighbours go. So the mesh may miss the symmetry by more than
    its edges' length would allow, as it does around a singular vertex that lies beside a mirror plane.
    """
    mapped = symmetry.mapped(points)
    is_mirror = np.linalg.det(symmetry.matrix) < 0
    images = np.full(len(faces.vertex), -1)
    nearest = images_of(points, mapped, _REACH * _shortest_edges(faces, points))
    edge, image = _matching_half_edges(faces, nearest, is_mirror)
    steps = np.arange(4)
    while len(edge):
        once = np.unique(edge // 4, return_index=True)[1]
        own = 4 * (edge[once, None] // 4) + (edge[once, None] + steps) % 4
        # A reflection reverses the half-edges.
        others = 4 * (image[once, None] // 4) + (image[once, None] + (-steps if is_mirror else steps)) % 4
        images[own] = faces.next[others] if is_mirror else others
        edge, image = faces.twin[own].ravel(), faces.twin[others].ravel()
        is_new = (edge >= 0) & (image >= 0) & (images[edge] < 0)
        edge, image = edge[is_new], image[is_new]

    target = faces.vertex[images]
    reaches = _DRIFT * faces.mean_edge_lengths(points)[faces.vertex]
    is_near = (images >= 0) & (norm(points[target] - mapped[faces.vertex]) < reaches)
    # The quads around a vertex must agree on its image.
    some_target = np.full(len(points), -1)
    some_target[faces.vertex[is_near]] = target[is_near]
    is_sound = is_near & (target == some_target[faces.vertex])
    return np.where(is_sound.reshape(-1, 4).all(axis=1)[faces.face], images, -1)


def _matching_half_edges(faces: HalfEdgeMesh, image: Ints, is_mirror: bool) -> tuple[Ints, Ints]:
    """One half-edge of each quad whose vertices have images (vertices,) that are a quad too; and its image."""
    keys = faces.vertex * faces.vertex_count + faces.head
    by_key = np.argsort(keys)
    first, last = (image[faces.head], image[faces.vertex]) if is_mirror else (image[faces.vertex], image[faces.head])
    wanted = np.where(np.minimum(first, last) < 0, -1, first * faces.vertex_count + last)
    found = by_key[np.minimum(np.searchsorted(keys[by_key], wanted), len(keys) - 1)]
    quads = np.where(keys[found] == wanted, faces.face[found], -1).reshape(-1, 4)
    edge = faces.starts[(np.ptp(quads, axis=1) == 0) & (quads[:, 0] >= 0)]
    return edge, found[edge]


def _shortest_edges(faces: HalfEdgeMesh, points: Floats) -> Floats:
    """(vertices,)"""
    lengths = norm(points[faces.head] - points[faces.vertex])
    shortest = np.full(len(points), np.inf)
    np.minimum.at(shortest, faces.vertex, np.minimum(lengths, lengths[faces.previous]))
    return shortest
