from dataclasses import replace

import nets
import numpy as np
import pytest
import shapely

from lnet_core.flat import Workshop, fabricate
from lnet_core.flat.drawing import xy


def assert_nested(job, shapes):
    sheets = job.sheets
    placed = shapes(job.parts.cuts.moved(sheets.turns, sheets.shifts))
    assert job.parts.cuts.owner.tolist() == list(range(len(job.panels)))
    assert np.abs(sheets.turns) == pytest.approx(1)
    assert set(sheets.part_sheet) == set(range(len(sheets)))
    bounds = shapely.bounds(placed)
    assert bounds[:, :2].min() >= job.margin - 1e-9
    assert (bounds[:, 2:] <= sheets.sizes[sheets.part_sheet] - job.margin + 1e-9).all()
    for sheet in range(len(sheets)):
        own = placed[sheets.part_sheet == sheet]
        a, b = shapely.STRtree(own).query(own, "dwithin", job.spacing + 1e-3)
        a, b = own[a[a < b]], own[b[a < b]]
        assert (shapely.distance(a, b) >= job.spacing - 1e-5).all()
        assert (shapely.area(shapely.intersection(a, b)) < 1e-6).all()
    holes = shapely.area(shapes(job.marked_parts.paths["HOLE"])).sum()
    area = shapely.area(placed).sum() - holes
    assert sheets.material_yield == pytest.approx(area / sheets.sizes.prod(axis=1).sum(), rel=1e-3)


def test_every_part_lies_once_on_a_sheet_and_clear_of_the_others(job, shapes):
    assert_nested(job, shapes)


@pytest.mark.parametrize("seed", range(6))
def test_so_it_does_with_any_sheet_spacing_and_margin(seed, shapes):
    random = np.random.default_rng(seed)
    spacing, margin = random.uniform(0, 0.2, 2) * (seed % 3 > 0)
    net = nets.ball(30, seed) if seed % 2 else nets.vase(15, 6)
    assert_nested(fabricate(net, Workshop(sheet=random.uniform(1, 12, 2), spacing=spacing, margin=margin)), shapes)


def test_skew_parts_slide_into_each_other(shapes):
    """Their boxes alone would fill at most 1 / 1.7 of a sheet."""
    spheres = [(i + 0.7 * j, j, 0, 0) for j in range(21) for i in range(21)]
    faces = [[k, k + 1, k + 22, k + 21] for k in range(420) if k % 21 < 20]
    job = fabricate(nets.net_of(spheres, faces, units="Meters"), Workshop(sheet=(25.5, 4.2)))
    assert_nested(job, shapes)
    assert job.sheets.material_yield > 0.7


def test_the_default_sheet_is_the_smallest_stock_that_takes_every_part():
    assert fabricate(nets.patch(12)).stock == (3, 1.5)
    assert fabricate(nets.patch(7)).stock == (4, 2)


def test_a_part_that_outgrows_the_sheet_gets_one_of_its_own_and_a_warning():
    job = fabricate(nets.patch(7), Workshop(sheet=(3, 1.25)))
    too_large = (job.parts.sizes > (2.98, 1.23)).any(axis=1)
    assert 0 < too_large.sum() < len(too_large)
    assert (job.sheets.is_oversize[job.sheets.part_sheet] == too_large).all()
    assert job.figures["oversize_sheets"] == too_large.sum()
    (warning,) = job.warnings
    assert f"{too_large.sum()} panels" in warning
    assert job.figures["stock_sheets"] == len(job.sheets) - too_large.sum()


@pytest.mark.parametrize("grain", ["rows", "columns"])
def test_with_the_grain_kept_the_sheets_length_runs_the_same_way_on_every_panel(skin, shapes, grain):
    job = fabricate(skin("cut").net, Workshop(grain=grain, sheet=(12, 4)))
    assert_nested(job, shapes)
    # This net's rows are circles about the z axis, and its columns are meridians.
    points, each = job.panels.middles, np.arange(len(job.panels))
    along = np.cross((0, 0, 1), points)
    along = along if grain == "rows" else np.cross(job.panels.normals_at(points, each), along)
    steps = (job.parts.flatten(points + 1e-6 * along, each) - job.parts.flatten(points, each)) * job.sheets.turns
    errors = np.abs(np.angle(steps, deg=True))
    assert errors[~job.panels.is_cut].max() < 1 and errors.max() < 5


