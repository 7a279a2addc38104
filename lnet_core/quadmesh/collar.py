"""The collar: the rings of quads that carry a mesh past the outline, so that its panels can be cut to it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import vstack

from ..arrays import Bools, Floats, Ints, dot, norm
from ..failures import Cause, Failure
from ..halfedge import HalfEdgeMesh
from ..linalg import factorize, stencils
from ..reference import SHEET_REACH, Reference
from ..reference.triangulation import clamped
from ..surface import Frames
from .extraction import Extraction
from .gluing import with_completed_fans

_ON_EDGE = 1e-3
"""A barycentric coordinate within this of 0 is on the triangle's edge. The map was nudged by less."""


def outline_coordinates(reference: Reference, coordinates: Floats) -> Floats:
    """(n,) X at the points of the outlines, from X (triangles, 3) at the corners of the background mesh."""
    triangle, weights = reference.outline_places
    return dot(coordinates[triangle], clamped(weights))


def distances_from_lines(points: Floats) -> Floats:
    """(2, n) how far complex points lie from the lattice lines in U and in V."""
    parts = np.stack([points.real, points.imag])
    return np.abs(parts - parts.round())


def with_collar(
    reference: Reference, extraction: Extraction, coordinates: Floats, clearance: float
) -> tuple[HalfEdgeMesh, Frames]:
    """The quads that cover the region with this clearance in cells, and a ring around them; and their vertices."""
    background = reference.background
    places = extraction.triangle, extraction.weights
    points = background.interpolate(background.frames.points, *places)
    normals = background.interpolate(background.frames.normals, *places)
    is_torn = (extraction.weights.min(axis=1) > _ON_EDGE) & ~extraction.faces.is_inner
    if is_torn.any():
        raise Failure(Cause.TANGLED, points[is_torn])
    if not reference.region.outlines:
        return extraction.faces, reference.closest(points, normals).frames

    is_placed = extraction.weights.min(axis=1) > -_ON_EDGE
    is_inside = is_placed & reference.contains(points, normals, *places)
    on_outline = outline_coordinates(reference, coordinates)
    faces, renumbered, is_needed = _completed(reference, extraction, is_inside, on_outline, clearance)

    # The collars of two shores can meet and be glued, as in a narrow bay. Then a vertex has two places.
    source = np.full(faces.vertex_count, -1)
    source[renumbered] = np.arange(len(renumbered))
    is_misplaced = is_placed & (norm(points - points[source[renumbered]]) > reference.spacing)
    is_open = is_needed & ~faces.is_inner
    if is_misplaced.any() or is_open.any():
        raise Failure(Cause.TANGLED, points[is_misplaced | is_open[renumbered]])

    is_known = (source >= 0) & is_placed[source]
    source = _spread(faces, source)
    faces, kept = faces.select(faces.faces_at(is_needed))
    source = source[kept]
    is_known = is_known[kept]
    if is_known.sum() < 3:
        raise Failure(Cause.TOO_SMALL)

    corners, weights = extraction.bilinear(reference.outline_places[0], on_outline)
    is_held = (corners >= 0).all(axis=1) & np.isin(renumbered[corners], kept).all(axis=1)
    # The points of the outline count by the cells of its length that they stand for.
    lengths = norm(reference.outline.segments)
    gains = np.sqrt((lengths + lengths[reference.outline.loops.previous]) / (2 * reference.spacing))[:, None]
    to_outline = stencils(np.searchsorted(kept, renumbered[corners[is_held]]), (gains * weights)[is_held], len(kept))
    outline = (gains * reference.outline.frames.points)[is_held]
    points = _extrapolated(faces, points[source], is_known, to_outline, outline)
    nearest = background.mesh.corners[extraction.triangle[source], extraction.weights[source].argmax(axis=1)]
    return faces, _on_reference(reference, faces, points, background.frames[nearest], is_known)


