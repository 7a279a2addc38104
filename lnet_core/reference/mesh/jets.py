"""Second-order jets of a surface, each written as an implicit quadric.

Near its point p, a jet says that the surface is the zero set of F(x) = ⟨n, x − p⟩ + ½ ⟨x − p, H (x − p)⟩. In the
tangent plane, H is the shape operator. Its entry along n is free, and is chosen so that all jets of a sphere or of a
cylinder are one and the same quadric. Jets can then be compared and blended in space, with no common parameters.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, cross, dot, rows_of, unit
from ...surface import Frames

FREEDOMS = 6
"""Of a jet: its height along the normal, two slopes, and the entries 11, 12 and 22 of its shape operator."""


@dataclass(frozen=True, eq=False)
class Jets:
    points: Floats
    """(n, 3)"""
    normals: Floats
    """(n, 3) unit, to the front."""
    tangents: Floats
    """(n, 2, 3) orthonormal; counter-clockwise as seen from the front."""
    shape_operators: Floats
    """(n, 2, 2) in the tangents' basis, in 1/length; positive on a dome."""

    @classmethod
    def flat(cls, points: Floats, normals: Floats) -> Jets:
        return cls(points, normals, tangent_bases(normals), np.zeros((len(points), 2, 2)))

    @classmethod
    def joined(cls, parts: Sequence[Jets]) -> Jets:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, rows: Ints) -> Jets:
        return Jets(*rows_of(rows, self.points, self.normals, self.tangents, self.shape_operators))

    @cached_property
    def hessians(self) -> Floats:
        """(n, 3, 3) the matrices H."""
        tangential = self.tangents.swapaxes(1, 2) @ self.shape_operators @ self.tangents
        return tangential + (self.normal_entries[:, None] * self.normals)[:, None] * self.normals[..., None]

    @cached_property
    def squared_curvatures(self) -> Floats:
        """(n,) k1² + k2², kept above zero."""
        return (self.shape_operators**2).sum(axis=(1, 2)) + 1e-200

    @cached_property
    def normal_entries(self) -> Floats:
        """(n,) (k1³ + k2³) / (k1² + k2²), which is the curvature of both a sphere and a cylinder."""
        operators = self.shape_operators
        return (operators @ operators * operators).sum(axis=(1, 2)) / self.squared_curvatures

    def moved(self, steps: Floats) -> Jets:
        """The jets after a step (n, 6) in their freedoms."""
        normals = unit(self.normals + np.einsum("na,nai->ni", steps[:, 1:3], self.tangents))
        bisectors = (self.normals + normals) / (1 + dot(self.normals, normals))[:, None]
        tangents = self.tangents - dot(self.tangents, normals[:, None])[..., None] * bisectors[:, None]
        operators = self.shape_operators + steps[:, [3, 4, 4, 5]].reshape(-1, 2, 2)
        return Jets(self.points + steps[:, :1] * self.normals, normals, tangents, operators)

    def frames(self, origin: Floats) -> Frames:
        """The principal frames of jets that are relative to origin (3,), with normals to the back and no uv."""
        s11, s12, _, s22 = self.shape_operators.reshape(-1, 4).T
        mean = (s11 + s22) / 2
        sign = np.where(mean < 0, -1.0, 1.0)
        spread = sign * np.hypot((s11 - s22) / 2, s12)
        angle = np.arctan2(2 * sign * s12, sign * (s11 - s22))[:, None] / 2
        t1 = np.cos(angle) * self.tangents[:, 0] + np.sin(angle) * self.tangents[:, 1]
        uv = np.full((len(self), 2), np.nan)
        return Frames(uv, self.points + origin, -self.normals, t1, mean + spread, mean - spread)


def tangent_bases(normals: Floats) -> Floats:
    """(n, 2, 3) two unit vectors that make a right-handed frame with each normal (n, 3)."""
    axes = np.where(np.abs(normals[:, :1]) < 0.7, [1.0, 0, 0], [0, 1.0, 0])
    first = unit(cross(normals, axes))
    return np.stack([first, cross(normals, first)], axis=1)
