"""The panels of a net before its outlines cut them: one for each face, each inner edge and each inner vertex."""

from __future__ import annotations

import numpy as np

from ..arrays import Ints
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from .assembly import Borders, rebuilt
from .carriers import CONICAL, PLANAR
from .layout import Layout, layout_of
from .mitring import mitred_borders
from .value import Panels


def whole_panels(net: LNet) -> Panels:
    faces = net.faces
    layout = layout_of(net)
    kind = layout.kind
    element = np.stack([layout.number, np.full(len(kind), -1)], axis=1)
    left = faces.inner_half_edges[layout.number[kind == CONICAL]]
    element[kind == CONICAL] = np.stack([faces.vertex[left], faces.head[left]], axis=1)
    ids = tuple(map("{}{}".format, np.array(list("PCS"))[kind].tolist(), layout.number.tolist()))
    part = net.sphere_part[faces.vertex[layout.loops.vertex[layout.loops.starts]]]
    panels = Panels(net, ids, kind, element, part, np.zeros(len(kind), bool), **_borders(net, layout).shared())
    if net.mitres.groins is None:
        return panels
    return rebuilt(panels, *mitred_borders(net, layout), separator="_")


def first_spheres(panels: Panels) -> Ints:
    """(panels,) one of the spheres that each panel touches."""
    faces = panels.net.faces
    first = panels.element[:, 0]
    is_planar = panels.kind == PLANAR
    return np.where(is_planar, faces.vertex[faces.starts[first * is_planar]], first)


def _borders(net: LNet, layout: Layout) -> Borders:
    """Without the sides of no length, such as the arcs on a sphere of radius 0."""
    loops = layout.loops
    vertex = net.mitres.merged[loops.vertex]
    kept = vertex != vertex[loops.next]
    shoulders, weights = layout.side_curves(net)
    merged = HalfEdgeMesh(vertex[kept], np.bincount(loops.face[kept], minlength=len(loops)), loops.vertex_count)
    return Borders(net.contacts, merged, np.arange(len(loops)), shoulders[kept], weights[kept])
