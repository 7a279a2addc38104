"""The form G = W(I − rW), in which the two directions of an L-net are orthogonal."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, smoothstep
from ..congruence.radii import RadiusRule
from ..surface.region_mesh import RegionMesh
from ..surface.triangles import principal


@dataclass(frozen=True, eq=False)
class Metric:
    """G on each triangle of a chart. Vectors are complex numbers in the triangles' planes."""

    t1: Floats
    k1: Floats
    k2: Floats
    g1: Floats
    g2: Floats
    flatness: float
    relevance: Floats
    """From 0 to 1. Facets that are nearly flat beside the rest of the surface stay close to it in any direction."""
    faceted: Floats
    """1 on facets, less on the smooth parts among them, and 0 if the region has no facets."""

    @classmethod
    def on(cls, ground: RegionMesh, rule: RadiusRule) -> Metric:
        triangles, frames = ground.chart.triangles, ground.chart.frames
        k1, k2, t1 = principal(*triangles.shape_operators(frames))
        shares = np.clip(rule.at(ground, frames) * frames.k1, 0, 0.98)
        # Steps between moulds would put kinks into the mesh lines.
        shares = triangles.on_triangles(triangles.blurred(shares, 0 if rule.moulds is None else 4))
        roundness = k2 / np.where(k1 == 0, np.inf, k1)
        relevance, faceted = np.ones(len(k1)), np.zeros(len(k1))
        if ground.region.is_faceted:
            domed = triangles.on_triangles(np.abs(ground.fade))
            relevance, faceted = smoothstep(np.abs(k1) / ground.bend + 0.2 * domed, 0, 0.6), 1 - 0.6 * domed
        g1, g2 = k1 * (1 - shares), k2 * (1 - shares * roundness)
        return cls(t1, k1, k2, g1, g2, ground.region.flatness, relevance, faceted)

    def product(self, a: Floats, b: Floats) -> Floats:
        a, b = a / self.t1, b / self.t1
        return self.g1 * a.real * b.real + self.g2 * a.imag * b.imag

    def bend_along(self, directions: Floats) -> Floats:
        """How fast the normal turns in these unit directions."""
        local = directions / self.t1
        return np.hypot(self.k1 * local.real, self.k2 * local.imag)

    @cached_property
    def stretch(self) -> Floats:
        """√|g2 / g1|, kept within bounds where the surface is flat or developable."""
        g1, g2 = np.abs(self.g1), np.abs(self.g2)
        floor = 0.005 * np.maximum(g1, g2) + 0.1 * self.flatness * (g1 + g2) / (np.abs(self.k1) + 1e-300) + 1e-300
        return ((g2 + floor) / (g1 + floor)) ** (self.relevance / 2)

    def rounded(self, vectors: Floats) -> Floats:
        """The vectors in a plane that is stretched so that orthogonal in |G| looks orthogonal."""
        local = vectors / self.t1
        return self.t1 * (local.real + 1j * self.stretch * local.imag)

    def unrounded(self, vectors: Floats) -> Floats:
        local = vectors / self.t1
        return self.t1 * (local.real + 1j / self.stretch * local.imag)

    @property
    def anisotropy(self) -> Floats:
        """0 at umbilics and flat points, where no direction is special, up to 1."""
        return self.relevance * np.abs(self.k1 - self.k2) / (np.abs(self.k1) + np.abs(self.k2) + 3 * self.flatness)
