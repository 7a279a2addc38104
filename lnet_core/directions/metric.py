"""The form G = W(I − rW), in which the two directions of an L-net are orthogonal. W is the shape operator."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, smoothstep
from ..congruence import RadiusField
from ..reference.triangulation import principal


@dataclass(frozen=True, eq=False)
class Metric:
    """G on each triangle of a background mesh. Vectors are complex numbers in the triangles' planes."""

    t1: Floats
    k1: Floats
    k2: Floats
    g1: Floats
    """G's eigenvalue along t1."""
    g2: Floats
    flatness: float
    dome_share: Floats
    """1 where the skin is smooth in both directions, falling to 0 on facets and on rolled saddles."""
    significance: Floats
    """1, falling to 0 on facets that are so flat that they stay close to the surface in any direction."""

    @classmethod
    def of(cls, radii: RadiusField) -> Metric:
        reference = radii.reference
        mesh = reference.mesh
        bends = reference.background.frames.k1
        k1, k2, t1 = principal(*reference.shape_operators)
        taus = np.clip(radii.at_vertices * bends, 0, 0.98)
        # The steps between moulds would put kinks into the rows.
        taus = mesh.on_triangles(mesh.blurred(taus, 0 if radii.is_continuous else 4))
        roundness = k2 / np.where(k1 == 0, np.inf, k1)
        g1 = k1 * (1 - taus)
        g2 = k2 * (1 - taus * roundness)

        dome_share = mesh.on_triangles(radii.dome_share)
        # The deviation of the whole skin is set where the surface bends most.
        greatest_bend = np.quantile(reference.bends, 0.93) + reference.flatness
        significance = smoothstep(np.abs(k1) / greatest_bend + 0.2 * dome_share, 0, 0.6)
        if reference.region.is_convex:
            significance = np.ones(len(k1))
        return cls(t1, k1, k2, g1, g2, reference.flatness, dome_share, significance)

    def product(self, a: Floats, b: Floats) -> Floats:
        """G(a, b)"""
        first = a / self.t1
        second = b / self.t1
        return self.g1 * first.real * second.real + self.g2 * first.imag * second.imag

    def bend_along(self, directions: Floats) -> Floats:
        """How fast the normal turns in these unit directions, in radians per length."""
        local = directions / self.t1
        return np.hypot(self.k1 * local.real, self.k2 * local.imag)

    def to_isotropic(self, vectors: Floats) -> Floats:
        """The vectors in a plane that is stretched so that orthogonal in |G| is orthogonal."""
        local = vectors / self.t1
        return self.t1 * (local.real + 1j * self._stretch * local.imag)

    def from_isotropic(self, vectors: Floats) -> Floats:
        local = vectors / self.t1
        return self.t1 * (local.real + 1j / self._stretch * local.imag)

    @property
    def anisotropy(self) -> Floats:
        """From 0 at umbilics and flat points, where no direction is special, to 1."""
        total = np.abs(self.k1) + np.abs(self.k2) + 3 * self.flatness
        return self.significance * np.abs(self.k1 - self.k2) / total

    @cached_property
    def _stretch(self) -> Floats:
        """√|g2 / g1|, kept within bounds where the surface is flat or developable."""
        g1 = np.abs(self.g1)
        g2 = np.abs(self.g2)
        where_developable = 0.005 * np.maximum(g1, g2)
        where_flat = 0.1 * self.flatness * (g1 + g2) / (np.abs(self.k1) + 1e-300)
        floor = where_developable + where_flat + 1e-300
        return ((g2 + floor) / (g1 + floor)) ** (self.significance / 2)
