"""The inequality that keeps a net over its outline, so that its panels can be cut to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, dot, rows_of
from ..linalg import stencils
from ..reference.outline import Outline
from .iterate import Iterate
from .term import Term

_BORDER_PLACES = np.array([0, 0.25, 0.5, 0.75])
"""Where along each side the border is probed. A corner of the outline could slip between fewer places."""
_CROSSING = 0.04
"""Cells. A corner that starts nearer to the outline has no side of its own."""
_EVEN_DEPTH = 0.65
"""The margin at the start of a corner beside a followed outline. The barrier then acts once it is a quarter nearer."""


@dataclass(frozen=True, eq=False)
class Coverage(Term):
    """The skin's border stays outside the outline. The margin is its distance from it, over that at the start.

    It is probed along the straight sides and the arcs' chords that make up the border. Where a row follows the outline,
    the corners of its panels stay on their own sides of it too.
    """

    outline: Outline
    corners: Ints
    """(probes, 2) each probe lies between these contact points."""
    shares: Floats
    """(probes, 2) their weights."""
    gains: Floats
    outward: Floats
    """(probes, 3) the gradients of the distances, which are linear in the probes between two calls of `updated`."""
    offsets: Floats

    @classmethod
    def of(cls, outline: Outline, cells: Floats, at: Iterate, held: Floats | None) -> Coverage:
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
        sphere = faces.vertex[corners[:, 0]]
        probes = _between(at, corners, shares)
        distances, outward = outline.signed_distances(probes + at.origin, at.corner_normals[corners[:, 0]])
        # Where two collars overlap, one may end well within the outline of the other shore.
        is_border = np.arange(len(corners)) < on_border
        depths = np.abs(distances) / cells[sphere]
        kept = np.where(is_border, distances > -0.1 * cells[sphere], (depths > _CROSSING) & (depths < 0.7))
        gains = np.where(is_border, 1 / np.maximum(distances, cells[sphere] / 2), _EVEN_DEPTH / distances)
        offsets = distances - dot(outward, probes)
        return cls(sphere[kept], outline, *rows_of(kept, corners, shares, gains, outward, offsets))

    def updated(self, at: Iterate) -> Coverage:
        """Linearized where the border is now."""
        probes = _between(at, self.corners, self.shares)
        distances, outward = self.outline.signed_distances(probes + at.origin, at.corner_normals[self.corners[:, 0]])
        return replace(self, outward=outward, offsets=distances - dot(outward, probes))

    def margins(self, at: Iterate) -> Floats:
        """(probes,)"""
        return (dot(self.outward, _between(at, self.corners, self.shares)) + self.offsets) * self.gains

    def jacobian(self, at: Iterate) -> Any:
        columns = np.arange(3 * self.corners.size).reshape(3, -1, 2).swapaxes(0, 1)
        values = (self.outward * self.gains[:, None])[..., None] * self.shares[:, None]
        return stencils(columns, values, columns.size) @ at.contact_jacobian(self.corners.ravel())


def _between(at: Iterate, corners: Ints, shares: Floats) -> Floats:
    """(m, 3) the points between pairs of contact points (m, 2) that have these weights (m, 2)."""
    return np.einsum("pk,pkd->pd", shares, at.contacts.take(corners, axis=0))
