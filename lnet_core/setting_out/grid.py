"""The net's planes, cones and spheres as the vertices of one quad mesh, with a quad around each contact point."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, unit
from ..halfedge import HalfEdgeMesh
from ..panels import CONICAL, PLANAR, Panels


@dataclass(frozen=True, eq=False)
class Grid:
    """Two panels that share a side of a smooth skin are one edge apart. An element need not have a panel."""

    quads: HalfEdgeMesh
    """Each runs from a sphere over a cone and a plane to another cone, counter-clockwise as seen from outside."""
    axes: Floats
    """(quads, 2, 3) the directions in the model from each quad's first corner to its second, and to its last."""
    panel_vertex: Ints
    """(panels,) the element of each. The pieces of a cut panel have the same."""


def grid_of(panels: Panels) -> Grid:
    """Only the quads that touch a panel."""
    faces, contacts = panels.net.faces, panels.net.contacts
    half_edges = np.arange(len(faces.vertex))
    # The spheres come first, then a cone for each edge under the number of one of its halves, then the planes.
    cones = faces.vertex_count + np.maximum(half_edges, faces.twin)
    first_plane = faces.vertex_count + len(half_edges)
    corners = np.stack([faces.vertex, cones, first_plane + faces.face, cones[faces.previous]], axis=1)

    panel_vertex = panels.element[:, 0] + first_plane * (panels.kind == PLANAR)
    is_cone = panels.kind == CONICAL
    panel_vertex[is_cone] = cones[_half_edges_between(faces, panels.element[is_cone])]

    is_used = np.isin(corners, panel_vertex).any(axis=1)
    quads = HalfEdgeMesh.from_lists(corners[is_used], first_plane + len(faces))
    axes = unit(contacts[np.stack([faces.next, faces.previous], axis=1)] - contacts[:, None])
    return Grid(quads, axes[is_used], panel_vertex)


def _half_edges_between(faces: HalfEdgeMesh, ends: Ints) -> Ints:
    """(n,) the half-edges of inner edges, given their two vertices (n, 2)."""
    keys = faces.vertex * faces.vertex_count + faces.head
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], ends[:, 0] * faces.vertex_count + ends[:, 1])]
