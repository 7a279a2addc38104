"""Which edges of the outline, and which of the user's curves, the rows can follow.

On a dome any direction has a conjugate partner, so a row can follow any one edge. But two edges can both be followed
only if they are conjugate at their corner. And on a saddle no row can run near an asymptotic direction.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints, cross, dot, norm, unit
from ..congruence import RadiusField
from ..errors import place_name
from ..halfedge import components
from ..reference import Reference
from ..triangles import TriangleMesh
from .curves import Curve
from .metric import Metric
from .theta import Guides, guide_samples

_CORNER = np.radians(28)
"""A greater turn of the outline within one cell is a corner. Rows would have to fan out too fast to round it."""
_SKEW = np.radians(22)
"""By how much two edges may miss being conjugate. The panels at their corner can take up so much."""
_STEEPEST = np.radians(28)
"""From a principal direction of a saddle, in the isotropic plane. The asymptotic directions lie at 45°."""
_ASYMPTOTIC_SHARE = 0.15
"""Of an edge's length. Over a shorter stretch the rows can be held against their will."""
_NEAR = 0.3
"""Cells. A user's curve that is nearer to an edge stands for that edge."""


@dataclass(frozen=True, eq=False)
class FollowedCurves:
    curves: tuple[Curve, ...] = ()
    warnings: tuple[str, ...] = ()
    """What was given up, and why."""

    def samples(self, mesh: TriangleMesh) -> Floats:
        """(k, 2, 3) points of all the curves, and the unit vectors across them there."""
        samples = [np.empty((0, 2, 3))]
        for curve in self.curves:
            across = unit((1j * curve.chords[:, None] * mesh.axes[curve.triangle].conj()).real)
            samples.append(np.stack([curve.middles, across], axis=1))
        return np.concatenate(samples)


@dataclass(frozen=True, eq=False)
class _Edge:
    curve: Curve
    ends: Floats
    """(2, 3)"""
    is_picked: bool


def followed_curves(
    radii: RadiusField,
    metric: Metric,
    all_edges: bool,
    picked: Guides | None,
    stations: Floats | None,
    most_edges: float,
) -> FollowedCurves:
    """all_edges: whether to try the whole outline. picked: the user's curves, which come first; then the longest.

    stations: (n, 3) the points of a crease at which the rows of the skin beyond it arrive.
    most_edges: how many may be followed.
    """
    if not all_edges and picked is None:
        return FollowedCurves()
    reference = radii.reference
    edges = _outline_edges(radii, picked, stations) if reference.region.outlines else []
    edges = [edge for edge in edges if all_edges or edge.is_picked] + _inner_curves(reference, picked)
    kept: list[_Edge] = []
    given_up: dict[str, list[str]] = {}
    for edge in sorted(edges, key=lambda edge: (not edge.is_picked, -edge.curve.length)):
        reason = None
        if _is_asymptotic(edge.curve, metric):
            reason = "it runs nearly straight across a saddle, and no row of planar panels can"
        elif any(_is_skew(reference, metric, edge, other) for other in kept):
            reason = "it is not conjugate to the edge at its corner, which is followed"
        elif len(kept) >= most_edges:
            reason = "no sound mesh was found that follows it together with the others"
        if reason is None:
            kept.append(edge)
        else:
            place = place_name(edge.curve.middles[edge.curve.middle], reference.region.analysis.shape.size)
            given_up.setdefault(reason, []).append(place)
    warnings = [
        f"The rows do not follow the edge near {', nor near '.join(places)}: {reason}."
        for reason, places in given_up.items()
    ]
    return FollowedCurves(tuple(edge.curve for edge in kept), tuple(warnings))


def _outline_edges(radii: RadiusField, picked: Guides | None, stations: Floats | None) -> list[_Edge]:
    """The stretches of the designer's outline between its corners. Narrow holes and the rims of bare areas are not."""
    reference = radii.reference
    outline = reference.outline
    loops = outline.loops
    frames = outline.frames
    faces = reference.mesh.faces
    triangle, weights = reference.outline_places
    is_free = ~faces.is_inner[reference.mesh.corners[triangle, weights.argmax(axis=1)]]
    on_border = cKDTree(np.concatenate(reference.region.sampled.patch.outlines or [np.full((1, 3), 1e150)]))
    is_free &= on_border.query(frames.points)[0] < 0.05 * reference.spacing
    cells = reference.background.interpolate(radii.cell_sizes, triangle, weights)
    is_corner = _corners(reference, cells)
    is_usable = is_free & is_free[loops.next] & ~(is_corner & is_corner[loops.next])
    onward = np.flatnonzero(is_usable & is_usable[loops.next] & ~is_corner[loops.next])
    stretch = components(onward, loops.next[onward], len(frames))
    is_picked = np.zeros(len(frames), bool)
    if picked is not None:
        is_picked = cKDTree(guide_samples(picked, reference.spacing / 4)[0]).query(frames.points)[0] < _NEAR * cells

    # The outline runs through the middle of the wider kind of row: that of the spheres, or that of the planes.
    inward = unit(cross(outline.segments, frames.normals))
    bends = frames.k2 + (frames.k1 - frames.k2) * dot(inward, frames.t1) ** 2
    widths = reference.background.interpolate(radii.at_vertices, triangle, weights) * bends
    edges = []
    for label in np.unique(stretch[is_usable]):
        own = np.flatnonzero(stretch == label)
        own = np.roll(own, -np.argmin(np.isin(own, loops.next[onward])))
        line = frames.points[np.append(own, loops.next[own[-1]])]
        counts = None if stations is None else _rows_arrived(line, stations, _NEAR * reference.spacing)
        curve = Curve.along(reference, line[:-1], line[1:], frames.normals[own], counts)
        curve = replace(curve, offset=0.5 if widths[own].min() > 1 - widths[own].max() else 0.0)
        edges.append(_Edge(curve, line[[0, -1]], bool(is_picked[own].mean() > 0.5)))
    return [edge for edge in edges if edge.curve.is_long(reference)]


