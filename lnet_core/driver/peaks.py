"""The points of a skin at which its deviation peaks: the middles of the panels and of their sides."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, rows_of, unit
from ..net import LNet
from ..net.check import contact_points, sphere_normals
from ..solving import RegionNet

_DEEP_QUANTILE = 0.97
"""Of the estimated depths. At a pole an estimate may be far too great, so the very greatest must not set the bar."""
_NEARLY_AS_DEEP = 0.85
"""Of that depth. An estimate below this is off by too little to hide the deepest peak."""


@dataclass(frozen=True, eq=False)
class Peaks:
    points: Floats
    """(n, 3)"""
    normals: Floats
    """(n, 3) inward."""
    spheres: Ints
    """(n, 2) each lies halfway between these."""

    @classmethod
    def of(cls, net: LNet) -> Peaks:
        """Those of the whole panels."""
        parts = _amid_spheres(net), _amid_planes(net), _amid_sides(net)
        return cls(*map(np.concatenate, zip(*parts)))

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Bools) -> Peaks:
        return Peaks(*rows_of(rows, self.points, self.normals, self.spheres))

    def are_within(self, net: RegionNet) -> Bools:
        """(n,) whether each lies within the outlines."""
        reference = net.mesh.plan.reference
        faces = net.lnet.faces
        sphere = self.spheres[:, 0]
        is_within = ~faces.widened(~net.feet.inside | ~faces.is_inner, 1)[sphere]
        is_doubtful = ~is_within & faces.widened(net.feet.inside, 1)[sphere]
        if not reference.region.outlines:
            return is_within | is_doubtful
        distances, _ = reference.outline.signed_distances(*rows_of(is_doubtful, self.points, self.normals))
        is_within[is_doubtful] = distances <= 0
        return is_within

    def may_be_deepest(self, net: RegionNet) -> Bools:
        """(n,) all but those that are far from deepest, as the osculating paraboloids at both their spheres show."""
        if net.mesh.plan.reference.has_fine_detail or not len(self):
            return np.ones(len(self), bool)
        first, second = (net.feet.frames[sphere].depths(self.points) for sphere in self.spheres.T)
        # The two err in opposite senses, so their mean is much closer than their difference.
        estimates = np.abs(first + second) / 2
        doubts = np.abs(first - second)
        is_known = net.feet.inside[self.spheres[:, 0]] & net.feet.inside[self.spheres[:, 1]]
        deep = np.quantile((estimates - doubts) * is_known, _DEEP_QUANTILE)
        return ~is_known | (estimates + doubts >= _NEARLY_AS_DEEP * deep)


def _amid_spheres(net: LNet) -> tuple[Floats, Floats, Ints]:
    """Also at the corners of facets, and at the spheres of the net's border."""
    faces = net.faces
    shown = np.flatnonzero(net.mitres.has_sphere | (net.spheres[:, 3] == 0) | ~faces.is_inner)
    normals = sphere_normals(net.planes[:, :3], faces)[shown]
    return contact_points(net.spheres[shown], normals), normals, np.stack([shown, shown], axis=1)


def _amid_planes(net: LNet) -> tuple[Floats, Floats, Ints]:
    faces = net.faces
    middles = faces.sums(net.mitres.points[: len(faces.vertex)]) / faces.sizes[:, None]
    diagonals = np.stack([faces.starts, faces.starts + faces.sizes // 2], axis=1)
    return middles, net.planes[:, :3], faces.vertex[diagonals]


def _amid_sides(net: LNet) -> tuple[Floats, Floats, Ints]:
    """Of one straight side along each edge, and of all arcs."""
    faces = net.faces
    lines = faces.inner_half_edges
    arcs = np.flatnonzero(net.mitres.has_cone)
    ends = np.stack([np.append(lines, arcs), np.append(faces.next[lines], faces.next[faces.twin[arcs]])])
    on_chords = net.mitres.points.take(ends, axis=0).mean(axis=0)
    chord_normals = net.planes[:, :3].take(faces.face[ends], axis=0).mean(axis=0)
    normals = unit(chord_normals)
    # An arc bulges from its chord as its normals do from theirs.
    bulges = net.spheres[faces.vertex[ends[0]], 3:] * (chord_normals - normals)
    return on_chords + bulges, normals, faces.vertex[ends.T]
