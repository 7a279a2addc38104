"""The mirror planes and rotations of a region.

They all fix its centroid and permute its axes of inertia, which gives a few candidates. Each is fitted to the shape
by Gauss–Newton steps on the distances of mapped sample points, and is kept if these end within the tolerance.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from ..arrays import Floats, cross, diagonal, dot, norm, unit
from ..surface import Frames
from .outline import Outline
from .regions import Region
from .triangulation import Triangulation

ANY_ORDER = 0
"""The order of the rotation of a surface of revolution."""
_TOLERANCES = (1e-4, 1e-3)
"""Of the size: for an exact shape, and for one that was fitted to a mesh. Both are below a usual skin's deviation."""
_ROUGH_TOLERANCE = 0.015
"""Of the size. The axes of inertia come from a coarse mesh, and a candidate may be off by so much before its fit."""
_EQUAL_MOMENTS = 0.02
"""Moments of inertia that differ by less do not tell their axes apart."""
_ORDERS = (ANY_ORDER, *range(12, 2, -1))
"""Those that are tried, the greatest first."""
_SAMPLES = 120
"""On the surface, and as many on the outlines."""
_OUTLINE_WEIGHT = 0.01
"""The outlines are polylines, and less exact than the surface. They decide only what it leaves open, as on a sphere."""
_FITTING_STEPS = 3
"""Each squares the error."""
_HOPELESS = 10.0
"""Tolerances. If the linearized fit leaves more, further steps could not remove it."""


@dataclass(frozen=True, eq=False)
class Symmetry:
    """An isometry that maps a shape onto itself."""

    centre: Floats
    axes: Floats
    """(3, 3) as columns. A rotation turns about the last."""
    signs: tuple[int, int, int] = (1, 1, 1)
    """Which of the axes are reversed."""
    order: int = 2
    """How often it must be applied to give the identity."""

    @property
    def is_mirror(self) -> bool:
        return sum(self.signs) == 1

    @property
    def matrix(self) -> Floats:
        if min(self.signs) < 0:
            return self.axes * self.signs @ self.axes.T
        # Only a surface of revolution is the same after one radian.
        angle = 1.0 if self.order == ANY_ORDER else 2 * np.pi / self.order
        return Rotation.from_rotvec(angle * self.axes[:, 2]).as_matrix()

    def mapped(self, points: Floats) -> Floats:
        """(n, 3)"""
        return self.centre + (points - self.centre) @ self.matrix.T

    def moved(self, shift: Floats, turn: Floats) -> Symmetry:
        """With its centre shifted, and its axes turned by a rotation vector."""
        return Symmetry(self.centre + shift, Rotation.from_rotvec(turn).as_matrix() @ self.axes, self.signs, self.order)


def find_symmetries(
    region: Region, background: Triangulation, areas: Floats, outline: Outline | None
) -> list[Symmetry]:
    """Generators of the region's group: a rotation first, if it has one, and then some of order 2, which commute.

    areas: (vertices,) each one's share of the region.
    """
    test = _Test(region, background, areas, outline)
    points = background.frames.points
    centre = np.average(points, axis=0, weights=areas)
    axes, is_round = _axes_of_inertia(points - centre, areas)
    found = []
    for order in _ORDERS if is_round else ():
        turned = _towards_a_lobe(axes, (points - centre) @ axes, areas, order)
        if fitted := test.fitted([Symmetry(centre, turned, order=order)]):
            found = fitted
            centre, axes = found[0].centre, found[0].axes
            break
    reached = {(1, 1, 1)} | {(-1, -1, 1) for each in found if each.order % 2 == 0 and each.order != ANY_ORDER}
    for signs in ((-1, 1, 1), (1, -1, 1), (1, 1, -1), (-1, -1, 1), (1, -1, -1), (-1, 1, -1)):
        if signs not in reached and (fitted := test.fitted([*found, Symmetry(centre, axes, signs)])):
            found = fitted
            centre, axes = found[0].centre, found[0].axes
            reached |= {(x * signs[0], y * signs[1], z * signs[2]) for x, y, z in reached}
    return found