@pytest.mark.parametrize("lots", ["zones", 25])
def test_no_sheet_mixes_lots_and_they_follow_the_rows(shapes, lots):
    job = fabricate(nets.barrel(), Workshop(lots=lots, sheet=(12, 6)))
    assert_nested(job, shapes)
    places, names = job.setting_out, np.array(job.sheets.lots)[job.sheets.part_sheet]
    assert [name.split(",")[0] for name in names] == [f"ZONE {zone}" for zone in places.panel_zones]
    assert names[0] in " ".join(job.draw("sheets").labels["NOTE"].texts)
    if lots != "zones":
        # A lot of 25 holds about one row of this net, and needs at most two of these sheets.
        for zone in range(2):
            own = places.zone == zone
            in_order = job.sheets.part_sheet[own][np.lexsort((places.column[own], places.row[own]))]
            assert (np.maximum.accumulate(in_order) - in_order).max() <= 1 < np.ptp(in_order) / 5


@pytest.mark.parametrize("name", ["vase with joints", "cut with joints", "saddle"])
@pytest.mark.parametrize("side", ["front", "back"])
def test_nested_strips_replace_their_parts_and_hold_their_labels(skin, shapes, name, side):
    job = fabricate(skin(name).net, replace(skin(name).workshop, nest="strips", side=side))
    drawing, strip = job.draw("sheets"), job.strips.panel_strip
    outlines = np.concatenate([shapes(drawing.paths[layer]) for layer in ("CUT", "BLANK")])
    assert len(outlines) == job.figures["parts"] == len(job.strips) + (strip < 0).sum() < len(job.panels)
    assert shapely.STRtree(outlines).query(outlines, "dwithin", 0.99 * job.spacing).shape[1] == len(outlines)
    points = shapely.points(xy(drawing.labels["LABEL"].points))
    panel, outline = shapely.STRtree(outlines).query(points, "within")
    assert panel.tolist() == list(range(len(job.panels)))
    assert len(set(zip(outline[strip >= 0], strip[strip >= 0]))) == len(job.strips)
    names = drawing.labels["STRIP"]
    assert sorted(names.texts) == sorted(job.strips.ids)
    assert shapely.contains_xy(outlines[outline[names.owner]], names.points.real, names.points.imag).all()
    frames = shapes(drawing.paths["SHEET"])
    assert shapely.contains(frames[job.sheets.part_sheet], outlines[outline]).all()
    assert job.figures["joint_length"] < skin(name).figures["joint_length"]


def test_strips_that_cannot_keep_the_grain_are_cut_as_parts_with_a_warning(shapes):
    jobs = [fabricate(nets.patch(7), Workshop(nest="strips", grain=way, sheet=(20, 3))) for way in ("rows", "columns")]
    across, along = sorted(jobs, key=lambda job: -len(job.cuts))
    assert not along.warnings and len(along.cuts) < len(along.panels)
    assert "strips do not fit" in across.warnings[0] and not across.sheets.is_oversize.any()
    assert_nested(across, shapes)


def test_all_parts_may_outgrow_the_sheet(shapes):
    job = fabricate(nets.patch(4), Workshop(sheet=(0.1, 0.1)))
    assert_nested(job, shapes)
    assert job.sheets.is_oversize.all()
    assert not len(job.strips)


@pytest.mark.parametrize(
    ("what", "layers"), [("parts", ("CUT", "BLANK")), ("strips", ("CUT",)), ("sheets", ("SHEET",))]
)
def test_nothing_overlaps_in_a_drawing(skin, shapes, what, layers):
    drawing = skin("cut").draw(what)
    outlines = np.concatenate([shapes(drawing.paths[layer]) for layer in layers])
    assert shapely.STRtree(outlines).query(outlines, "intersects").shape[1] == len(outlines) > 1
