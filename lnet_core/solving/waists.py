"""The inequality that keeps the sides of a spherical panel from crossing."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, norm, tangential, unit
from .iterate import Iterate
from .scales import HAIRLINE, Scales
from .term import Term

_SLIM_WAIST = 0.4
"""Of a spherical panel's width at its corners. A waist of this width is as good as any."""
_PLACES = np.linspace(0.1, 0.9, 5)
"""Where along an arc the waist is sought. The ends are the concern of `ConeTurns`."""


@dataclass(frozen=True, eq=False)
class Waists(Term):
    """The opposite arcs of each spherical panel stay apart. They bulge inward where the radius changes fast.

    An arc is where ⟨n, cⱼ − cᵢ⟩ = rⱼ − rᵢ. So for any q on its chord, ⟨p − q, cⱼ − cᵢ⟩ over the cone's ruling is the
    angle from the arc to the normal p. The margin is the sum of that for both arcs, over the expected one.
    """

    arcs: Ints
    """(m, 2) the half-edges whose cones have these arcs."""
    ends: Ints
    """(m, 2, 2) the planes at both ends of both arcs, on one side of the panel and then on the other."""
    gains: Floats
    places: Floats
    """(m,) from 0 to 1: where between those ends the waist is measured."""

    @classmethod
    def of(cls, scales: Scales, at: Iterate, may_turn: Bools) -> Waists:
        """may_turn: (half-edges,) the cones that are left free, and their spheres with them."""
        faces = at.faces
        is_whole = (at.radii != 0) & (faces.around(may_turn) == 0)
        first = np.flatnonzero((faces.is_inner & (faces.valence == 4) & is_whole)[faces.vertex])
        opposite = faces.backward[first]
        first, opposite = first[first < opposite], opposite[first < opposite]
        sphere = faces.vertex[first]
        ends = faces.face[np.stack([first, faces.twin[first], faces.twin[opposite], opposite], axis=1)]
        a, b, c, d = at.normals.take(ends.T, axis=0)
        widths = np.maximum(norm(a + b - c - d) / 2, HAIRLINE * scales.turns[sphere])
        gains = np.sign(at.radii[sphere]) / (_SLIM_WAIST * widths)
        arcs = np.stack([first, opposite], axis=1)
        return cls(sphere, arcs, ends.reshape(-1, 2, 2), gains, np.zeros(len(sphere))).updated(at)

    def updated(self, at: Iterate) -> Waists:
        """At the narrowest place of each panel."""
        return replace(self, places=_PLACES[self._margins_at(at, _PLACES[:, None]).argmin(axis=0)])

    def margins(self, at: Iterate) -> Floats:
        """(m,)"""
        return self._margins_at(at, self.places)

    def jacobian(self, at: Iterate) -> Any:
        # Arrays of three dimensions are (both arcs, m, 3).
        arcs = self.arcs.T
        shares = np.stack([1 - self.places, self.places])[..., None]
        chords = np.sum(shares * self._end_normals(at), axis=1)
        normals = unit(chords[0])
        rulings = at.sides.take(arcs, axis=0)
        lengths = norm(rulings)[..., None]
        gains = self.gains[:, None] / lengths
        axes = self._axes(at)
        angles = dot(normals - chords, axes)[..., None]
        by_rulings = -gains * angles * rulings / lengths
        by_steps = gains * (normals - chords) + by_rulings
        by_chords = -self.gains[:, None] * axes
        by_chords[0] -= tangential(by_chords[0] + by_chords[1], normals) / norm(chords[0])[:, None]
        by_ends = shares * by_chords[:, None]
        # Each ruling lies in the plane of its half-edge. The two arcs run in opposite senses.
        by_ends[(0, 1), (0, 1)] -= at.radius_steps.take(arcs, axis=0) * by_rulings

        by_centres = [*zip(at.faces.head[arcs], by_steps), (self.sphere, -by_steps[0] - by_steps[1])]
        by_normals = [(self.ends[:, arc, end], by_ends[arc, end]) for arc in (0, 1) for end in (0, 1)]
        return at.jacobian(by_centres, by_normals)

    def _margins_at(self, at: Iterate, places: Floats) -> Floats:
        """(..., m) at places (..., m), with p over the first chord. But for the length of that, all is linear."""
        (a, b), (c, d) = self._end_normals(at)
        first, second = self._axes(at)
        both = first + second
        of_normal = (1 - places) * dot(a, both) + places * dot(b, both)
        of_chords = (1 - places) * (dot(a, first) + dot(c, second)) + places * (dot(b, first) + dot(d, second))
        lengths = np.sqrt(1 - places * (1 - places) * dot(b - a, b - a))
        return (of_normal / lengths - of_chords) * self.gains

    def _end_normals(self, at: Iterate) -> Floats:
        """(2, 2, m, 3) of both arcs, at both ends."""
        return at.normals.take(self.ends.transpose(1, 2, 0), axis=0)

    def _axes(self, at: Iterate) -> Floats:
        """(2, m, 3) cⱼ − cᵢ over the ruling, for both arcs."""
        steps = at.centres.take(at.faces.head[self.arcs.T], axis=0) - at.centres.take(self.sphere, axis=0)
        return steps / norm(at.sides.take(self.arcs.T, axis=0))[..., None]
