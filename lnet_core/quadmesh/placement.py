"""Where to put a lattice that no singular vertex holds, so that the outline cuts few slivers from the panels."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, dot
from ..directions import CrossField
from ..reference import Reference
from .collar import distances_from_lines, outline_coordinates
from .integer_grid_map import IntegerGridMap

_SMOOTH_EDGE = (0.14, 0.08)
"""Cells: how far the edges of a smooth skin's panels lie from a lattice line at the usual τ, and how near is close."""
_WIDE_FACET = 0.6
"""Cells. A cut facet of this width looks like the others."""
_STEPS = np.array([1, -1, 2, -2, 3, -3]) / 8
"""The shifts that are tried besides the symmetric ones."""


def symmetric_placements(reference: Reference, grid_map: IntegerGridMap) -> list[Floats]:
    """The coordinates, with the lattice slid by half steps if it is free. They keep a symmetric shape's symmetry."""
    if grid_map.translation is None or not reference.region.outlines:
        return [grid_map.coordinates]
    return [grid_map.coordinates + step * grid_map.translation for step in (0, 0.5, 0.5j, 0.5 + 0.5j)]


def with_fewest_slivers(
    reference: Reference, crosses: CrossField, grid_map: IntegerGridMap, asymmetry: Callable[[Floats], float]
) -> Floats:
    """The coordinates of the best placement. Among facets it slides further, if that halves the slivers.

    asymmetry: as for `integer_grid_map`. No slide may add to it.
    """
    if grid_map.translation is None or not reference.region.outlines:
        return grid_map.coordinates

    def cost(coordinates: Floats) -> float:
        return _slivers(reference, crosses, coordinates)

    best = min(symmetric_placements(reference, grid_map), key=cost)
    if crosses.metric.dome_share[reference.outline_places[0]].max() < 0.5:
        for axis in (1, 1j):
            shifted = min((best + axis * step * grid_map.translation for step in _STEPS), key=cost)
            if cost(shifted) < cost(best) / 2 and asymmetry(shifted) <= 2 * asymmetry(best):
                best = shifted
    return best


def _slivers(reference: Reference, crosses: CrossField, coordinates: Floats) -> float:
    """About how many points of the outline leave a sliver of a panel."""
    triangle = reference.outline_places[0]
    points = outline_coordinates(reference, coordinates)
    offset, reach = _SMOOTH_EDGE
    on_smooth = (np.abs(distances_from_lines(points) - offset) < reach).sum(axis=0)

    # The edges of facets lie halfway between the lattice lines. The region is to the left of the outline.
    mesh = reference.mesh
    segments = dot(reference.outline.segments, mesh.axes[triangle])
    inward = 1j * dot(coordinates[triangle], (mesh.gradients[triangle].conj() * segments[:, None]).real)
    is_along_v = np.abs(inward.real) > np.abs(inward.imag)
    across = np.where(is_along_v, points.real, points.imag)
    signs = np.sign(np.where(is_along_v, inward.real, inward.imag))
    widths = (signs * (0.5 - across)) % 1
    # An outline that just misses an edge may cross it once the net has slid.
    on_facets = np.maximum(1 - widths / _WIDE_FACET, 0) + (widths > 0.92)
    return float(np.where(crosses.metric.dome_share[triangle] > 0.5, on_smooth, on_facets).sum())
