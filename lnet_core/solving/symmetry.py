"""The symmetries of a quad mesh, as they act on the spheres and planes of its net."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, unit
from ..halfedge import HalfEdgeMesh
from ..orbits import Orbits, images_of
from ..reference.symmetry import Symmetry

_REACH = 0.2
"""Cells. On a symmetric mesh, images miss each other only by what the continuation past the outline adds."""


class NetSymmetry:
    """faces: the net's. feet: (n, 3) where its spheres touch the surface. Symmetries that they lack are left out."""

    def __init__(self, symmetries: Sequence[Symmetry], faces: HalfEdgeMesh, feet: Floats) -> None:
        self._actions: list[tuple[Floats, Orbits, Orbits]] = []
        for each in symmetries:
            reaches = _REACH * faces.mean_edge_lengths(feet)
            middles = faces.means(feet)
            spheres = images_of(feet, each.mapped(feet), reaches)
            planes = images_of(middles, each.mapped(middles), faces.means(reaches))
            if all(np.array_equal(np.sort(image), np.arange(len(image))) for image in (spheres, planes)):
                orbits = (Orbits(each.matrix, each.order, image) for image in (spheres, planes))
                self._actions.append((each.centre, next(orbits), next(orbits)))

    def __len__(self) -> int:
        return len(self._actions)

    def least_radii(self, radii: Floats) -> Floats:
        """(n,) the radius of each orbit that is nearest to 0. A mean would be no mould's radius, and no facet's."""
        for _, spheres, _ in self._actions:
            members = spheres.members(radii)
            radii = members[np.abs(members).argmin(axis=0), np.arange(len(radii))]
        return radii

    def averaged(self, spheres: Floats, normals: Floats) -> tuple[Floats, Floats]:
        """The symmetric spheres (n, 4) and normals (f, 3) nearest to these. They are in contact to second order."""
        centres = spheres[:, :3]
        radii = spheres[:, 3]
        for centre, of_spheres, of_planes in self._actions:
            centres = centre + of_spheres.averaged(centres - centre)
            # Equal radii stay as they are, to the last digit.
            radii = radii + (of_spheres.members(radii) - radii).mean(axis=0)
            normals = of_planes.averaged(normals)
        return np.column_stack([centres, radii]), unit(normals)
