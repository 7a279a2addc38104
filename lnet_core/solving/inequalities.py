"""All the inequalities on a net in a row: against folds, and against an uncovered outline."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Union

import numpy as np
from scipy.sparse import vstack

from ..arrays import Bools, Floats, Ints
from ..net.mitres import signed_turns, weak_edges
from ..net.start import Start
from .constraints import ConeTurns, Convexity
from .coverage import Coverage
from .iterate import Iterate
from .overlaps import Overlaps
from .scales import Scales
from .waists import Waists

_Inequality = Union[Convexity, ConeTurns, Waists, Overlaps, Coverage]


@dataclass(frozen=True, eq=False)
class Inequalities:
    """Each margin is about 1 for a sound panel, and must stay above 0."""

    terms: tuple[_Inequality, ...]
    numbers: Ints
    """(m,) the place of each among those of the whole net."""

    @classmethod
    def of(cls, start: Start, scales: Scales, at: Iterate, coverage: Coverage | None) -> Inequalities:
        may_turn = _may_turn(start, at)
        terms: list[_Inequality] = [Convexity.of(start, at), ConeTurns.of(scales, at, may_turn)]
        terms.append(Waists.of(scales, at, may_turn))
        if may_turn.any():
            terms.append(Overlaps.of(at, may_turn))
        if coverage is not None:
            terms.append(coverage)
        return cls(tuple(terms), np.arange(sum(map(len, terms))))

    @cached_property
    def sphere(self) -> Ints:
        """(m,) the sphere at which each is measured."""
        return np.concatenate([term.sphere for term in self.terms])

    def at_spheres(self, marked: Bools) -> Inequalities:
        """Those at the marked spheres (n,) alone."""
        terms = (term.at_spheres(marked) for term in self.terms)
        return Inequalities(tuple(filter(len, terms)), self.numbers[marked[self.sphere]])

    def updated(self, at: Iterate) -> Inequalities:
        """With what is held during a step, such as the place of each waist, found for this iterate."""
        return Inequalities(tuple(term.updated(at) for term in self.terms), self.numbers)

    def margins(self, at: Iterate) -> Floats:
        """(m,)"""
        return np.concatenate([term.margins(at) for term in self.terms])

    def jacobian(self, at: Iterate) -> Any:
        return vstack([term.jacobian(at) for term in self.terms], format="csr")

    def least_margins(self, margins: Floats, count: int) -> Floats:
        """(count,) the least of the margins (m,) at each sphere, or infinity where all are above 1.

        One that is not a number counts as not met.
        """
        least = np.full(count, np.inf)
        is_low = ~(margins > 1)
        np.minimum.at(least, self.sphere[is_low], np.nan_to_num(margins[is_low], nan=-np.inf))
        return least


def _may_turn(start: Start, at: Iterate) -> Bools:
    """(half-edges,) the cones of a rolled skin that round the weaker bend at both their spheres."""
    faces = at.faces
    if not np.any(start.is_rolled):
        return np.zeros(len(faces.vertex), bool)
    is_weak = weak_edges(signed_turns(at.sides, at.normals, at.radii, faces), faces)
    agrees = (is_weak & (~faces.is_inner | (faces.valence == 4))[faces.vertex]) | (at.radii == 0)[faces.vertex]
    is_rolled = np.broadcast_to(start.is_rolled, len(at.radii))
    return (faces.twin >= 0) & agrees & agrees[faces.twin] & (is_rolled[faces.vertex] | is_rolled[faces.head])
