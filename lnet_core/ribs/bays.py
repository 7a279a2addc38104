"""The bays: the groups of panels that the chosen lines enclose.

A rib lies wherever two bays meet. That holds also where panels are cut or left out, so that two lines merge into one.
And a line that stops in the open has the same bay on both sides, so its rib ends at the last crossing.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Ints
from ..halfedge import HalfEdgeMesh, components
from ..panels import CONICAL, SPHERICAL, Panels


def bays_of(panels: Panels, is_chosen: Bools) -> Ints:
    """(panels,) a number shared by the panels of one bay, given (half-edges,) the chosen sides of planar panels."""
    faces = panels.net.faces
    # The net's elements in one list: a plane for each face, a cone for each half-edge, a sphere for each vertex.
    first_cone = len(faces)
    first_sphere = first_cone + len(faces.vertex)
    inner = np.flatnonzero(faces.twin >= 0)
    side = inner[~is_chosen[inner]]
    # The arc at the start of a half-edge joins two sides of one line.
    is_chosen_arc = is_chosen[faces.previous[inner]] | is_chosen[faces.next[faces.twin[inner]]]
    arc = inner[~is_chosen_arc & faces.is_inner[faces.vertex[inner]]]
    cones = first_cone + np.r_[inner, side, arc]
    neighbours = np.r_[first_cone + faces.twin[inner], faces.face[side], first_sphere + faces.vertex[arc]]
    bay = components(cones, neighbours, first_sphere + faces.vertex_count)

    element = panels.element[:, 0].copy()
    is_cone = panels.kind == CONICAL
    element[is_cone] = first_cone + _half_edges(faces, panels.element[is_cone])
    element[panels.kind == SPHERICAL] += first_sphere
    return bay[element]


def _half_edges(faces: HalfEdgeMesh, ends: Ints) -> Ints:
    """(n,) the half-edges between these vertices (n, 2)."""
    keys = faces.vertex * faces.vertex_count + faces.head
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], ends[:, 0] * faces.vertex_count + ends[:, 1])]
