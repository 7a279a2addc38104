"""A smooth field of crosses that follows θ as far as the surface is anisotropic.

In the plane that `Metric.rounded` gives, a conjugate pair is a right-angled cross, and so the fourth power z of
either arm. We minimize ∫|∇z|² + pull·|z − wanted|² by diffusing and normalizing in turn. The length of the
diffusion acts as the core of a singularity, which keeps those of index ±¼ apart.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, cross, dot, norm, smoothstep, unit
from ..congruence.radii import RadiusRule
from ..linalg import factorize
from ..surface.region_mesh import RegionMesh
from ..surface.triangles import phase
from .metric import Metric
from .theta import Theta, guide_samples

_FIRM, _LOOSE = 0.009, 0.04
"""The distance over which a cross at full anisotropy returns to θ, as a share of √area: as asked for, and `auto`."""
_CLEAR = 0.03
"""The insistence on saddles, which keeps the mesh lines clear of the asymptotic directions."""
_CORE = 0.09
_ROUNDS = 24
_ROOM, _LEAST_ROOM = 0.2, 3.0
"""What a singularity needs around it: as a share of √area, and in cells."""
_LOOSENINGS, _SLACK = 3, 0.15
"""How often, and by what factor, the pull weakens around singularities that lack room, until they cancel or part."""
_STEEP = np.radians(78)
"""Only a steeper θ fades to the second principal direction. A cut at 45° would split the commonest choice in two."""


@dataclass(frozen=True, eq=False)
class Crosses:
    """On each triangle of a chart."""

    metric: Metric
    arms: Floats
    """One arm, as a unit complex number in the rounded plane."""
    wanted: Floats
    """The arm that θ asks for."""
    firmness: Floats
    """From 0 to 1: how much that matters here."""
    insistence: Floats
    """From 0 to 1: how far the mesh must keep to the crosses even where other conjugate pairs would be more even."""

    @property
    def directions(self) -> tuple[Floats, Floats]:
        """The two unit directions on the surface, the second counter-clockwise from the first."""
        return phase(self.metric.unrounded(self.arms)), phase(self.metric.unrounded(1j * self.arms))


def smooth_crosses(
    ground: RegionMesh, rule: RadiusRule, theta: Theta, ease: float = 1.0, follow: float = 1.0
) -> Crosses:
    """ease > 1 gives a smoother field with fewer singularities; follow < 1 turns θ towards the principal directions."""
    triangles, metric = ground.chart.triangles, Metric.on(ground, rule)
    extent = np.sqrt(ground.region.area)
    domed = triangles.on_triangles(np.abs(ground.fade))
    wanted, firmness = _wanted(ground, metric, theta, domed * follow)
    # On a saddle the arms are conjugate only along the principal directions, so these are no matter of taste.
    reach = _FIRM + (_LOOSE - _FIRM) * (domed if theta.name == "auto" else 0)
    if theta.name != "auto":
        # An angle that was asked for holds even where the surface is nearly a sphere.
        firmness = firmness + 0.1 * domed * smoothstep(firmness, 0.003, 0.04) * (1 - firmness) / ease**2
    pull = (firmness / (ease * reach * extent)) ** 2
    # A small dome among facets can follow an angle that was asked for only with singularities of its own.
    room = 0.0 if ground.region.is_faceted and theta.name != "auto" else _ROOM
    arms = _arms(ground, metric, wanted, pull, max(room * extent, _LEAST_ROOM * ground.spacing))
    return Crosses(metric, arms, wanted, firmness, domed * theta.insistence / ease**2 + _CLEAR * (1 - domed))


def _arms(ground: RegionMesh, metric: Metric, wanted: Floats, pull: Floats, room: float) -> Floats:
    """The smooth field, with its singularities about this far apart."""
    triangles, extent = ground.chart.triangles, np.sqrt(ground.region.area)
    memory = 1 / max(_CORE * extent, 1.5 * ground.spacing) ** 2
    smoothness, z = triangles.dirichlet(triangles.transport**4), 0.1 * _boxy(ground)
    # On a saddle a loose cross would turn towards the asymptotic directions.
    may_loosen = 1 - metric.relevance * smoothstep(-metric.k2 / (metric.k1 + 1e-300), -0.05, 0.05)
    for loosening in range(_LOOSENINGS + 1):
        solve, goal = factorize(smoothness + triangles.mass(pull + memory)), pull * wanted**4
        for step in range(_ROUNDS):
            z = solve(triangles.areas * (goal + memory * z))
            z = z if step < 3 else phase(z)
        arms = np.exp(0.25j * np.angle(z))
        if loosening == _LOOSENINGS or not len(crowded := _crowded(ground, arms, room)):
            break
        gaps = cKDTree(crowded).query(triangles.on_triangles(triangles.points))[0] / room
        pull = pull * _SLACK ** (may_loosen * (1 - smoothstep(gaps, 0.5, 1.7)))
    return arms


def _crowded(ground: RegionMesh, arms: Floats, room: float) -> Floats:
    """(n, 3) the singularities that lie close to another, or to the chart's border."""
    triangles, mesh = ground.chart.triangles, ground.chart.triangles.mesh
    turns = np.bincount(mesh.vertex, triangles.quarter_turns(arms)) % 4 * mesh.is_inner
    # Those in a hole, or past the outline, are not seen.
    turns *= ground.vertex_areas > 1e-9 * triangles.vertex_areas
    points = triangles.points[turns != 0]
    if not len(points):
        return points
    gaps = cKDTree(np.concatenate([points, triangles.points[~mesh.is_inner]])).query(points, [2])[0][:, 0]
    return points[(gaps < room) | (turns[turns != 0] == 2)]


