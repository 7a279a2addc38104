import nets
import numpy as np
import pytest
import shapely

from lnet_core.flat import Workshop, fabricate
from lnet_core.panels import PLANAR, SPHERICAL

ENDLESS = Workshop(sheet=(500, 500))


def test_strips_are_simple_fit_the_sheet_and_share_no_panel(job, shapes):
    strips = job.strips
    assert len(set(strips.members)) == len(strips.members) == (strips.panel_strip >= 0).sum()
    assert (job.panels.kind[strips.members] != SPHERICAL).all()
    assert len(strips.bends) == len(strips.members) - len(strips)
    for outline, size in zip(shapes(strips.outlines), strips.sizes):
        assert outline.is_valid
        assert shapely.box(0, 0, *size).buffer(1e-9).contains(outline)
        assert (size <= np.subtract(job.stock, 2 * job.margin)).all()


def test_a_strip_is_its_parts_side_by_side_and_the_joints_between_them(job, shapes):
    job = fabricate(job.net, Workshop(joint=job.workshop.joint, sheet=(12, 6)))
    strips, parts = job.strips, job.parts
    placed, outlines = shapes(parts.outlines.moved(strips.turns, strips.shifts)), shapes(strips.outlines)
    for number, outline in enumerate(outlines):
        members = strips.members[strips.panel_strip[strips.members] == number]
        assert shapely.contains(outline.buffer(1e-7), placed[members]).all()
        gaps = shapely.distance(placed[members[:-1]], placed[members[1:]])
        assert gaps == pytest.approx(job.workshop.joint, rel=0.05, abs=1e-9)
        seams = strips.bends.lengths[strips.bends.corner_owner == number].sum()
        extra = strips.outlines.areas[number] - parts.outlines.areas[members].sum()
        assert extra == pytest.approx(seams * job.workshop.joint, rel=0.05, abs=1e-9)


def test_neighbours_in_a_strip_agree_on_their_common_corners(job):
    panels, strips = job.panels, job.strips
    for pair in zip(strips.members, strips.members[1:]):
        if strips.panel_strip[pair[0]] == strips.panel_strip[pair[1]] and not job.workshop.joint:
            common = np.intersect1d(*(panels.loops.vertex[panels.side_panel == panel] for panel in pair))
            a, b = (
                job.parts.flatten(panels.vertices[common], np.full(len(common), k)) * strips.turns[k] + strips.shifts[k]
                for k in pair
            )
            assert len(common) >= 2
            assert a == pytest.approx(b, abs=1e-9 * job.net.size)


def test_on_a_large_sheet_each_row_is_one_strip():
    job = fabricate(nets.patch(7), ENDLESS)
    assert job.panels.kind[job.strips.members].reshape(6, 11).tolist() == [[0, 1] * 5 + [0]] * 6
    assert len(job.strips) == 6
    assert not job.strips.folds.any()


def test_a_ring_is_opened_once():
    latitudes = np.array([-0.1, 0.1, 0.3])
    job = fabricate(nets.revolved(np.c_[8 * np.cos(latitudes), 8 * np.sin(latitudes), [2, 2, 2]], 60), ENDLESS)
    assert np.bincount(job.strips.panel_strip[job.strips.members]).tolist() == [120, 120]


def test_a_row_that_would_overlap_itself_is_split():
    """A flat band that winds round one and a quarter times."""
    angles = np.linspace(0, 2.5 * np.pi, 41)
    spheres = [(d * np.cos(a), d * np.sin(a), 0, 0) for a in angles for d in (4, 5)]
    job = fabricate(nets.net_of(spheres, [[k, k + 1, k + 3, k + 2] for k in range(0, 80, 2)], units="Meters"), ENDLESS)
    assert np.bincount(job.strips.panel_strip).tolist() == [20, 20]


def test_facets_fold_by_the_angle_between_their_planes(skin):
    job = skin("saddle")
    strips, panels = job.strips, job.panels
    assert (panels.kind == PLANAR).all()
    joined = np.diff(strips.panel_strip[strips.members]) == 0
    a, b = strips.members[:-1][joined], strips.members[1:][joined]
    near, far = (panels.normals_at(panels.middles[k], k) for k in (a, b))
    is_ridge = ((panels.middles[b] - panels.middles[a]) * near).sum(axis=1) < 0
    assert len(a) > 10
    assert strips.folds == pytest.approx(np.degrees(np.arccos((near * far).sum(axis=1))) * np.where(is_ridge, 1, -1))
    assert len(job.draw("strips").labels["FOLD"]) == len(a)
