"""Following outlines across the whole panels.

Each step cuts a triangle mesh of the panels with an upright plane through the next point of the outline. Only
the sides of that plane on which the vertices lie decide where the walk goes, so it cannot slip between
panels, however thin they are and wherever the outline passes.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, diagonal, dot, unit
from ..errors import NoValidNetError
from ..halfedge import HalfEdgeMesh
from .assembly import selected
from .mesh import fill_rims
from .paths import Paths
from .polylines import divided, essential
from .rims import Rims
from .value import Panels

_STARTS = 6
_CORNER_COSINE = np.cos(np.radians(30))


class _Stop(NamedTuple):
    triangle: int
    point: Sequence[float]
    side: int = -1
    """The side of a panel through which the walk came into the triangle at this point, if any."""


class OutlineLeavesNet(NoValidNetError):
    """The walk has left the skin near this point."""

    def __init__(self, point: Sequence[float] | Floats) -> None:
        self.point = np.array(point)
        place = ", ".join(f"{x:.6g}" for x in self.point)
        super().__init__(
            f"The outline leaves the net near ({place}), so the panels cannot be cut to it. "
            "Use more spheres, or keep whole panels with --boundary whole."
        )


def walk_outlines(panels: Panels, part: int, tolerance: float, stride: float) -> list[Paths]:
    """The outlines of a part as paths over its whole panels, followed in steps of at most `stride`."""
    lines, tolerances = [], []
    for line in panels.net.parts[part].outlines:
        if diagonal(line) > tolerance:
            tolerances.append(min(tolerance, 0.01 * diagonal(line)))
            lines.append(divided(line[essential(line, tolerances[-1] / 4)], stride))
    if not lines:
        return []
    own, carriers = np.flatnonzero(panels.part == part), panels.carriers
    reaches = 2 * carriers.reaches[own] + 2 * stride + 0.01 * panels.net.size
    gaps = cKDTree(np.concatenate(lines)).query(carriers.hubs[own], distance_upper_bound=reaches.max(initial=0))[0]
    near = np.isin(np.arange(len(panels)), own[gaps < reaches])
    if not near.any():
        raise OutlineLeavesNet(lines[0][0])
    ground = _Ground(panels, near, stride)
    return [ground.follow(line, each) for line, each in zip(lines, tolerances)]


class _Ground:
    """A mesh of the panels near the outlines."""

    def __init__(self, panels: Panels, near: Bools, stride: float) -> None:
        rims = Rims.of(selected(panels, near), 4)
        mesh = fill_rims(rims, 1)
        count = len(rims.points)
        welded = np.r_[rims.loops.vertex, rims.loops.vertex_count + np.arange(len(mesh.vertices) - count)]
        self.panels = panels
        self.stride = stride
        self.twin = HalfEdgeMesh.from_lists(welded[mesh.triangles], int(welded.max()) + 1).twin
        self.corners = mesh.vertices.take(mesh.triangles, axis=0)
        self.normals = unit(mesh.normals.take(mesh.triangles.T, axis=0).sum(axis=0))
        self.panel = np.flatnonzero(near)[mesh.triangle_panel]
        self.side = np.flatnonzero(near[panels.side_panel])[rims.side[np.minimum(mesh.triangles.ravel(), count - 1)]]
        self.centres = cKDTree(mesh.vertices.take(mesh.triangles.T, axis=0).mean(axis=0), balanced_tree=False)

    def follow(self, line: Floats, tolerance: float) -> Paths:
        """A start may lie on another sheet of a skin that curls back on itself; then the next one is tried."""
        gaps, triangles = self.centres.query(line)
        stretches = np.array_split(np.arange(len(line)), min(_STARTS, len(line)))
        failures = []
        for first in sorted((stretch[gaps[stretch].argmin()] for stretch in stretches), key=gaps.__getitem__):
            try:
                return self._follow_from(int(triangles[first]), np.roll(line, -first, axis=0), tolerance)
            except OutlineLeavesNet as lost:
                failures.append(lost)
        raise failures[0]

    def _follow_from(self, triangle: int, line: Floats, tolerance: float) -> Paths:
        targets = line.tolist()
        directions = unit(np.roll(line, -1, axis=0) - line)
        is_corner = dot(directions, np.roll(directions, 1, axis=0)) < _CORNER_COSINE
        start = _Stop(triangle, self.centres.data[triangle].tolist())
        for _ in range(2):
            start = self._step(start, targets[0], self.normals[start.triangle])[-1]
        stops, corners = [start], [0] * int(is_corner[0])
        for index, target in enumerate(targets[1:], 1):
            # The outline lies off the skin, so it must be seen along the normal where the step ends.
            step = self._step(stops[-1], target, self.normals[stops[-1].triangle])
            if step[-1].triangle != stops[-1].triangle:
                step = self._step(stops[-1], target, self.normals[step[-1].triangle])
            stops += step
            corners += [len(stops) - 1] * int(is_corner[index])
        stops += self._step(stops[-1], start.point, self.normals[start.triangle], self.panel[start.triangle])[:-1]
        if self.panel[stops[-1].triangle] != self.panel[start.triangle]:
            raise OutlineLeavesNet(targets[0])

        panel = self.panel[[stop.triangle for stop in stops]]
        points, side = np.array([stop.point for stop in stops]), np.array([stop.side for stop in stops])
        heights, normals = self.panels.carriers.measure(points, panel)
        points -= heights[:, None] * normals
        fixed = side >= 0
        fixed[corners] = True
        kept = essential(points, tolerance, fixed, normals)
        edge = np.where(side < 0, -1, self.panels.side_edge[side])
        return Paths.through(self.panels, points[kept], panel[kept], edge[kept], tolerance)

    def _step(self, start: _Stop, target: Sequence[float], normal: Floats, home: int = -1) -> list[_Stop]:
        """The crossings from panel to panel on the way to the target, and then the end. It ends early at home."""
        triangle, (x, y, z) = start.triangle, start.point
        nx, ny, nz = normal.tolist()
        dx, dy, dz = target[0] - x, target[1] - y, target[2] - z
        height = dx * nx + dy * ny + dz * nz
        dx, dy, dz = dx - height * nx, dy - height * ny, dz - height * nz
        goal = dx * dx + dy * dy + dz * dz
        if abs(height) > 4 * self.stride + 0.01 * self.panels.net.size:
            raise OutlineLeavesNet(target)
        lx, ly, lz = ny * dz - nz * dy, nz * dx - nx * dz, nx * dy - ny * dx

        stops: list[_Stop] = []
        entry, entered, level = start.point, 0.0, None
        for _ in range(len(self.corners)):
            corners = self.corners[triangle].tolist()
            lefts = [(a - x) * lx + (b - y) * ly + (c - z) * lz for a, b, c in corners]
            if level is None:
                low, high = min(lefts), max(lefts)
                level = min(max(0.0, low + 1e-7 * (high - low)), high - 1e-7 * (high - low))
            k = _exit_side(lefts, level)
            if k is None or self.panel[triangle] == home:
                return [*stops, _Stop(triangle, entry)]
            exit_ = _between(corners[k], corners[k - 2], (level - lefts[k]) / (lefts[k - 2] - lefts[k]))
            reached = (exit_[0] - x) * dx + (exit_[1] - y) * dy + (exit_[2] - z) * dz
            if reached >= goal * (1 if home < 0 else 1.001):
                share = min((goal - entered) / (reached - entered), 1)
                return [*stops, _Stop(triangle, _between(entry, exit_, share))]
            twin = int(self.twin[3 * triangle + k])
            if twin < 0:
                break
            if self.panel[twin // 3] != self.panel[triangle]:
                stops.append(_Stop(twin // 3, exit_, int(self.side[twin])))
            triangle, entry, entered = twin // 3, exit_, reached
        raise OutlineLeavesNet(target)


def _exit_side(lefts: list[float], level: float) -> int | None:
    """The side of a triangle along which the values at its corners rise through the level."""
    a, b, c = lefts
    return 0 if a <= level < b else 1 if b <= level < c else 2 if c <= level < a else None


def _between(a: Sequence[float], b: Sequence[float], share: float) -> list[float]:
    (ax, ay, az), (bx, by, bz) = a, b
    return [ax + share * (bx - ax), ay + share * (by - ay), az + share * (bz - az)]
