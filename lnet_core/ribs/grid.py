"""The graph of the panel edges that ribs carry."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, norm, sum_by, unit
from ..halfedge import components
from ..panels import Panels
from ..panels.conics import Conics
from .curves import chord_shares

_KINK = 1e-6
"""Radians. Normals that differ by less do so through rounding, or the solver's last error."""
_TIGHT_RADIUS = 2
"""In depths. Under a smaller sphere, a web along the normals would lose over half of its lower edge."""
_LONGEST_JOG = 0.1
"""As a share of the median edge. However thick the webs are, a longer edge is no jog."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Each edge has two arms. Arm 2k leaves the first vertex of edge k, and arm 2k + 1 leaves its last."""

    vertices: Floats
    """(vertices, 3)"""
    normals: Floats
    """(vertices, 3) outward; at a kink, the mean of the panels' normals."""
    is_free: Bools
    """(vertices,) whether a kink leaves the node axis open. Elsewhere it is the normal."""
    edges: Ints
    """(edges, 2) vertices. On the outline, the skin lies to the left."""
    curves: Conics
    bows: Floats
    """(edges, 3) how far the skin's normal at the middle of an edge lies from a blend of those at its ends."""
    panel_edge: Ints
    """(edges,) the number that each has among the panels' edges."""
    is_outline: Bools
    """(edges,)"""

    @property
    def arm_vertex(self) -> Ints:
        return self.edges.ravel()

    @cached_property
    def arm_directions(self) -> Floats:
        """(arms, 3) unit tangents, away from their vertices."""
        return unit(np.stack([self.curves.velocities(0.0), -self.curves.velocities(1.0)], axis=1).reshape(-1, 3))

    @cached_property
    def valence(self) -> Ints:
        """(vertices,) the number of arms."""
        return np.bincount(self.arm_vertex)


def grid_between(panels: Panels, bay: Ints, depth: float, thickness: float) -> Grid:
    """The edges between the panels' bays (panels,) and on the outline, for webs of this depth and thickness."""
    is_naked = panels.side_neighbour < 0
    side = np.flatnonzero(is_naked | (bay[panels.side_panel] < bay[panels.side_neighbour]))
    side = side[np.argsort(panels.side_edge[side])]
    own = panels.side_panel[side]
    other = np.where(is_naked[side], own, panels.side_neighbour[side])
    curves = panels.sides[side]
    (first, _), (middle, kinks), (last, _) = (_normals_between(panels, curves.at(t), own, other) for t in (0, 0.5, 1))
    bows = middle - first - chord_shares(curves, curves.at(0.5))[:, None] * (last - first)

    ends = np.c_[panels.loops.vertex[side], panels.loops.head[side]]
    used, edges = np.unique(ends.ravel(), return_inverse=True)
    usual_edge = float(np.median(norm(panels.curves.chords)))
    normals, is_free = _vertex_normals(panels, min(_TIGHT_RADIUS * depth, usual_edge))
    # Beside a kink, a hyperbola passes a cone's tip, around which the normals swing too fast for a web to follow.
    bows[(curves.weights > 1) & is_free[ends].any(axis=1)] = 0
    grid = Grid(
        panels.vertices[used],
        normals[used],
        is_free[used],
        edges.reshape(-1, 2),
        curves,
        bows,
        panels.side_edge[side],
        is_naked[side],
    )
    longest_jog = min(thickness, _LONGEST_JOG * usual_edge)
    is_at_kink = (kinks > _KINK) | (is_naked[side] & is_free[ends].all(axis=1))
    return _contracted(grid, is_at_kink & (norm(curves.chords) < longest_jog))


def _normals_between(panels: Panels, points: Floats, own: Ints, other: Ints) -> tuple[Floats, Floats]:
    """At points (n, 3) between two panels each: the mean normals (n, 3), and the kinks (n,), about in radians."""
    left = panels.normals_at(points, own)
    right = panels.normals_at(points, other)
    return unit(left + right), norm(left - right)


def _vertex_normals(panels: Panels, tight_radius: float) -> tuple[Floats, Bools]:
    """For all the panels' vertices: the normal, and whether the node axis may differ from it."""
    vertex, count = panels.loops.vertex, len(panels.vertices)
    at_corners = panels.normals_at(panels.vertices[vertex], panels.side_panel)
    normals = unit(sum_by(vertex, at_corners, count))
    is_kinked = np.bincount(vertex, norm(at_corners - normals[vertex]) > _KINK, count) > 0
    if is_kinked.any():
        # Radii fade to zero towards the kinks. The last few must not limit the depth, so they count as kinks too.
        radii = panels.carriers.radii_at(panels.vertices[vertex], panels.side_panel)
        is_kinked[vertex[(radii > 0) & (radii < tight_radius)]] = True
    # Where the outline crosses a facet, the axes must be able to follow those at the facet's corners.
    has_kink = np.bincount(panels.side_panel, is_kinked[vertex]) > 0
    follows = (panels.side_neighbour < 0) & has_kink[panels.side_panel]
    return normals, is_kinked | (np.bincount(vertex, follows, count) > 0)


def _contracted(grid: Grid, is_jog: Bools) -> Grid:
    """The grid with each marked edge (edges,) shrunk to its middle.

    Two edges may reach a mitre at slightly different points, and the outline may just clip a cone's tip. A rib that is
    thicker than such a jog can ignore it.
    """
    if not is_jog.any():
        return grid
    merged = components(grid.edges[is_jog, 0], grid.edges[is_jog, 1], len(grid.vertices))
    sizes = np.bincount(merged)
    vertices = sum_by(merged, grid.vertices, len(sizes)) / sizes[:, None]
    normals = unit(sum_by(merged, grid.normals, len(sizes)))
    kept = np.flatnonzero(np.ptp(merged[grid.edges], axis=1) > 0)
    used, edges = np.unique(merged[grid.edges[kept]].ravel(), return_inverse=True)

    ends = vertices[merged[grid.edges[kept]]]
    shifts = (ends - grid.vertices[grid.edges[kept]]).mean(axis=1)
    curves = grid.curves[kept]
    return Grid(
        vertices[used],
        normals[used],
        (np.bincount(merged, grid.is_free) > 0)[used],
        edges.reshape(-1, 2),
        replace(curves, starts=ends[:, 0], shoulders=curves.shoulders + shifts, ends=ends[:, 1]),
        grid.bows[kept],
        grid.panel_edge[kept],
        grid.is_outline[kept],
    )
