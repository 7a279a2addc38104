"""The node axes: the one direction in which all webs at a vertex leave the skin.

Where the skin is smooth, the axis is its normal. A kink has no normal. There the axes are chosen so that the two at the
ends of each edge lie in one plane with it, as nearly as a small tilt allows. Then the webs are not twisted.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import diags

from ..arrays import Floats, cross, dot, norm, perpendicular, unit
from ..linalg import factorize, stencils
from .grid import Grid

_TILT_WEIGHT = 1e-2
"""Of a squared tilt against a squared twist. With less, axes lean far over to remove the last tenths of a degree."""
_SPREAD_WEIGHT = 1e-3
"""Of the squared strain of a web's lower edge. It keeps the axes of a very short web from crossing within its depth."""
_GREAT_STRAIN = 0.5
"""The share of its length that a lower edge may lose before its spread weighs more."""
_STIFFENING = 10
"""The factor by which that weight then grows in each step."""
_STEPS = 6
"""Of Gauss–Newton. The twist is nearly linear for small tilts and needs three; the rest are for stiffening."""


def node_axes(grid: Grid, depth: float) -> Floats:
    """(vertices, 3) unit vectors that point outward."""
    if not grid.is_free.any():
        return grid.normals
    count = len(grid.vertices)
    first = perpendicular(grid.normals)
    tangents = np.stack([first, cross(grid.normals, first)], axis=1)
    unknown = np.flatnonzero(np.repeat(grid.is_free, 2))

    is_moving = grid.is_free[grid.edges].any(axis=1)
    edges = grid.edges[is_moving]
    chords = grid.curves.chords[is_moving]
    along = unit(chords)
    lengths = norm(chords)
    columns = 2 * edges[:, :, None] + np.arange(2)
    # The energy of a twisted strip is its squared twist over its length.
    twist_weights = np.median(lengths) / lengths
    spread_weights = _SPREAD_WEIGHT * (depth / lengths) ** 2
    tilt_weights = diags(np.full(len(unknown), _TILT_WEIGHT))

    tilts = np.zeros(2 * count)
    axes = grid.normals
    for _ in range(_STEPS):
        start, end = axes[edges[:, 0]], axes[edges[:, 1]]
        twists = dot(along, cross(start, end))
        twist_gradients = np.stack([cross(end, along), cross(along, start)], axis=1)
        spreads = dot(along, end - start)
        spread_weights[depth * spreads > _GREAT_STRAIN * lengths] *= _STIFFENING
        weights = diags(np.r_[twist_weights, spread_weights])
        spread_gradients = np.stack([-along, along], axis=1)
        slopes = [np.einsum("evk,evtk->evt", each, tangents[edges]) for each in (twist_gradients, spread_gradients)]
        jacobian = stencils(np.r_[columns, columns], np.concatenate(slopes), 2 * count)[:, unknown]
        gradient = jacobian.T @ (weights @ np.r_[twists, spreads]) + _TILT_WEIGHT * tilts[unknown]
        tilts[unknown] -= factorize(jacobian.T @ weights @ jacobian + tilt_weights)(gradient)
        axes = grid.normals + np.einsum("vt,vtk->vk", tilts.reshape(-1, 2), tangents)
    return unit(axes)