def _wanted(ground: RegionMesh, metric: Metric, theta: Theta, share: Floats) -> tuple[Floats, Floats]:
    triangles, firmness = ground.chart.triangles, metric.anisotropy
    if theta.name == "characteristic":
        return metric.t1 * np.exp(0.25j * np.pi * share), firmness
    if theta.guides is None:
        bounds = np.reshape(ground.region.sheet.surface.domain.bounds, (2, 2))
        doubled = triangles.on_triangles(np.exp(2j * theta.at(ground.chart.frames, bounds)))
    else:
        points, tangents = guide_samples(theta.guides, ground.spacing / 3)
        gaps, nearest = cKDTree(points).query(triangles.on_triangles(triangles.points))
        doubled = (dot(tangents[nearest], triangles.axes) / metric.t1) ** 2
        close = 1 - smoothstep(gaps - gaps.min(), ground.spacing, 3 * ground.spacing)
        firmness = share * close + (1 - share) * firmness
    angle = np.angle(doubled) / 2
    principal = np.where(np.abs(angle) > _STEEP, np.copysign(np.pi / 2, angle), 0)
    return phase(metric.rounded(metric.t1 * np.exp(1j * (principal + share * (angle - principal))))), firmness


def _boxy(ground: RegionMesh) -> Floats:
    """The crosses of a box around the region, whose corners are where a designer would put singularities."""
    chart, sheet = ground.chart, ground.region.sheet
    grid = chart.frames.points[chart.node_vertex]
    if any(sheet.closed):
        rings = np.moveaxis(grid, sheet.closed.index(True), 1)
        ring = rings[len(rings) // 2]
        ring = ring - ring[:-1].mean(axis=0)
        up, along = cross(ring[:-1], ring[1:]).sum(axis=0), ring[0]
    else:
        up, rows = ground.vertex_areas @ chart.frames.normals, chart.cell_triangles.max(axis=2) >= 0
        along = np.diff(grid, axis=0)[:, 1:][rows].sum(axis=0)
    up = unit(up) if norm(up) > 0 else np.array([0.0, 0.0, 1.0])
    side = unit(cross(up, along))
    return ((chart.triangles.axes @ np.stack([up, side, cross(side, up)], axis=1)) ** 4).sum(axis=1)