def _axes_of_inertia(offsets: Floats, areas: Floats) -> tuple[Floats, bool]:
    """The axes (3, 3) as columns, and whether the first two have equal moments. Then they follow the model's axes."""
    moments, axes = np.linalg.eigh((areas * offsets.T) @ offsets)
    below, above = np.diff(np.log(np.maximum(moments, 1e-12 * moments[2])))
    if min(below, above) > _EQUAL_MOMENTS:
        return axes, False
    up = np.eye(3)[2] if max(below, above) < _EQUAL_MOMENTS else axes[:, 0 if below > above else 2]
    first = unit(cross(np.eye(3)[1 if abs(up[1]) < 0.9 else 2], up))
    return np.stack([first, cross(up, first), up], axis=1), True


def _towards_a_lobe(axes: Floats, local: Floats, areas: Floats, order: int) -> Floats:
    """The axes, turned about the last so that the first lies in a mirror plane of a shape of this order, if any."""
    if order == ANY_ORDER:
        return axes
    plan = local[:, 0] + 1j * local[:, 1]
    waves = areas * np.abs(plan) * np.exp(1j * order * np.angle(plan))
    moment = max(waves @ np.abs(plan), waves @ local[:, 2], key=abs)
    return Rotation.from_rotvec(np.angle(moment) / order * axes[:, 2]).as_matrix() @ axes


class _Test:
    """Sample points of a region, against which candidates are held."""

    def __init__(self, region: Region, background: Triangulation, areas: Floats, outline: Outline | None) -> None:
        self._region = region
        self._background = background
        self._outline = outline
        self._size = diagonal(background.frames.points)
        self._tolerance = _TOLERANCES[not region.sampled.patch.is_exact] * self._size
        is_within = (areas > 0) & ~background.mesh.faces.widened(areas == 0, 1)
        self._samples = _some(background.frames[is_within if is_within.any() else areas > 0])
        self._on_outline = None if outline is None else _some(outline.frames)

    def fitted(self, candidates: list[Symmetry]) -> list[Symmetry]:
        """The candidates, which share their axes, fitted together. None of them if one is no symmetry."""
        if not self._is_near(candidates[-1]):
            return []
        for _ in range(_FITTING_STEPS + 1):
            rows, distances, weights = (np.concatenate(each) for each in zip(*map(self._linearized, candidates)))
            step = np.linalg.lstsq(rows * weights[:, None], -distances * weights, rcond=1e-5)[0]
            is_hopeless = np.abs(weights * (distances + rows @ step)).max() > _HOPELESS * self._tolerance
            if is_hopeless or norm(step) < 1e-9 * self._size:
                break
            candidates = [each.moved(step[:3], step[3:] / self._size) for each in candidates]
        return candidates if np.abs(distances).max() < self._tolerance else []

    def _is_near(self, candidate: Symmetry) -> bool:
        background = self._background
        points = candidate.mapped(self._samples.points)
        if not background.passes_near(points, _ROUGH_TOLERANCE * self._size):
            return False
        places = background.locate(points)
        gaps = norm(points - background.interpolate(background.frames.points, *places))
        normals = background.interpolate(background.frames.normals, *places)
        keeps_outside = np.median(dot(normals, self._samples.normals @ candidate.matrix.T)) > 0.9
        return bool(keeps_outside and gaps.max() < _ROUGH_TOLERANCE * self._size)

    def _linearized(self, candidate: Symmetry) -> tuple[Floats, Floats, Floats]:
        """The slopes (m, 6) of the distances by a shift and a turn of the axes; the distances; their weights."""
        matrix = candidate.matrix
        sources = self._samples.points
        feet = self._region.closest(candidate.mapped(sources))
        distances = dot(candidate.mapped(sources) - feet.points, feet.normals)
        gradients = feet.normals
        weights = np.ones(len(sources))
        if self._outline is not None and self._on_outline is not None:
            own = self._on_outline
            gaps, outward = self._outline.signed_distances(candidate.mapped(own.points), own.normals @ matrix.T)
            sources = np.concatenate([sources, own.points])
            distances = np.append(distances, gaps)
            gradients = np.concatenate([gradients, outward])
            weights = np.append(weights, np.full(len(gaps), _OUTLINE_WEIGHT))
        offsets = (sources - candidate.centre) / self._size
        pulled_back = gradients @ matrix
        by_turn = cross(offsets @ matrix.T, gradients) - cross(offsets, pulled_back)
        return np.hstack([gradients - pulled_back, by_turn]), distances, weights


def _some(frames: Frames) -> Frames:
    return frames[np.random.default_rng(0).permutation(len(frames))[:_SAMPLES]]
