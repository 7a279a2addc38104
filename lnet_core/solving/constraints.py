"""The constraints on a net: equations for contact; inequalities against folds and an uncovered outline."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import vstack

from ..arrays import Bools, Floats, Ints, cross, dot, norm, tangential, unit
from ..net.check import cone_turns
from ..net.mitres import signed_turns, weak_edges
from ..net.start import Start
from .coverage import Coverage
from .iterate import Iterate
from .overlaps import Overlaps
from .scales import Scales

_LEAST_TURN = 0.04
"""Of the turn across a cell. A cone that turns less is a hairline."""
_SLIM_WAIST = 0.4
"""Of a spherical panel's width at its corners. A waist of this width is as good as any."""
_WAIST_PLACES = np.linspace(0.1, 0.9, 5)
"""Where along an arc the waist is sought. The ends are the concern of `ConeTurns`."""


class Contact:
    """Each side of a planar panel lies in its plane. The gaps are measured in the cell's length times its turn."""

    def __init__(self, start: Start, scales: Scales) -> None:
        self._gains = 1 / start.faces.means(scales.cell_sizes * scales.turns)[start.faces.face, None]

    def gaps(self, at: Iterate) -> Floats:
        """(half-edges,)"""
        return dot(at.sides, at.corner_normals * self._gains)

    def jacobian(self, at: Iterate) -> Any:
        faces = at.faces
        normals = at.corner_normals * self._gains
        gains = self._gains[:, 0]
        by_centres = [(faces.head, normals), (faces.vertex, -normals)]
        by_radii = [(faces.head, -gains), (faces.vertex, gains)]
        return at.jacobian(by_centres, [(faces.face, at.sides * self._gains)], by_radii)


class Convexity:
    """Each corner of a planar panel is convex. The margin is the area of its two sides, over the expected one."""

    def __init__(self, start: Start, at: Iterate) -> None:
        faces = start.faces
        feet = start.feet
        steps = feet.points[faces.head] - feet.points[faces.vertex]
        # A step a on the surface becomes the side (I − rW)a.
        shrinking = np.maximum(1 - at.radii[:, None] * np.stack([feet.k1, feet.k2], axis=1), 0.04).prod(axis=1)
        in_theory = faces.sums(norm(cross(steps, steps[faces.next]))) / faces.sizes * faces.means(shrinking)
        at_start = faces.sums(np.abs(self._areas(at))) / faces.sizes
        self._gains = 1 / np.maximum(at_start, in_theory / 2)[faces.face]

    def margins(self, at: Iterate) -> Floats:
        """(half-edges,) for the corner at the head of each."""
        return self._areas(at) * self._gains

    def jacobian(self, at: Iterate) -> Any:
        faces = at.faces
        before = at.sides
        after = at.sides[faces.next]
        gains = self._gains[:, None]
        by_before = cross(at.corner_normals, after) * gains
        by_after = cross(before, at.corner_normals) * gains
        by_normal = cross(after, before) * gains - at.radius_steps * by_before - at.radius_steps[faces.next] * by_after
        by_centres = [
            (faces.vertex, -by_before),
            (faces.head, by_before - by_after),
            (faces.head[faces.next], by_after),
        ]
        return at.jacobian(by_centres, [(faces.face, by_normal)])

    def spheres(self, at: Iterate) -> Ints:
        """The sphere at which each margin is measured."""
        return at.faces.head

    @staticmethod
    def _areas(at: Iterate) -> Floats:
        return dot(cross(at.sides[at.faces.next], at.sides), at.corner_normals)


