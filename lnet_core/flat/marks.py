"""The parts with all that is drawn and written on them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints, phase, ramps
from ..panels import CONICAL, SPHERICAL, Panels
from .drawing import Drawing, Labels, Paths, Points, firsts_of
from .moulds import Moulds
from .parts import Parts
from .rolling import Rolling, clipped
from .shapes import complex_points, rings
from .workshop import Workshop

TALLEST_LETTER = 60
"""In millimetres."""
_LETTER_WIDTH = 1.0
"""As a share of a capital's height; generous for the usual fonts."""
_BATCH = 4000
"""Labels: so few that their arrays stay in the processor's cache."""


def draw_parts(
    panels: Panels, parts: Parts, rolling: Rolling, moulds: Moulds, workshop: Workshop, millimetres: float
) -> Drawing:
    """Every part in its own box, with panels as owners. A model unit has these millimetres.

    The parts are seen from outside, but their notes are worded for the side that the workshop marks.
    """
    is_back = workshop.side == "back"
    is_round = panels.kind == SPHERICAL
    paths = {
        "CUT": parts.outlines.take(~is_round),
        "HOLE": parts.holes.take(~is_round[parts.holes.owner]),
        "BLANK": parts.blanks,
        "TRIM": parts.loops.take(is_round[parts.loops.owner]),
        "SCORE": rolling.rulings,
    }
    heights = np.minimum(0.2 * np.abs(parts.outlines.areas) / parts.sizes[:, 0], TALLEST_LETTER / millimetres)
    middles, borders, room = _inner_points(panels, parts), parts.loops.straightened(3), 0.3 * parts.sizes[:, 0]
    reaches = _reaches(middles[rolling.panel], rolling, parts.loops.take(panels.kind[parts.loops.owner] == CONICAL))
    # On a cone, the id leaves the outer stretches of its ruling to the notes on rolling.
    free, slant = 0.5 * np.abs(reaches).min(axis=1), np.abs(phase(reaches[:, 1]).real)
    room[rolling.panel] = np.minimum(room[rolling.panel], free / np.maximum(slant, 0.3))
    names = Labels.fitted(panels.ids, middles, 1j * heights, room, np.arange(len(panels)))
    senses = np.where(rolling.is_hollow != is_back, "< ROLL UP >", "< ROLL DOWN >")
    senses = np.where(rolling.rises < workshop.flat_rise, "NO ROLLING", senses).tolist()
    cone_middles, cone_heights = middles[rolling.panel], 0.5 * heights[rolling.panel]
    is_convex = (panels.radii[is_round, 0] > 0) != is_back
    labels = {
        "LABEL": names,
        "NEIGHBOUR": _neighbours(panels, parts, 0.5 * heights),
        "ROLL": _rolling_notes(rolling, senses, cone_middles, reaches, cone_heights, millimetres),
        "MOULD": _mould_notes(moulds, is_convex, names.take(is_round), 2 * room[is_round], millimetres),
    }
    return Drawing(paths, {layer: _kept_within(texts, borders) for layer, texts in labels.items()})


def millimetre_text(length: float) -> str:
    """Whole millimetres, or four digits for a small length."""
    return f"{length:.0f}" if length >= 1000 else f"{length:.4g}"


def _inner_points(panels: Panels, parts: Parts) -> Points:
    outlines = parts.outlines
    points = np.add.reduceat(outlines.middles, outlines.starts) / outlines.sizes
    cut = parts.loops.take(panels.is_cut[parts.loops.owner])
    if len(cut):
        shapes = shapely.polygons(rings(cut), indices=np.unique(cut.owner, return_inverse=True)[1])
        centroids = shapely.centroid(shapes)
        # A centroid that is well inside looks best; that of a hooked or holed part is not.
        clear = shapely.distance(centroids, shapely.boundary(shapes)) > 0.5 * shapely.area(shapes) / shapely.length(
            shapes
        )
        clear &= shapely.contains_xy(shapes, shapely.get_x(centroids), shapely.get_y(centroids))
        points[panels.is_cut] = complex_points(np.where(clear, centroids, shapely.point_on_surface(shapes)))
    return points


