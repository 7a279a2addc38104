"""The inequality that keeps a net over its outline, so that its panels can be cut to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, dot
from ..linalg import stencils
from ..reference.outline import Outline
from .iterate import Iterate

_BORDER_PLACES = np.array([0, 0.25, 0.5, 0.75])
"""Where along each side the border is probed. A corner of the outline could slip between fewer places."""
_CROSSING = 0.04
"""Cells. A corner that starts nearer to the outline has no side of its own."""
_EVEN_DEPTH = 0.65
"""The margin at the start of a corner beside a followed outline. The barrier then acts once it is a quarter nearer."""


@dataclass(frozen=True, eq=False)
class Coverage:
    """The skin's border stays outside the outline. The margin is its distance from it, over that at the start.

    It is probed along the straight sides and the arcs' chords that make up the border. Where a row follows the outline,
    the corners of its panels stay on their own sides of it too.
    """

    outline: Outline
    origin: Floats
    """Where the iterates' origin lies in the model."""
    corners: Ints
    """(probes, 2) each probe lies between these contact points."""
    shares: Floats
    """(probes, 2) their weights."""
    gains: Floats
    gradients: Floats
    """(probes, 3) of the margins, which are linear in the probes between two calls of `updated`."""
    offsets: Floats

    @classmethod
    def of(cls, outline: Outline, origin: Floats, cells: Floats, at: Iterate, held: Floats | None) -> Coverage:
        """cells: (n,) the size of the cell at each sphere. held: that of the `Start`."""
        faces = at.faces
        straight = np.flatnonzero(faces.twin < 0)
        arcs = np.flatnonzero(~faces.is_inner[faces.vertex] & (faces.twin >= 0))
        sides = np.stack([np.r_[straight, arcs], np.r_[faces.next[straight], faces.next[faces.twin[arcs]]]], axis=1)
        corners = np.repeat(sides, len(_BORDER_PLACES), axis=0)
        shares = np.tile(np.stack([1 - _BORDER_PLACES, _BORDER_PLACES], axis=1), (len(sides), 1))
        on_border = len(corners)
        beside = np.flatnonzero([] if held is None else held[faces.vertex].any(axis=1))
        corners = np.concatenate([corners, np.stack([beside, beside], axis=1)])
        shares = np.concatenate([shares, np.full((len(beside), 2), 0.5)])
        probes = (shares[..., None] * at.contacts[corners]).sum(axis=1)
        distances = outline.signed_distances(probes + origin, at.corner_normals[corners[:, 0]])[0]
        # Where two collars overlap, one may end well within the outline of the other shore.
        own_cells = cells[faces.vertex[corners[:, 0]]]
        is_border = np.arange(len(corners)) < on_border
        depths = np.abs(distances) / own_cells
        kept = np.where(is_border, distances > -0.1 * own_cells, (depths > _CROSSING) & (depths < 0.7))
        gains = np.where(is_border, 1 / np.maximum(distances, own_cells / 2), _EVEN_DEPTH / distances)[kept]
        blank = np.zeros(len(gains))
        return cls(outline, origin, corners[kept], shares[kept], gains, blank, blank).updated(at)

    def updated(self, at: Iterate) -> Coverage:
        """Linearized where the border is now."""
        probes = self._probes(at)
        distances, outward = self.outline.signed_distances(probes + self.origin, at.corner_normals[self.corners[:, 0]])
        gradients = outward * self.gains[:, None]
        return replace(self, gradients=gradients, offsets=distances * self.gains - dot(gradients, probes))

    def margins(self, at: Iterate) -> Floats:
        """(probes,)"""
        return dot(self.gradients, self._probes(at)) + self.offsets

    def jacobian(self, at: Iterate) -> Any:
        columns = 3 * self.corners[..., None] + np.arange(3)
        return (
            stencils(columns, self.shares[..., None] * self.gradients[:, None], at.contacts.size) @ at.contact_jacobian
        )

    def spheres(self, at: Iterate) -> Ints:
        return at.faces.vertex[self.corners[:, 0]]

    def _probes(self, at: Iterate) -> Floats:
        return np.einsum("pk,pkd->pd", self.shares, at.contacts.take(self.corners, axis=0))
