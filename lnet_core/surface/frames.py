"""Second-order geometry at points of a surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, norm, rows_of, tangential, unit


@dataclass(frozen=True, eq=False)
class Frames:
    """Principal frames. A curvature is positive where the surface bends towards the normal."""

    uv: Floats
    """(n, 2) parameters in [0, 1]."""
    points: Floats
    """(n, 3)"""
    normals: Floats
    """(n, 3) unit; on a dome with positive curvatures they point inward, as in the paper."""
    t1: Floats
    """(n, 3) unit direction of k1, of either sign."""
    k1: Floats
    """(n,) the principal curvature of greater magnitude, in 1/length."""
    k2: Floats
    """(n,) the other one."""

    @classmethod
    def from_derivatives(cls, uv: Floats, jets: Floats) -> Frames:
        """From the rows f, fu, fv, fuu, fuv, fvv of jets (6, n, 3), with normals along fu × fv."""
        points, fu, fv = jets[:3]
        normals, e1 = unit(cross(fu, fv)), unit(fu)
        e2 = cross(normals, e1)
        along, skew, across = norm(fu), dot(fv, e1), dot(fv, e2)
        regular = along * across > 1e-14 * (along**2 + skew**2 + across**2)
        along, across = np.where(regular, along, np.inf), np.where(regular, across, np.inf)
        uu, mixed, vv = dot(jets[3:], normals)
        shear = skew / along
        w11, w12 = uu / along**2, (mixed - shear * uu) / (along * across)
        w22 = (vv - 2 * shear * mixed + shear**2 * uu) / across**2
        mean, spread = (w11 + w22) / 2, np.hypot((w11 - w22) / 2, w12)
        sign = np.where(mean < 0, -1.0, 1.0)
        angle = np.arctan2(sign * 2 * w12, sign * (w11 - w22)) / 2
        t1 = np.cos(angle)[:, None] * e1 + np.sin(angle)[:, None] * e2
        return cls(uv, points, normals, t1, mean + sign * spread, mean - sign * spread)

    @classmethod
    def joined(cls, parts: Sequence[Frames]) -> Frames:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def __len__(self) -> int:
        return len(self.uv)

    def __getitem__(self, rows: Ints | Bools | slice) -> Frames:
        return Frames(*rows_of(rows, self.uv, self.points, self.normals, self.t1, self.k1, self.k2))

    def with_rows(self, rows: Ints | Bools, others: Frames) -> Frames:
        """A copy in which these rows are replaced."""
        columns = [np.array(getattr(self, field.name)) for field in fields(self)]
        for column, field in zip(columns, fields(self)):
            column[rows] = getattr(others, field.name)
        return Frames(*columns)

    @cached_property
    def t2(self) -> Floats:
        """(n, 3) the direction of k2: t1 turned counter-clockwise as seen from outside, against the normal."""
        return cross(self.t1, self.normals)

    @property
    def radii(self) -> Floats:
        """(n, 2) the signed curvature radii ρ1 and ρ2, infinite where the surface is straight."""
        with np.errstate(divide="ignore"):
            return 1 / np.stack([self.k1, self.k2], axis=1)

    @property
    def roundness(self) -> Floats:
        """(n,) k2 / k1: 1 at umbilics, 0 at parabolic and flat points, negative on saddles."""
        return self.k2 / np.where(self.k1 == 0, np.inf, self.k1)

    def oriented(self, side: float | Floats) -> Frames:
        """The same geometry with the normals multiplied by side, ±1 for all or for each."""
        sign = np.asarray(side)
        return replace(self, normals=self.normals * sign[..., None], k1=self.k1 * sign, k2=self.k2 * sign)

    def convex(self) -> Frames:
        """Each normal turned to the side on which k1 is positive."""
        return self.oriented(np.where(self.k1 < 0, -1.0, 1.0))

    def depths(self, points: Floats) -> Floats:
        """(n,) how far points (n, 3) lie along the normals from each frame's osculating paraboloid."""
        offsets = points - self.points
        sags = self.k1 * dot(offsets, self.t1) ** 2 + self.k2 * dot(offsets, self.t2) ** 2
        return dot(offsets, self.normals) - sags / 2

    def continued(self, targets: Floats) -> Frames:
        """The feet of targets (n, 3) on each frame's osculating quadric, which is exact for a sphere."""
        offsets = targets - self.points
        # Arrays (3, n) are in the axes t1, t2 and normal.
        local = np.array([dot(offsets, axis) for axis in (self.t1, self.t2, self.normals)])
        # The quadric k1 x² + k2 y² + k z² = 2z; any k osculates.
        curvatures = np.array([self.k1, self.k2, np.where(self.k1 * self.k2 > 0, self.k2, 0.0)])
        up = np.array([[0], [0], [1]])
        for _ in range(4):
            gradient = up - curvatures * local
            height = np.sum((up + gradient) * local, axis=0) / 2
            local -= gradient * (height / np.maximum(np.sum(gradient**2, axis=0), 1e-12))
        normals = unit(self._in_space(up - curvatures * local))
        t1 = unit(tangential(self.t1, normals))
        return replace(self, points=self.points + self._in_space(local), normals=normals, t1=t1)

    def _in_space(self, local: Floats) -> Floats:
        """(n, 3) the vectors that have these coordinates (3, n) in the axes t1, t2 and normal."""
        x, y, z = local[..., None]
        return x * self.t1 + y * self.t2 + z * self.normals
