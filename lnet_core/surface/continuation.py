"""A surface continued past a border, so that a net can run over the outline before it is cut."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, cross, diagonal, dot, unit
from .frames import Frames
from .triangles import principal

_BLENDED = 8
_LEAST_ROUNDNESS = 0.05
_FLATTEST = 0.03


class Rim:
    """Frames along a border. Past it lies a blend of their osculating quadrics."""

    def __init__(self, frames: Frames, bends: Floats | None = None) -> None:
        """bends (n,), if given, is the k1 that continued frames report, where these frames were flattened."""
        self.frames, self._bends = frames, frames.k1 if bends is None else bends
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
        return Frames(
            nearest.uv,
            points + blend(feet.points - targets),
            normals,
            t1,
            blend(self._bends[near.ravel()]),
            blend(feet.k2),
        )


def domed(frames: Frames, least_roundness: float) -> Frames:
    """The frames with both curvatures raised to positive values."""
    k1 = np.maximum(np.abs(frames.k1), 1e-300)
    return replace(frames, k1=k1, k2=np.maximum(frames.k2, least_roundness * k1))


def staying_convex(loop: Frames, reach: Floats) -> Frames:
    """The frames of a closed border, bent less across it wherever they would turn into a saddle within reach (n,).

    A ring that is continued over its crest, as at the top of a torus, does so however convex each quadric is.
    """
    loop = domed(loop, _LEAST_ROUNDNESS)
    chords = np.roll(loop.points, -1, axis=0) - np.roll(loop.points, 1, axis=0)
    outward = unit(cross(loop.normals, chords))
    across = dot(outward, loop.t1) + 1j * dot(outward, loop.t2)
    # The most that can be taken from the curvature across the border without changing that along it.
    spare = loop.k1 * loop.k2 / (loop.k1 * across.imag**2 + loop.k2 * across.real**2 + 1e-300)

    def flattened(kept: Floats | float) -> Frames:
        loss = (1 - kept) * spare / 2
        k1, k2, t1 = principal((loop.k1 + loop.k2) / 2 - loss, (loop.k1 - loop.k2) / 2 - loss * across**2)
        return replace(loop, t1=t1.real[:, None] * loop.t1 + t1.imag[:, None] * loop.t2, k1=k1, k2=k2)

    def turning(frames: Frames) -> Floats:
        normals = frames.continued(loop.points + reach[:, None] * outward).normals
        return dot(np.roll(normals, 1, axis=0) - np.roll(normals, -1, axis=0), chords)

    flat, full = turning(flattened(0.0)), turning(loop)
    kept = np.clip(np.where(full < flat, 0.6 * flat / np.maximum(flat - full, 1e-300), 1), _FLATTEST, 1)
    kept = np.median([np.roll(kept, step) for step in range(-3, 4)], axis=0)
    return flattened(np.mean([np.roll(kept, step) for step in range(-2, 3)], axis=0))
