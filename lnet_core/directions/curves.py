"""Curves on the surface that a row shall follow, as chords of the triangles of the background mesh."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, dot, norm, phase, sum_by
from ..halfedge import components
from ..reference import Reference
from ..reference.symmetry import Symmetry
from .metric import Metric

_LEAST_LENGTH = 3.0
"""Cells. A shorter curve is not worth bending the rows for."""
_ALIGNED = np.radians(12)
"""A mirror line that is further from both rows of the cross field runs along the diagonals of the cells."""


@dataclass(frozen=True, eq=False)
class Curve:
    triangle: Ints
    """(k,) those that it crosses."""
    chords: Floats
    """(k,) its way through each, as a complex number."""
    middles: Floats
    """(k, 3) of the chords."""
    offset: float = 0.5
    """Cells from a line of the quad mesh. The middles of the planar panels are at 0, and the spheres at ½."""
    period: float = 1.0
    """Cells between the places that it may take."""
    counts: Floats | None = None
    """(k, 2) the rows of another skin that arrive along the curve: so many have up to each chord's middle, and so many
    within the chord. NaN where that skin does not lie beside it."""

    @classmethod
    def along(
        cls,
        reference: Reference,
        starts: Floats,
        ends: Floats,
        normals: Floats | None = None,
        counts: Floats | None = None,
    ) -> Curve:
        """Of segments (n, 3) that are much shorter than the triangles. normals: (n, 3) of the surface, if known.

        counts: (n, 2) of the other skin's rows, up to the start and the end of each segment.
        """
        middles = (starts + ends) / 2
        triangle, chord = np.unique(reference.background.locate(middles, normals)[0], return_inverse=True)
        lengths = norm(ends - starts)
        sums = sum_by(chord, np.column_stack([ends - starts, middles * lengths[:, None], lengths]), len(triangle))
        if counts is not None:
            at_middles = np.bincount(chord, counts.mean(axis=1) * lengths) / sums[:, 6]
            counts = np.stack([at_middles, np.bincount(chord, counts[:, 1] - counts[:, 0])], axis=1)
        chords = dot(sums[:, :3], reference.mesh.axes[triangle])
        return cls(triangle, chords, sums[:, 3:6] / sums[:, 6:], counts=counts)

    @property
    def length(self) -> float:
        return float(np.abs(self.chords).sum())

    @property
    def middle(self) -> int:
        """A long chord near the curve's centroid."""
        lengths = np.abs(self.chords)
        gaps = norm(self.middles - np.average(self.middles, axis=0, weights=lengths))
        return int(np.where(lengths >= np.median(lengths), gaps, np.inf).argmin())

    def is_long(self, reference: Reference) -> bool:
        return self.length > _LEAST_LENGTH * reference.spacing

    def on_triangles(self, count: int) -> Floats:
        """(triangles,) the chords, and 0 elsewhere."""
        chords = np.zeros(count, complex)
        chords[self.triangle] = self.chords
        return chords

    def isotropic_directions(self, metric: Metric) -> Floats:
        """(k,) unit complex numbers, in the plane in which conjugate directions are orthogonal."""
        return phase(metric.to_isotropic(self.on_triangles(len(metric.t1)))[self.triangle])


def mirror_lines(reference: Reference, mirror: Symmetry, metric: Metric, representatives: Floats) -> list[Curve]:
    """The stretches of a mirror plane's section along which the cross field runs. A row or its edge must lie there."""
    mesh = reference.mesh
    faces = mesh.faces
    heights = (mesh.points - mirror.centre) @ mirror.axes[:, mirror.signs.index(-1)]
    tail = heights[faces.vertex]
    head = heights[faces.head]
    # A triangle that the plane cuts has one half-edge that rises through it, and one that falls.
    rises = np.flatnonzero((tail <= 0) & (head > 0))
    falls = np.flatnonzero((tail > 0) & (head <= 0))

    def crossings(edge: Ints) -> Floats:
        shares = tail[edge] / (tail[edge] - head[edge])
        first = mesh.points[faces.vertex[edge]]
        return first + shares[:, None] * (mesh.points[faces.head[edge]] - first)

    triangle = rises // 3
    chords = dot(crossings(falls) - crossings(rises), mesh.axes[triangle])
    section = Curve(triangle, chords, (crossings(falls) + crossings(rises)) / 2)
    deviations = np.abs(np.angle((section.isotropic_directions(metric) / representatives[triangle]) ** 4)) / 4
    is_aligned: Bools = (deviations < _ALIGNED) | (np.abs(chords) < 1e-6 * reference.spacing)
    onward = np.searchsorted(triangle, faces.twin[falls] // 3)
    is_linked = (faces.twin[falls] >= 0) & is_aligned & is_aligned[onward]
    stretch = components(np.flatnonzero(is_linked), onward[is_linked], len(triangle))
    is_kept = is_aligned & (np.abs(chords) >= 1e-6 * reference.spacing)
    marks = [is_kept & (stretch == each) for each in np.unique(stretch[is_kept])]
    curves = [Curve(triangle[own], chords[own], section.middles[own], offset=0.0, period=0.5) for own in marks]
    return [curve for curve in curves if curve.is_long(reference)]
