"""Whether spheres and planes make a skin that can be built."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, diagonal, dot, norm
from ..polygons import Polygons

CONTACT_TOLERANCE = 5e-11
"""As a share of the net's size."""


def contact_points(spheres: Floats, normals: Floats) -> Floats:
    """Where spheres (n, 4) touch the planes with these inward normals (n, 3)."""
    return spheres[:, :3] - spheres[:, 3:] * normals


@dataclass(frozen=True, eq=False)
class Faults:
    contact: float
    """The worst error of ⟨n, c⟩ + h = r as a share of the net's size, or of ‖n‖ = 1."""
    tolerance: float
    """The most that contact may be: rounding level at the net's distance from the origin."""
    planes: Bools
    """(faces,) planar panels that are turned over or not convex."""
    cones: Ints
    """The sides (corners of the faces) whose cone strips turn the wrong way."""

    @property
    def folds(self) -> int:
        return int(self.planes.sum()) + len(self.cones)

    @property
    def none(self) -> bool:
        return bool(self.contact <= self.tolerance) and not self.folds

    def spheres(self, faces: Polygons) -> Bools:
        """(vertices,) the spheres at a fold."""
        marked = faces.vertices_of(self.planes)
        marked[faces.vertex[self.cones]] = marked[faces.head[self.cones]] = True
        return marked


def corner_sines(sides: Floats, normals: Floats, faces: Polygons) -> Floats:
    """(corners,) the sine of each planar panel's turn at the end of each side (corners, 3); positive if convex."""
    lengths = norm(sides)
    turns = dot(cross(sides[faces.next], sides), normals[faces.face])
    return turns / np.maximum(lengths * lengths[faces.next], 1e-300)


def cone_turns(sides: Floats, normals: Floats, faces: Polygons) -> Floats:
    """The sine of the angle between the planes at each of `faces.inner_sides`: positive on a ridge."""
    left = faces.inner_sides
    axes = cross(normals[faces.face[left]], normals[faces.face[faces.twin[left]]])
    return dot(axes, sides[left]) / np.maximum(norm(sides[left]), 1e-300)


def find_faults(spheres: Floats, planes: Floats, faces: Polygons) -> Faults:
    """The faults of spheres (n, 4) and planes (f, 4) on these faces."""
    own, normals = spheres[faces.vertex], planes[:, :3]
    contacts = contact_points(own, normals[faces.face])
    size = max(diagonal(contacts), 1e-300)
    gaps = dot(own[:, :3], normals[faces.face]) + planes[faces.face, 3] - own[:, 3]
    contact = float(np.max([np.abs(gaps).max() / size, np.abs(norm(normals) - 1).max()]))
    tolerance = max(CONTACT_TOLERANCE, 8e-16 * np.abs(spheres).max() / size)

    sides = contacts[faces.next] - contacts
    bent = ~(corner_sines(sides, normals, faces) > 1e-9)
    left = faces.inner_sides
    radii = spheres[[faces.vertex[left], faces.head[left]], 3]
    wrong = ((cone_turns(sides, normals, faces) * np.sign(radii) <= 1e-12) & (radii != 0)).any(axis=0)
    return Faults(contact, tolerance, np.bincount(faces.face[bent], minlength=len(faces)) > 0, left[wrong])
