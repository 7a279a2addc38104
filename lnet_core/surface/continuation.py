"""A surface continued past a border, so that a net can run over the outline before it is cut."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, diagonal, dot, unit
from .frames import Frames

_BLENDED = 8
_LEAST_ROUNDNESS = 0.05


class Rim:
    """Frames along a border. Past it lies a blend of their osculating quadrics, convex if asked for."""

    def __init__(self, frames: Frames, convex: bool) -> None:
        self.frames = domed(frames, _LEAST_ROUNDNESS) if convex else frames
        # Normals tell apart borders that pass close to each other, as the whorls of a shell do.
        self._normal_weight = 0.03 * diagonal(frames.points)
        self._tree = cKDTree(np.hstack([frames.points, self._normal_weight * frames.normals]))

    def continued(self, points: Floats, normals: Floats) -> Frames:
        """The feet of points (n, 3) whose normals are roughly these, with the nearest border's parameters."""
        count = min(_BLENDED, len(self.frames))
        near = self._tree.query(np.hstack([points, self._normal_weight * normals]), range(1, count + 1))[1]
        sources = self.frames[near.ravel()]
        targets = np.repeat(points, count, axis=0)
        squares = dot(targets - sources.points, targets - sources.points).reshape(near.shape) + 1e-300
        # Weights that vanish at the farthest source keep the blend continuous as sources come and go.
        weights = (squares.min(axis=1, keepdims=True) * (1 / squares - 0.999 / squares.max(axis=1, keepdims=True))) ** 2
        weights /= weights.sum(axis=1, keepdims=True)
        feet = sources.continued(targets)

        def blend(values: Floats) -> Floats:
            return np.einsum("nk,nk...->n...", weights, values.reshape(*near.shape, *values.shape[1:]))

        nearest, normals = feet[::count], unit(blend(feet.normals))
        t1 = unit(nearest.t1 - dot(nearest.t1, normals)[:, None] * normals)
        return Frames(nearest.uv, points + blend(feet.points - targets), normals, t1, blend(feet.k1), blend(feet.k2))


def domed(frames: Frames, least_roundness: float) -> Frames:
    """The frames with both curvatures raised to positive values."""
    k1 = np.maximum(np.abs(frames.k1), 1e-300)
    return replace(frames, k1=k1, k2=np.maximum(frames.k2, least_roundness * k1))
