"""L-conjugacy in Euclidean space, on domes and saddles alike.

A tangent is given by its components (n, 2) along the principal directions t1 and t2; angles are measured from t1.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, dot, frozen, unit
from ..errors import InputError
from ..net.start import tangent_spheres
from ..surface import Frames
from ..surface.validation import numbers

CLASSES = ("L-elliptic", "L-parabolic", "L-hyperbolic", "L-flat")
ELLIPTIC, PARABOLIC, HYPERBOLIC, FLAT = range(4)
_NAMED_RADII = {"mid": (0.5, 0.5), "first": (1.0, 0.0), "second": (0.0, 1.0)}
_STRAIGHT = 1e-100


def tangents_at(angles: Any) -> Floats:
    """(..., 2) the unit tangents at these angles in degrees."""
    radians = np.radians(angles)
    return np.stack([np.cos(radians), np.sin(radians)], axis=-1)


def in_space(frames: Frames, tangents: Floats) -> Floats:
    """(n, 3) the vectors a₁t1 + a₂t2 of tangents (n, 2)."""
    return tangents[..., :1] * frames.t1 + tangents[..., 1:] * frames.t2


def _partners(form: Floats, tangents: Any) -> Floats:
    """The unit b with form₁a₁b₁ + form₂a₂b₂ = 0, or zero where every b will do."""
    return unit((form * tangents)[..., ::-1] * (-1, 1))


def _angles(form: Floats) -> Floats:
    """The φ in degrees with form₁cos²φ = form₂sin²φ, or NaN."""
    roots = np.sqrt(np.abs(form))
    real = (np.sign(form).prod(axis=-1) >= 0) & form.any(axis=-1)
    return np.where(real, np.degrees(np.arctan2(roots[..., 0], roots[..., 1])), np.nan)


@dataclass(frozen=True, eq=False)
class ContactElements:
    """Points of an oriented surface, each with a tangent sphere: principal curvatures and signed radii, all (n,)."""

    k1: Floats
    k2: Floats
    r: Floats

    def __post_init__(self) -> None:
        given = numbers(self.k1, "curvatures"), numbers(self.k2, "curvatures"), numbers(self.r, "radii")
        try:
            columns = np.broadcast_arrays(*map(np.atleast_1d, given))
        except ValueError:
            raise InputError("Give one radius for all points, or one for each.") from None
        for name, column in zip(("k1", "k2", "r"), columns):
            object.__setattr__(self, name, frozen(column))

    @classmethod
    def on(cls, frames: Frames, radius: Any) -> ContactElements:
        """With one signed radius, one for each frame, or the "mid", "first" or "second" principal spheres."""
        if not isinstance(radius, str):
            return cls(frames.k1, frames.k2, radius)
        if radius not in _NAMED_RADII:
            raise InputError(f"The radius must be numbers or one of {', '.join(_NAMED_RADII)}, not {radius!r}.")
        # Where the surface is straight these spheres become planes; a trace of curvature takes the limit.
        k1, k2 = (np.where(np.abs(k) < _STRAIGHT, _STRAIGHT, k) for k in (frames.k1, frames.k2))
        first, second = _NAMED_RADII[radius]
        return cls(k1, k2, first / k1 + second / k2)

    def spheres(self, frames: Frames) -> Floats:
        """(n, 4) the attached spheres at the frames that these elements were taken from."""
        return tangent_spheres(frames, self.r)

    @property
    def _curvatures(self) -> Floats:
        return np.stack([self.k1, self.k2], axis=-1)

    @property
    def _stretches(self) -> Floats:
        """(n, 2) 1 − rκ, exactly 0 for a principal sphere."""
        stretches = 1 - self.r[..., None] * self._curvatures
        return np.where(np.abs(stretches) < 1e-9, 0.0, stretches)

    @property
    def step_form(self) -> Floats:
        """(n, 2) κ₁ − rκ₁² and κ₂ − rκ₂²: steps on the surface that are orthogonal in it are pseudo-L-conjugate."""
        return self._curvatures * self._stretches

    @property
    def ruling_form(self) -> Floats:
        """(n, 2) ρ₂ − r and ρ₁ − r, times κ₁κ₂ to stay finite: tangents that are orthogonal in it are L-conjugate."""
        form = self._curvatures * self._stretches[..., ::-1]
        return np.where(np.abs(form) < 1e-12 * np.abs(form).max(axis=-1, keepdims=True), 0.0, form)

    def conjugate(self, tangents: Any) -> Floats:
        """(n, 2) the partners of tangents in ordinary conjugacy."""
        return _partners(self._curvatures, tangents)

    def pseudo_l_conjugate(self, steps: Any) -> Floats:
        """(n, 2) the partners of steps: the two directions of a quad mesh that can start an L-net."""
        return _partners(self.step_form, steps)

    def l_conjugate(self, tangents: Any) -> Floats:
        """(n, 2) the partners of tangents: the two sides of a planar panel. Zero where every tangent is one."""
        return _partners(self.ruling_form, tangents)

    def panel_sides(self, steps: Any) -> Floats:
        """(n, 2) the straight part (I − rW)a of steps a along the surface. Arcs make up the rest."""
        return self._stretches * steps

    def normal_curvatures(self, angles: Any) -> Floats:
        """(n,) Euler's κ₁cos²φ + κ₂sin²φ for tangents at these angles in degrees."""
        return dot(self._curvatures, tangents_at(angles) ** 2)

    def dual_radii(self, angles: Any) -> Floats:
        """(n,) Blaschke's ρ* = ρ₂cos²φ + ρ₁sin²φ for rulings at these angles in degrees."""
        squares = tangents_at(angles)[..., ::-1] ** 2
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(squares < 1e-30, 0.0, squares / self._curvatures).sum(axis=-1)

    def relative_dual_radii(self, angles: Any) -> Floats:
        """(n,) ρ* − r: the dual curvature radii with respect to the spheres."""
        return self.dual_radii(angles) - self.r

    @property
    def discriminants(self) -> Floats:
        """(n,) Λ = (ρ₂ − r)(ρ₁ − r)."""
        return self.relative_dual_radii(0.0) * self.relative_dual_radii(90.0)

    @property
    def classes(self) -> Ints:
        """(n,) indices into CLASSES, by the sign of Λ. Parabolic and flat points of the surface keep their class."""
        signs = np.sign(self.ruling_form)
        return np.select(
            [dot(signs, signs) == 0, signs.prod(axis=-1) == 0, signs.prod(axis=-1) < 0],
            [FLAT, PARABOLIC, HYPERBOLIC],
            ELLIPTIC,
        )

    @property
    def asymptotic_angles(self) -> Floats:
        """(n,) φa in degrees: the tangents at ±φa are L-conjugate to themselves. NaN if L-elliptic or L-flat."""
        return _angles(self.ruling_form * (1, -1))

    @property
    def characteristic_angles(self) -> Floats:
        """(n,) φc in degrees: the tangents at ±φc are L-conjugate to each other. NaN if L-hyperbolic or L-flat."""
        return _angles(self.ruling_form)

    @property
    def characteristic_step_angles(self) -> Floats:
        """(n,) the θ in degrees at which a quad mesh gives planar panels with sides at ±φc."""
        return _angles(self.step_form)


def classify(frames: Frames, radius: Any) -> Ints:
    """(n,) each contact element's index into CLASSES, for signed radii or the "mid", "first" or "second" spheres."""
    return ContactElements.on(frames, radius).classes


def mannheim_spheres(frames: Frames, angles: Any) -> Floats:
    """(n, 4) the tangent spheres of radius ρ* for rulings at these angles in degrees."""
    return tangent_spheres(frames, ContactElements.on(frames, 0.0).dual_radii(angles))
