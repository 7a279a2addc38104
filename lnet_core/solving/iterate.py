"""The optimizer's unknowns: the spheres, and the planes' normals. The planes' offsets follow from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, perpendicular, unit
from ..halfedge import HalfEdgeMesh
from ..linalg import stencils
from ..net.check import sphere_normals

Gradients = Sequence[tuple[Ints, Floats]]
"""Pairs of the sphere or plane (m,) that each of m functions uses, and the gradients (m, 3) or slopes (m,) by it."""


@dataclass(frozen=True, eq=False)
class Iterate:
    """A step holds four numbers for each sphere, and then the tilt (2) of each normal along its `tangents`.

    The four are the move of the centre and the change of the radius's logarithm, so a radius keeps its sign.
    """

    faces: HalfEdgeMesh
    centres: Floats
    """(n, 3)"""
    radii: Floats
    """(n,)"""
    normals: Floats
    """(f, 3) unit, inward."""
    has_moulds: bool
    """If so, steps leave the radii exactly as they are."""
    origin: Floats
    """(3,) the point of the model from which the centres are measured. For precision, it lies amid the net."""

    @property
    def unknowns(self) -> int:
        return 4 * len(self.radii) + 2 * len(self.normals)

    def moved(self, step: Floats) -> Iterate:
        moves = step[: 4 * len(self.radii)].reshape(-1, 4)
        tilts = step[moves.size :].reshape(-1, 2)
        normals = unit(self.normals + np.einsum("fk,fkd->fd", tilts, self.tangents))
        growth = 0 if self.has_moulds else moves[:, 3]
        radii = self.radii * np.exp(growth)
        # The centre takes up the second-order part of the growth, so that the apex moves as the Jacobians predict.
        excess = radii - self.radii * (1 + growth)
        centres = self.centres + moves[:, :3] + excess[:, None] * self.sphere_normals
        return replace(self, centres=centres, radii=radii, normals=normals)

    def with_radii(self, radii: Floats) -> Iterate:
        """With spheres of other radii (n,) that have the same apexes."""
        return replace(self, centres=self.centres + (radii - self.radii)[:, None] * self.sphere_normals, radii=radii)

    @cached_property
    def radius_rates(self) -> Floats:
        """(n,) the derivative of each radius by its unknown."""
        return self.radii * (not self.has_moulds)

    @cached_property
    def tangents(self) -> Floats:
        """(f, 2, 3) two orthonormal vectors in each plane."""
        first = perpendicular(self.normals)
        return np.stack([first, cross(self.normals, first)], axis=1)

    @cached_property
    def corner_normals(self) -> Floats:
        """(corners, 3)"""
        return self.normals.take(self.faces.face, axis=0)

    @cached_property
    def contacts(self) -> Floats:
        """(corners, 3) c − r·n, where the sphere would touch the plane."""
        vertex = self.faces.vertex
        return self.centres.take(vertex, axis=0) - self.radii[vertex][:, None] * self.corner_normals

    @cached_property
    def sides(self) -> Floats:
        """(half-edges, 3) the straight sides of the planar panels."""
        return self.contacts.take(self.faces.next, axis=0) - self.contacts

    @cached_property
    def radius_steps(self) -> Floats:
        """(half-edges, 1) by how much the radius grows along each."""
        return (self.radii[self.faces.head] - self.radii[self.faces.vertex])[:, None]

    @cached_property
    def sphere_normals(self) -> Floats:
        """(n, 3) the mean normal of each sphere's planes."""
        return sphere_normals(self.normals, self.faces)

    @cached_property
    def apexes(self) -> Floats:
        """(n, 3) the middles of the spherical panels."""
        return self.centres - self.radii[:, None] * self.sphere_normals

    @property
    def spheres(self) -> Floats:
        """(n, 4) in model coordinates."""
        return np.column_stack([self.centres + self.origin, self.radii])

    def contact_jacobian(self, corners: Ints) -> Any:
        """Sparse (3m, unknowns): of the contact points at these corners (m,); first all x, then all y, then all z."""
        sphere = self.faces.vertex[corners]
        face = self.faces.face[corners]
        values = np.ones((4, 3, len(corners)))
        values[1] = -self.radius_rates[sphere] * self.normals.T.take(face, axis=1)
        values[2:] = -self.radii[sphere] * self._tangent_columns.take(face, axis=2)
        columns = np.empty(values.shape, int)
        columns[0] = 4 * sphere + np.arange(3)[:, None]
        columns[1] = 4 * sphere + 3
        columns[2:] = self._tilt_unknowns(face)[:, None]
        return self._sparse(columns.reshape(4, -1), values.reshape(4, -1))

    def jacobian(self, by_centres: Gradients = (), by_normals: Gradients = (), by_radii: Gradients = ()) -> Any:
        """Sparse (m, unknowns), from the gradients of m functions by the centres, normals and radii that they use."""
        columns = [4 * sphere + np.arange(3)[:, None] for sphere, _ in by_centres]
        values = [gradients.T for _, gradients in by_centres]
        for face, gradients in by_normals:
            columns.append(self._tilt_unknowns(face))
            values.append(np.sum(self._tangent_columns.take(face, axis=2) * gradients.T, axis=1))
        for sphere, slopes in by_radii:
            columns.append(4 * sphere + 3)
            values.append(slopes * self.radius_rates[sphere])
        return self._sparse(np.vstack(columns), np.vstack(values))

    def unknowns_of(self, is_free: Bools) -> Ints:
        """The unknowns of these spheres (n,) and of their planes, but for the radii that cannot change."""
        of_spheres = np.column_stack([is_free] * 3 + [is_free & (self.radius_rates != 0)])
        return np.flatnonzero(np.append(of_spheres, self.faces.faces_at(is_free).repeat(2)))

    @cached_property
    def places(self) -> Floats:
        """(unknowns, 3) where on the skin each acts."""
        return np.concatenate([self.apexes.repeat(4, axis=0), self.faces.means(self.apexes).repeat(2, axis=0)])

    @cached_property
    def _tangent_columns(self) -> Floats:
        """(2, 3, f): numpy is far quicker along the planes than along their three coordinates."""
        return np.ascontiguousarray(self.tangents.transpose(1, 2, 0))

    def _sparse(self, columns: Ints, values: Floats) -> Any:
        """From the k entries of each of m rows, as arrays (k, m)."""
        matrix = stencils(columns.T, values.T, self.unknowns)
        # Among facets most of the values are 0, and products would spend their time on them.
        matrix.eliminate_zeros()
        return matrix

    def _tilt_unknowns(self, face: Ints) -> Ints:
        """(2, m) of these planes (m,)."""
        return 4 * len(self.radii) + 2 * face + np.arange(2)[:, None]
