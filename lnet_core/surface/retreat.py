"""The calm parts of a region, for when the whole of it yields no net."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from .contours import positive_area
from .outlines import connected_areas
from .region_mesh import RegionMesh
from .regions import Region, convexity

RETREATS = ((0.09, 1.0, 0.8), (0.16, 0.6, 1.6))
"""The least convexity, the greatest turn across a cell, and the half-width in cells of the necks that are cut."""
_LEAST_CELLS = 5


def subregion(ground: RegionMesh, domain: Any) -> Region:
    """The part of the ground's region with these parameters."""
    shapely.prepare(domain)
    within = ground.within & shapely.intersects_xy(domain, ground.chart.corner_uv.mean(axis=1))
    area = min(float(ground.chart.triangles.areas @ within), ground.region.area)
    return replace(ground.region, domain=domain, area=area, meshes={})


def calm_regions(ground: RegionMesh, strength: int) -> list[Region]:
    """The region without its nearly flat, sharp and narrow parts; the largest first."""
    least_convexity, greatest_turn, neck = RETREATS[strength]
    region, chart = ground.region, ground.chart
    triangles, frames = chart.triangles, chart.frames
    calm = np.minimum(
        convexity(frames, region.flatness) / least_convexity, greatest_turn / (frames.k1 * ground.spacing)
    )
    calm = np.where(ground.vertex_areas > 0, np.clip(calm - 1, -1, 1), 0.0)
    # A blur that spans a neck sinks it, and rounds the new outline.
    rounds = int(np.clip((neck * ground.spacing) ** 2 / np.median(triangles.areas), 1, 30))
    calm = np.minimum(triangles.blurred(calm, 1) + 0.3, triangles.blurred(np.minimum(calm, 0.5), rounds))
    distinct = [np.unique(line, return_index=True)[1] for line in chart.lines]
    for axis, line in enumerate(chart.lines):
        # Of an oculus's cap, only the ring on the surface counts.
        distinct[axis][0] = np.flatnonzero(line == line[0])[-1]
    lines = [line[kept] for line, kept in zip(chart.lines, distinct)]
    area = region.domain.intersection(positive_area(lines, calm[chart.node_vertex[np.ix_(*distinct)]]))
    parts = [subregion(ground, domain) for domain in connected_areas(region.sheet, area)]
    return sorted((part for part in parts if part.area > _LEAST_CELLS * ground.spacing**2), key=lambda part: -part.area)
