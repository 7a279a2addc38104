import nets
import numpy as np
import pytest
import shapely
import skins
from scipy.spatial import cKDTree

from lnet_core.arrays import dot, norm, unit
from lnet_core.errors import InputError
from lnet_core.net import LNet
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL, make_panels, panel_figures

HOLED = skins.cut_patch(skins.disc(0, 0.1, 0.45) - skins.disc(0.1, 0.2, 0.1) - skins.disc(-0.19, 0.045, 0.01))
NETS = {"holed": HOLED, "ball": nets.ball(), "vase": nets.vase(), "hollow": nets.vase(hollow=True)}


@pytest.mark.parametrize("name", NETS)
@pytest.mark.parametrize("joint, offset", [(0.02, 0), (0, 0.05), (0, -0.05), (0.01, -0.02)])
def test_panels_stay_on_their_elements_and_none_is_lost_silently(name, joint, offset):
    plain, panels = make_panels(NETS[name]), make_panels(NETS[name], joint, offset)
    assert skins.edge_error(panels) < 1e-9 and panels.areas.min() > 0
    assert sorted([name for name in panels.ids if "." not in name] + list(panels.vanished)) == sorted(plain.ids)
    assert panels.net.spheres[:, 3] == pytest.approx(plain.net.spheres[:, 3] + offset)


@pytest.mark.parametrize("net", [nets.barrel(), nets.patch(8)])
def test_the_gap_between_neighbours_is_the_joint(net):
    panels = make_panels(net, joint=0.04)
    inner = np.flatnonzero(panels.side_neighbour >= 0)
    lookup = dict(zip(zip(panels.side_panel[inner], panels.side_neighbour[inner]), inner))
    across = panels.sides[np.array([lookup[other, own] for own, other in lookup])]
    middles = panels.sides[inner].at(0.5)
    assert norm(across.at(across.closest(middles)) - middles) == pytest.approx(0.04, rel=1e-3)


def test_a_long_spherical_panel_with_tightly_rounded_ends_shrinks_evenly():
    outward = unit(np.array([(0.15, 0.03, 1), (-0.15, 0.03, 1), (-0.15, -0.03, 1), (0.15, -0.03, 1)]))
    steps = np.array([(0, 0, 0), (-1.8, 0, -20), (0, 1, 0), (1.8, 0, -20), (0, -1, 0)])
    spheres = np.c_[steps, 10 - dot(steps, outward[[0, 0, 1, 2, 3]])]
    net = LNet(spheres, np.c_[-outward, np.full(4, 10)], [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]])
    plain, panels = make_panels(net), make_panels(net, joint=0.01)
    rim = norm(np.diff(plain.edge_points(50)[plain.side_edge[-4:]], axis=1)).sum()
    assert net.is_buildable and panels.ids[-1] == "S0" and panels.loops.sizes[-1] == 4
    assert plain.areas[-1] - panels.areas[-1] == pytest.approx(0.005 * rim, rel=0.01)


def test_joints_leave_the_outline_where_it_is():
    plain, panels = make_panels(HOLED), make_panels(HOLED, joint=0.01)
    border = plain.edge_points(400)[plain.side_edge[plain.side_neighbour < 0]].reshape(-1, 3)
    naked = panels.sides[panels.side_neighbour < 0]
    assert not panels.vanished
    assert cKDTree(border).query(naked.at(0.5))[0].max() < 1e-3
    inner_length = norm(plain.sides[plain.side_neighbour >= 0].chords).sum()
    assert plain.areas.sum() - panels.areas.sum() == pytest.approx(0.005 * inner_length, rel=0.02)


def test_a_joint_may_part_a_panel_at_a_narrow_neck():
    whole = make_panels(nets.patch(12))
    x, y, z = whole.vertices[whole.loops.vertex[whole.side_panel == 60]].T
    low = np.arctan2(z / 14, np.hypot(x, y) / 10).min()
    net = skins.cut_patch(skins.disc(0, 0.1, 0.45) - shapely.box(-0.003, low + 0.002, 0.003, 1))
    assert "P60.2" not in make_panels(net, joint=0.01).ids
    assert {"P60", "P60.2"} < set(make_panels(net, joint=0.1).ids)


def test_panels_narrower_than_the_joint_vanish_with_a_warning():
    plain, panels = make_panels(nets.vase()), make_panels(nets.vase(), joint=0.03)
    gone = np.isin(plain.ids, panels.vanished)
    assert gone[plain.sizes[:, 1] < 0.029].all() and not gone[plain.sizes[:, 1] > 0.06].any()
    assert panels.vanished[0] in panel_figures(panels)["warnings"][0]


def test_a_joint_wider_than_every_panel_is_refused():
    with pytest.raises(InputError, match="leaves nothing"):
        make_panels(nets.patch(6), joint=20)


def test_the_area_of_an_offset_closed_skin_follows_steiners_formula():
    inner, middle, outer = (make_panels(nets.ball(), offset=d) for d in (-0.5, 0, 0.5))
    bend = inner.areas.sum() - 2 * middle.areas.sum() + outer.areas.sum()
    assert bend == pytest.approx(8 * np.pi * 0.5**2, rel=1e-7)
    assert (outer.loops.twin >= 0).all() and skins.euler_characteristic(outer) == 2


def test_an_offset_moves_each_corner_along_the_normal():
    plain, moved = make_panels(HOLED), make_panels(HOLED, offset=0.3)
    corners = plain.sides.starts
    assert moved.ids == plain.ids and len(moved.edges) == len(plain.edges)
    assert moved.sides.starts == pytest.approx(corners + 0.3 * plain.normals_at(corners, plain.side_panel), abs=1e-9)


def test_an_offset_past_the_centres_is_refused():
    with pytest.raises(InputError, match="inside out"):
        make_panels(nets.ball(), offset=-2.8)


def test_facets_keep_their_shape_and_cones_tips_open_or_recede():
    plain = make_panels(nets.vase())
    outer, inner = (make_panels(nets.vase(), offset=d) for d in (0.05, -0.05))
    flat, pointed = plain.kind == PLANAR, (plain.kind == CONICAL) & (plain.radii == 0).any(axis=1)
    assert outer.ids == plain.ids and outer.areas[flat] == pytest.approx(plain.areas[flat], rel=1e-9)
    assert (outer.loops.sizes[pointed] == 4).all()
    turned = (plain.kind != PLANAR) & (plain.radii <= 0.05).all(axis=1)
    assert inner.vanished == tuple(np.array(plain.ids)[turned]) and SPHERICAL in plain.kind[turned]
