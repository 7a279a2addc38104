"""Changing the cells' size, their aspect and τ place by place, so that the panels of a net come within their limits.

A step from a sphere to the next is a straight side and the chord of an arc. A stretch of the step scales both. A factor
on τ scales the chord, and the side takes up the rest. So the four panels at each corner are known for any change, and
the smoothest change that keeps them within the limits is a least-squares problem. Its unknowns are logarithms: the
stretch of each half-edge, and then the factor on each sphere's τ.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import diags, vstack

from ..arrays import Floats, Ints, norm, sum_by, unit
from ..halfedge import HalfEdgeMesh
from ..linalg import factorize, stencils
from ..net.check import apexes
from ..panels import CONICAL, PLANAR, SPHERICAL, Panels
from ..varying import Samples
from .ranking import Choice, Freedom
from .trials import Trial

_TAUS = (0.25, 0.9)
"""The least and the greatest. Beyond them, one kind of panel is a hairline."""
_SPARE = 0.08
"""The share by which a panel should clear its limits, since the rows of the next net differ a little."""
_TIED = 30.0
"""The weight of what must not change at all, against 1 for a panel's miss."""
_ACROSS_STRIP = 3.0
"""Of the difference between a face's opposite sides. They stretch differently only if the rows turn."""
_ALONG_ROW = 0.7
"""Of the difference between one step of a row and the next."""
_EVEN_TAU = 1.5
"""Of the difference of τ between neighbours. A faster change would show in the cones."""
_RESTRAINT = 0.05
"""Of any change, so that panels which meet their limits stay as they are."""
_STEPS = 12
"""Of Gauss–Newton's method, each of half the length. Whole ones swing, as panels pass their limits and back."""
_IS_CHORD = np.array([[False, False], [False, True], [True, False], [True, True]])
"""For the plane, both cones and the sphere at a corner: whether its side along each of the two rows is a chord."""


def adapted(choice: Choice, trial: Trial, freedom: Freedom) -> Choice:
    """The choice with which the panels of this trial, which the given choice led to, come nearest to their limits."""
    net = trial.panels.net
    faces = net.faces
    misses = _Misses(trial)
    smoothness = _smoothness(faces, freedom)
    changes = np.zeros(smoothness.shape[1])
    for _ in range(_STEPS):
        jacobian, residuals = misses.linearized(changes)
        rows = vstack([jacobian, smoothness], format="csr")
        gradient = rows.T @ np.append(residuals, smoothness @ changes)
        changes = changes - factorize(rows.T @ rows)(gradient) / 2

    points = apexes(net.spheres, net.planes, faces)
    stretches, growths = np.split(changes, [len(faces.vertex)])
    if freedom.size:
        forms = _quadratic_forms(faces, points, stretches, freedom.aspect)
        former = 0 if choice.stretches is None else choice.stretches.at(points)
        choice = replace(choice, stretches=Samples(points, former + forms))
    if not freedom.tau:
        return choice
    taus = choice.tau.at(points) if isinstance(choice.tau, Samples) else choice.tau
    return replace(choice, tau=Samples(points, np.clip(taus * np.exp(growths), *_TAUS)))


