"""Panels as a triangle mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, sum_by, unit
from ..errors import InputError
from ..settings import instance
from .brep import PanelBrep
from .carriers import CONICAL, PLANAR
from .rims import Rims
from .triangles import clipped_ears, fans, ladders, refined
from .value import Panels


@dataclass(frozen=True, eq=False, repr=False)
class SkinMesh:
    """Triangles in which each panel has vertices of its own, so that it can take its own colour."""

    vertices: Floats
    """(n, 3)"""
    normals: Floats
    """(n, 3) outward, of the true skin."""
    triangles: Ints
    """(t, 3) counter-clockwise as seen from outside, panel after panel."""
    triangle_panel: Ints
    """(t,)"""
    triangle_kind: Ints
    """(t,)"""

    def __repr__(self) -> str:
        return f"SkinMesh({len(self.vertices)} vertices, {len(self.triangles)} triangles)"

    def welded(self) -> SkinMesh:
        """The same triangles with coincident vertices merged. At kinks their normals are averaged."""
        order = np.lexsort(self.vertices.T)
        is_new = np.ones(len(order), bool)
        is_new[1:] = np.diff(self.vertices[order], axis=0).any(axis=1)
        merged = np.empty(len(order), np.int64)
        merged[order] = np.cumsum(is_new) - 1
        normals = unit(sum_by(merged, self.normals, int(is_new.sum())))
        return replace(self, vertices=self.vertices[order[is_new]], normals=normals, triangles=merged[self.triangles])


def mesh_panels(panels: Panels, segments: int = 3) -> SkinMesh:
    """A mesh whose vertices lie on the panels, with this many segments along each curved edge."""
    instance(panels, Panels, "make_panels")
    if not (isinstance(segments, (int, np.integer)) and 1 <= segments <= 256):
        raise InputError(f"The number of segments must be a whole number from 1 to 256, not {segments!r}.")
    return fill_rims(Rims.of(panels, segments), max(1, segments // 2))


def fill_rims(rims: Rims, rings: int) -> SkinMesh:
    """A mesh whose first vertices are the rims' points, with this many rings of triangles in a curved panel."""
    panels, loops = rims.panels, rims.loops
    outer = np.searchsorted(panels.loop_panel, np.arange(len(panels) + 1))
    starts, sizes = loops.starts[outer[:-1]], loops.sizes[outer[:-1]]
    is_fan, pivots, is_ladder = _plain_shapes(panels, outer[:-1])
    triangles = [fans(starts[is_fan], sizes[is_fan], pivots[is_fan]), ladders(starts[is_ladder], sizes[is_ladder])]

    others = ~is_fan & ~is_ladder
    is_star = others & rims.is_star(np.zeros((len(panels), 2)))
    inner, inner_panel, webs = _webs(rims, is_star, rings)
    points, owners, count = [rims.points, inner], [rims.panel, inner_panel], len(rims.points) + len(inner)
    for panel in np.flatnonzero(others & ~is_star):
        own, ring_sizes = (
            np.arange(*np.searchsorted(rims.panel, [panel, panel + 1])),
            loops.sizes[slice(*outer[panel : panel + 2])],
        )
        flat = rims.flat[own]
        ears = clipped_ears(flat, np.split(np.arange(len(own)), np.cumsum(ring_sizes)[:-1]))
        added, filling = refined(flat, ears, 0 if panels.kind[panel] == PLANAR else 4 * rings**2)
        triangles.append(np.r_[own, count + np.arange(len(added))][filling])
        owners.append(np.full(len(added), panel))
        points.append(panels.carriers.lift(added, owners[-1]))
        count += len(added)

    vertices, owner, corners = np.concatenate(points), np.concatenate(owners), np.concatenate([*triangles, webs])
    corners = corners[np.argsort(owner[corners[:, 0]], kind="stable")]
    triangle_panel = owner[corners[:, 0]]
    return SkinMesh(vertices, panels.normals_at(vertices, owner), corners, triangle_panel, panels.kind[triangle_panel])


def _plain_shapes(panels: PanelBrep, outer: Ints) -> tuple[Bools, Ints, Bools]:
    """The panels that lines from rim to rim fill: as fans, with their pivots' positions, or as ladders."""
    first, sides = panels.loops.starts[outer], panels.loops.sizes[outer]
    straight = panels.weights[panels.side_edge[first + np.arange(4)[:, None] % sides]] == 1
    cone = (panels.kind == CONICAL) & ~panels.is_cut
    pointed = cone & (sides == 3) & straight[0] & (straight[1] | straight[2])
    is_ladder = cone & (sides == 4) & straight[0] & straight[2] & (straight[1] == straight[3])
    # A mitre of several pieces may leave a planar panel concave.
    is_convex = (panels.kind == PLANAR) & ~panels.is_cut
    is_convex[is_convex] = sides[is_convex] == panels.net.faces.sizes[panels.element[is_convex, 0]]
    return pointed | is_convex, (pointed & straight[1]).astype(int), is_ladder


def _webs(rims: Rims, marked: Bools, rings: int) -> tuple[Floats, Ints, Ints]:
    """New points, their panels, and triangles that fill the marked panels in rings about their hubs."""
    carriers, count = rims.panels.carriers, len(rims.points)
    ringed = np.flatnonzero((marked & (carriers.kind != PLANAR))[rims.panel])
    innermost, points, owners, triangles = np.arange(count), [], [], []
    following, panel = rims.loops.next, rims.panel[ringed]
    for ring in range(1, rings):
        outside = innermost.copy()
        innermost[ringed] = count + np.arange(len(ringed))
        count += len(ringed)
        points.append(carriers.lift(rims.flat[ringed] * (1 - ring / rings), panel))
        owners.append(panel)
        a, b, c, d = outside[ringed], outside[following[ringed]], innermost[following[ringed]], innermost[ringed]
        triangles.append(np.stack([a, b, c, a, c, d], axis=1).reshape(-1, 3))

    centred, spokes = np.flatnonzero(marked), np.flatnonzero(marked[rims.panel])
    hubs = count + (np.cumsum(marked) - 1)[rims.panel[spokes]]
    triangles.append(np.stack([innermost[spokes], innermost[following[spokes]], hubs], axis=1))
    points.append(carriers.project(carriers.hubs[centred], centred))
    return np.concatenate(points), np.concatenate([*owners, centred]), np.concatenate(triangles)
