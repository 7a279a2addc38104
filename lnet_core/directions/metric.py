"""The form G = W(I − rW), in which the two directions of an L-net are orthogonal."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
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

    @classmethod
    def on(cls, ground: RegionMesh, rule: RadiusRule) -> Metric:
        triangles, frames = ground.chart.triangles, ground.chart.frames
        k1, k2, t1 = principal(*triangles.shape_operators(frames))
        shares = np.clip(rule.at(ground, frames) * frames.k1, 0, 0.98)
        # Steps between moulds would put kinks into the mesh lines.
        shares = triangles.on_triangles(triangles.blurred(shares, 0 if rule.moulds is None else 4))
        roundness = k2 / np.where(k1 == 0, np.inf, k1)
        return cls(t1, k1, k2, k1 * (1 - shares), k2 * (1 - shares * roundness), ground.region.flatness)

    def product(self, a: Floats, b: Floats) -> Floats:
        a, b = a / self.t1, b / self.t1
        return self.g1 * a.real * b.real + self.g2 * a.imag * b.imag

    @cached_property
    def stretch(self) -> Floats:
        """√|g2 / g1|, kept within bounds where the surface is flat or developable."""
        g1, g2 = np.abs(self.g1), np.abs(self.g2)
        floor = 0.005 * np.maximum(g1, g2) + 0.1 * self.flatness * (g1 + g2) / (np.abs(self.k1) + 1e-300) + 1e-300
        return np.sqrt((g2 + floor) / (g1 + floor))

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
        return np.abs(self.k1 - self.k2) / (np.abs(self.k1) + np.abs(self.k2) + 3 * self.flatness)
