"""Minkowski space ℝ³¹, where oriented spheres are points and oriented planes are isotropic hyperplanes."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats, Ints, dot, unit
from ..errors import InputError
from ..surface.validation import numbers

SIGNATURE = np.array([1.0, 1.0, 1.0, -1.0])
SPACE_LIKE, LIGHT_LIKE, TIME_LIKE = 1, 0, -1


def vectors(values: Any, width: int, what: str) -> Floats:
    """values as finite floats (..., width), or an error that names what they were meant to be."""
    array = numbers(values, what)
    if array.shape[-1:] != (width,):
        raise InputError(f"The {what} must be given as rows of {width} numbers, not in the shape {array.shape}.")
    return array


def minkowski_product(a: Floats, b: Floats) -> Floats:
    """⟪a, b⟫ = a₁b₁ + a₂b₂ + a₃b₃ − a₄b₄ of vectors (..., 4)."""
    return dot(a * SIGNATURE, b)


def with_fourth(spatial: Floats, fourth: Any) -> Floats:
    """(..., 4) from vectors (..., 3) and one number for all or for each."""
    return np.concatenate([spatial, np.broadcast_to(fourth, spatial.shape[:-1])[..., None]], axis=-1)


def lift_spheres(centres: Any, radii: Any) -> Floats:
    """The Minkowski lift S = (c, r) of spheres (..., 3), (...). These rows are how LNet holds all spheres."""
    return with_fourth(vectors(centres, 3, "centres"), numbers(radii, "radii"))


def unlift_spheres(points: Any) -> tuple[Floats, Floats]:
    """The cyclographic map: the centres (..., 3) and signed radii (...) of points (..., 4)."""
    points = vectors(points, 4, "points of Minkowski space")
    return points[..., :3], points[..., 3]


def lift_planes(planes: Any) -> tuple[Floats, Floats]:
    """The hyperplanes ⟪N, X⟫ + h = 0 of planes (..., 4): their isotropic normals N = (n, 1), and h."""
    planes = vectors(planes, 4, "planes")
    return with_fourth(planes[..., :3], 1.0), planes[..., 3]


def unlift_planes(normals: Any, h: Any) -> Floats:
    """The planes (..., 4) of the hyperplanes ⟪N, X⟫ + h = 0, whose isotropic normals (..., 4) have any scale."""
    normals = vectors(normals, 4, "normals")
    if (line_type(normals, 1e-6) != LIGHT_LIKE).any() or not normals[..., 3].all():
        raise InputError("Only isotropic hyperplanes are oriented planes: each plane needs a normal of length 1.")
    return with_fourth(normals[..., :3], h) / normals[..., 3:]


def _sign(values: Floats, tolerance: float) -> Ints:
    return np.where(np.abs(values) <= tolerance, 0, np.sign(values)).astype(int)


def line_type(directions: Any, tolerance: float = 1e-9) -> Ints:
    """SPACE_LIKE (a cone), LIGHT_LIKE (a contact element) or TIME_LIKE, for lines along directions (..., 4)."""
    g = unit(vectors(directions, 4, "directions"))
    return _sign(minkowski_product(g, g), tolerance)


def plane_type(first: Any, second: Any, tolerance: float = 1e-9) -> Ints:
    """The same for the 2-planes that directions (..., 4) span: they hold no, one or two isotropic directions."""
    a, b = unit(vectors(first, 4, "directions")), unit(vectors(second, 4, "directions"))
    b = unit(b - dot(a, b)[..., None] * a)
    return _sign(minkowski_product(a, a) * minkowski_product(b, b) - minkowski_product(a, b) ** 2, tolerance)


def isotropic_normals(first: Any, second: Any) -> Floats:
    """(..., 2, 4) the normals N = (n, 1) of both isotropic hyperplanes along directions (..., 4).

    The first n lies on the side of first × second. They coincide for a light-like pair; a time-like one gives NaN.
    """
    pair = np.stack(np.broadcast_arrays(vectors(first, 4, "directions"), vectors(second, 4, "directions")), axis=-2)
    # ⟨n, Δc⟩ = Δr fixes the part of n within the span of the two Δc, and ‖n‖ = 1 the rest.
    within = (np.linalg.pinv(pair[..., :3]) @ pair[..., 3:])[..., 0]
    rest = 1 - dot(within, within)
    height = np.sqrt(np.where(rest < -1e-9, np.nan, np.maximum(rest, 0)))
    across = height[..., None] * unit(np.cross(pair[..., 0, :3], pair[..., 1, :3]))
    return with_fourth(np.stack([within + across, within - across], axis=-2), 1.0)
