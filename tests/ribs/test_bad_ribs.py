"""Bad settings get an error whose advice works, and odd ones get ribs."""

import re

import nets
import numpy as np
import pytest
import skins

from compas_bridge.ribs import node_table, rib_breps, rib_table, write_ribs_dxf
from lnet_core import InputError, NoValidNetError, Workshop, approximate, examples
from lnet_core.ribs import make_ribs


def advised(pattern, *arguments, **settings):
    with pytest.raises(InputError) as error:
        make_ribs(*arguments, **settings)
    return re.search(pattern, str(error.value))[1]


@pytest.mark.parametrize("depth", [0, -0.2, float("nan"), float("inf"), "deep", "2 pints", "0,2", 1e200, None, True])
def test_the_depth_is_a_positive_length(depth, net_named):
    works = advised(r"depth.*Try (\S+)\. ", net_named("whole"), depth)
    assert make_ribs(net_named("whole"), works).depth == pytest.approx(float(works.removesuffix("mm")) / 1000)


@pytest.mark.parametrize("every", [0, -1, 1.5, "2", 10**6])
def test_every_is_a_whole_number(every, net_named):
    with pytest.raises(InputError, match="whole number from 1"):
        make_ribs(net_named("whole"), 0.2, every)


@pytest.mark.parametrize("thickness", [0, -1, 1e-12, 12, float("nan"), "thick"])
def test_the_thickness_is_positive_and_less_than_the_depth(thickness, net_named):
    assert advised(r"thickness.*Try (\S+)\. ", net_named("whole"), 0.2, thickness=thickness) == "10mm"


@pytest.mark.parametrize("name", ["whole", "triangles", "faceted", "rolled"])
@pytest.mark.parametrize("sheet", [None, (400, 400)])
def test_too_deep_a_web_is_refused_with_a_depth_that_works(name, sheet, net_named):
    workshop = Workshop(sheet=sheet)
    works = advised(r"inside out at \(.*A depth of (\S+) works", net_named(name), 200, workshop=workshop)
    assert make_ribs(net_named(name), works, workshop=workshop).depth > 0.5


def test_the_limit_is_the_least_radius_and_hollows_have_none():
    net, workshop = nets.barrel(), Workshop(sheet=(60, 60))
    radius = net.spheres[:, 3].min()
    make_ribs(net, 0.99 * radius, 1, 0.01, workshop)
    with pytest.raises(InputError, match="inside out"):
        make_ribs(net, radius, 1, 0.01, workshop)
    hollow = net.replaced(spheres=net.spheres * (1, 1, 1, -1), planes=-net.planes, faces=net.faces.reversed())
    webs = make_ribs(hollow, 2 * radius, 1, 0.01, workshop).webs
    assert (np.linalg.norm(webs.bottoms.starts, axis=1) > np.linalg.norm(webs.tops.starts, axis=1)).all()


@pytest.mark.parametrize("name", ["whole", "triangles"])
def test_a_web_must_fit_on_the_sheet(name, net_named):
    workshop = Workshop(sheet=(3, 0.3))
    works = advised(r"sheet.*A depth of (\S+) works", net_named(name), 0.4, workshop=workshop)
    assert make_ribs(net_named(name), works, workshop=workshop).pieces.sizes[:, 1].max() <= 0.28


def test_slots_wider_than_the_sheet_are_refused_with_a_sheet_that_works():
    net = nets.ball(12)
    sheet = advised(r"or a sheet of (\S+)\.$", net, 0.2, 2, 0.19, Workshop(sheet=(0.26, 0.26)))
    assert make_ribs(net, 0.2, 2, 0.19, Workshop(sheet=sheet)).stock[0] > 0.26


def test_a_faulty_net_gets_no_ribs(net_named):
    net = net_named("whole")
    with pytest.raises(NoValidNetError, match="folds or gaps"):
        make_ribs(net.replaced(spheres=net.spheres * 1.01), 0.2)


def test_a_skin_within_one_bay_has_only_its_outline(tmp_path):
    ribs = make_ribs(skins.cut_patch(skins.disc(0.25, 0.35, 0.1)), 0.1, every=50)
    assert (len(ribs), len(ribs.nodes), node_table(ribs)["id"]) == (1, 0, [])
    assert sum(rib_table(ribs)["length_mm"]) == pytest.approx(1000 * ribs.figures["length"], abs=0.1)
    assert all(brep.IsValid for brep in rib_breps(ribs))
    write_ribs_dxf(tmp_path / "ribs.dxf", ribs)


@pytest.mark.parametrize("depth", ["250mm", " 25 cm ", "0.25", "0.25m"])
def test_lengths_may_carry_units(depth, net_named):
    ribs = make_ribs(net_named("whole"), depth, thickness="0.5in", workshop=Workshop(sheet="2500x1250mm"))
    assert (ribs.depth, ribs.thickness, *ribs.stock) == pytest.approx((0.25, 0.0127, 2.5, 1.25))


def test_radii_that_fade_towards_facets_do_not_limit_the_depth():
    net = nets.vase(18, 6)
    radii = net.spheres[:, 3]
    assert radii[radii > 0].min() < 0.1
    ribs = make_ribs(net, 0.2)
    assert (np.einsum("ij,ij->i", ribs.webs.tops.chords, ribs.webs.bottoms.chords) > 0).all()


def test_with_a_grain_all_pieces_lie_along_their_sheets(net_named):
    ribs = make_ribs(net_named("holed"), 0.25, workshop=Workshop(grain="rows"))
    assert np.abs(ribs.nesting.turns.imag).max() < 1e-12


def test_short_webs_between_kinks_do_not_limit_the_depth():
    net = approximate(examples.surface("wavy-roof"), spheres=80, saddles="roll")
    webs = make_ribs(net, 1.0, every=1, thickness=0.01).webs
    assert webs.lengths.min() < 0.1 and (np.einsum("ij,ij->i", webs.tops.chords, webs.bottoms.chords) > 0).all()
