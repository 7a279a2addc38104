"""Where a skin over domes, hollows and saddles is smooth, and how its radii fade to zero towards the facets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, smoothstep
from ..halfedge import marked_components
from ..reference import Reference
from ..reference.analysis import DOMED, convexity
from ..triangles import TriangleMesh

_SHARP = 60
"""Times the shape's `flatness`, or about three times its usual curvature: the bend of a fillet."""
_FADE_WIDTH = 2.5
"""Cells. Over fewer, the cones at the edge of a dome would be blunt wedges."""
_ROLLED_FADE_WIDTH = 1.6
"""Cells. Rolled rows have no spherical panels to taper, and each cell of facets that is saved saves a kink."""
_CORE_DEPTH = 0.48
"""Of the fade's width. A dome, or a tongue of one, that is nowhere so far from the facets would look like a blemish."""
_LEAST_CORE = 6.0
"""Cells of area that must lie so deep."""
_FLAT = 4.0
"""Times the shape's `flatness`, or a fifth of its usual curvature. Facets that bend less have hardly any kink."""
_EVEN_SADDLE = 0.05
"""The 1 + k2 / k1 below which neither bend of a saddle is the stronger."""
_GREATEST_SHIFT = 0.7
"""Of `greatest_rolled_taus`. It allows for rows that are skewed by half a radian."""
_ROLLING_RISE = 0.3
"""From there, the rise of that figure over which the radii grow to their full size."""


def radius_fade(reference: Reference, cell_sizes: Floats | float, width: float = _FADE_WIDTH) -> Floats:
    """(vertices,) the factor on the radii: 1 on domes, −1 in hollows, and 0 where facets take over."""
    frames = reference.background.frames
    if reference.region.is_convex:
        return np.ones(len(frames))
    # A sharp fillet on a dome is part of the dome, though its k2 is small beside its k1.
    domes = frames.convex()
    level = (
        convexity(replace(domes, k1=np.minimum(domes.k1, _SHARP * reference.flatness)), reference.flatness) - DOMED / 2
    )
    fade = np.zeros(len(frames))
    for sign in (1.0, -1.0):
        own = np.where(sign * frames.k1 > 0, level, -np.abs(level))
        fade += sign * _faded(reference, own, cell_sizes, width) * smoothstep(own, 0, DOMED)
    return fade


def rolling_fade(reference: Reference, cell_sizes: Floats | float) -> Floats:
    """(vertices,) the factor on the radii of a rolled skin, with the sign of the stronger curvature.

    It passes through 0 where a saddle bends equally both ways, or is nearly flat.
    """
    frames = reference.background.frames
    dominance = (frames.k1 + frames.k2) / (np.abs(frames.k1) + _FLAT * reference.flatness)
    fade = np.zeros(len(frames))
    for sign in (1.0, -1.0):
        level = sign * dominance - _EVEN_SADDLE
        # Across the rulings of a developable surface no cone needs to taper, so the radius may jump there.
        tapered = np.maximum(_faded(reference, level, cell_sizes, _ROLLED_FADE_WIDTH), reference.developable_share)
        fade += sign * tapered * smoothstep(level, 0, _ROLLING_RISE)
    return fade


def greatest_rolled_taus(reference: Reference) -> Floats:
    """(vertices,) the τ up to which two planar panels still share a stretch of their mitre, if the rows are skewed.

    With q = |k2 / k1|, they overlap by τq of a cell. They are 1 − τ wide, and any skew is that many times greater on
    them. So they shift against each other by about τq / (1 − τ)² times their width and the skew.
    """
    mesh = reference.mesh
    ratios = mesh.blurred(np.maximum(-reference.background.frames.roundness, 0), 2) / _GREATEST_SHIFT
    return 1 + ratios / 2 - np.sqrt(ratios + ratios**2 / 4)


def _faded(reference: Reference, level: Floats, cell_sizes: Floats | float, width: float) -> Floats:
    """(vertices,) from 0 where level is negative to 1 well within its positive part, without specks and tongues."""
    mesh = reference.mesh
    if (level > 0).all() or not (level > 0).any():
        return 1.0 * (level > 0)
    depths = _distances_from_zero(mesh, level) / cell_sizes
    core = _large_pieces(reference, depths > _CORE_DEPTH * width, cell_sizes)
    if not core.any():
        return np.zeros(len(level))
    # A morphological opening: only what lies near a core is kept.
    rim = (level > 0) & ~core
    gaps, nearest = cKDTree(mesh.points[core]).query(mesh.points[rim])
    depths[rim] = np.minimum(depths[rim], depths[core][nearest] + 1 - gaps / np.broadcast_to(cell_sizes, len(rim))[rim])
    return smoothstep(depths, -0.2 * width, width) * (depths > 0)


def _distances_from_zero(mesh: TriangleMesh, level: Floats) -> Floats:
    """(vertices,) from the contour on which level changes its sign; 0 where level is not positive."""
    edges = mesh.faces.edges
    first, second = edges[(level[edges[:, 0]] > 0) != (level[edges[:, 1]] > 0)].T
    shares = level[first] / (level[first] - level[second])
    contour = mesh.points[first] + shares[:, None] * (mesh.points[second] - mesh.points[first])
    distances = np.zeros(len(level))
    distances[level > 0] = cKDTree(contour).query(mesh.points[level > 0])[0]
    return distances


def _large_pieces(reference: Reference, marked: Bools, cell_sizes: Floats | float) -> Bools:
    label = marked_components(reference.mesh.faces.edges.T, marked)
    cells = np.bincount(label, marked * reference.vertex_areas / cell_sizes**2)
    return marked & (cells[label] > _LEAST_CORE)
