"""The optimizer's unknowns: the spheres, and the planes' normals. The planes' offsets follow from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, cross, dot, perpendicular, sum_by, unit
from ..halfedge import HalfEdgeMesh
from ..linalg import stencils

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
        return self.normals[self.faces.face]

    @cached_property
    def contacts(self) -> Floats:
        """(corners, 3) c − r·n, where the sphere would touch the plane."""
        vertex = self.faces.vertex
        return self.centres[vertex] - self.radii[vertex, None] * self.corner_normals

    @cached_property
    def sides(self) -> Floats:
        """(half-edges, 3) the straight sides of the planar panels."""
        return self.contacts[self.faces.next] - self.contacts

    @cached_property
    def radius_steps(self) -> Floats:
        """(half-edges, 1) by how much the radius grows along each."""
        return (self.radii[self.faces.head] - self.radii[self.faces.vertex])[:, None]

    @cached_property
    def sphere_normals(self) -> Floats:
        """(n, 3) the mean normal of each sphere's planes."""
        return unit(sum_by(self.faces.vertex, self.corner_normals, len(self.radii)))

    @cached_property
    def apexes(self) -> Floats:
        """(n, 3) the middles of the spherical panels."""
        return self.centres - self.radii[:, None] * self.sphere_normals

    @cached_property
    def contact_jacobian(self) -> Any:
        """Sparse (3 · corners, unknowns): of the contact points' coordinates, point after point."""
        faces = self.faces
        values = np.ones((len(faces.vertex), 3, 4))
        values[:, :, 1] = -self.radius_rates[faces.vertex, None] * self.corner_normals
        values[:, :, 2:] = -self.radii[faces.vertex, None, None] * self.tangents[faces.face].swapaxes(1, 2)
        columns = np.empty(values.shape, int)
        columns[:, :, 0] = 4 * faces.vertex[:, None] + np.arange(3)
        columns[:, :, 1] = 4 * faces.vertex[:, None] + 3
        columns[:, :, 2:] = self._tilt_columns(faces.face)[:, None]
        return self._sparse(columns.reshape(-1, 4), values.reshape(-1, 4))

    def jacobian(self, by_centres: Gradients = (), by_normals: Gradients = (), by_radii: Gradients = ()) -> Any:
        """Sparse (m, unknowns), from the gradients of m functions by the centres, normals and radii that they use."""
        columns = [4 * sphere[:, None] + np.arange(3) for sphere, _ in by_centres]
        values = [gradients for _, gradients in by_centres]
        for face, gradients in by_normals:
            columns.append(self._tilt_columns(face))
            values.append(dot(self.tangents[face], gradients[:, None]))
        for sphere, slopes in by_radii:
            columns.append(4 * sphere[:, None] + 3)
            values.append((slopes * self.radius_rates[sphere])[:, None])
        return self._sparse(np.hstack(columns), np.hstack(values))

    def _sparse(self, columns: Ints, values: Floats) -> Any:
        matrix = stencils(columns, values, self.unknowns)
        # Among facets most of the values are 0, and products would spend their time on them.
        matrix.eliminate_zeros()
        return matrix

    def _tilt_columns(self, face: Ints) -> Ints:
        return 4 * len(self.radii) + 2 * face[:, None] + np.arange(2)
