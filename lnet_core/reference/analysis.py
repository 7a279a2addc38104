"""The curvature analysis of a shape: where it is a dome, and which side is outside."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..surface import Frames, Shape
from .patch import Patch
from .shapes import patches_of
from .triangulation import Triangulation

DOMED = 0.04
"""The `convexity` from which a surface counts as a dome. Below it, cones and spheres would be hairlines."""
_VERTICES = (2500, 12000)
"""The least and the most for the analysis of one shape; between them, `_VERTICES_PER_DETAIL` decides."""
_VERTICES_PER_DETAIL = {True: 16, False: 2}
"""For each control point of an exact patch, and for each vertex of a mesh. A spline bends between its points."""
_SKETCH_VERTICES = 1024
"""For one shape: those of the usual background mesh, so that one triangulation serves for both."""
_LEAST_VERTICES = 100
"""For a small patch."""
_UPWARD_VOTE = 0.15
"""What facing upward counts for against being domed, in the choice of the outer side."""
_UNDECIDED = 0.01
"""The share of the area within which that choice is a tie, so that the designer's normal decides."""


def convexity(frames: Frames, flatness: float) -> Floats:
    """(n,) about k2 / k1 on a dome as seen from outside; 0 where the surface flattens, and negative elsewhere."""
    return np.minimum(frames.k1, frames.k2) / (np.abs(frames.k1) + flatness)


@dataclass(frozen=True, eq=False)
class SampledPatch:
    """A patch, with the triangulations that were asked of it. All are seen from its front."""

    patch: Patch
    vertex_count: float
    """About how many vertices the coarse triangulation has."""
    sketch_count: float
    """The same for the sketch."""
    _triangulations: dict[int, Triangulation] = field(default_factory=dict, repr=False)

    @cached_property
    def coarse(self) -> Triangulation:
        """The triangulation on which domes are found."""
        spacing = np.sqrt(self.patch.area / self.vertex_count)
        return Triangulation.of(*self.patch.triangulate(spacing)).with_averaged_curvature(blur=2)

    @cached_property
    def sketch(self) -> Triangulation:
        """A still coarser one, for what is said of the patch as a whole."""
        return self.triangulated(np.sqrt(self.patch.area / self.sketch_count)).with_averaged_curvature()

    def triangulated(self, spacing: float) -> Triangulation:
        """A triangulation with edges of this length, within a fifth. Near lengths share one."""
        doublings = round(np.log2(self.patch.area / spacing**2))
        if doublings not in self._triangulations:
            rounded = np.sqrt(self.patch.area / 2.0**doublings)
            self._triangulations[doublings] = Triangulation.of(*self.patch.triangulate(rounded))
        return self._triangulations[doublings]


class CurvatureAnalysis:
    """The smooth patches of a shape, and what their curvature says of the whole."""

    def __init__(self, shape: Shape, fairing: float | None) -> None:
        self.shape = shape
        patches = patches_of(shape, fairing)
        self.area = float(sum(patch.area for patch in patches))
        vertices = np.clip(sum(_VERTICES_PER_DETAIL[each.is_exact] * each.detail for each in patches), *_VERTICES)
        counts = np.outer([patch.area / self.area for patch in patches], [vertices, _SKETCH_VERTICES])
        self.patches = [SampledPatch(patch, *own) for patch, own in zip(patches, np.maximum(counts, _LEAST_VERTICES))]

    @cached_property
    def flatness(self) -> float:
        """The curvature below which this shape is as good as flat, in 1/length."""
        bends = np.concatenate([np.abs(each.sketch.frames.k1) for each in self.patches])
        return float(0.05 * np.median(bends) + 0.01 / self.shape.size)

    @cached_property
    def outer_side(self) -> float:
        """1 if the front is outside, else −1.

        Outside is the side from which more of the shape is domed than hollow. If that is close, it is the upper side.
        If neither decides, as on a wall, it is the front.
        """
        votes = 0.0
        for each in self.patches:
            frames = each.sketch.frames
            areas = each.sketch.mesh.vertex_areas
            votes += areas @ (convexity(frames, self.flatness) > DOMED)
            votes -= areas @ (convexity(frames.oriented(-1.0), self.flatness) > DOMED)
            votes -= _UPWARD_VOTE * areas @ frames.normals[:, 2]
        return 1.0 if votes > -_UNDECIDED * self.area else -1.0


def analysis_of(shape: Shape, fairing: float | None = None) -> CurvatureAnalysis:
    """The shape keeps its analysis, so that a moving slider does not repeat it."""
    return shape.derived((CurvatureAnalysis, fairing), lambda: CurvatureAnalysis(shape, fairing))
