"""Curves that must be isolines of the integer-grid map, at a given offset from a lattice line.

Along each chord of a curve, the coordinate across it must not change. And at one of its points, that coordinate is an
unknown of its own, which is rounded with the others. Neither needs a chart that spans the curve.
Where the rows of another skin arrive along a curve, the coordinate along it is bound to their count in the same way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ..arrays import Bools, Floats, dot
from ..directions import CrossField
from ..directions.curves import Curve
from ..linalg import stencils
from ..triangles import TriangleMesh

_STIFFNESS = 3000.0
"""Against 1 for the conjugacy of a band one cell wide. A row then strays from its curve by about 0.01 cells."""


@dataclass(frozen=True, eq=False)
class Isolines:
    slopes: Any
    """Sparse (chords, 2 · corners): from U and V at the corners to its change along each chord, with its weight."""
    changes: Floats
    """(chords,) what that must be."""
    levels: Any
    """Sparse (curves, 2 · corners): to the bound coordinate at one point of each curve."""
    level_weight: float
    offsets: Floats
    periods: Floats
    """(curves,) each level must be its offset plus a multiple of its period."""


def isolines_of(mesh: TriangleMesh, crosses: CrossField, curves: Sequence[Curve], cell_size: float) -> Isolines:
    width = 6 * len(mesh.areas)
    weight = _STIFFNESS * cell_size**2 / mesh.areas.sum()
    slopes = [csr_matrix((0, width))]
    changes = [np.empty(0)]
    levels = [csr_matrix((0, width))]
    places = []

    def bind(curve: Curve, is_v: Bools, steps: Floats) -> None:
        """U, or V where is_v (k,), shall change by steps (k,) along the chords."""
        triangle = curve.triangle
        columns = 6 * triangle[:, None] + 2 * np.arange(3) + is_v[:, None]
        gains = np.sqrt(weight * cell_size / np.maximum(np.abs(curve.chords), 1e-3 * cell_size))
        slopes.append(
            stencils(columns, (mesh.gradients[triangle].conj() * (gains * curve.chords)[:, None]).real, width)
        )
        changes.append(gains * steps)
        middle = [curve.middle]
        own = triangle[middle]
        offsets = dot(curve.middles[middle] - mesh.centroids[own], mesh.axes[own])
        levels.append(stencils(columns[middle], 1 / 3 + (mesh.gradients[own].conj() * offsets[:, None]).real, width))
        places.append((curve.offset, curve.period))

    for curve in curves:
        # U grows along the representative vector, and V across it.
        directions = curve.isotropic_directions(crosses.metric) / crosses.representatives[curve.triangle]
        runs_along_u = (directions**2).real > 0
        bind(curve, runs_along_u, np.zeros(len(directions)))
        if curve.counts is not None and (is_shared := np.isfinite(curve.counts).all(axis=1)).any():
            signs = np.sign(np.where(runs_along_u, directions.real, directions.imag))
            arrived, steps = (signs * curve.counts.T)[:, is_shared]
            shared = Curve(curve.triangle[is_shared], curve.chords[is_shared], curve.middles[is_shared])
            bind(replace(shared, offset=arrived[shared.middle] % 1), ~runs_along_u[is_shared], steps)
    offsets, periods = np.reshape(places, (-1, 2)).T
    return Isolines(vstack(slopes, "csr"), np.concatenate(changes), vstack(levels, "csr"), weight, offsets, periods)
