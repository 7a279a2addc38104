"""The maps that lay planes, cones and spheres flat, in closed form and as seen from outside."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, cross, dot, norm, perpendicular, phase, rows_of, sum_by, unit
from ..panels import CONICAL, PLANAR, SPHERICAL, Panels
from .drawing import Points, sinc


def neutral_radii(radii: Floats, depth: float) -> Floats:
    """The signed radii of the layer at this depth towards the inside of the bend. A cone's tip stays a tip."""
    # A radius below the depth has no such layer. It keeps a tenth of itself, so that its part keeps an outline.
    return np.sign(radii) * np.maximum(np.abs(radii) - depth, np.abs(radii) / 10)


def frame_about(normals: Floats) -> tuple[Floats, Floats]:
    """Axes x and y (n, 3) that turn counter-clockwise about unit normals (n, 3)."""
    x = -perpendicular(normals)
    return x, cross(normals, x)


@dataclass(frozen=True, eq=False)
class PlaneCharts:
    origins: Floats
    x: Floats
    y: Floats

    def flatten(self, points: Floats, which: Ints) -> Points:
        origins, x, y = rows_of(which, self.origins, self.x, self.y)
        offsets = points - origins
        return dot(offsets, x) + 1j * dot(offsets, y)


@dataclass(frozen=True, eq=False)
class ConeCharts:
    """The middle ruling goes to the x axis, from the circle on the first sphere at 0 to that on the second.

    No formula goes through the apex, which a cylinder lacks and which would cost a slim cone all its digits.
    """

    origins: Floats
    """(cones, 3) the first spheres' centres."""
    axes: Floats
    radials: Floats
    """(cones, 3) from the axis to the middle ruling."""
    sines: Floats
    """(cones,) of the half-angles: positive where the cone widens."""
    signs: Floats
    """(cones,) 1 on a dome, −1 in a hollow."""
    radii: Floats
    """(cones, 2) of the spheres, without sign."""
    lengths: Floats
    """(cones,) of the rulings between the spheres."""
    circles: Floats
    """(cones, 2) the radii of the neutral layer's end circles."""

    def coordinates(self, points: Floats, which: Ints) -> tuple[Floats, Floats]:
        """How far along its ruling each point lies, and that ruling's angle about the axis from the middle one."""
        origins, axes, sines = rows_of(which, self.origins, self.axes, self.sines)
        offsets = points - origins
        x, y = (dot(offsets, axis) for axis in rows_of(which, self.radials, cross(self.radials, self.axes)))
        along = dot(offsets, axes) * np.sqrt(1 - sines * sines) + np.sqrt(x * x + y * y) * sines
        return along, np.arctan2(y, x) * self.signs[which]

    def unrolled(self, along: Floats, angles: Floats, which: Ints) -> Points:
        slopes = np.diff(self.circles)[which, 0] / self.lengths[which]
        girths, spread = (self.circles[which, 0] + slopes * along) * angles, slopes * angles
        return along + 1j * girths * sinc(spread / 2) * np.exp(0.5j * spread)

    def flatten(self, points: Floats, which: Ints) -> Points:
        return self.unrolled(*self.coordinates(points, which), which)


@dataclass(frozen=True, eq=False)
class SphereCharts:
    """Azimuthal and equidistant: a sphere has no exact pattern, but lengths from the pole are kept."""

    origins: Floats
    poles: Floats
    """(spheres, 3) unit vectors from the centres to the middles of the panels."""
    radii: Floats
    """(spheres,) of the neutral layer, negative in hollows."""

    @cached_property
    def _frames(self) -> tuple[Floats, Floats]:
        return frame_about(self.poles)

    def angles(self, points: Floats, which: Ints) -> Points:
        """The points' directions from the pole, scaled by their angles from it."""
        origins, poles, x, y = rows_of(which, self.origins, self.poles, *self._frames)
        offsets = points - origins
        across = dot(offsets, x) + 1j * dot(offsets, y)
        return np.arctan2(np.abs(across), dot(offsets, poles)) * phase(across)

    def flatten(self, points: Floats, which: Ints) -> Points:
        angles, radii = self.angles(points, which), self.radii[which]
        return np.abs(radii) * np.where(radii < 0, np.conj(angles), angles)


@dataclass(frozen=True, eq=False)
class Charts:
    """A map for each panel."""

    kind: Ints
    planes: PlaneCharts
    cones: ConeCharts
    spheres: SphereCharts

    def first(self, kind: int) -> int:
        """The first panel of a kind, from which that kind's charts are counted."""
        return int(np.searchsorted(self.kind, kind))

    def flatten(self, points: Floats, panel: Ints) -> Points:
        """Where points (n, 3) on the panels (n,) come to lie."""
        flat, kinds = np.empty(len(points), complex), self.kind[panel]
        maps = {PLANAR: self.planes.flatten, CONICAL: self.cones.flatten, SPHERICAL: self.spheres.flatten}
        for kind, flatten in maps.items():
            own = np.flatnonzero(kinds == kind)
            flat[own] = flatten(points.take(own, axis=0), panel[own] - self.first(kind))
        return flat


def make_charts(panels: Panels, poles: Floats, depth: float) -> Charts:
    """Charts of the layer at this depth towards the inside of each bend, with the spherical panels' poles (s, 3)."""
    net, element, kind, owner = panels.net, panels.element, panels.kind, panels.side_panel
    corners = panels.vertices[panels.loops.vertex]
    centres = sum_by(owner, corners, len(panels)) / np.bincount(owner, minlength=len(panels))[:, None]
    planes = PlaneCharts(centres[kind == PLANAR], *frame_about(-net.planes[element[kind == PLANAR, 0], :3]))
    cones = _cone_charts(net.spheres[element[kind == CONICAL]], centres[kind == CONICAL], depth)
    spheres = net.spheres[element[kind == SPHERICAL, 0]]
    return Charts(kind, planes, cones, SphereCharts(spheres[:, :3], poles, neutral_radii(spheres[:, 3], depth)))


def _cone_charts(spheres: Floats, centres: Floats, depth: float) -> ConeCharts:
    origins, radii = spheres[:, 0, :3], np.abs(spheres[:, :, 3])
    steps = spheres[:, 1, :3] - origins
    axes, distances = unit(steps), np.maximum(norm(steps), 1e-150)
    sines = np.clip(np.diff(radii)[:, 0] / distances, 1e-15 - 1, 1 - 1e-15)
    cosines = np.sqrt(1 - sines * sines)
    radials = unit(cross(axes, cross(centres - origins, axes)))
    signs = np.where(spheres[:, :, 3].sum(axis=1) < 0, -1.0, 1.0)
    circles = neutral_radii(radii, depth) * cosines[:, None]
    return ConeCharts(origins, axes, radials, sines, signs, radii, distances * cosines, circles)