def _completed(
    reference: Reference, extraction: Extraction, is_inside: Bools, on_outline: Floats, clearance: float
) -> tuple[HalfEdgeMesh, Ints, Bools]:
    """The extracted quads with all that the collar lacks; the new numbers of their vertices; and the vertices of the
    quads that cover the region."""
    faces = extraction.faces
    covers = faces.faces_at(is_inside)
    quad, vertex = extraction.at(reference.outline_places[0], on_outline)
    covers[quad[quad >= 0]] = True
    # Where the outline grazes a quad's edge, the quads around the nearest vertex count too.
    grazed = vertex[(vertex >= 0) & (distances_from_lines(on_outline).min(axis=0) < clearance)]
    is_grazed = np.bincount(grazed, minlength=faces.vertex_count) > 0

    faces, vertex, quad = with_completed_fans(faces, is_grazed)
    covers = _carried(covers, quad, len(faces)) | faces.faces_at(_carried(is_grazed, vertex, faces.vertex_count))
    faces, later_vertex, quad = with_completed_fans(faces, faces.vertices_of(covers))
    return faces, later_vertex[vertex], faces.vertices_of(_carried(covers, quad, len(faces)))


def _on_reference(reference: Reference, faces: HalfEdgeMesh, points: Floats, near: Frames, is_known: Bools) -> Frames:
    """The feet of the vertices. near: a frame of the region beside each, which tells on which sheet it lies."""
    guesses = near.continued(points)
    guesses = replace(guesses, points=np.where(is_known[:, None], points, guesses.points))
    reaches = np.where(is_known, np.inf, SHEET_REACH * faces.mean_edge_lengths(points))
    return reference.closest_to(guesses, reaches).frames


def _carried(marked: Bools, new_number: Ints, count: int) -> Bools:
    """(count,) the marks after renumbering."""
    return np.bincount(new_number[marked], minlength=count) > 0


def _spread(faces: HalfEdgeMesh, labels: Ints) -> Ints:
    """The labels (vertices,), with each −1 replaced by the label of a vertex nearby."""
    labels = labels.copy()
    while (is_front := (labels[faces.vertex] < 0) & (labels[faces.head] >= 0)).any():
        labels[faces.vertex[is_front]] = labels[faces.head[is_front]]
    return labels


def _extrapolated(faces: HalfEdgeMesh, points: Floats, is_known: Bools, to_outline: Any, outline: Floats) -> Floats:
    """Points (vertices, 3) of which the unknown ones carry the rows straight on, at an even pace.

    They also keep the outline in the quads through which the map leads it: to_outline · points ≈ outline (n, 3).
    """
    if is_known.all():
        return points
    edge = np.flatnonzero(faces.twin >= 0)
    # At the start of an inner half-edge, the edges to its left and to its right are one row.
    before = faces.vertex[faces.previous[edge]]
    after = faces.head[faces.next[faces.twin[edge]]]
    rows = np.stack([before, faces.vertex[edge], after], axis=1)
    rows = rows[~faces.is_inner[rows[:, 1]] | (faces.valence[rows[:, 1]] == 4)]
    second_differences = _differences(rows, (0.5, -1, 0.5), is_known)
    mixed_differences = _differences(faces.vertex.reshape(-1, 4), (1, -1, 1, -1), is_known)
    matrix = vstack([second_differences, mixed_differences, to_outline], format="csr")

    # The unknown points start amid the known ones, and stay there if nothing else decides.
    result = np.where(is_known[:, None], points, points[is_known].mean(axis=0))
    misses = matrix @ result
    misses[len(misses) - len(outline) :] -= outline
    free = matrix[:, ~is_known]
    transposed = free.T.tocsr()
    result[~is_known] -= factorize(transposed @ free, shifts=np.full(free.shape[1], 1e-9))(transposed @ misses)
    return result


def _differences(vertices: Ints, weights: tuple[float, ...], is_known: Bools) -> Any:
    """Sparse rows with these weights, for those tuples of vertices (n, k) that have an unknown one."""
    vertices = vertices[~is_known[vertices].all(axis=1)]
    return stencils(vertices, np.tile(weights, (len(vertices), 1)), len(is_known))
