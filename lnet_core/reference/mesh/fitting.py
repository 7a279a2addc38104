"""The jets of least curvature variation, by Gauss–Newton steps: through a mesh's vertices, or near samples.

Minimizing the variation alone would make curvature level off towards the border. So the fit is repeated, and then
counts only what differs from the smooth trend that the curvature had before.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.sparse import diags

from ...arrays import Floats, dot, norm, smoothstep, unit
from ...linalg import Factorizer, stencils
from . import energy
from .energy import QUINTIC_WEIGHTS, Samples
from .jets import FREEDOMS, Jets
from .normal_equations import NormalEquations
from .surface import JetSurface
from .triangulation import Triangulation

_STEADY_CHANGE = 0.3
"""The weight of a steady change of curvature between exact vertices. With 0, nothing would decide it across a strip."""
_TREND_PASSES = 3
"""Each takes about a third off the error of the curvature at the border."""
_LEAST_TENSION = 0.005
"""Decides between shapes of equal variation, such as the arches across a strip, and is too weak to do more."""
_FIRST_TENSION = 0.2
"""Keeps the surface near its faces until its misfit is known."""
_FLAT_TENSION = 30.0
"""The weight that holds a straight edge: ten times that of the slopes in the variation."""
_MOST_STEPS = 10
"""A bound on the time. The fit stops earlier once it has settled."""
_ROUGHLY = 0.02
"""Radians. After a smaller step, the error of its linearization is small enough to measure the surface."""
_FINELY = 3e-4
"""Radians. The fit ends with a smaller step."""
_LINEAR_RANGE = 0.1
"""Radians. While the jets have turned by less, the linearization of an earlier step serves."""
_LARGEST_TURN = 0.5
"""Radians in one step."""


def first_guess(mesh: Triangulation, points: Floats) -> JetSurface:
    """Jets from the mean normals of the triangles at the vertices (n, 3), and from how these normals change."""
    flat = JetSurface(mesh, Jets.flat(points, mesh.vertex_normals(points)))
    turns = _gradients(flat, flat.jets.normals) @ flat.jets.tangents.swapaxes(1, 2)
    return JetSurface(mesh, replace(flat.jets, shape_operators=(turns + turns.swapaxes(1, 2)) / 2))


def interpolating(mesh: Triangulation, points: Floats) -> JetSurface:
    """The surface through the vertices (n, 3)."""
    fit = Fit(first_guess(mesh, points))
    fit.settle()
    fit.tighten()
    return fit.finish(blur=3)


class Fit:
    """A surface on its way to the least energy. Without samples, its vertices stay where they are."""

    def __init__(self, start: JetSurface, samples: Samples | None = None) -> None:
        self.surface = start
        self._samples = samples
        self._free = slice(1 if samples is None else 0, FREEDOMS)
        self._factorize = Factorizer(start.jets.points.repeat(FREEDOMS - self._free.start, axis=0))
        mesh = start.mesh
        edge_count = len(mesh.edge_halves)
        spacings = mesh.vertex_spacings(start.jets.points)
        # Steps and residuals are measured as angles. Then a short edge does not force its curvature on a long one.
        self._units = spacings[:, None] ** np.array([1, 0, 0, -1, -1, -1])
        self._edge_scales = 1 / spacings[mesh.edges].mean(axis=0)
        self._weights = QUINTIC_WEIGHTS[:, None] * _as_angles(start) * self._edge_scales
        if samples is None:
            self._weights[3:] *= _STEADY_CHANGE
        self._tensions = np.full(edge_count, _FIRST_TENSION if samples is None else _LEAST_TENSION)
        self._pulls = np.zeros(0)
        self._straightness = np.zeros(edge_count)
        self._trends = np.zeros((3, 3, edge_count))
        self._equations: NormalEquations | None = None
        self._drift = 0.0

    def smooth_over(self, widths: Floats, areas: Floats) -> None:
        """Weigh the samples, which stand for areas (n,), so that waves shorter than about 2π · widths (n,) vanish."""
        self._pulls = np.sqrt(areas) / widths**3
        self._equations = None

    def tighten(self) -> None:
        """Draw the surface towards its flat faces, where the vertices alone do not determine a smooth shape.

        The tension matches the misfit of the jets, which is zero on a sphere. Without it, a strip would lower its
        misfit by bulging. Flat faces beside a fillet are held flat.
        """
        mesh = self.surface.mesh
        residuals = self._weights[:3] * energy.edge_residuals(self.surface, self._trends)[:3]
        misfits = norm(residuals.T) / self._edge_scales
        ends = mesh.edges.ravel()
        at_vertices = np.sqrt(np.bincount(ends, np.tile(misfits**2, 2)) / np.bincount(ends))
        self._straightness = _straightness(self.surface)
        self._tensions = _LEAST_TENSION + at_vertices[mesh.edges].max(axis=0) + _FLAT_TENSION * self._straightness
        self._weights[:3] *= 1 + _FLAT_TENSION * self._straightness
        self._equations = None

    def settle(self, tolerance: float = _ROUGHLY) -> JetSurface:
        """The surface after steps that end with one below this tolerance, in radians."""
        for _ in range(_MOST_STEPS):
            if self._step() < tolerance:
                break
        return self.surface

    def follow_trend(self, blur: int) -> None:
        """From now on, expect the curvature to change as it does now, averaged by so many rounds of blurring."""
        jets = self.surface.jets
        mesh = self.surface.mesh
        tail, head = mesh.edges
        gradients = jets.tangents.swapaxes(1, 2) @ _gradients(self.surface, jets.hessians.reshape(-1, 9))
        # A jump of the curvature beside a flat face is no trend.
        is_free = np.bincount(mesh.edges.ravel(), np.tile(self._straightness, 2)) == 0
        gradients = mesh.blurred(gradients.reshape(-1, 27) * is_free[:, None], blur).reshape(-1, 3, 9)
        chords = (jets.points[head] - jets.points[tail]) * (1 - self._straightness[:, None])
        trends = chords[:, None] @ (gradients[tail] + gradients[head]) / 2
        self._trends = trends.reshape(-1, 9).T.copy().reshape(3, 3, -1)

    def finish(self, blur: int) -> JetSurface:
        """The surface that has settled with its own trend."""
        for _ in range(_TREND_PASSES):
            self.settle()
            self.follow_trend(blur)
        return self.settle(_FINELY)

    def _step(self) -> float:
        """Take one step, and give its size."""
        jets = self.surface.jets
        if self._equations is None or self._drift > _LINEAR_RANGE:
            self._equations = self._linearized()
            self._drift = 0.0
        on_edges = self._edge_weights() * energy.edge_residuals(self.surface, self._trends)
        at_samples = None if self._samples is None else self._pulls * self._samples.heights(self.surface)
        step = np.zeros((len(jets), FREEDOMS))
        step[:, self._free] = -self._equations.solution(on_edges, at_samples)
        turns = norm(step[:, 1:3])
        step *= np.minimum(1, _LARGEST_TURN / np.maximum(turns, 1e-300))[:, None]
        self.surface = JetSurface(self.surface.mesh, jets.moved(step * self._units))
        self._drift += turns.max()
        return float(turns.max())

    def _edge_weights(self) -> Floats:
        """(8, edges) of `edge_residuals`."""
        tensions = self._tensions * self._edge_scales
        return np.vstack([self._weights, tensions, tensions])

    def _linearized(self) -> NormalEquations:
        surface = self.surface
        edges = surface.mesh.edges
        derivatives = energy.edge_derivatives(surface)[:, :, self._free]
        derivatives *= self._edge_weights()[:, None]
        derivatives *= self._units.T[self._free].take(edges, axis=1).swapaxes(0, 1)[:, None]
        jacobian = None
        if self._samples is not None:
            jacobian = diags(self._pulls) @ energy.sample_jacobian(surface, self._samples) @ diags(self._units.ravel())
        return NormalEquations(edges, derivatives, jacobian, self._factorize)


def _as_angles(surface: JetSurface) -> Floats:
    """(6, edges) the factors that make angles of an edge's residuals, from its length and its triangles' height."""
    mesh = surface.mesh
    lengths = mesh.edge_lengths(surface.jets.points)
    areas = norm(mesh.area_vectors(surface.jets.points))
    halves = mesh.edge_halves
    twins = np.where(mesh.twin[halves] < 0, halves, mesh.twin[halves])
    widths = np.clip((areas[halves // 3] + areas[twins // 3]) / lengths, 0.01 * lengths, lengths)
    ones = np.ones(len(lengths))
    return np.array([1 / lengths, ones, ones, lengths, np.sqrt(lengths * widths), widths])


def _gradients(surface: JetSurface, values: Floats) -> Floats:
    """(vertices, 2, m) the derivatives of values (vertices, m) along the tangents, by least squares over the edges."""
    jets = surface.jets
    here = surface.mesh.edges.ravel()
    there = surface.mesh.edges[::-1].ravel()
    chords = jets.points.take(there, axis=0) - jets.points.take(here, axis=0)
    offsets = dot(jets.tangents.take(here, axis=0), chords[:, None])
    # (2 · vertices, half-edges): it sums values on the half-edges from each vertex, times their offsets.
    sums = stencils(2 * here[:, None] + np.arange(2), offsets, 2 * len(jets)).T
    moments = (sums @ offsets).reshape(-1, 2, 2)
    # Across a row of vertices that is almost straight, the derivative is unknown.
    moments += 1e-4 * np.einsum("nii->n", moments)[:, None, None] * np.eye(2)
    changes = values.take(there, axis=0) - values.take(here, axis=0)
    return np.linalg.inv(moments) @ (sums @ changes).reshape(len(jets), 2, -1)


def _straightness(surface: JetSurface) -> Floats:
    """(edges,) from 0 to 1: how clearly an edge is too long to share the curvature just beyond its ends."""
    jets = surface.jets
    tail, head = surface.mesh.edges
    chords = jets.points[head] - jets.points[tail]
    directions = unit(chords)
    bends = np.abs(dot(jets.normals[head] - jets.normals[tail], directions))
    operators = _sharpest_neighbours(surface)[surface.mesh.edges]
    bends_beyond = np.abs(np.einsum("ni,knij,nj->kn", directions, operators, chords)).max(axis=0)
    # Each edge counts as bent by 6° more, so that ripples do not qualify.
    return smoothstep(bends_beyond / (bends + 0.1), 3, 6)


def _sharpest_neighbours(surface: JetSurface) -> Floats:
    """(vertices, 3, 3) the shape operator in space of the most curved jet among each vertex and its neighbours."""
    jets = surface.jets
    sharpness = (jets.shape_operators**2).sum(axis=(1, 2))
    order = np.argsort(sharpness)
    ranks = np.argsort(order)
    sharpest = jets[order[surface.mesh.ring_maxima(ranks)]]
    return sharpest.tangents.swapaxes(1, 2) @ sharpest.shape_operators @ sharpest.tangents
