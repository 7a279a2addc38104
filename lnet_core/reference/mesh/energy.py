"""The least-squares terms that shape a jet surface, each as residuals with their derivatives.

Along each edge, the jets at its ends define a quintic. The variation of curvature is the squared third derivative of
these quintics, with that of the slope across the edge and the change of the curvature across it. It is zero on
planes, spheres and cylinders, so it neither shrinks a dome nor flattens a border.

The edges run along the last axis of each array, since numpy is far quicker along them than along three coordinates.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats, Ints, dot
from ...linalg import stencils
from .derivatives import JetDerivatives
from .jets import FREEDOMS
from .surface import JetSurface

QUINTIC_WEIGHTS = np.sqrt([720, 12, 12, 1, 2, 1])
"""Of an edge's first six residuals, so that their squares sum to the integral of the squared third derivative."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Points that a surface shall pass near."""

    points: Floats
    """(n, 3)"""
    triangles: Ints
    """(n,) under each point."""
    weights: Floats
    """(n, 3) its barycentric coordinates there."""

    @classmethod
    def on(cls, surface: JetSurface, points: Floats, vertices: Ints) -> Samples:
        """Points (n, 3) that lie near these vertices (n,) of the surface."""
        return cls(points, *surface.locate(points, surface.mesh.triangle_at[vertices]))

    def heights(self, surface: JetSurface) -> Floats:
        """(n,) above a surface on the same mesh."""
        return surface.implicit(self.points, self.triangles, self.weights)[0]


class _Edges:
    """The vectors (3, m) and matrices (3, 3, m) on a surface's edges: the means of both ends, and their changes."""

    def __init__(self, surface: JetSurface) -> None:
        jets = surface.jets
        self.normals, self.turns = _mean_and_change(surface, jets.normals)
        self.hessians, self.changes = _mean_and_change(surface, jets.hessians)
        chords = _mean_and_change(surface, jets.points)[1]
        self.lengths = np.sqrt(_dot(chords, chords))
        self.along = _unit(chords)
        self.across = _unit(np.cross(self.normals, chords, axis=0))


def edge_residuals(surface: JetSurface, trends: Floats) -> Floats:
    """(8, edges): six of the variation, and two of the tension.

    The first three are the errors of the corrected trapezoidal rule for F, and of the plain rule for the slopes along
    and across the edge. The next are the changes of the shape operator's entries, less their trends (3, 3, edges).
    The last two are the slopes of the surface against the edge, at its tail and at its head.
    """
    edges = _Edges(surface)
    lengths = edges.lengths
    along = edges.along
    across = edges.across
    rise = _dot(edges.normals, along)
    turn = _dot(edges.turns, along)
    height = lengths * rise - lengths**2 / 12 * _dot(_dot(edges.changes, along), along)
    slopes = edges.turns - lengths * _dot(edges.hessians, along)
    changes = edges.changes - trends
    on_along = _dot(changes, along)
    bends = _dot(on_along, along), _dot(on_along, across), _dot(_dot(changes, across), across)
    return np.array([height, _dot(slopes, along), _dot(slopes, across), *bends, rise - turn / 2, rise + turn / 2])


def edge_derivatives(surface: JetSurface) -> Floats:
    """(2, 8, freedoms, edges) of `edge_residuals`, by the jets at the tails and by those at the heads.

    The edges' axes are held. So the tension only turns the normals, and does not flatten the surface.
    """
    edges = _Edges(surface)
    lengths = edges.lengths
    # The gradients of the first three residuals by the chord.
    by_chord = [edges.normals - lengths / 6 * _dot(edges.changes, edges.along)]
    by_chord += [-_dot(edges.hessians, axis) for axis in (edges.along, edges.across)]

    derivatives = np.zeros((2, 8, FREEDOMS, len(lengths)))
    for end, (rows, sign) in enumerate(zip(derivatives, (-1, 1))):
        jets = JetDerivatives(surface.jets, surface.mesh.edges[end])
        along = jets.local(edges.along)
        across = jets.local(edges.across)
        bend = jets.of_hessian(along, along)
        twist = jets.of_hessian(along, across)
        rise = jets.of_normal(along)
        rows[0] = lengths / 2 * rise - sign * lengths**2 / 12 * bend
        rows[1] = sign * rise - lengths / 2 * bend
        rows[2] = sign * jets.of_normal(across) - lengths / 2 * twist
        rows[3] = sign * bend
        rows[4] = sign * twist
        rows[5] = sign * jets.of_hessian(across, across)
        rows[6 + end] = rise
        rows[:3] += [jets.of_point(sign * jets.local(gradients)) for gradients in by_chord]
    return derivatives


def sample_jacobian(surface: JetSurface, samples: Samples) -> Any:
    """Sparse (n, freedoms of all jets): of `Samples.heights`."""
    corners = surface.mesh.corners[samples.triangles]
    all_offsets = samples.points - surface.jets.points[corners.T]
    entries = np.empty((*corners.shape, FREEDOMS))
    for corner, numbers in enumerate(corners.T):
        jets = JetDerivatives(surface.jets, numbers)
        offsets = [jets.local(each.T) for each in all_offsets]
        own = offsets[corner]
        gradients = surface.jets.normals[numbers] + dot(surface.jets.hessians[numbers], all_offsets[corner, :, None])
        rows = jets.of_normal(own) - jets.of_point(jets.local(gradients.T)) + jets.of_hessian(own, own) / 3
        for weights, offset in zip(samples.weights.T, offsets):
            rows += jets.of_hessian(weights / 6 * offset, offset)
        entries[:, corner] = (samples.weights[:, corner] * rows).T
    columns = FREEDOMS * corners[..., None] + np.arange(FREEDOMS)
    return stencils(columns, entries, FREEDOMS * len(surface.jets))


def _mean_and_change(surface: JetSurface, values: Floats) -> tuple[Floats, Floats]:
    """Both (…, edges), of values (vertices, …) from each edge's tail to its head."""
    rows = np.moveaxis(values, 0, -1).copy()
    at_tails, at_heads = (rows.take(ends, axis=-1) for ends in surface.mesh.edges)
    return (at_tails + at_heads) / 2, at_heads - at_tails


def _dot(a: Floats, b: Floats) -> Floats:
    """Of vectors (3, m) or matrices (3, 3, m) with vectors (3, m)."""
    return np.einsum("...im,im->...m", a, b)


def _unit(a: Floats) -> Floats:
    return a / np.maximum(np.sqrt(_dot(a, a)), 1e-300)
