"""The least-squares terms that shape a jet surface, each as residuals with their sparse Jacobian.

Along each edge, the jets at its ends define a quintic. The variation of curvature is the squared third derivative of
these quintics, with that of the slope across the edge and the change of the curvature across it. It is zero on
planes, spheres and cylinders, so it neither shrinks a dome nor flattens a border.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix

from ...arrays import Floats, Ints, dot
from ...linalg import stencils
from .jets import FREEDOMS, outer
from .surface import JetSurface

QUINTIC_WEIGHTS = np.sqrt([720, 12, 12, 1, 2, 1])
"""Of an edge's six residuals, so that their squares sum to the integral of the squared third derivative."""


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


def variation_residuals(surface: JetSurface, trends: Floats) -> Floats:
    """(edges, 6)

    The first three are the errors of the corrected trapezoidal rule for F, and of the plain rule for the slopes along
    and across the edge. The others are the changes of the shape operator's entries, less their trends (edges, 3, 3).
    """
    chords, axes = surface.edge_axes
    normals, turns = _mean_and_change(surface, surface.jets.normals)
    hessians, changes = _mean_and_change(surface, surface.jets.hessians)
    heights = dot(chords, normals - dot(changes, chords[:, None]) / 12)
    slopes = dot(axes, (turns - dot(hessians, chords[:, None]))[:, None])
    along, across = (axes @ (changes - trends)).swapaxes(0, 1)
    bends = dot(along, axes[:, 0]), dot(along, axes[:, 1]), dot(across, axes[:, 1])
    return np.column_stack([heights, slopes, *bends])


def variation_jacobian(surface: JetSurface, variations: Floats) -> Any:
    """Of `variation_residuals`. variations: (vertices, 15, k) as in `Jets`."""
    chords, axes = surface.edge_axes
    normals, _ = _mean_and_change(surface, surface.jets.normals)
    hessians, changes = _mean_and_change(surface, surface.jets.hessians)

    # Each residual is linear in the ends' points, normals and Hessians. These are its slopes by those of the head.
    slopes = np.zeros((len(chords), 6, 15))
    slopes[:, 0, :3] = normals - dot(changes, chords[:, None]) / 6
    slopes[:, 0, 3:6] = chords / 2
    slopes[:, 0, 6:] = -outer(chords, chords).reshape(-1, 9) / 12
    slopes[:, 1:3, :3] = -axes @ hessians
    slopes[:, 1:3, 3:6] = axes
    slopes[:, 1:3, 6:] = -outer(axes, chords[:, None]).reshape(-1, 2, 9) / 2
    slopes[:, 3:, 6:] = outer(axes[:, [0, 0, 1]], axes[:, [0, 1, 1]]).reshape(-1, 3, 9)
    tails, heads = surface.mesh.edges
    by_heads = slopes @ variations.take(heads, axis=0)
    # By the tail's they are the opposite, but for what depends on the sum of both ends.
    slopes[:, 0, 3:6] *= -1
    slopes[:, 1:3, 6:] *= -1
    blocks = np.stack([-(slopes @ variations.take(tails, axis=0)), by_heads], axis=1)
    width = variations.shape[2]
    layout = (blocks.reshape(-1, 6, width), surface.mesh.edges.T.ravel(), 2 * np.arange(len(chords) + 1))
    return bsr_matrix(layout, (6 * len(chords), width * len(surface.jets)))


def tension_residuals(surface: JetSurface) -> Floats:
    """(2, edges) the slopes of the surface against each edge at both its ends."""
    return dot(surface.edge_axes[1][:, 0], surface.jets.normals.take(surface.mesh.edges, axis=0))


def tension_jacobian(surface: JetSurface, variations: Floats) -> Any:
    """Of `tension_residuals`."""
    chords = np.tile(surface.edge_axes[1][:, 0], (2, 1))
    ends = surface.mesh.edges.ravel()
    width = variations.shape[2]
    entries = np.einsum("ni,nif->nf", chords, variations[ends, 3:6])
    return stencils(width * ends[:, None] + np.arange(width), entries, width * len(surface.jets))


def sample_jacobian(surface: JetSurface, variations: Floats, samples: Samples) -> Any:
    """Of `Samples.heights`."""
    jets = surface.jets
    corners = surface.mesh.corners[samples.triangles]
    offsets = samples.points[:, None] - jets.points[corners]
    squares = outer(offsets, offsets).reshape(-1, 3, 9)
    by_hessian = squares / 3 + samples.weights[:, None] @ squares / 6
    by_point = -jets.normals[corners] - dot(jets.hessians[corners], offsets[:, :, None])
    by_jet = np.concatenate([by_point, offsets, by_hessian], axis=2) * samples.weights[..., None]
    entries = np.stack([(by_jet[:, k, None] @ variations[corners[:, k]])[:, 0] for k in range(3)], axis=1)
    columns = FREEDOMS * corners[..., None] + np.arange(FREEDOMS)
    return stencils(columns, entries, FREEDOMS * len(jets))


def _mean_and_change(surface: JetSurface, values: Floats) -> tuple[Floats, Floats]:
    """Both (edges, …), of values (vertices, …) from each edge's tail to its head."""
    at_tails, at_heads = values.take(surface.mesh.edges, axis=0)
    return (at_tails + at_heads) / 2, at_heads - at_tails