class ConeTurns:
    """Each cone turns the way that the sign of its radii says. The margin is its angle, over the expected one."""

    def __init__(self, scales: Scales, at: Iterate, may_turn: Bools) -> None:
        """may_turn: (half-edges,) the cones that are left free."""
        faces = at.faces
        edge = faces.inner_half_edges
        signs = np.sign(at.radii[faces.vertex[edge]] + at.radii[faces.head[edge]])
        self._is_cone = (signs != 0) & ~may_turn[edge]
        self._edge = edge[self._is_cone]
        at_start = np.abs(cone_turns(at.sides, at.normals, faces))
        self._gains = (signs / np.maximum(at_start, _LEAST_TURN * scales.turns[faces.vertex[edge]]))[self._is_cone]

    def margins(self, at: Iterate) -> Floats:
        """(cones,)"""
        return cone_turns(at.sides, at.normals, at.faces)[self._is_cone] * self._gains

    def jacobian(self, at: Iterate) -> Any:
        faces = at.faces
        edge = self._edge
        gains = self._gains[:, None]
        left = faces.face[edge]
        right = faces.face[faces.twin[edge]]
        ruling = unit(at.sides[edge])
        axis = gains * cross(at.normals[left], at.normals[right])
        by_side = tangential(axis, ruling) / norm(at.sides[edge])[:, None]
        by_left = gains * cross(at.normals[right], ruling) - at.radius_steps[edge] * by_side
        by_right = gains * cross(ruling, at.normals[left])
        by_centres = [(faces.head[edge], by_side), (faces.vertex[edge], -by_side)]
        return at.jacobian(by_centres, [(left, by_left), (right, by_right)])

    def spheres(self, at: Iterate) -> Ints:
        return at.faces.vertex[self._edge]


class Waists:
    """The opposite arcs of each spherical panel stay apart. They bulge inward where the radius changes fast.

    An arc is where ⟨n, cⱼ − cᵢ⟩ = rⱼ − rᵢ. So for any q on its chord, ⟨p − q, cⱼ − cᵢ⟩ over the cone's ruling is the
    angle from the arc to the normal p. The margin is the sum of that for both arcs, over the expected one.
    """

    def __init__(self, scales: Scales, at: Iterate, may_turn: Bools) -> None:
        """may_turn: (half-edges,) the cones that are left free, and their spheres with them."""
        faces = at.faces
        is_whole = (at.radii != 0) & (faces.around(may_turn) == 0)
        first = np.flatnonzero((faces.is_inner & (faces.valence == 4) & is_whole)[faces.vertex])
        beside = faces.twin[faces.previous[first]]
        opposite = faces.twin[faces.previous[beside]]
        once = first < opposite
        self._arcs = np.stack([first, opposite], axis=1)[once]
        self._sphere = faces.vertex[first[once]]
        # (waists, 2, 2) the planes at both ends of both arcs.
        self._ends = faces.face[np.stack([self._arcs, faces.twin[self._arcs]], axis=2)]
        chords = at.normals[self._ends].mean(axis=2)
        widths = np.maximum(norm(chords[:, 0] - chords[:, 1]), _LEAST_TURN * scales.turns[self._sphere])
        self._gains = np.sign(at.radii[self._sphere]) / (_SLIM_WAIST * widths)
        self.update(at)

    def update(self, at: Iterate) -> None:
        """Finds the narrowest place of each panel. It is held during a step."""
        widths = [self._angles(at, np.array([place])).sum(axis=1) * self._gains for place in _WAIST_PLACES]
        self._places = _WAIST_PLACES[np.argmin(widths, axis=0)]

    def margins(self, at: Iterate) -> Floats:
        """(waists,)"""
        return self._angles(at, self._places).sum(axis=1) * self._gains

    def jacobian(self, at: Iterate) -> Any:
        shares = _end_shares(self._places)
        chords = self._chord_points(at, self._places)
        normals = unit(chords[:, 0])
        rulings = at.sides[self._arcs]
        gains = (self._gains[:, None] / norm(rulings))[..., None]
        by_rulings = -gains * self._angles(at, self._places)[..., None] * unit(rulings)
        by_steps = gains * (normals[:, None] - chords) + by_rulings
        by_chords = -gains * self._steps(at)
        by_normal = -by_chords.sum(axis=1)
        by_chords[:, 0] += tangential(by_normal, normals) / norm(chords[:, 0])[:, None]
        by_ends = shares[..., None] * by_chords[:, :, None]
        by_ends[:, :, 0] -= at.radius_steps[self._arcs] * by_rulings

        by_centres = [(at.faces.head[self._arcs[:, arc]], by_steps[:, arc]) for arc in (0, 1)]
        by_centres.append((self._sphere, -by_steps.sum(axis=1)))
        by_normals = [(self._ends[:, arc, end], by_ends[:, arc, end]) for arc in (0, 1) for end in (0, 1)]
        return at.jacobian(by_centres, by_normals)

    def spheres(self, at: Iterate) -> Ints:
        return self._sphere

    def _angles(self, at: Iterate, places: Floats) -> Floats:
        """(waists, 2) from both arcs to the normal over the first chord."""
        chords = self._chord_points(at, places)
        return dot(unit(chords[:, :1]) - chords, self._steps(at)) / norm(at.sides)[self._arcs]

    def _chord_points(self, at: Iterate, places: Floats) -> Floats:
        """(waists, 2, 3) the q of both arcs."""
        ends = at.normals.take(self._ends, axis=0)
        return np.einsum("wae,waed->wad", _end_shares(places), ends)

    def _steps(self, at: Iterate) -> Floats:
        """(waists, 2, 3) cⱼ − cᵢ"""
        return at.centres[at.faces.head[self._arcs]] - at.centres[self._sphere, None]


