"""L-conjugacy in Minkowski space, for a sphere congruence S(u, v) with tangent isotropic hyperplanes P(u, v).

A tangent a₁Su + a₂Sv is given by its components (n, 2).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, cross, dot, unit
from ..surface import Surface
from .minkowski import SIGNATURE, minkowski_product, with_fourth


@dataclass(frozen=True, eq=False)
class LiftedCongruence:
    """S and the normals N of its hyperplanes at some parameters, with their first derivatives."""

    points: Floats
    """(n, 4) S"""
    tangents: Floats
    """(n, 2, 4) Su and Sv"""
    normals: Floats
    """(n, 4) N"""
    normal_derivatives: Floats
    """(n, 2, 4) Nu and Nv"""

    @classmethod
    def on(cls, surface: Surface, uv: Floats, radii: Any, radius_derivatives: Any = 0.0) -> LiftedCongruence:
        """S = (f + rn, r) and N = (n, 1) at uv (n, 2), with n along fu × fv, for r (n,) and its derivatives (n, 2)."""
        f, fu, fv, fuu, fuv, fvv = surface.derivatives(uv)
        r, area = np.broadcast_to(radii, len(f)), cross(fu, fv)
        n = unit(area)
        growth = np.stack([cross(fuu, fv) + cross(fu, fuv), cross(fuv, fv) + cross(fu, fvv)], axis=1)
        dn = (growth - dot(growth, n[:, None])[..., None] * n[:, None]) / dot(area, n)[:, None, None]
        dr = np.broadcast_to(radius_derivatives, (len(f), 2))
        dc = np.stack([fu, fv], axis=1) + r[:, None, None] * dn + dr[..., None] * n[:, None]
        return cls(with_fourth(f + r[:, None] * n, r), with_fourth(dc, dr), with_fourth(n, 1.0), with_fourth(dn, 0.0))

    @property
    def second_form(self) -> Floats:
        """(n, 2, 2) [[L, M], [M, N]] = −⟪Sᵢ, Nⱼ⟫. The net is L-conjugate if M = 0, L-asymptotic if L = N = 0."""
        return -minkowski_product(self.tangents[:, :, None], self.normal_derivatives[:, None])

    def second_form_of(self, a: Any, b: Any) -> Floats:
        """(n,) II(A, B), which is 0 for L-conjugate tangents (n, 2)."""
        return -minkowski_product(_along(self.tangents, a), _along(self.normal_derivatives, b))

    def l_conjugate(self, a: Any) -> Floats:
        """(n, 2) the partners of tangents (n, 2), with components of length 1."""
        return unit(_along(self.second_form, a)[:, ::-1] * (-1, 1))

    def characteristic_planes(self, a: Any) -> Floats:
        """(n, 2, 4) two directions that span P ∩ Ṗ through S, as one moves along the tangents (n, 2)."""
        conditions = np.stack([self.normals, _along(self.normal_derivatives, a)], axis=1) * SIGNATURE
        return np.linalg.svd(unit(conditions))[2][:, 2:]


def _along(derivatives: Floats, components: Any) -> Floats:
    return (derivatives * np.asarray(components)[..., None]).sum(axis=1)
