"""The ribs laid flat."""

import json

import numpy as np
import pytest
import shapely

from lnet_core import Workshop
from lnet_core.arrays import cross, dot, norm, unit
from lnet_core.flat.drawing import xy
from lnet_core.flat.shapes import rings
from lnet_core.ribs import make_ribs
from lnet_core.ribs.nodes import END, SLOT_ABOVE, SLOT_BELOW


def lengths(curves):
    """Extrapolated from two polylines."""
    points = np.stack([curves.at(t) for t in np.linspace(0, 1, 129)], axis=1)
    fine, coarse = (norm(np.diff(points[:, ::step], axis=1)).sum(axis=1) for step in (1, 2))
    return (4 * fine - coarse) / 3


def polygons(paths):
    return shapely.polygons(rings(paths, 16))


def test_both_edges_of_a_web_keep_their_lengths_and_the_axes_their_depth(ribs):
    bands = ribs.bands
    top, bottom = map(lengths, (ribs.webs.tops, ribs.webs.bottoms))
    assert bands.top.lengths == pytest.approx(top[bands.web], rel=1e-7)
    is_developable = ribs.twists[bands.web] < 1e-5
    assert bands.bottom.lengths[is_developable] == pytest.approx(bottom[bands.web][is_developable], rel=1e-7)
    errors = np.abs(bands.bottom.lengths - bottom[bands.web])
    assert errors.max() == pytest.approx(ribs.figures["stretch"], abs=1e-7)
    assert errors.max() < 5e-4
    assert np.abs(bands.top.starts - bands.bottom.starts) == pytest.approx(ribs.depth)


def test_planar_webs_keep_their_diagonals(ribs):
    bands, webs = ribs.bands, ribs.webs[ribs.bands.web]
    is_planar = (webs.tops.weights == 1) & (ribs.twists[bands.web] < 0.01)
    diagonals = norm(webs.tops.ends - webs.bottoms.starts)[is_planar]
    assert np.abs(bands.top.ends - bands.bottom.starts)[is_planar] == pytest.approx(diagonals, abs=1e-7)


def test_no_web_is_sheared(ribs):
    """Rolling a web shortens both diagonals alike."""
    bands, webs = ribs.bands, ribs.webs[ribs.bands.web]
    in_space = norm(webs.tops.ends - webs.bottoms.starts) - norm(webs.tops.starts - webs.bottoms.ends)
    flat = np.abs(bands.top.ends - bands.bottom.starts) - np.abs(bands.top.starts - bands.bottom.ends)
    assert np.abs(in_space - flat).max() < 3e-4


def test_the_pieces_cover_the_ribs_once(ribs):
    webs, piece, _ = ribs.placed_pieces
    assert webs.lengths.sum() == pytest.approx(ribs.webs.lengths.sum(), rel=1e-9)
    stops = ribs.nodes.stops
    cut_off = np.bincount(ribs.stop_piece, stops.bites.sum(axis=1) * (stops.role == END), len(ribs.pieces))
    flat = np.diff(ribs.pieces.spans)[:, 0]
    assert flat + cut_off == pytest.approx(np.bincount(piece, webs.lengths), abs=1e-7)


def test_pieces_are_simple_and_lie_apart_within_their_sheets(ribs):
    drawing = ribs.draw()
    pieces, sheets = polygons(drawing.paths["CUT"]), polygons(drawing.paths["SHEET"])
    assert shapely.is_valid(pieces).all()
    assert (drawing.paths["CUT"].areas > 0).all()
    assert shapely.contains(shapely.buffer(sheets, -0.00999)[ribs.nesting.sheet], pieces).all()
    first, second = shapely.STRtree(pieces).query(pieces, "dwithin", 0.00999)
    assert (first == second).all()
    json.dumps(ribs.figures, allow_nan=False)


def test_marks_lie_on_their_pieces(ribs):
    drawing = ribs.marked_pieces
    pieces = polygons(drawing.paths["CUT"])
    assert list(drawing.labels["LABEL"].texts) == list(ribs.pieces.ids)
    for labels in drawing.labels.values():
        assert shapely.dwithin(pieces[labels.owner], shapely.points(xy(labels.points)), 1e-4).all()
    bends = drawing.paths["BEND"]
    assert shapely.dwithin(pieces[bends.corner_owner], shapely.points(xy(bends.points)), 1e-3).all()


