"""The surface past its outline, on which a net runs on before it is cut."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, dot, tangential, unit
from ..surface import Frames

_BLENDED = 8
"""So many border frames shape each point: enough to reach around a corner, and across a small hole."""


class Continuation:
    """A blend of the osculating quadrics along a border, by inverse distance.

    border: frames about half a cell apart.
    normal_weight: the length that a turn of the normal by one radian counts as in a search.
    """

    def __init__(self, border: Frames, normal_weight: float) -> None:
        self._border = border
        self._normal_weight = normal_weight
        self._tree = cKDTree(np.hstack([border.points, normal_weight * border.normals]))

    def closest(self, points: Floats, normals: Floats) -> Frames:
        """The feet of points (n, 3) whose normals (n, 3) are roughly these. They have the nearest border's uv."""
        count = min(_BLENDED, len(self._border))
        near = self._tree.query(np.hstack([points, self._normal_weight * normals]), range(1, count + 1))[1]
        sources = self._border[near.ravel()]
        targets = np.repeat(points, count, axis=0)
        weights = _weights(dot(targets - sources.points, targets - sources.points).reshape(near.shape))
        feet = sources.continued(targets)

        def blend(values: Floats) -> Floats:
            return np.einsum("nk,nk...->n...", weights, values.reshape(*near.shape, *values.shape[1:]))

        nearest = feet[::count]
        normals = unit(blend(feet.normals))
        t1 = unit(tangential(nearest.t1, normals))
        return Frames(nearest.uv, points + blend(feet.points - targets), normals, t1, blend(feet.k1), blend(feet.k2))


def _weights(squares: Floats) -> Floats:
    """(n, k) from squared distances (n, k). They vanish at the farthest source, so sources come and go smoothly."""
    squares = squares + 1e-300
    closeness = 1 / squares - 0.999 / squares.max(axis=1, keepdims=True)
    weights = (squares.min(axis=1, keepdims=True) * closeness) ** 2
    return weights / weights.sum(axis=1, keepdims=True)