def _end_shares(places: Floats) -> Floats:
    """(n, 2, 2) the weights of both ends of two opposite arcs, which run in opposite senses."""
    return np.stack([1 - places, places, places, 1 - places], axis=1).reshape(-1, 2, 2)


def _may_turn(start: Start, at: Iterate) -> Bools:
    """(half-edges,) the cones of a rolled skin that round the weaker bend at both their spheres."""
    faces = at.faces
    is_weak = weak_edges(signed_turns(at.sides, at.normals, at.radii, faces), faces)
    agrees = (is_weak & (~faces.is_inner | (faces.valence == 4))[faces.vertex]) | (at.radii == 0)[faces.vertex]
    is_rolled = np.broadcast_to(start.is_rolled, len(at.radii))
    return (faces.twin >= 0) & agrees & agrees[faces.twin] & (is_rolled[faces.vertex] | is_rolled[faces.head])


class Inequalities:
    """All of them in a row. Each margin is about 1 for a sound panel, and must stay above 0."""

    def __init__(self, start: Start, scales: Scales, at: Iterate, coverage: Coverage | None) -> None:
        may_turn = _may_turn(start, at)
        self._waists = Waists(scales, at, may_turn)
        self._folds = Convexity(start, at), ConeTurns(scales, at, may_turn), self._waists
        self._overlaps = [Overlaps(at, may_turn)] if may_turn.any() else []
        self._coverage = coverage

    def update(self, at: Iterate) -> None:
        self._waists.update(at)
        for overlaps in self._overlaps:
            overlaps.update(at)
        self._coverage = self._coverage and self._coverage.updated(at)

    def margins(self, at: Iterate) -> Floats:
        return np.concatenate([each.margins(at) for each in self._all])

    def jacobian(self, at: Iterate) -> Any:
        return vstack([each.jacobian(at) for each in self._all], format="csr")

    def spheres_below(self, at: Iterate, least: float) -> Bools:
        """(n,) the spheres at which a margin is less than this."""
        spheres = np.concatenate([each.spheres(at) for each in self._all])
        return np.bincount(spheres[~(self.margins(at) >= least)], minlength=len(at.radii)) > 0

    def covers(self, at: Iterate, least: float) -> bool:
        """Whether all margins of `Coverage` are at least this."""
        return self._coverage is None or bool((self._coverage.margins(at) >= least).all())

    @property
    def _all(self) -> list[Any]:
        return [*self._folds, *self._overlaps, *filter(None, [self._coverage])]
