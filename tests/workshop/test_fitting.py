"""Nets that meet a supplier's limits, and advice that works when it is followed."""

import re

import exact
import numpy as np
import pytest

from lnet_core import InputError, approximate, examples, make_panels
from lnet_core.flat import Workshop, fabricate
from lnet_core.panels import panel_figures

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


@pytest.mark.slow
def test_tau_varies_over_the_surface_where_no_one_value_will_do():
    limits = Workshop(min_size=("800mm", "500mm"), max_size=(3, 2.2))
    assert approximate(DOME, theta="outline", tau=0.65, fit=limits).report["warnings"]
    net = approximate(DOME, theta="outline", fit=limits)
    assert net.report["settings"]["tau"] == "fitted"
    assert misfits(net, limits.in_units("Meters"))[0] == 0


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
