"""The advice on panels, sheets and ribs is followed, and its warning is gone."""

from dataclasses import replace

import nets
import numpy as np
import pytest
from rolled import rolled_wave
from warned import about, advised

from lnet_core import approximate, examples, make_panels
from lnet_core.flat import Workshop, fabricate
from lnet_core.lengths import parse_length
from lnet_core.panels import kink_angles, panel_figures
from lnet_core.ribs import make_ribs

NETS = {
    "patch": lambda: nets.patch(7),
    "vase": lambda: nets.vase(13, 5),
    "hollow": lambda: nets.vase(13, 6, hollow=True),
    "ball": lambda: nets.ball(20),
    "rolled": rolled_wave,
}


@pytest.mark.parametrize("grain", ["none", "rows", "columns"])
def test_oversize_parts_fit_on_the_advised_sheet(grain):
    net = nets.patch(7)
    workshop = Workshop(sheet=(3, 1.25), grain=grain)
    sheet = advised("Give a sheet of {},", fabricate(net, workshop).warnings)
    assert not fabricate(net, replace(workshop, sheet=sheet)).warnings


@pytest.mark.parametrize(("name", "grain"), [("oval-dome", "none"), ("canopy", "rows")])
def test_panels_that_are_fitted_to_the_advised_size_fit_on_the_sheet(name, grain):
    shape = examples.surface(name)
    workshop = Workshop(sheet=(5, 2.8), grain=grain)
    size = advised("set --max-size to {} and use --fit", fabricate(approximate(shape, spheres=30), workshop).warnings)
    workshop = replace(workshop, max_size=size)
    job = fabricate(approximate(shape, fit=workshop), workshop)
    assert not job.warnings
    assert (job.cuts.sizes / workshop.sheet).max() > 0.7


@pytest.mark.parametrize("name", ["patch", "rolled"])
def test_strips_that_cannot_keep_the_grain_all_fit_without_it(name):
    net = NETS[name]()
    workshop = Workshop(nest="strips", sheet=(20, 4))
    warnings = [
        each for grain in ("rows", "columns") for each in fabricate(net, replace(workshop, grain=grain)).warnings
    ]
    job = fabricate(net, replace(workshop, grain=advised("With --grain {},", about("strips", warnings)[:1])))
    assert not about("strips", job.warnings)
    assert (job.cuts.strip >= 0).sum() == len(job.strips) > 0


@pytest.mark.parametrize("name", ["vase", "rolled"])
def test_thick_parts_that_overlap_at_kinks_are_told_a_joint_that_parts_them(name):
    net = NETS[name]()
    joint = advised("a joint of at least {}.", fabricate(net, Workshop(thickness="20mm")).warnings)
    overlap = 20 * np.tan(np.radians(kink_angles(make_panels(net)).max()) / 2)
    assert overlap <= parse_length(joint) <= overlap + 0.1
    assert not about("At kinks", fabricate(net, Workshop(thickness="20mm", joint=joint)).warnings)


@pytest.mark.parametrize("name", ["patch", "hollow", "rolled"])
def test_the_advised_thickness_leaves_every_bend_an_inside(name):
    net = NETS[name]()
    thickness = advised("Give one of at most {}.", fabricate(net, Workshop(thickness=80)).warnings)
    job = fabricate(net, Workshop(thickness=thickness))
    assert not about("no inside", job.warnings)
    assert all(len(skin) for skin in job.skins)


@pytest.mark.parametrize("name", ["vase", "ball", "rolled"])
def test_panels_that_vanish_stay_with_the_advised_joint(name):
    net = NETS[name]()
    warnings = panel_figures(make_panels(net, 0.3))["warnings"]
    joint = parse_length(advised("a joint of at most {}.", warnings), "Meters")
    assert not make_panels(net, joint).vanished
    assert joint > 0.4 * make_panels(net).sizes[:, 1].min()


def test_panels_that_an_offset_removes_are_not_blamed_on_the_joint():
    (warning,) = about("leave nothing", panel_figures(make_panels(nets.vase(), offset=-0.1))["warnings"])
    assert "with a joint" not in warning


@pytest.mark.parametrize(("name", "thickness"), [("hollow", 0.1), ("rolled", 0.06)])
def test_no_node_is_tight_with_the_advised_thickness(name, thickness):
    net = NETS[name]()
    thinner = advised("make the webs {} thick", make_ribs(net, 0.3, 1, thickness).warnings)
    assert not about("too close", make_ribs(net, 0.3, 1, thinner).warnings)


def test_nodes_that_only_a_foil_would_clear_are_left_to_the_site():
    (warning,) = about("too close", make_ribs(nets.vase(), 0.3, 1).warnings)
    assert warning.endswith("Fit them on site.")
