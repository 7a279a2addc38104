"""A triangle mesh on a patch, with the frames at its vertices and a way to find points on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints, dot, phase, rows_of, smoothstep
from ..halfedge import HalfEdgeMesh
from ..surface import Frames
from ..triangles import TriangleMesh, barycentric

_WALKING_STEPS = 6
"""From the nearest centroid, the triangle under a point is seldom more than two steps away."""


def principal(mean: Floats, deviator: Floats) -> tuple[Floats, Floats, Floats]:
    """k1, k2 and the complex t1 of the shape operator x ↦ mean·x + deviator·x̄."""
    sign = np.where(mean < 0, -1.0, 1.0)
    spread = sign * np.abs(deviator)
    return mean + spread, mean - spread, np.sqrt(phase(sign * deviator))


@dataclass(frozen=True, eq=False)
class Triangulation:
    mesh: TriangleMesh
    frames: Frames
    """At the vertices. Their normals point inward."""

    @classmethod
    def of(cls, faces: HalfEdgeMesh, frames: Frames) -> Triangulation:
        return cls(TriangleMesh(faces, frames.points), frames)

    def oriented(self, side: float) -> Triangulation:
        """This one for side 1, and for −1 the same as seen from the other side."""
        return self if side > 0 else Triangulation.of(self.mesh.faces.reversed(), self.frames.oriented(side))

    def selected(self, triangles: Bools) -> Triangulation:
        """The marked triangles alone."""
        faces, kept = self.mesh.faces.select(triangles)
        return Triangulation.of(faces, self.frames[kept])

    @cached_property
    def normal_weight(self) -> float:
        """The length that a turn of the normal by one radian counts as in a search: about two edges.

        It tells apart sheets that pass close to each other, as the whorls of a shell do.
        """
        return float(2 * np.median(self.mesh.edge_lengths))

    def locate(self, points: Floats, normals: Floats | None = None) -> tuple[Ints, Floats]:
        """The triangle (n,) under each point (n, 3), or the nearest one, and the barycentric coordinates (n, 3) in it.

        normals (n, 3): roughly those of the surface at the points. Past the border some coordinates are negative.
        """
        if normals is None:
            triangle = self._centroid_tree.query(points)[1]
        else:
            triangle = self._oriented_tree.query(np.hstack([points, self.normal_weight * normals]))[1]
        weights = self._coordinates(points, triangle)
        walking = np.flatnonzero(weights.min(axis=1) < -1e-9)
        for _ in range(_WALKING_STEPS):
            # The most negative coordinate is that of the corner across from the edge to cross.
            edge = 3 * triangle[walking] + (weights[walking].argmin(axis=1) + 1) % 3
            twin = self.mesh.faces.twin[edge]
            walking = walking[twin >= 0]
            triangle[walking] = twin[twin >= 0] // 3
            weights[walking] = self._coordinates(points[walking], triangle[walking])
            walking = walking[weights[walking].min(axis=1) < -1e-9]
            if not len(walking):
                break
        return triangle, weights

    def passes_near(self, points: Floats, reach: float) -> bool:
        """False if one of the points (n, 3) is certainly further away than this. It is much quicker than `locate`."""
        bound = reach + 2 / 3 * self.mesh.edge_lengths.max()
        return bool(np.isfinite(self._centroid_tree.query(points, distance_upper_bound=bound)[0]).all())

    def interpolate(self, values: Floats, triangle: Ints, weights: Floats) -> Floats:
        """(n, ...) values (vertices, ...) at barycentric coordinates (n, 3), clamped to the triangle."""
        return np.einsum("nk,nk...->n...", clamped(weights), values.take(self.mesh.corners[triangle], axis=0))

    def shape_operators(self) -> tuple[Floats, Floats]:
        """The mean curvature (triangles,) and the complex deviator (triangles,), averaged from the vertices."""
        frames = self.frames
        spread = (frames.k1 - frames.k2)[self.mesh.corners] / 2
        return self.mesh.on_triangles(frames.k1 + frames.k2) / 2, (spread * self._doubled_t1).mean(axis=1)

    def curvature_at(self, frames: Frames, triangle: Ints, weights: Floats) -> Frames:
        """Frames that `locate` has placed, with their curvature replaced by the one between the vertices."""
        corners = self.mesh.corners[triangle]
        own = self.frames
        doubled_t1 = phase(dot(own.t1.take(corners, axis=0), (frames.t1 + 1j * frames.t2)[:, None])) ** 2
        mean = self.interpolate(own.k1 + own.k2, triangle, weights) / 2
        deviator = dot(clamped(weights), (own.k1 - own.k2)[corners] / 2 * doubled_t1)
        return _with_curvature(frames, mean, deviator)

    def with_averaged_curvature(self, blur: int = 0) -> Triangulation:
        """The same, with the curvature that the turning of the normals across the triangles shows.

        A hairline ridge or a ripple at a pole is nothing that panels could follow. Where the surface is smooth at the
        scale of the triangles, the pointwise curvature is the more exact one, and is kept.
        """
        mesh = self.mesh
        frames = self.frames
        tilts = dot(frames.normals.take(mesh.corners, axis=0), mesh.axes[:, None])
        mean = mesh.on_vertices(-dot(tilts, mesh.gradients.conj()).real / 2)
        deviator = mesh.on_vertices(-dot(tilts, mesh.gradients)[:, None] / 2 / self._doubled_t1)
        for _ in range(blur):
            mean = mesh.blurred(mean, 1)
            on_triangles = (deviator[mesh.corners] * self._doubled_t1).mean(axis=1, keepdims=True)
            deviator = mesh.on_vertices(on_triangles / self._doubled_t1)

        mean_gap = (frames.k1 + frames.k2) / 2 - mean
        deviator_gap = (frames.k1 - frames.k2) / 2 - deviator
        disagreement = (np.abs(mean_gap) + np.abs(deviator_gap)) / (np.abs(mean) + np.abs(deviator) + 1e-300)
        # Finite differences on a smooth surface are off by a few per cent.
        trust = 1 - smoothstep(disagreement, 0.03, 0.12)
        return Triangulation(mesh, _with_curvature(frames, mean + trust * mean_gap, deviator + trust * deviator_gap))

    @cached_property
    def _doubled_t1(self) -> Floats:
        """(triangles, 3) the square of t1 at each corner, which is the same for t1 and −t1."""
        return phase(dot(self.frames.t1.take(self.mesh.corners, axis=0), self.mesh.axes[:, None])) ** 2

    @cached_property
    def _centroid_tree(self) -> cKDTree:
        return cKDTree(self.mesh.centroids, balanced_tree=False)

    @cached_property
    def _oriented_tree(self) -> cKDTree:
        normals = self.mesh.on_triangles(self.frames.normals)
        return cKDTree(np.hstack([self.mesh.centroids, self.normal_weight * normals]), balanced_tree=False)

    def _coordinates(self, points: Floats, triangle: Ints) -> Floats:
        mesh = self.mesh
        sides, axes = rows_of(triangle, mesh.sides, mesh.axes)
        corners = np.stack([np.zeros(len(sides)), sides[:, 0], -sides[:, 2]], axis=1)
        offsets = points - mesh.points.take(mesh.faces.vertex[3 * triangle], axis=0)
        return barycentric(corners, dot(offsets, axes))


def clamped(weights: Floats) -> Floats:
    """Barycentric coordinates (n, 3), moved into their triangle."""
    positive = np.maximum(weights, 0)
    return positive / positive.sum(axis=1, keepdims=True)


def _with_curvature(frames: Frames, mean: Floats, deviator: Floats) -> Frames:
    """The frames with another shape operator, whose deviator (n,) is given in the axes t1 and t2."""
    k1, k2, t1 = principal(mean, deviator)
    return replace(frames, t1=t1.real[:, None] * frames.t1 + t1.imag[:, None] * frames.t2, k1=k1, k2=k2)
