"""Curves that must be isolines of the integer-grid map, at a given offset from a lattice line.

Along each chord of a curve, the coordinate across it must not change. And at one of its points, that coordinate is an
unknown of its own, which is rounded with the others. Neither needs a chart that spans the curve.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ..arrays import Floats, dot
from ..directions import CrossField
from ..directions.curves import Curve
from ..linalg import stencils
from ..triangles import TriangleMesh

_STIFFNESS = 3000.0
"""Against 1 for the conjugacy of a band one cell wide. A row then strays from its curve by about 0.01 cells."""


@dataclass(frozen=True, eq=False)
class Isolines:
    slopes: Any
    """Sparse (chords, 2 · corners): from U and V at the corners to what must vanish, with its weight."""
    levels: Any
    """Sparse (curves, 2 · corners): to the coordinate across each curve."""
    level_weight: float
    offsets: Floats
    periods: Floats
    """(curves,) each level must be its offset plus a multiple of its period."""


def isolines_of(mesh: TriangleMesh, crosses: CrossField, curves: Sequence[Curve], cell_size: float) -> Isolines:
    width = 6 * len(mesh.areas)
    slopes = [csr_matrix((0, width))]
    levels = [csr_matrix((0, width))]
    weight = _STIFFNESS * cell_size**2 / mesh.areas.sum()
    for curve in curves:
        triangle = curve.triangle
        # A curve along the representative vector keeps V, and one across it keeps U.
        keeps_v = ((curve.isotropic_directions(crosses.metric) / crosses.representatives[triangle]) ** 2).real > 0
        columns = 6 * triangle[:, None] + 2 * np.arange(3) + keeps_v[:, None]
        changes = (mesh.gradients[triangle].conj() * curve.chords[:, None]).real
        gains = np.sqrt(weight * cell_size / np.maximum(np.abs(curve.chords), 1e-3 * cell_size))
        slopes.append(stencils(columns, gains[:, None] * changes, width))
        middle = [curve.middle]
        own = triangle[middle]
        offsets = dot(curve.middles[middle] - mesh.centroids[own], mesh.axes[own])
        levels.append(stencils(columns[middle], 1 / 3 + (mesh.gradients[own].conj() * offsets[:, None]).real, width))
    return Isolines(
        vstack(slopes, format="csr"),
        vstack(levels, format="csr"),
        weight,
        np.array([curve.offset for curve in curves]),
        np.array([curve.period for curve in curves]),
    )
