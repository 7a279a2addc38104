"""Where the ribs lie."""

import numpy as np
import pytest
from scipy.spatial import cKDTree

from lnet_core import Workshop, make_panels
from lnet_core.arrays import cross, dot, norm, unit
from lnet_core.halfedge import components
from lnet_core.ribs import make_ribs

SMOOTH = ["whole", "holed", "islands", "belt", "closed", "triangles", "dome", "parts"]


def panels_beside(panels, edge):
    panel = np.empty(len(panels.edges), int)
    panel[panels.side_edge] = panels.side_panel
    return panel[edge]


def is_on_outline(panels, edge):
    return np.isin(edge, panels.side_edge[panels.side_neighbour < 0])


def bays(ribs):
    """A label for each panel, shared by those that no rib parts."""
    panels = make_panels(ribs.net)
    is_jog = norm(panels.sides.chords) < ribs.thickness
    is_open = ~is_jog & (panels.side_neighbour >= 0) & ~np.isin(panels.side_edge, ribs.web_edge)
    return components(panels.side_panel[is_open], panels.side_neighbour[is_open], len(panels))


def test_each_web_lies_under_its_edge_and_the_whole_outline_has_one(ribs):
    panels = make_panels(ribs.net)
    edges = panels.curves[ribs.web_edge]
    # Only at a mitre may a rib ignore a jog, and the edge must stay over its thickness.
    is_smooth = (ribs.net.spheres[:, 3] > 0).all() and ribs.nodes.tilts.max() < 1e-9
    for t in (0, 0.3, 1):
        points = ribs.webs.tops.at(t)
        gaps = np.minimum(norm(points - edges.at(t)), norm(points - edges.at(1 - t)))
        assert gaps.max() < (1e-9 if is_smooth else ribs.thickness / 2)
    assert len(set(ribs.web_edge)) == len(ribs.web_edge)
    assert set(panels.side_edge[panels.side_neighbour < 0]) <= set(ribs.web_edge)


@pytest.mark.parametrize("name", SMOOTH)
def test_under_a_smooth_skin_the_webs_follow_the_normals_without_twist(name, ribs_named):
    ribs = ribs_named(name)
    panels = make_panels(ribs.net)
    panel, is_inner = panels_beside(panels, ribs.web_edge), ~is_on_outline(panels, ribs.web_edge)
    for t in (0, 0.2, 0.5, 1):
        tops = ribs.webs.tops.at(t)
        errors = norm(tops - ribs.depth * panels.normals_at(tops, panel) - ribs.webs.bottoms.at(t))
        assert errors[is_inner].max() < 1e-7
        assert errors.max() < 1e-3 * ribs.depth
    assert ribs.twists[is_inner].max() < 1e-5


def test_all_webs_at_a_point_share_one_axis_of_the_given_depth(ribs):
    tops = np.r_[ribs.webs.tops.starts, ribs.webs.tops.ends]
    bottoms = np.r_[ribs.webs.bottoms.starts, ribs.webs.bottoms.ends]
    first, second = cKDTree(tops).query_pairs(1e-9, output_type="ndarray").T
    assert norm(bottoms[first] - bottoms[second]).max() < 1e-12
    assert norm(tops - bottoms) == pytest.approx(ribs.depth, abs=1e-12)
    # No rib stops in the open.
    assert len(np.unique(np.r_[first, second])) == len(tops)

    gaps, end = cKDTree(tops).query(ribs.nodes.points)
    assert gaps.max() < 1e-12
    assert ribs.nodes.axes * ribs.depth == pytest.approx(tops[end] - bottoms[end], abs=1e-12)


def test_a_rib_is_unbroken(ribs):
    goes_on = np.diff(ribs.web_rib) == 0
    assert np.array_equal(ribs.webs.tops.ends[:-1][goes_on], ribs.webs.tops.starts[1:][goes_on])


@pytest.mark.parametrize("name", ["holed", "closed", "dome", "hollow", "faceted"])
def test_every_1_carries_every_edge(name, ribs_named):
    ribs = ribs_named(name, 1)
    edges = make_panels(ribs.net).curves
    assert set(np.flatnonzero(norm(edges.chords) > ribs.thickness)) <= set(ribs.web_edge)


@pytest.mark.parametrize("every", [2, 3, 4])
def test_on_a_regular_grid_the_bays_have_so_many_panels_each_way(every, ribs_named):
    sizes = np.bincount(bays(ribs_named("whole", every)))
    assert sizes.max() == every**2
    assert (sizes == every**2).sum() >= (13 // every - 1) ** 2


@pytest.mark.parametrize("every", [2, 3, 4])
@pytest.mark.parametrize("name", ["dome", "belt", "helix", "faceted", "rolled"])
def test_singular_vertices_rings_and_helices_leave_no_bay_twice_as_wide(name, every, ribs_named):
    sizes = np.bincount(bays(ribs_named(name, every)))
    assert sizes.max() <= (2 * every - 1) ** 2


def test_a_helix_gets_a_rib_on_every_second_turn_only(ribs_named):
    assert np.median(np.bincount(bays(ribs_named("helix", 4)))) == 4


def test_rings_close_and_the_two_families_have_opposite_slots(ribs_named):
    ribs = ribs_named("belt")
    heights = ribs.webs.tops.starts[:, 2]
    is_ring = np.array([np.ptp(heights[ribs.web_rib == rib]) < 1e-9 for rib in range(len(ribs))])
    assert (~is_ring).sum() == 24
    stops = ribs.nodes.stops
    is_crossing = np.isin(stops.node, stops.node[~is_ring[stops.rib]]) & (stops.role > 1)
    assert len(set(zip(is_ring[stops.rib[is_crossing]], stops.role[is_crossing]))) == 2
    assert (stops.role[is_ring[stops.rib]] > 0).all()


@pytest.mark.parametrize("name", ["faceted", "rolled"])
def test_at_kinks_the_webs_are_nearly_planar_and_their_twist_is_reported(name, ribs_named):
    ribs = ribs_named(name)
    webs, is_straight = ribs.webs, ribs.webs.tops.weights == 1
    first, last = (unit(cross(webs.tops.chords, webs.rulings(t))) for t in (0, 1))
    twists = np.degrees(np.arctan2(norm(cross(first, last)), dot(first, last)))[is_straight]
    assert ribs.twists[is_straight] == pytest.approx(twists, abs=1e-6)
    assert np.percentile(twists, 95) < 0.5
    assert ribs.figures["twist"]["greatest"] >= twists.max() - 1e-6
    assert 0 < ribs.figures["tilt"] < 10


def test_ribs_start_at_the_inner_face_of_thick_panels(net_named, ribs_named):
    thin = ribs_named("whole")
    thick = make_ribs(net_named("whole"), thin.depth, workshop=Workshop(thickness=0.04))
    down = -unit(thin.webs.rulings(0.3))
    assert thick.webs.tops.at(0.3) == pytest.approx(thin.webs.tops.at(0.3) + 0.02 * down)
    assert thick.webs.bottoms.at(0.3) == pytest.approx(thin.webs.bottoms.at(0.3) + 0.02 * down)


def test_the_preview_has_the_area_of_the_webs(ribs_named):
    ribs = ribs_named("holed")
    vertices, quads = ribs.mesh()
    a, b, c, d = vertices[quads.T]
    assert norm(cross(c - a, d - b)).sum() / 2 == pytest.approx(ribs.figures["length"] * ribs.depth, rel=0.02)
