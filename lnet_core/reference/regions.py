"""The regions of a shape: the connected parts of its patches that get one skin each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..halfedge import marked_components
from ..surface import Frames
from .analysis import DOMED, CurvatureAnalysis, SampledPatch, convexity
from .level_sets import connected_levels, contours, positive_shares
from .triangulation import Triangulation

_BARELY_CONVEX = 0.003
"""A surface whose `convexity` never falls below this is covered whole, though it is less than `DOMED` in places."""
_SPECK = 0.002
"""The share of a shape's area below which a dent is skinned over, and a dome is left bare."""


@dataclass(frozen=True, eq=False)
class Region:
    """The part of a patch on which a function is positive."""

    analysis: CurvatureAnalysis
    sampled: SampledPatch
    orientation: float
    """1 if the skin's outside is the patch's front, else −1."""
    is_convex: bool
    """Whether it is a dome throughout, as seen from that side."""
    carrier: Triangulation
    """A triangulation of the whole patch, seen from its front."""
    level: Floats
    """(vertices,) the function, on the carrier."""
    references: dict[int, Any] = field(default_factory=dict, repr=False)
    """The reference surfaces that were made of it, by resolution."""

    @cached_property
    def area(self) -> float:
        mesh = self.carrier.mesh
        return float(self.sampled.patch.area * np.average(positive_shares(mesh, self.level), weights=mesh.areas))

    @cached_property
    def is_whole(self) -> bool:
        """Whether it is all of its patch."""
        return bool((self.level > 0).all())

    @cached_property
    def outlines(self) -> tuple[Floats, ...]:
        """Closed polylines (k, 3), with the region to their left as seen from outside."""
        lines = contours(self.carrier.mesh, self.level, self.sampled.patch)
        return lines if self.orientation > 0 else tuple(line[::-1] for line in lines)

    def closest(self, points: Floats) -> Frames:
        """The frames, with inward normals, at the feet of points (n, 3) over the patch."""
        return self.sampled.patch.closest(points).oriented(self.orientation)

    def level_on(self, triangulation: Triangulation, side: float = 1.0) -> Floats:
        """(vertices,) the function on another triangulation of the patch, which is seen from this side."""
        if triangulation is self.carrier:
            return self.level
        frames = triangulation.frames
        return self.carrier.interpolate(self.level, *self.carrier.locate(frames.points, side * frames.normals))

    def trimmed(self, places: Floats, reaches: Floats, least_area: float) -> list[Region]:
        """The pieces, of at least this area, that remain without the balls of radii reaches (n,) at places (n, 3)."""
        finest = np.sqrt(self.sampled.patch.area / 30_000)
        carrier = self.sampled.triangulated(max(np.median(reaches) / 2, finest))
        gaps, nearest = cKDTree(places).query(carrier.frames.points, range(1, min(6, len(places)) + 1))
        clearance = np.minimum((gaps / reaches[nearest]).min(axis=1) - 1, 0.5)
        # Blurring rounds the notches between the balls.
        clearance = np.minimum(clearance, carrier.mesh.blurred(clearance, 3))
        level = np.minimum(self.level_on(carrier), clearance)
        levels = connected_levels(carrier.mesh, level, least_area)
        return [replace(self, carrier=carrier, level=each, references={}) for each in levels]


def whole_regions(analysis: CurvatureAnalysis, side: float) -> list[Region]:
    """Each patch as one region, with this side outside."""
    return [
        Region(analysis, each, side, False, each.sketch, np.ones(len(each.sketch.frames)))
        for each in analysis.patches
        if each.patch.area > 1e-4 * analysis.area
    ]


def convex_regions(analysis: CurvatureAnalysis) -> list[Region]:
    """The domes of the shape, each with its convex side outside; the largest first."""
    regions = []
    for each in analysis.patches:
        for side in (1.0, -1.0):
            level = _dome_level(analysis, each.coarse, side)
            pieces = connected_levels(each.coarse.mesh, level, _SPECK * analysis.area)
            regions += [Region(analysis, each, side, True, each.coarse, piece) for piece in pieces]
    return sorted(regions, key=lambda region: -region.area)


def bare_outlines(analysis: CurvatureAnalysis, regions: Sequence[Region]) -> list[Floats]:
    """Closed polylines (k, 3), first point repeated, around what these regions leave uncovered of a shape."""
    lines: list[Floats] = []
    for each in analysis.patches:
        own = [region for region in regions if region.sampled is each]
        if not own:
            lines += each.patch.outlines
        elif not any(region.is_whole for region in own):
            carrier = max((region.carrier for region in own), key=lambda carrier: len(carrier.frames))
            covered: Floats = np.max([region.level_on(carrier) for region in own], axis=0)
            lines += contours(carrier.mesh, -covered, each.patch)
    return [np.concatenate([line, line[:1]]) for line in lines]


def _dome_level(analysis: CurvatureAnalysis, triangulation: Triangulation, side: float) -> Floats:
    """(vertices,) positive where a skin with this side outside can lie."""
    mesh = triangulation.mesh
    convex = convexity(triangulation.frames.oriented(side), analysis.flatness)
    is_weak = convex < DOMED
    label = marked_components(mesh.faces.edges.T, is_weak)
    dent_areas = np.bincount(label, mesh.vertex_areas * (convex < _BARELY_CONVEX))
    is_dented = dent_areas[label] > _SPECK * analysis.area
    if is_weak.all() and is_dented.any():
        return np.full(len(convex), -1.0)
    level = np.where(is_weak & ~is_dented, DOMED, convex - DOMED)
    # Clipping keeps a steep side of the contour from pulling it over when it is blurred.
    return mesh.blurred(np.clip(level, -0.15, 0.15), 1)
