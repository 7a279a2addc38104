"""The plan by which one region is meshed, and the mesh that it gives."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..congruence import Congruence, RadiusField
from ..halfedge import HalfEdgeMesh
from ..reference import Reference, Region
from ..reference.symmetry import Symmetry
from ..surface import Frames
from .sizing import Sizing

_LEAST_CELLS = 5
"""A piece of a trimmed region that would hold fewer is left bare."""


@dataclass(frozen=True, eq=False)
class Plan:
    """What is asked for a region, and the changes that the driver made to that after failures."""

    index: int
    """The region's number in its congruence."""
    region: Region
    """That region, or what the trims left of it."""
    spacing: float
    """The usual size of a cell."""
    density: float
    """Cells per area, the smaller ones at sharp bends included."""
    spacing_factor: float = 1.0
    """On the spacing."""
    radius_factor: float = 1.0
    """On all radii."""
    smoothing: float = 1.0
    """Above 1, the cross field is smoother than θ asks."""
    theta_share: float = 1.0
    """Below 1, the rows turn from θ towards the principal directions. Only format version 1 has stored such meshes."""
    rolls_saddles: bool = False
    """As the congruence asks, unless a repair has given the saddles facets."""
    most_edges: float = np.inf
    """How many edges and curves the rows may follow."""
    clearance: float = 0.3
    """The cells by which the net may slide before the outline would leave it."""
    trims: tuple[Floats, ...] = ()
    """The balls (n, 4), as centres and radii, that were cut out of the region, cut after cut."""
    folds: tuple[Floats, ...] = ()
    """The places (n, 3) at which panels folded, attempt after attempt. The radii are lowered there."""
    repairs: tuple[str, ...] = ()
    """The names of the repairs that led here."""
    stations: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """(n, 3) the points of creases at which its rows meet those of other skins."""

    @cached_property
    def reference(self) -> Reference:
        return Reference.of(self.region, self.region.area * self.density)

    def radius_field(self, congruence: Congruence, sizing: Sizing | None) -> RadiusField:
        """sizing: None for a user's own mesh, whose cells are taken to be even."""
        spacing = self.spacing * self.spacing_factor
        if sizing is None:
            cell_sizes = np.full(len(self.reference.mesh.points), spacing)
        else:
            cell_sizes = sizing.cell_sizes(self.reference, spacing)
        rule = replace(congruence.rule, rolls_saddles=self.rolls_saddles)
        radii = RadiusField.of(self.reference, rule, cell_sizes)
        for places in self.folds:
            radii = radii.lowered(places)
        return radii if self.radius_factor == 1 else radii.scaled(self.radius_factor)

    def trimmed(self, balls: Floats) -> list[Plan]:
        """The plans for the pieces that remain of the region without these balls (n, 4)."""
        pieces = self.region.trimmed(balls[:, :3], balls[:, 3], _LEAST_CELLS / self.density)
        return [replace(self, region=piece, trims=(*self.trims, balls)) for piece in pieces]


@dataclass(frozen=True, eq=False)
class RegionMesh:
    """The quad mesh of one region."""

    plan: Plan
    radii: RadiusField
    faces: HalfEdgeMesh
    frames: Frames
    """At the vertices."""
    symmetries: tuple[Symmetry, ...] = ()
    """Generators of those that it has exactly, and that its net shall have."""
    followed: Floats = field(default_factory=lambda: np.empty((0, 2, 3)))
    """(k, 2, 3) points of the curves that its rows follow, and the unit vectors across them."""
    warnings: tuple[str, ...] = ()
