"""Which whole panels a net has, and their sides before any is cut back."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, dot, norm, unit
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from .carriers import CONICAL, PLANAR, SPHERICAL


@dataclass(frozen=True, eq=False)
class Layout:
    """Panels without area, and those that mitres replace, are left out."""

    faces: HalfEdgeMesh
    """The net's."""
    kind: Ints
    number: Ints
    """(panels,) of the face, inner edge or vertex."""
    loops: HalfEdgeMesh
    """One for each panel, over the net's contact points. A cone has four corners, also if two coincide."""

    @cached_property
    def crossed(self) -> Ints:
        """(sides,) for an arc, the half-edge from its sphere along its cone; −1 for a line."""
        faces = self.faces
        first = self.loops.vertex
        last = self.loops.head
        edges = np.where(faces.twin[faces.previous[first]] == last, last, first)
        return np.where(faces.vertex[first] == faces.vertex[last], edges, -1)

    def panel_of(self, kind: int, elements: Ints) -> Ints:
        """The panels of the cones along these half-edges, or of these spheres; −1 for those that have none."""
        faces = self.faces
        own = np.flatnonzero(self.kind == kind)
        panels = np.full(max(len(faces.vertex), faces.vertex_count), -1)
        if kind == CONICAL:
            left = faces.inner_half_edges[self.number[own]]
            panels[left] = panels[faces.twin[left]] = own
        else:
            panels[self.number[own]] = own
        return panels[elements]

    def side_curves(self, net: LNet) -> tuple[Floats, Floats]:
        """The shoulders (sides, 3) and weights (sides,): of lines within a face, and of arcs on a sphere."""
        faces = self.faces
        shoulders = net.contacts.take([self.loops.vertex, self.loops.head], axis=0).mean(axis=0)
        weights = np.ones(len(shoulders))
        arc = np.flatnonzero(self.crossed >= 0)
        crossed = self.crossed[arc]
        own, other = net.spheres.take([faces.vertex[crossed], faces.head[crossed]], axis=0)
        axes = unit(other[:, :3] - own[:, :3])
        ends = np.stack([self.loops.vertex[arc], self.loops.head[arc]])
        before, after = net.planes[:, :3].take(faces.face[ends], axis=0)
        # The normals lie on a small circle about the cone's axis.
        mean = (before + after) / 2
        radial = mean - dot(mean, axes)[:, None] * axes
        tangents = norm(after - before) / 2 / np.maximum(norm(radial), 1e-12)
        shoulders[arc] -= (own[:, 3] * tangents**2)[:, None] * radial
        weights[arc] = 1 / np.hypot(1, tangents)
        return shoulders, weights


def layout_of(net: LNet) -> Layout:
    faces = net.faces
    cones = np.flatnonzero(net.mitres.has_cone[faces.inner_half_edges])
    left = faces.inner_half_edges[cones]
    right = faces.twin[left]
    spheres = np.flatnonzero(net.mitres.has_sphere)
    corners = [
        np.arange(len(faces.vertex)),
        np.stack([faces.next[left], left, faces.next[right], right], axis=1).ravel(),
        faces.fans[net.mitres.has_sphere[faces.vertex[faces.fans]]],
    ]
    sizes = np.concatenate([faces.sizes, np.full(len(cones), 4), faces.valence[spheres]])
    return Layout(
        faces,
        np.repeat([PLANAR, CONICAL, SPHERICAL], [len(faces), len(cones), len(spheres)]),
        np.concatenate([np.arange(len(faces)), cones, spheres]),
        HalfEdgeMesh(np.concatenate(corners), sizes, len(faces.vertex)),
    )