class _Misses:
    """By how much the panels at the corners would pass their limits after a change, in logarithms.

    Arrays of three dimensions are (corners, 4 panels, 2 rows).
    """

    def __init__(self, trial: Trial) -> None:
        net = trial.panels.net
        faces = net.faces
        self._goal = trial.goal
        corner = np.arange(len(faces.vertex))
        self._edges = np.stack([corner, faces.previous], axis=1)
        self._growth = len(corner) + faces.vertex
        self._unknowns = len(corner) + faces.vertex_count
        points = net.contacts
        lines = norm(points[np.stack([faces.next, faces.previous], axis=1)] - points[:, None])
        # Each chord continues a line backwards.
        beyond = np.stack([faces.twin[faces.previous], faces.next[faces.twin]], axis=1)
        beyond = np.where(faces.twin[self._edges[:, ::-1]] >= 0, beyond, corner[:, None])
        chords = norm(points[beyond] - points[:, None])
        self._chord_shares = (chords / lines)[:, None]
        normals = net.planes[faces.face, :3]
        sags = lines * norm(normals[beyond] - normals[:, None]) + 1e-9 * lines
        self._sag_shares = sags / sags.sum(axis=1, keepdims=True)

        panel = _panels_at_corners(trial.panels)
        sides = np.where(_IS_CHORD, chords[:, None], lines[:, None])
        is_first_longer = sides[..., :1] >= sides[..., 1:]
        self._sizes = np.log(np.where(is_first_longer, trial.sizes[panel], trial.sizes[panel, ::-1]))
        self._exists = (panel >= 0)[..., None]
        # A cut panel is small because of where the rows meet the outline, and no smooth change helps that.
        self._is_whole = self._exists & ~trial.panels.is_cut[panel][..., None]
        self._others = {
            name: np.log(np.maximum(np.where(panel >= 0, ratios[panel], 0).max(axis=1), 1e-9))
            for name, ratios in trial.ratios.items()
            if name in ("tolerance", "min_rolling_radius")
        }

    def linearized(self, changes: Floats) -> tuple[Any, Floats]:
        """The sparse Jacobian and the residuals, of the limits that are passed or nearly so."""
        stretches = changes[self._edges]
        growths = changes[self._growth]
        factors = np.exp(growths)[:, None, None]
        shrinkings = np.maximum(1 - (factors - 1) * self._chord_shares, 0.1)
        sizes = self._sizes + stretches[:, None] + np.log(np.where(_IS_CHORD, factors, shrinkings))
        slopes = np.where(_IS_CHORD, 1, -factors * self._chord_shares / shrinkings)
        columns = np.stack(np.broadcast_arrays(self._edges[:, None], self._growth[:, None, None], sizes)[:2], axis=-1)
        gradients = np.stack([np.ones(sizes.shape), slopes], axis=-1)
        # 0 for a panel's length, and 1 for its width.
        rank = sizes.argsort(axis=2)[..., ::-1]

        terms = []
        limits = self._goal.limits
        if limits.min_size is not None:
            terms.append((np.where(self._is_whole, np.log(limits.min_size)[rank] - sizes, -1), columns, -gradients))
        if limits.max_size is not None:
            terms.append((np.where(self._exists, sizes - np.log(limits.max_size)[rank], -1), columns, gradients))
        if "tolerance" in self._others:
            # The skin strays by the sum of both rows' sags, each of which is a straight side times its turn.
            sags = self._sag_shares * np.exp(2 * stretches) * shrinkings[:, 0]
            shares = sags / sags.sum(axis=1, keepdims=True)
            misses = (self._others["tolerance"] + np.log(sags.sum(axis=1))) / 2
            terms.append((misses, columns[:, 0], shares[..., None] * gradients[:, 0] * (1, 0.5)))
        if "min_rolling_radius" in self._others:
            misses = self._others["min_rolling_radius"] - growths
            terms.append((misses, self._growth[:, None], -np.ones((len(misses), 1))))

        rows = [stencils(at[each > -_SPARE], by[each > -_SPARE], self._unknowns) for each, at, by in terms]
        excesses = np.concatenate([each[each > -_SPARE] + _SPARE for each, _, _ in terms])
        # They are squared, or the many panels that are near a limit would outweigh the few that are past it.
        return diags(2 * excesses / _SPARE) @ vstack(rows), excesses**2 / _SPARE


def _panels_at_corners(panels: Panels) -> Ints:
    """(corners, 4) the plane, the cones along both edges, and the sphere; −1 where there is no such panel."""
    faces = panels.net.faces
    count = max(len(faces), faces.vertex_count) + 1

    def keys(kind: Ints | int, first: Ints, second: Ints | int) -> Ints:
        return (kind * count + np.maximum(first, second)) * count + np.minimum(first, second) + 1

    own = keys(panels.kind.astype(np.int64), *panels.element.T)
    cones = keys(CONICAL, faces.vertex, faces.head)
    wanted = np.stack([keys(PLANAR, faces.face, -1), cones, cones[faces.previous], keys(SPHERICAL, faces.vertex, -1)])
    order = np.argsort(own)
    found = order[np.minimum(np.searchsorted(own[order], wanted), len(own) - 1)]
    return np.where(own[found] == wanted, found, -1).T


def _smoothness(faces: HalfEdgeMesh, freedom: Freedom) -> Any:
    """Sparse (m, unknowns): from the changes to the residuals that keep them small, smooth, and possible."""
    edge = np.arange(len(faces.vertex))
    unknowns = len(edge) + faces.vertex_count
    inner = faces.inner_half_edges
    has_next = faces.twin[faces.next] >= 0
    first, second = len(edge) + faces.edges.T

    def differences(weight: float, these: Ints, those: Ints) -> Any:
        return stencils(np.stack([these, those], axis=1), np.tile([weight, -weight], (len(these), 1)), unknowns)

    rows = [
        differences(_TIED, inner, faces.twin[inner]),
        differences(_ACROSS_STRIP, edge, faces.next[faces.next]),
        differences(_ALONG_ROW, edge[has_next], faces.next[faces.twin[faces.next[has_next]]]),
        differences(_EVEN_TAU, first, second),
    ]
    if not freedom.aspect:
        rows.append(differences(_TIED, edge, faces.next))
    restraints = np.where(np.repeat([freedom.size, freedom.tau], [len(edge), faces.vertex_count]), _RESTRAINT, _TIED)
    return vstack([*rows, diags(restraints)], format="csr")


def _quadratic_forms(faces: HalfEdgeMesh, points: Floats, stretches: Floats, may_change_aspect: bool) -> Floats:
    """(spheres, 3, 3) forms that give the stretches (half-edges,) in the directions of the edges."""
    means = faces.around(stretches + stretches[faces.previous]) / 2
    forms = means[:, None, None] * np.eye(3)
    if not may_change_aspect:
        return forms
    first = unit(points[faces.head] - points[faces.vertex])
    second = first[faces.previous]
    differences = first[:, :, None] * first[:, None] - second[:, :, None] * second[:, None]
    squared_sines = np.maximum(1 - (first * second).sum(axis=1) ** 2, 0.25)
    shares = (stretches - stretches[faces.previous]) / (2 * squared_sines * faces.valence[faces.vertex])
    return forms + sum_by(faces.vertex, shares[:, None, None] * differences, len(points))
