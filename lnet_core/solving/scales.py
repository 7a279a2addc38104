"""The lengths and angles against which the solvers measure, so that their weights suit a net of any size."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, dot, norm
from ..net.start import Start

HAIRLINE = 0.04
"""Of the turn across a cell. A cone or a spherical panel that turns less is a hairline."""
_RIPPLE = 0.01
"""Cells. Facets may pass over a ripple of this height, which they could follow only in wavy rows."""
_LEAST_TURN = 2e-3
"""Radians across a cell that even a flat one is taken to have, so that no scale is 0."""


@dataclass(frozen=True, eq=False)
class Scales:
    """At each sphere (n,) of a start."""

    cell_sizes: Floats
    """The mean length of its edges."""
    turns: Floats
    """The radians by which the normal turns across a cell."""
    depths: Floats
    """How far the skin may lie from the surface without setting the net's deviation."""

    @classmethod
    def of(cls, start: Start) -> Scales:
        faces = start.faces
        steps = start.feet.points[faces.head] - start.feet.points[faces.vertex]
        tilts = start.feet.normals[faces.head] - start.feet.normals[faces.vertex]
        radii = start.spheres[:, 3]
        cells = faces.mean_edge_lengths(start.feet.points)
        turns = faces.around(np.hypot(norm(tilts), norm(tilts)[faces.previous]))
        turns += 0.1 * turns.mean() + _LEAST_TURN

        # Across a step a, the skin rises and falls by G(a, a) / 8.
        mean_radii = (radii[faces.vertex] + radii[faces.head]) / 2
        sags = np.abs(dot(steps, tilts) + mean_radii * dot(tilts, tilts)) / 8
        sags = faces.around(faces.means(faces.around(sags))[faces.face])
        cell = np.median(cells)
        usual = np.quantile(sags[start.inside], 0.9) + 1e-4 * cell
        # Cells with more than the usual sag set the deviation, so they get less than their share.
        depths = np.sqrt(usual * np.maximum(sags, usual))
        return cls(cells, turns, np.maximum(depths, _RIPPLE * cell * (radii == 0)))