@pytest.mark.parametrize("name", ["dome", "belt", "faceted"])
def test_at_a_half_lap_each_rib_makes_room_for_the_other(name, ribs_named):
    """Points of one rib's material, with its full thickness, must not lie within the other's."""
    ribs = ribs_named(name)
    stops, bands, pieces = ribs.nodes.stops, ribs.bands, ribs.pieces
    lower, upper = (np.flatnonzero(stops.role == role) for role in (SLOT_ABOVE, SLOT_BELOW))
    lower, upper = (each[np.argsort(stops.node[each])] for each in (lower, upper))
    assert len(lower) > 20 and np.array_equal(stops.node[lower], stops.node[upper])
    assert (stops.rib[lower] <= stops.rib[upper]).all()
    is_full = ~ribs.nodes.is_tight[stops.node[lower]]
    lower, upper = lower[is_full], upper[is_full]
    outlines, half = polygons(pieces.outlines), ribs.thickness / 2

    for own, other, level in ((lower, upper, 0.75), (upper, lower, 0.25)):
        cell, piece, axes = stops.cell[own], ribs.stop_piece[own], ribs.nodes.axes[stops.node[own]]
        up = (bands.top.starts - bands.bottom.starts)[cell] * pieces.turns[piece]
        foot = bands.bottom.starts[cell] * pieces.turns[piece] + pieces.shifts[piece]
        assert shapely.contains_xy(outlines[piece], *xy(foot + (1 - level) * up).T).all()
        # The slot's side after the axis, measured on the pattern.
        start = foot + level * up
        ray = shapely.linestrings(xy(np.c_[start, start - 1j * up]))
        reach = shapely.distance(shapely.points(xy(start)), shapely.intersection(ray, outlines[piece]))

        normals = ribs.webs.normals(0.0)[bands.web[cell]]
        corners = [reach[:, None] * cross(axes, normals) + side * half * normals for side in (-1, 1)]
        clearances = []
        for shift, t, sense in ((0, 0.0, 1), (-1, 1.0, -1)):
            across = ribs.webs.normals(t)[bands.web[stops.cell[other] + shift]]
            along = sense * cross(axes, across)
            for corner in corners:
                clearances.append(np.hypot(np.minimum(dot(corner, along), 0), dot(corner, across)) - half)
        nearest = np.min(clearances, axis=0)
        assert nearest.min() > -1e-3 * half
        assert np.median(nearest) < 0.1 * half


def test_folds_are_marked_with_the_angle_and_the_sense_that_they_have_in_space(ribs_named):
    ribs = ribs_named("helix", 1)
    webs = ribs.webs[ribs.bands.web]
    before, after = unit(webs.tops.chords[:-1]), unit(webs.tops.chords[1:])
    # One who reads the pattern sees the rib run to the right, with the skin on top.
    ups = unit(webs.rulings(1.0)[:-1])
    towards_reader = unit(cross(before, ups))
    angles = np.degrees(np.arctan2(dot(after, towards_reader), dot(after, cross(ups, towards_reader))))
    assert np.degrees(ribs.bands.folds[1:]) == pytest.approx(angles * (np.diff(ribs.bands.rib) == 0), abs=1e-6)

    ribs = ribs_named("whole")
    folds = np.degrees(ribs.bands.folds)
    marked = [text.split() for text in ribs.marked_pieces.labels["FOLD"].texts]
    signed = [float(angle) * (1 if sense == "UP" else -1) for sense, angle in marked]
    assert signed == pytest.approx(folds[np.abs(folds) >= 0.1], abs=0.05)


def test_nearly_straight_webs_need_no_rolling_and_the_others_have_their_radius(ribs_named):
    ribs = ribs_named("rolled")
    texts = ribs.marked_pieces.labels["ROLL"].texts.tolist()
    radii = [float(text.rpartition("R")[2]) for text in texts if text != "NO ROLLING"]
    assert 0 < len(radii) < len(texts)
    assert 30_000 < max(radii) <= 60_000


def test_a_longer_sheet_takes_longer_pieces(net_named, ribs_named):
    long = make_ribs(net_named("whole"), 0.25, workshop=Workshop(sheet=(6, 2)))
    assert 3 < long.pieces.sizes[:, 0].max() <= 5.98
    assert len(long.pieces) < 0.7 * len(ribs_named("whole").pieces)


def test_nodes_too_close_for_their_slots_are_named(net_named):
    ribs = make_ribs(net_named("hollow"), 0.3, every=1, thickness=0.1)
    assert ribs.nodes.ids[ribs.nodes.is_tight.argmax()] in ribs.warnings[-1]
    assert shapely.is_valid(polygons(ribs.pieces.outlines)).all()
