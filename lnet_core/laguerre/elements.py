"""Oriented spheres (rows c, r), oriented planes (rows n, h) and oriented cones, and how they touch."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, cross, dot, frozen, norm, unit
from ..errors import InputError
from ..net import LNet
from .minkowski import minkowski_product, vectors, with_fourth


def oriented_planes(points: Any, normals: Any) -> Floats:
    """(..., 4) the planes ⟨n, x⟩ + h = 0 through points (..., 3), with normals (..., 3) of any length."""
    points, n = np.broadcast_arrays(vectors(points, 3, "points"), unit(vectors(normals, 3, "normals")))
    if not n.any(axis=-1).all():
        raise InputError("A plane needs a normal that is not zero.")
    return with_fourth(n, -dot(n, points))


def contact_gaps(spheres: Any, planes: Any) -> Floats:
    """⟨n, c⟩ + h − r for spheres (..., 4) and planes (..., 4): a length, 0 in oriented contact."""
    spheres, planes = vectors(spheres, 4, "spheres"), vectors(planes, 4, "planes")
    return dot(planes[..., :3], spheres[..., :3]) + planes[..., 3] - spheres[..., 3]


def tangential_distances(first: Any, second: Any) -> Floats:
    """√(‖Δc‖² − Δr²) between spheres (..., 4): 0 if they touch, NaN if no oriented plane touches both."""
    step = vectors(second, 4, "spheres") - vectors(first, 4, "spheres")
    squares = minkowski_product(step, step)
    return np.sqrt(np.where(squares < -1e-12 * dot(step, step), np.nan, np.maximum(squares, 0)))


@dataclass(frozen=True, eq=False)
class Cones:
    """Oriented cones, cylinders and lines, each around two spheres. Its Minkowski lift is the line through them."""

    first: Floats
    """(n, 4)"""
    second: Floats
    """(n, 4)"""

    def __post_init__(self) -> None:
        object.__setattr__(self, "first", frozen(vectors(self.first, 4, "spheres").reshape(-1, 4)))
        object.__setattr__(self, "second", frozen(vectors(self.second, 4, "spheres").reshape(-1, 4)))
        if len(self.first) != len(self.second):
            raise InputError(f"Cones need spheres in pairs, not {len(self.first)} and {len(self.second)} of them.")
        nested = np.flatnonzero(~(self.widths > 0))
        if len(nested):
            raise InputError(
                f"The spheres of cone {nested[0]} have no cone around them: "
                "their centres must lie further apart than their radii differ."
            )

    def __len__(self) -> int:
        return len(self.first)

    @property
    def directions(self) -> Floats:
        """(n, 4) the space-like directions (Δc, Δr) of the lifted lines."""
        return self.second - self.first

    @property
    def axes(self) -> Floats:
        """(n, 3) unit vectors from the first centre to the second."""
        return unit(self.directions[:, :3])

    @property
    def widths(self) -> Floats:
        """(n,) the length of the rulings between the two spheres."""
        return tangential_distances(self.first, self.second)

    @property
    def half_angles(self) -> Floats:
        """(n,) in degrees, positive where the signed radius grows along the axis; 0 for cylinders and lines."""
        return np.degrees(np.arctan2(self.directions[:, 3], self.widths))

    @property
    def is_line(self) -> Bools:
        return (self.first[:, 3] == 0) & (self.second[:, 3] == 0)

    @property
    def is_cylinder(self) -> Bools:
        return (self.directions[:, 3] == 0) & ~self.is_line

    @property
    def apexes(self) -> Floats:
        """(n, 3) the spheres of radius 0; NaN for cylinders and lines."""
        growth = self.directions[:, 3]
        return self.spheres_at(-self.first[:, 3] / np.where(growth == 0, np.nan, growth))[:, :3]

    def spheres_at(self, t: Any) -> Floats:
        """(n, 4) the spheres (1 − t) s₀ + t s₁, each of which touches its cone along a circle."""
        return self.first + np.asarray(t)[..., None] * self.directions

    def circles_at(self, t: Any) -> tuple[Floats, Floats]:
        """The centres (n, 3) and radii (n,) of those circles, which are normal to the axes."""
        spheres, angles = self.spheres_at(t), np.radians(self.half_angles)
        r = spheres[:, 3]
        return spheres[:, :3] - (r * np.sin(angles))[:, None] * self.axes, np.abs(r) * np.cos(angles)

    def tangent_planes(self, towards: Any) -> Floats:
        """(n, 4) the planes in oriented contact whose normals come closest to the directions (3,) or (n, 3)."""
        axes, angles = self.axes, np.radians(self.half_angles)[:, None]
        radial = cross(cross(axes, vectors(towards, 3, "directions")), axes)
        if not norm(radial).all():
            raise InputError("A direction along a cone's axis singles out no tangent plane. Give one across the axis.")
        normals = np.sin(angles) * axes + np.cos(angles) * unit(radial)
        return with_fourth(normals, self.first[:, 3] - dot(normals, self.first[:, :3]))

    def plane_gaps(self, planes: Any) -> Floats:
        """(n,) a length that is 0 where planes (n, 4) are in oriented contact along a ruling."""
        return np.maximum(np.abs(contact_gaps(self.first, planes)), np.abs(contact_gaps(self.second, planes)))

    def sphere_gaps(self, spheres: Any) -> Floats:
        """(n,) a length that is 0 where spheres (n, 4) are in oriented contact along a circle."""
        offsets, along = vectors(spheres, 4, "spheres") - self.first, unit(self.directions)
        return norm(offsets - dot(offsets, along)[:, None] * along)


def cones_of(net: LNet) -> Cones:
    """The cone on each edge of a net, in the order of `net.faces.edges`."""
    return Cones(*net.spheres[net.faces.edges.T])
