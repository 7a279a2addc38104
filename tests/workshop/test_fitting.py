"""Nets that meet a supplier's limits, and advice that works when it is followed."""

import re
from dataclasses import replace

import exact
import numpy as np
import pytest
from rolled import wave

from lnet_core import InputError, approximate, attach_spheres, direction_field, examples, make_panels
from lnet_core.driver import meshed
from lnet_core.flat import Workshop, fabricate
from lnet_core.panels import panel_figures
from lnet_core.progress import silent
from lnet_core.quadmesh import Sizing
from lnet_core.varying import Samples

CANOPY = examples.surface("canopy")
DOME = examples.surface("oval-dome")
GLASS = Workshop(min_size=(0.6, 0.3), max_size=(3, 2))


def misfits(net, limits):
    """Among the uncut panels, and the share among the cut ones."""
    panels = make_panels(net)
    is_misfit = ((panels.sizes < (limits.min_size or 0)) | (panels.sizes > (limits.max_size or np.inf))).any(axis=1)
    return is_misfit[~panels.is_cut].sum(), is_misfit[panels.is_cut].mean()


def test_fitted_panels_meet_the_limits_and_are_hardly_larger_than_they_must_be():
    net = approximate(DOME, theta="outline", fit=GLASS)
    uncut, cut = misfits(net, GLASS)
    assert uncut == 0 and cut < 0.04
    assert (make_panels(net).sizes / GLASS.min_size).min() < 1.15
    assert net.report["warnings"] == []


def test_size_aspect_and_tau_vary_over_the_surface_where_no_even_net_will_do():
    net = approximate(CANOPY, fit=GLASS)
    assert net.report["settings"]["tau"] == net.report["settings"]["grading"] == "fitted"
    assert misfits(net, GLASS)[0] == 0
    assert net.report["warnings"] == []


def test_the_room_to_the_limits_brings_the_skin_closer_than_an_even_net(monkeypatch):
    limits = Workshop(min_size=(0.6, 0.3), max_size=(6, 5))
    fitted = approximate(CANOPY, fit=limits)
    monkeypatch.setattr("lnet_core.fitting.search._APPROACHES", 0)
    even = approximate(CANOPY, fit=limits)
    assert misfits(fitted, limits)[0] == misfits(even, limits)[0] == 0
    assert fitted.report["quality"]["deviation"] < 0.8 * even.report["quality"]["deviation"]


def test_a_tau_that_is_given_stays_while_the_cells_are_adapted():
    net = approximate(CANOPY, tau=0.7, fit=Workshop(min_size=(0.5, 0.25), max_size=(3.5, 2.5)))
    assert (net.report["settings"]["tau"], net.report["settings"]["grading"]) == (0.7, "fitted")
    assert net.report["warnings"] == []


def test_stretches_set_the_sides_of_the_cells_place_by_place():
    surface = exact.graph(lambda x, y: -0.2 * x * x - 0.3 * y * y)
    field = direction_field(attach_spheres(surface), 0)
    points = field.congruence.references[0].mesh.points
    forms = 0.3 * np.sign(points[:, 0, None, None]) * np.diag([1, 0, 0.5])
    sizing = replace(Sizing.checked(400, None, 1, None, "whole"), stretches=Samples(points, forms))
    mesh = meshed(field, sizing, silent).region_meshes[0]
    ends = mesh.frames.points[mesh.faces.edges]
    steps = np.abs(ends[:, 1] - ends[:, 0])

    def growth(axis):
        is_along = steps.argmax(axis=1) == axis
        right, left = (is_along & (side * ends[:, 0, 0] > 0.3 * points[:, 0].max()) for side in (1, -1))
        return np.linalg.norm(steps[right], axis=1).mean() / np.linalg.norm(steps[left], axis=1).mean()

    assert growth(0) == pytest.approx(np.exp(0.6), rel=0.15)
    assert growth(1) == pytest.approx(1, abs=0.1)


def test_with_a_tolerance_the_panels_are_as_large_as_it_allows():
    limits = Workshop(max_size=(3, 2))
    free = approximate(CANOPY, fit=limits)
    tolerance = free.report["quality"]["deviation"] / 8
    net = approximate(CANOPY, fit=limits, tolerance=tolerance)
    assert misfits(free, limits) == misfits(net, limits) == (0, 0)
    assert (make_panels(free).sizes / limits.max_size).max() > 0.85
    assert 0.6 * tolerance < make_panels(net).deviations.max() <= tolerance


def test_a_least_rolling_radius_is_met():
    least = 1.1 * np.abs(approximate(CANOPY, tau=0.65, spheres=100).spheres[:, 3]).min()
    limits = Workshop(max_size=(5, 4), sheet=(6, 5), min_rolling_radius=least)
    assert not fabricate(approximate(CANOPY, fit=limits), limits).warnings


@pytest.mark.slow
def test_a_limit_that_cannot_be_met_is_named_with_a_value_that_can():
    limits = {"min_size": (1.8, 1.5), "max_size": (3, 2)}
    warnings = approximate(CANOPY, fit=Workshop(**limits)).report["warnings"]
    advice = re.findall(r"Near \(.*?\), --(\w+)-size would have to be (\S+m)\.", " ".join(warnings))
    assert advice
    limits |= {f"{name}_size": size for name, size in advice}
    assert approximate(CANOPY, fit=Workshop(**limits)).report["warnings"] == []


@pytest.mark.slow
def test_the_thin_panels_beside_a_rolled_saddle_do_not_make_all_others_too_large():
    net = approximate(wave(), saddles="roll", fit=Workshop(min_size=(0.4, 0.3), max_size=(2.5, 2)))
    assert (make_panels(net).sizes <= (2.5, 2)).all()
    assert any("--min-size would have to be" in warning for warning in net.report["warnings"])


@pytest.mark.slow
def test_the_advice_on_broken_limits_is_true():
    limits = Workshop(min_size=(0.6, 0.3), max_size=(3, 2), sheet=(4, 3))
    warnings = fabricate(approximate(DOME, spheres=100), limits).warnings
    assert any("--fit" in warning for warning in warnings)
    assert not fabricate(approximate(DOME, theta="outline", fit=limits), limits).warnings


def test_the_advice_on_slivers_is_true():
    surface = exact.paraboloid()
    spike = np.array([(0.1, 0.1), (0.9, 0.1), (0.9, 0.5), (0.52, 0.5), (0.51, 0.95), (0.5, 0.5), (0.1, 0.5)])
    surface = type(surface)(surface.points, surface.degrees, surface.knots, None, [spike])
    figures = panel_figures(make_panels(approximate(surface, spheres=100)))
    assert "--boundary whole" in figures["warnings"][0]
    assert len(figures["slivers"]) == len(figures["sliver_sizes"]) > 0
    assert panel_figures(make_panels(approximate(surface, spheres=100, boundary="whole")))["warnings"] == []


@pytest.mark.parametrize("saddles", ["roll", "facet"])
def test_the_advice_on_bare_saddles_is_true(saddles):
    surface = exact.graph(lambda x, y: 0.2 * x**3 - 0.3 * y * y)
    assert f"--saddles {saddles}" in approximate(surface, spheres=80).report["warnings"][0]
    assert "bare" not in str(approximate(surface, spheres=200, saddles=saddles).report["warnings"])


@pytest.mark.parametrize("settings", [{"fit": Workshop()}, {"fit": GLASS, "spheres": 100}, {"fit": True}])
def test_fitting_without_limits_or_with_a_size_is_refused(settings):
    with pytest.raises(InputError):
        approximate(CANOPY, **settings)
