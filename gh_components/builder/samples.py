"""The surfaces inside the example definitions. Their numbers are exact in binary, so every build has the same bytes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import rhino3dm

from ..exchange import Archived

_OPENNURBS = 202411018
"""A version number as Rhino 8 stores it with geometry, in place of that of whichever rhino3dm is installed."""


def canopy() -> Archived:
    """12 × 9, convex throughout."""
    return _roof(12, 9, [[z, z + 2.5, z + 2.5, z] for z in (0, 1.75, 2.25, 1)])


def shell() -> Archived:
    """16 × 12, with a steep end that leans."""
    return _roof(16, 12, [[0, 3, 3, 0], [5, 8.5, 8.5, 5], [3.5, 6.5, 6.5, 3.5], [0, 2.5, 2.5, 0]])


def wavy_roof() -> Archived:
    """30 × 12: two humps and the saddle between them."""
    return _roof(30, 12, [[z, z + 3, z + 3, z] for z in (0, 3.5, 5, 0.5, 4.5, 3, 0)])


def _roof(length: float, width: float, heights: Sequence[Sequence[float]]) -> Archived:
    """A bicubic surface with these heights of its control points, evenly parametrized over a rectangle."""
    api: Any = rhino3dm
    counts = len(heights), len(heights[0])
    surface, places = api.NurbsSurface.Create(3, False, 4, 4, *counts), []
    for count, extent, target in zip(counts, (length, width), (surface.KnotsU, surface.KnotsV)):
        knots = [min(max(k - 2, 0), count - 3) for k in range(count + 2)]
        for index, knot in enumerate(knots):
            target[index] = knot
        places.append([round(64 * extent * sum(knots[k : k + 3]) / (3 * knots[-1])) / 64 for k in range(count)])
    for i, row in enumerate(heights):
        for j, z in enumerate(row):
            surface.Points[i, j] = api.Point4d(places[0][i], places[1][j], z, 1)
    return Archived.of(api.Brep.CreateFromSurface(surface))._replace(opennurbs=_OPENNURBS)