def _rows_arrived(line: Floats, stations: Floats, reach: float) -> Floats | None:
    """(segments, 2) the stations up to both ends of each segment of a polyline; NaN beyond the outer ones."""
    sides = np.diff(line, axis=0)
    way = np.append(0, np.cumsum(norm(sides)))
    gaps, segment = cKDTree(line[:-1] + sides / 2).query(stations)
    places = np.sort((way[segment] + dot(stations - line[segment], unit(sides[segment])))[gaps < reach])
    if len(places) < 3:
        return None
    counts = np.interp(way, places, np.arange(len(places)), np.nan, np.nan)
    return np.stack([counts[:-1], counts[1:]], axis=1)


def _corners(reference: Reference, cells: Floats) -> Bools:
    """(n,) the points of the outlines at a sharp corner, or on a fillet that is too tight for cells of these sizes."""
    outline = reference.outline
    loops = outline.loops
    tangents = unit(outline.segments)
    before = tangents[loops.previous]
    turns = np.arctan2(dot(cross(before, tangents), outline.frames.normals), dot(before, tangents))
    is_sharp = np.abs(turns) > _CORNER
    steps = norm(outline.segments) / cells
    is_tight = np.zeros(len(turns), bool)
    for own in np.split(np.arange(len(turns)), loops.starts[1:]):
        way = np.cumsum(np.tile(steps[own], 3))
        turned = np.cumsum(np.tile((turns * ~is_sharp)[own], 3))
        here = way[len(own) : 2 * len(own)]
        is_tight[own] = np.abs(np.interp(here + 0.5, way, turned) - np.interp(here - 0.5, way, turned)) > _CORNER
    return is_sharp | is_tight


def _inner_curves(reference: Reference, picked: Guides | None) -> list[_Edge]:
    """The stretches of the user's curves that lie on the region, away from its outline."""
    edges = []
    for line in () if picked is None else picked.polylines:
        step = float(np.median(reference.mesh.edge_lengths)) / 6
        points = guide_samples(Guides([line]), step)[0]
        feet = reference.closest(points)
        is_on = feet.inside & (norm(feet.frames.points - points) < reference.spacing)
        if reference.region.outlines:
            depths = reference.outline.signed_distances(feet.frames.points, feet.frames.normals)[0]
            is_on &= depths < -_NEAR * reference.spacing
        segment: Ints = np.flatnonzero(is_on[:-1] & is_on[1:])
        for own in np.split(segment, np.flatnonzero(np.diff(segment) > 1) + 1) if len(segment) else ():
            curve = Curve.along(reference, feet.frames.points[own], feet.frames.points[own + 1])
            edges.append(_Edge(curve, feet.frames.points[[own[0], own[-1] + 1]], True))
    return [edge for edge in edges if edge.curve.is_long(reference)]


def _is_asymptotic(curve: Curve, metric: Metric) -> bool:
    triangle = curve.triangle
    angles = np.abs(np.angle((curve.isotropic_directions(metric) / metric.t1[triangle]) ** 4)) / 4
    is_saddle = (metric.k1 * metric.k2 < 0) & (metric.anisotropy > 0.3)
    lengths = np.abs(curve.chords)
    return bool(lengths @ (is_saddle[triangle] & (angles > _STEEPEST)) > _ASYMPTOTIC_SHARE * lengths.sum())


def _is_skew(reference: Reference, metric: Metric, first: _Edge, second: _Edge) -> bool:
    """Whether two edges have a corner at which they are not conjugate."""
    gaps = norm(first.ends[:, None] - second.ends)
    for own, other in zip(*np.nonzero(gaps < 2 * reference.spacing)):
        angles = []
        for edge, end in ((first, own), (second, other)):
            curve = edge.curve
            # The second chord from the end is a whole one.
            chord = np.argsort(norm(curve.middles - edge.ends[end]))[min(1, len(curve.chords) - 1)]
            triangle = curve.triangle[chord]
            angles.append(np.angle(curve.isotropic_directions(metric)[chord] / metric.t1[triangle]))
        # On a saddle, conjugate directions lie symmetrically about an asymptotic one.
        is_saddle = metric.k1[triangle] * metric.k2[triangle] < 0
        skew = np.abs(np.angle(np.exp(4j * (angles[0] + angles[1] * (1 if is_saddle else -1))))) / 4
        if skew * metric.significance[triangle] > _SKEW:
            return True
    return False
