import nets
import numpy as np
import pytest
import skins

from lnet_core.arrays import norm
from lnet_core.errors import InputError
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL, kink_angles, make_panels, panel_figures

NETS = {
    "patch": nets.patch(7),
    "closed barrel": nets.barrel(caps=True),
    "ball": nets.ball(),
    "vase": nets.vase(),
    "hollow": nets.vase(hollow=True),
}


@pytest.fixture(scope="module", params=NETS)
def panels(request):
    return make_panels(NETS[request.param])


def rounded_box(half_sides=(1.0, 2.0, 3.0), radius=0.5):
    corners = np.array([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]) * half_sides
    faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    return nets.net_of(np.c_[corners, np.full(8, radius)], faces)


def test_edges_lie_on_the_elements_of_both_their_panels(panels):
    assert skins.edge_error(panels) < 1e-13


def test_middles_lie_on_their_elements(panels):
    assert skins.distances_to_elements(panels, panels.middles, np.arange(len(panels))).max() < 1e-12


def test_neighbours_run_through_one_edge_in_opposite_senses(panels):
    inner = np.flatnonzero(panels.side_neighbour >= 0)
    twin = panels.loops.twin[inner]
    assert (panels.side_edge[twin] == panels.side_edge[inner]).all()
    assert (panels.side_panel[twin] == panels.side_neighbour[inner]).all()


def test_the_skin_is_tangent_continuous_across_each_edge_that_has_a_cone(panels):
    kinds = panels.kind[np.c_[panels.side_panel, panels.side_neighbour]]
    side = np.flatnonzero((panels.side_neighbour >= 0) & (kinds == CONICAL).any(axis=1))
    points = panels.edge_points(5)[panels.side_edge[side], 1:4]
    own, other = (panels.normals_at(points, each[side, None]) for each in (panels.side_panel, panels.side_neighbour))
    assert len(side) > 100
    assert norm(own - other).max() < 1e-9


@pytest.mark.parametrize("name", ["closed barrel", "ball"])
def test_a_closed_skin_has_no_naked_edge_and_euler_characteristic_two(name):
    panels = make_panels(NETS[name])
    assert (panels.side_neighbour >= 0).all()
    assert skins.euler_characteristic(panels) == 2


@pytest.mark.parametrize("name", ["patch", "vase", "hollow"])
def test_an_open_skin_is_one_disc(name):
    panels = make_panels(NETS[name])
    assert (skins.euler_characteristic(panels), skins.border_count(panels)) == (1, 1)


def test_a_rounded_box_has_the_areas_and_sizes_of_its_formulas():
    panels = make_panels(rounded_box())
    assert np.bincount(panels.kind).tolist() == [6, 12, 8]
    assert np.bincount(panels.kind, panels.areas) == pytest.approx([88, 12 * np.pi, np.pi], rel=1e-12)
    assert sorted(panels.sizes[panels.kind == PLANAR].round(9).tolist())[::2] == [[4, 2], [6, 2], [6, 4]]
    assert (panels.radii[panels.kind != PLANAR] == 0.5).all() and np.isinf(panels.radii[:6]).all()


def test_the_spherical_panels_of_a_closed_skin_add_up_to_one_sphere_if_its_radii_agree():
    ball = nets.ball()
    panels = make_panels(nets.net_of(np.c_[ball.spheres[:, :3], np.full(40, 2.0)], ball.faces.to_lists()))
    assert panels.areas[panels.kind == SPHERICAL].sum() == pytest.approx(16 * np.pi, rel=1e-9)


def test_facets_meet_directly_and_cones_end_in_points():
    panels = make_panels(NETS["vase"])
    zeros = (panels.radii == 0).sum(axis=1)
    assert zeros.max() == 1
    assert (panels.loops.sizes[zeros == 1] == 3).all()
    assert panels.areas.min() > 0 and norm(panels.curves.chords).min() > 1e-5


def test_a_hollow_is_the_dome_seen_from_behind():
    dome, hollow = make_panels(NETS["vase"]), make_panels(NETS["hollow"])
    assert np.sort(hollow.areas) == pytest.approx(np.sort(dome.areas), rel=1e-9)
    assert (dome.normals_at(dome.middles, np.arange(len(dome)))[:, 0] > 0).all()
    assert (hollow.normals_at(hollow.middles, np.arange(len(hollow)))[:, 0] < 0).all()


def test_a_box_kinks_by_right_angles_and_a_rounded_one_not_at_all():
    sharp, rounded = make_panels(rounded_box(radius=0)), make_panels(rounded_box())
    assert kink_angles(sharp) == pytest.approx([90] * 12)
    assert not kink_angles(rounded).any()
    assert (panel_figures(sharp)["smooth_share"], panel_figures(rounded)["smooth_share"]) == (0, 1)
    assert panel_figures(sharp)["kinks"]["count"] == 12


@pytest.mark.parametrize("settings", [{"joint": -1}, {"joint": np.nan}, {"joint": "1"}, {"offset": np.inf}])
def test_unusable_lengths_are_refused_by_name(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        make_panels(NETS["patch"], **settings)
