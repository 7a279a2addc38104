"""The planes, cones and spheres that carry panels, behind one set of formulas."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, cross, dot, norm, rows_of, unit
from ..net import LNet
from .conics import Conics

PLANAR, CONICAL, SPHERICAL = 0, 1, 2
KINDS = ("planar", "conical", "spherical")


@dataclass(frozen=True, eq=False)
class Carriers:
    """One element for each panel. Methods take points (n, 3) and the panel (n,) that each belongs to.

    A sphere is a cone without an axis. Nothing goes through a cone's apex, which may be infinitely far away.
    """

    kind: Ints
    centres: Floats
    """(panels, 3) of the first sphere; a point of a plane."""
    radii: Floats
    """(panels,) of the first sphere, signed; 0 for a plane."""
    axes: Floats
    """(panels, 3) from a cone's first sphere to its second; a plane's outward normal; 0 for a sphere."""
    sines: Floats
    """(panels,) of a cone's half-angle: how fast the radius grows along the axis."""
    signs: Floats
    """(panels,) 1 on a dome, −1 in a hollow, 0 for a plane."""
    hubs: Floats
    """(panels, 3) a point near the panel's middle."""
    reaches: Floats
    """(panels,) how far the panel's farthest corner lies from there."""
    noise: float
    """Lengths below this are rounding errors."""

    @classmethod
    def of(cls, net: LNet, kind: Ints, element: Ints, hubs: Floats, reaches: Floats) -> Carriers:
        flat = kind == PLANAR
        first = net.spheres[np.where(flat, 0, element[:, 0])]
        step = np.where((kind == CONICAL)[:, None], net.spheres[element[:, 1]] - first, 0.0)
        axes, sines = unit(step[:, :3]), np.clip(step[:, 3] / np.maximum(norm(step[:, :3]), 1e-300), -1, 1)
        planes = net.planes[element[flat, 0]]
        axes[flat] = -planes[:, :3]
        first[flat, :3] = hubs[flat] - (dot(hubs[flat], planes[:, :3]) + planes[:, 3])[:, None] * planes[:, :3]
        first[flat, 3] = 0
        signs = np.sign(first[:, 3] + sines * dot(hubs - first[:, :3], axes))
        noise = 1e-10 * net.size + 4e-15 * float(np.abs(net.contacts).max())
        return cls(kind, first[:, :3].copy(), first[:, 3].copy(), axes, sines, signs, hubs, reaches, noise)

    def measure(self, points: Floats, panel: Ints) -> tuple[Floats, Floats]:
        """The heights (n,) of points above their elements, and the outward normals (n, 3) below them."""
        axes, sines, signs, centres = rows_of(panel, self.axes, self.sines, self.signs, self.centres)
        offsets = points - centres
        across = offsets - dot(offsets, axes)[:, None] * axes
        # An apex has the normal of the panel's middle ruling.
        tip = np.flatnonzero((dot(across, across) < self.noise**2) & (signs != 0))
        inward = self.hubs[panel[tip]] - self.centres[panel[tip]]
        across[tip] = inward - dot(inward, axes[tip])[:, None] * axes[tip]
        normals = (signs * np.sqrt(1 - sines**2))[:, None] * unit(across) + ((signs == 0) - sines)[:, None] * axes
        return dot(offsets, normals) - self.radii[panel], normals

    def project(self, points: Floats, panel: Ints) -> Floats:
        heights, normals = self.measure(points, panel)
        return points - heights[:, None] * normals

    def radii_at(self, points: Floats, panel: Ints) -> Floats:
        """(n,) the signed radius of the sphere that touches the element at each of its points; 0 on a plane."""
        centres, axes, sines = rows_of(panel, self.centres, self.axes, self.sines)
        along = dot(points - centres, axes)
        return (self.radii[panel] + sines * along) / np.maximum(1 - sines**2, 1e-300)

    @cached_property
    def frames(self) -> Floats:
        """(panels, 3, 3) rows x, y and the outward normal at the hub; x follows a cone's rulings."""
        normals = self.measure(self.hubs, np.arange(len(self.kind)))[1]
        guides = np.where((self.kind == CONICAL)[:, None], self.axes, np.eye(3)[np.abs(normals).argmin(axis=1)])
        sideways = unit(cross(normals, guides))
        return np.stack([cross(sideways, normals), sideways, normals], axis=1)

    def flatten(self, points: Floats, panel: Ints) -> Floats:
        """(n, 2) the points in their panels' charts: seen from outside, along the normal at the hub."""
        frames, hubs = rows_of(panel, self.frames, self.hubs)
        return np.einsum("nij,nj->ni", frames[:, :2], points - hubs)

    def lift(self, flat: Floats, panel: Ints) -> Floats:
        """(n, 3) the points of the elements that have these places (n, 2) in the charts."""
        frames, hubs = rows_of(panel, self.frames, self.hubs)
        points = hubs + np.einsum("ni,nij->nj", flat, frames[:, :2])
        for _ in range(5):
            heights, normals = self.measure(points, panel)
            points -= (heights / np.maximum(dot(normals, frames[:, 2]), 0.1))[:, None] * frames[:, 2]
        return self.project(points, panel)

    def sections(self, starts: Floats, ends: Floats, panel: Ints, ups: Floats | None = None) -> Conics:
        """The curves between points of the elements, in the planes that also hold the directions ups (n, 3).

        Without ups the planes stand upright on the elements, so that the curves look straight from outside.
        """
        middles, lengths, along = (starts + ends) / 2, norm(ends - starts), unit(ends - starts)
        sags, normals = self.measure(middles, panel)
        shoulders, weights = middles.copy(), np.ones(len(panel))
        bent = np.flatnonzero((np.abs(sags) > self.noise) & (self.kind[panel] != PLANAR))
        panel, along, lengths = panel[bent], along[bent], lengths[bent]
        ups = (normals if ups is None else ups)[bent]
        ups = unit(ups - dot(ups, along)[:, None] * along)

        # The tangents at both ends meet at the shoulder.
        (low, first), (high, last) = self.measure(starts[bent], panel), self.measure(ends[bent], panel)
        rise, fall = -_ratio(dot(first, along), dot(first, ups)), _ratio(dot(last, along), dot(last, ups))
        share = np.clip(_ratio(fall, rise + fall), 0, 1)
        shoulders[bent] = starts[bent] + (share * lengths)[:, None] * (along + rise[:, None] * ups)

        # On a quadric Q = 0, the weight obeys w² = −Q(chord's middle) / Q(shoulder).
        below = self._quadric(middles[bent], panel, (low + high) / 2)
        above = self._quadric(shoulders[bent], panel, low + share * (high - low))
        weights[bent] = np.sqrt(np.clip(_ratio(-below, above), 1e-6, 1e6))
        round_ = self.kind[panel] == SPHERICAL
        weights[bent[round_]] = 1 / np.hypot(1, rise[round_])
        # A weight of exactly 1 means a line.
        weights[bent[weights[bent] == 1]] = np.nextafter(1, 0)
        return Conics(starts, shoulders, ends, weights)

    def _quadric(self, points: Floats, panel: Ints, errors: Floats) -> Floats:
        """The element's equation at points, whose heights are known to be off by the errors."""
        heights = self.measure(points, panel)[0] - errors
        return heights * (heights + 2 * self.radii_at(points, panel) * (1 - self.sines[panel] ** 2))


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """Finite even on the panels of a folded net, which have no true sections."""
    return top / np.copysign(np.maximum(np.abs(bottom), 1e-8 * np.abs(top) + 1e-300), bottom)
