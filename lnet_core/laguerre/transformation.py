"""Laguerre transformations: the similarities of Minkowski space."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Floats, cross, frozen, unit
from ..errors import InputError
from ..net.check import contact_points
from ..surface import Frames
from ..surface.validation import numbers
from .elements import Cones
from .minkowski import SIGNATURE, lift_planes, line_type, minkowski_product, unlift_planes, vectors, with_fourth

MAX_RAPIDITY = 5.0
"""A boost stretches by e to this power, and costs twice as many digits."""
_ORIGIN = (0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Transformation:
    """The map X ↦ AX + b of spheres X = (c, r), where ⟪AX, AY⟫ = scale² ⟪X, Y⟫. `a @ b` applies b first."""

    matrix: Floats = field(default_factory=lambda: np.eye(4))
    """(4, 4) A"""
    shift: Floats = field(default_factory=lambda: np.zeros(4))
    """(4,) b"""

    def __post_init__(self) -> None:
        object.__setattr__(self, "matrix", frozen(_shaped(self.matrix, (4, 4), "matrix's entries")))
        object.__setattr__(self, "shift", frozen(_shaped(self.shift, (4,), "shift's coordinates")))
        largest = np.abs(self.matrix).max()
        if not 1e-30 < largest < 1e30:
            raise InputError("The transformation's scale is out of range. Keep it between 1e-30 and 1e30.")
        error = np.abs(self.matrix.T * SIGNATURE @ self.matrix - self.scale**2 * np.diag(SIGNATURE)).max()
        if not error <= 1e-9 * largest**2 or self.scale < 1e-6 * largest:
            raise InputError(
                "The matrix is no similarity of Minkowski space, so it would break contact. "
                "Compose it from offsets, similarities, moderate boosts and reflections."
            )

    @classmethod
    def offset(cls, distance: float) -> Transformation:
        """Adds the distance to every signed radius. Planes move against their normals: outward."""
        return cls(shift=np.array([0, 0, 0, _shaped(distance, (), "offset's values")]))

    @classmethod
    def similarity(
        cls, scale: float = 1.0, rotation: Any = None, translation: Any = _ORIGIN, centre: Any = _ORIGIN
    ) -> Transformation:
        """Scales and turns space about the centre (3,) by an orthogonal matrix (3, 3), then moves it."""
        factor = _shaped(scale, (), "scale's values")
        if factor <= 0:
            raise InputError(f"The scale must be above 0, not {scale}. To mirror, use a reflection.")
        matrix = np.eye(4)
        if rotation is not None:
            left, stretches, right = np.linalg.svd(_shaped(rotation, (3, 3), "rotation's entries"))
            if np.abs(stretches - 1).max() > 1e-5:
                raise InputError("The rotation stretches or shears, so spheres would not stay spheres. Scale evenly.")
            matrix[:3, :3] = left @ right
        move = cls(shift=with_fourth(_shaped(translation, (3,), "translation's coordinates"), 0.0))
        return move @ cls._about(factor * matrix, centre)

    @classmethod
    def boost(cls, direction: Any, rapidity: float, centre: Any = _ORIGIN) -> Transformation:
        """The hyperbolic rotation that trades position along the direction (3,) for radius.

        For a positive rapidity, spheres ahead of the centre grow. The centre is a point (3,) or a sphere (4,) that
        stays as it is; the mean of a net's spheres keeps the net in place.
        """
        e = unit(_shaped(direction, (3,), "direction's coordinates"))
        if not e.any():
            raise InputError("A boost needs a direction that is not zero.")
        if abs(_shaped(rapidity, (), "rapidity's values")) > MAX_RAPIDITY:
            raise InputError(f"The rapidity must lie within ±{MAX_RAPIDITY:g}, not {rapidity}. Try 0.2.")
        matrix = np.eye(4)
        matrix[:3, :3] += (np.cosh(rapidity) - 1) * np.outer(e, e)
        matrix[:3, 3] = matrix[3, :3] = np.sinh(rapidity) * e
        matrix[3, 3] = np.cosh(rapidity)
        return cls._about(matrix, centre)

    @classmethod
    def reflection(cls, normal: Any, centre: Any = _ORIGIN) -> Transformation:
        """The reflection in the hyperplane through the centre, a point (3,) or a sphere (4,), with this normal.

        A normal (3,) gives an ordinary mirror, (0, 0, 0, 1) reverses all orientations, and any other
        normal (4,) gives a Laguerre inversion.
        """
        m = unit(_in_minkowski_space(normal, "normal"))
        if line_type(m, 1e-4) == 0:
            raise InputError("A reflection needs a normal that is neither zero nor light-like. Change its last number.")
        return cls._about(np.eye(4) - 2 * np.outer(m, m * SIGNATURE) / minkowski_product(m, m), centre)

    @classmethod
    def _about(cls, matrix: Floats, centre: Any) -> Transformation:
        fixed = _in_minkowski_space(centre, "centre")
        return cls(matrix, fixed - matrix @ fixed)

    def __matmul__(self, other: Transformation) -> Transformation:
        if not isinstance(other, Transformation):
            return NotImplemented
        return Transformation(self.matrix @ other.matrix, self.matrix @ other.shift + self.shift)

    def inverse(self) -> Transformation:
        matrix = np.linalg.inv(self.matrix)
        return Transformation(matrix, -matrix @ self.shift)

    @property
    def scale(self) -> float:
        """The factor on all tangential distances."""
        return float(abs(np.linalg.det(self.matrix)) ** 0.25)

    @property
    def is_euclidean(self) -> bool:
        """Whether points stay points, as under a similarity of space."""
        return not self.matrix[3, :3].any() and not self.shift[3]

    @property
    def reverses_faces(self) -> bool:
        """Whether a face that ran counter-clockwise about its normal comes to run clockwise."""
        return bool(np.linalg.det(self.matrix) < 0)

    def map_spheres(self, spheres: Any) -> Floats:
        """The images of spheres (..., 4)."""
        return vectors(spheres, 4, "spheres") @ self.matrix.T + self.shift

    def map_planes(self, planes: Any) -> Floats:
        """The images of planes (..., 4)."""
        normals, h = lift_planes(planes)
        normals = normals @ self.matrix.T
        return unlift_planes(normals, self.scale**2 * h - minkowski_product(normals, self.shift))

    def map_cones(self, cones: Cones) -> Cones:
        return Cones(self.map_spheres(cones.first), self.map_spheres(cones.second))

    def map_contacts(self, points: Any, normals: Any) -> tuple[Floats, Floats]:
        """The images of points (..., 3) of a surface and of its unit normals (..., 3) there.

        A point alone has no image: it becomes a sphere, and the normal tells where on that sphere to go.
        """
        turned = self.map_planes(with_fourth(vectors(normals, 3, "normals"), 0.0))[..., :3]
        return contact_points(self.map_spheres(with_fourth(vectors(points, 3, "points"), 0.0)), turned), turned

    def map_frames(self, frames: Frames) -> Frames:
        """The principal frames of a surface's image. Principal spheres go to principal spheres."""
        points, normals = self.map_contacts(frames.points, frames.normals)
        # The sphere (f, 0) + ρN gets the radius r + ρw.
        r, w = frames.points @ self.matrix[3, :3] + self.shift[3], with_fourth(frames.normals, 1.0) @ self.matrix[3]
        with np.errstate(divide="ignore"):
            k1, k2 = frames.k1 / (r * frames.k1 + w), frames.k2 / (r * frames.k2 + w)
        t1 = unit(contact_points(frames.t1 @ self.matrix[:, :3].T, normals))
        swap = np.abs(k2) > np.abs(k1)
        t1 = np.where(swap[:, None], cross(t1, normals), t1)
        return Frames(frames.uv, points, normals, t1, np.where(swap, k2, k1), np.where(swap, k1, k2))


def _shaped(values: Any, shape: tuple[int, ...], what: str) -> Floats:
    array = numbers(values, what)
    if array.shape != shape:
        wanted = " × ".join(map(str, shape)) + " numbers" if shape else "a single number"
        raise InputError(f"The {what} must be {wanted}.")
    return array


def _in_minkowski_space(values: Any, what: str) -> Floats:
    array = numbers(values, f"{what}'s coordinates")
    if array.shape not in ((3,), (4,)):
        raise InputError(f"The {what} must be three numbers, or four in Minkowski space.")
    return np.append(array, 0.0)[:4]
