"""Making the rows of two skins meet along a crease that both follow.

The skins are meshed one after another. Each takes the stations of one neighbour: the points at which that one's rows
arrive at their common crease. Stations from two neighbours could ask for two different counts of the same rows.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, norm
from ..quadmesh import Plan, RegionMesh
from .mesher import Mesher

_DEPTH = 0.25
"""Cells within the outline. No row runs along it there, so each edge at that depth belongs to a row that arrives."""
_TOUCHING = 0.1
"""Cells between two outlines that are one crease."""


def meshes_that_meet(mesher: Mesher, plans: list[Plan]) -> list[RegionMesh]:
    """The meshes of all the plans, in the order of their regions."""
    waiting = list(plans)
    meshes: list[RegionMesh] = []
    # For each waiting region, the mesh that shares the most stations with it, and those.
    offers: dict[int, tuple[int, Floats]] = {}
    while waiting:
        plan = max(waiting, key=lambda each: len(offers[each.index][1]) if each.index in offers else 0)
        waiting.remove(plan)
        if plan.index in offers:
            neighbour, stations = offers[plan.index]
            former = meshes[neighbour].plan
            shared = replace(former, stations=np.concatenate([former.stations, stations]))
            meshes[neighbour] = replace(meshes[neighbour], plan=shared)
            plan = replace(plan, stations=stations)
        for mesh in mesher.meshes(plan):
            meshes.append(mesh)
            arrivals = _arrivals(mesh) if waiting and len(mesh.followed) else np.empty((0, 3))
            for other in (each for each in waiting if len(arrivals) and each.region.outlines):
                stations = _on_outline(other, arrivals)
                if len(stations) > max(2, len(offers.get(other.index, (0, ()))[1])):
                    offers[other.index] = len(meshes) - 1, stations
    return sorted(meshes, key=lambda mesh: mesh.plan.index)


def _arrivals(mesh: RegionMesh) -> Floats:
    """(n, 3) where the lines of a mesh meet the edges of the outline that it follows."""
    points = mesh.frames.points
    spacing = mesh.plan.spacing
    depths = -mesh.plan.reference.outline.signed_distances(points, mesh.frames.normals)[0]
    edges = mesh.faces.edges
    lengths = norm(points[edges[:, 0]] - points[edges[:, 1]])
    first, second = edges[np.diff(depths[edges] > _DEPTH * lengths[:, None], axis=1)[:, 0]].T
    shares = depths[first] / (depths[first] - depths[second])
    arrivals = points[first] + shares[:, None] * (points[second] - points[first])
    return arrivals[cKDTree(mesh.followed[:, 0]).query(arrivals)[0] < spacing]


def _on_outline(plan: Plan, points: Floats) -> Floats:
    outline = plan.reference.outline
    gaps = cKDTree(outline.frames.points).query(points)[0]
    return points[gaps < _TOUCHING * plan.spacing + norm(outline.segments).max() / 2]