def _neighbours(panels: Panels, parts: Parts, heights: Floats) -> Labels:
    sides = np.flatnonzero(panels.side_neighbour >= 0)
    owner = panels.side_panel[sides]
    # Each side of a part starts at the first of its lines and arcs.
    corners = parts.loops.points[firsts_of(parts.corner_side)]
    start, end = corners[sides], corners[panels.loops.next[sides]]
    middle = parts.flatten(panels.sides[sides].at(0.5), owner)
    texts = np.array(panels.ids, object)[panels.side_neighbour[sides]].tolist()
    labels = Labels.fitted(texts, middle, 1j * phase(end - start) * heights[owner], 0.5 * np.abs(end - start), owner)
    return replace(labels, points=middle + labels.ups)


def _reaches(middles: Points, rolling: Rolling, loops: Paths) -> Points:
    """(cones, 2) the steps along the spine from a point in each conical part to its border, towards both ends."""
    along, first = phase(np.diff(rolling.spines)[:, 0]), rolling.panel[0] if len(rolling.panel) else 0
    stretches = clipped(np.stack([middles, middles + along], axis=1), loops, first)
    cone, steps = stretches.owner - first, np.zeros((len(middles), 2))
    ends = ((stretches.points.reshape(-1, 2) - middles[cone, None]) * np.conj(along[cone, None])).real
    holds_point = ends.prod(axis=1) < 0
    steps[cone[holds_point]] = ends[holds_point]
    return steps * along[:, None]


def _rolling_notes(
    rolling: Rolling, senses: list[str], middles: Points, reaches: Points, heights: Floats, millimetres: float
) -> Labels:
    """Written across the rulings, which is the way the part runs through the rolls."""
    radii = [["R " + millimetre_text(radius) for radius in end] for end in (rolling.radii * millimetres).T.tolist()]
    back, forth = reaches.T
    points = np.concatenate([middles + 0.62 * back, middles + 0.62 * forth, middles + 0.4 * back])
    ups = phase(forth) * np.minimum(heights, 0.11 * np.abs(reaches).min(axis=1))
    return Labels(np.array(radii[0] + radii[1] + senses, object), points, np.tile(ups, 3), np.tile(rolling.panel, 3))


def _mould_notes(moulds: Moulds, is_convex: Bools, names: Labels, room: Floats, millimetres: float) -> Labels:
    """The mould and its radius above each blank's name, and below it how the marked side is to be formed."""
    titles = [f"{name} R {millimetre_text(radius * millimetres)}" for name, radius in zip(moulds.ids, moulds.radii)]
    texts = [titles[mould] for mould in moulds.panel_mould[names.owner].tolist()]
    texts += np.where(is_convex, "CONVEX SIDE", "CONCAVE SIDE").tolist()
    points = np.r_[names.points + names.ups, names.points - names.ups]
    return Labels.fitted(texts, points, np.tile(0.4 * names.ups, 2), np.tile(room, 2), np.tile(names.owner, 2))


def _kept_within(labels: Labels, borders: Paths) -> Labels:
    """Labels shrunk until they lie within their owners' straight borders. One that starts outside is dropped."""
    labels = labels.take(np.abs(labels.ups) > 0)
    if not len(labels):
        return labels
    letters, ends = labels.letters, borders.ends
    to_unit_height = 2j / labels.ups
    firsts = firsts_of(borders.corner_owner)
    counts = np.diff(firsts, append=len(ends))

    def scales(batch: Ints) -> Floats:
        label, position = ramps(counts[labels.owner[batch]])
        runs, label = firsts_of(label), batch[label]
        side = firsts[labels.owner[label]] + position
        # In these coordinates a label is the square from −1 − i to 1 + i.
        a, b = ((p[side] - labels.points[label]) * to_unit_height[label] for p in (borders.points, ends))
        a, b = (p.real / (letters[label] * _LETTER_WIDTH) + 1j * p.imag for p in (a, b))
        shares = np.clip((-a * np.conj(b - a)).real / np.maximum(np.abs(b - a) ** 2, 1e-300), 0, 1)
        # The winding number counts how often the border crosses the positive real axis upwards, less downwards.
        upwards = (b.imag > 0).astype(int) - (a.imag > 0)
        is_inside = np.add.reduceat(upwards * (upwards * (b * np.conj(a)).imag > 0), runs) > 0
        return np.minimum(np.minimum.reduceat(np.abs(a + shares * (b - a)), runs) / np.sqrt(2), 1) * is_inside

    scale = np.concatenate([scales(b) for b in np.array_split(np.arange(len(labels)), len(labels) // _BATCH + 1)])
    return replace(labels, ups=labels.ups * scale).take(scale > 0)
