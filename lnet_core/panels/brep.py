"""Panels as a boundary representation in arrays."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, norm, rows_of, sum_by
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from .carriers import CONICAL, PLANAR, Carriers
from .conics import Conics
from .runs import members


@dataclass(frozen=True, eq=False, repr=False)
class PanelBrep:
    """The pieces of a net's skin, in model coordinates. Each lies exactly on its plane, cone or sphere.

    Every edge is a plane section of its panels: a line, a circular arc, or a conic on a cone that was cut.
    So each is one rational quadratic Bézier curve with end weights 1. Without joints, neighbours share
    their vertices and edges.
    """

    net: LNet
    """The net whose elements carry the panels; for an inner or outer skin, the offset net."""
    ids: tuple[str, ...]
    """(panels,) unique and the same in every file, such as P12, C40, S7: the kind and the number of the
    plane, inner edge or sphere. Further pieces that an outline makes of P12 are P12-2, P12-3; a joint's, P12.2.
    The second tip that mitres leave of S7 is S7_2."""
    kind: Ints
    """(panels,) PLANAR, CONICAL or SPHERICAL, in that order."""
    element: Ints
    """(panels, 2) the plane and −1; the cone's two spheres; the sphere and −1."""
    part: Ints
    """(panels,) which of the net's parts."""
    is_cut: Bools
    """(panels,) whether an outline took something away."""
    vertices: Floats
    """(vertices, 3)"""
    edges: Ints
    """(edges, 2) first and last vertex."""
    shoulders: Floats
    """(edges, 3) each edge's middle control point, not multiplied by its weight; the midpoint for a line."""
    weights: Floats
    """(edges,) its weight: 1 for a line, the cosine of half the angle for an arc."""
    loops: HalfEdgeMesh
    """The panels' borders over the vertices, with the panel to their left as seen from outside."""
    loop_panel: Ints
    """(loops,) ascending; a panel's first loop is its outer border, any others are holes."""
    side_edge: Ints
    """(corners of the loops,) the edge along each side, which may run either way."""
    side_neighbour: Ints
    """(corners of the loops,) the panel across each side, also across a joint; −1 on the skin's border."""
    vanished: tuple[str, ...] = ()
    """The ids of the panels of which a joint or an offset left nothing. Their neighbours have −1 there."""

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(value := getattr(self, field.name), np.ndarray):
                value.flags.writeable = False

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def side_panel(self) -> Ints:
        """(corners of the loops,) ascending: the panel that each side bounds."""
        return self.loop_panel[self.loops.face]

    def sides_of(self, panel: Ints) -> tuple[Ints, Ints]:
        """All sides of the panels (n,): for each, the position in `panel` that asked for it, and the side."""
        return members(self.side_panel, panel)

    @cached_property
    def curves(self) -> Conics:
        """The edges."""
        starts, ends = self.vertices.take(self.edges.T, axis=0)
        return Conics(starts, self.shoulders, ends, self.weights)

    @cached_property
    def sides(self) -> Conics:
        """The sides of the loops, each running with its loop."""
        starts, ends = self.vertices.take([self.loops.vertex, self.loops.head], axis=0)
        shoulders, weights = rows_of(self.side_edge, self.shoulders, self.weights)
        return Conics(starts, shoulders, ends, weights)

    @cached_property
    def side_is_mitre(self) -> Bools:
        """(corners of the loops,) whether the panel across each side is not tangent by construction.

        That is so between facets, and between the rows of a rolled saddle.
        """
        own = self.side_panel
        other = self.side_neighbour
        kinds = np.sort(self.kind[np.stack([own, other])], axis=0)
        is_mitre = (other >= 0) & (kinds[0] == kinds[1])
        # A cone is tangent to the two planes that touch both of its spheres. Planar panels have the lower numbers.
        mixed = np.flatnonzero((other >= 0) & (kinds[0] == PLANAR) & (kinds[1] == CONICAL))
        faces = self.net.faces
        planes = self.element[np.minimum(own, other)[mixed], :1]
        spheres = self.element[np.maximum(own, other)[mixed]]
        touches = np.isin(planes * faces.vertex_count + spheres, faces.face * faces.vertex_count + faces.vertex)
        is_mitre[mixed] = ~touches.all(axis=1)
        return is_mitre

    @cached_property
    def carriers(self) -> Carriers:
        """The element under each panel."""
        counts = np.bincount(self.side_panel, minlength=len(self))
        hubs = sum_by(self.side_panel, self.curves.at(0.5).take(self.side_edge, axis=0), len(self)) / counts[:, None]
        spokes = norm(self.vertices.take(self.loops.vertex, axis=0) - hubs.take(self.side_panel, axis=0))
        reaches = np.maximum.reduceat(spokes, np.cumsum(counts) - counts)
        return Carriers.of(self.net, self.kind, self.element, hubs, reaches)

    @cached_property
    def radii(self) -> Floats:
        """(panels, 2) the signed radii of a cone's two spheres; a sphere's twice; infinite for a plane."""
        spheres = np.where(self.element < 0, self.element[:, :1], self.element)
        flat = (self.kind == PLANAR)[:, None]
        return np.where(flat, np.inf, self.net.spheres[np.where(flat, 0, spheres), 3])

    def normals_at(self, points: Floats, panel: Ints | int) -> Floats:
        """(..., 3) the outward unit normals at points (..., 3) of the panels (...,), or of one panel."""
        points = np.asarray(points, dtype=float)
        owners = np.broadcast_to(panel, points.shape[:-1]).ravel()
        return self.carriers.measure(points.reshape(-1, 3), owners)[1].reshape(points.shape)

    def edge_points(self, count: int) -> Floats:
        """(edges, count, 3) points from each edge's first vertex to its last, at even steps of its parameter."""
        return np.stack([self.curves.at(t) for t in np.linspace(0, 1, count)], axis=1)
