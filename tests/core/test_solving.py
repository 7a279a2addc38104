import re

import exact
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import cKDTree

import lnet_core
from lnet_core import Cancelled, InputError, approximate, attach_spheres, examples, make_panels, mesh_panels
from lnet_core.arrays import dot, norm, sum_by, unit
from lnet_core.solving import solver as region_solver

ROOF = exact.paraboloid()


def contact_error(net):
    spheres, planes = net.spheres[net.faces.vertex], net.planes[net.faces.face]
    gaps = dot(spheres[:, :3], planes[:, :3]) + planes[:, 3] - spheres[:, 3]
    return max(np.abs(gaps).max() / net.size, np.abs(norm(net.planes[:, :3]) - 1).max())


def heights_above_roof(net, segments=4):
    """To first order, the signed distances of points all over the skin."""
    points = mesh_panels(make_panels(net), segments).vertices
    return (points[:, 2] + points[:, :2] ** 2 @ (0.3, 0.125)) / norm(points * (0.6, 0.25, 0) + (0, 0, 1))


def shares_of_least_radius(net):
    """For each sphere that touches the paraboloid within its outline."""
    normals = unit(sum_by(net.faces.vertex, net.planes[net.faces.face, :3], len(net.spheres)))
    feet = net.spheres[:, :3] - net.spheres[:, 3:] * normals
    return (net.spheres[:, 3] * exact.paraboloid_curvatures(feet)[:, 0])[net.inside]


@pytest.mark.parametrize("start", ["planes", "spheres"])
@pytest.mark.parametrize(("tau", "theta"), [(0.2, "auto"), (0.75, 30), (0.9, "linear-u:0:45")])
def test_contact_is_exact_and_the_radii_are_the_prescribed_ones(tau, theta, start):
    net = approximate(ROOF, spheres=250, tau=tau, theta=theta, start=start)
    assert net.is_buildable and contact_error(net) < 1e-13
    errors = np.abs(shares_of_least_radius(net) / tau - 1)
    # So close to swallowtails a few radii may be off; by more than 5% only with a warning.
    assert np.percentile(errors, 90 if tau > 0.8 else 100) < 0.01
    assert errors.max() < 0.05 or any("radius differs" in warning for warning in net.report["warnings"])
    assert (net.planes[:, 2] < 0).all()


def test_one_radius_is_held_to_the_last_digit():
    net = approximate(examples.surface("canopy"), spheres=200, radius=5.5)
    assert net.is_buildable and (net.spheres[net.inside, 3] == 5.5).all()


@pytest.mark.parametrize("start", ["planes", "spheres"])
@pytest.mark.parametrize("solver", ["fast", "paper"])
def test_a_singular_vertex_becomes_a_panel_of_three_sides(solver, start):
    net = approximate(exact.ellipsoid(2, 2, 2.4), spheres=50, solver=solver, start=start, tau=0.6)
    faces = net.faces
    odd = (faces.sizes == 3).sum(), (faces.valence[faces.is_inner] == 3).sum()
    assert odd == ((8, 0) if start == "planes" else (0, 8)) and net.report["counts"]["singularities"] == 8
    assert net.is_buildable and contact_error(net) < 1e-12
    assert np.abs(norm(make_panels(net).vertices / (2, 2, 2.4)) - 1).max() < 0.04


def test_the_fast_solver_lies_as_close_as_the_papers():
    fast, paper = (approximate(ROOF, spheres=60, theta=20, solver=solver) for solver in ("fast", "paper"))
    assert np.abs(heights_above_roof(fast)).max() <= np.abs(heights_above_roof(paper)).max()


@pytest.mark.parametrize("theta", ["auto", 35])
def test_deviation_falls_with_the_square_of_the_cell_size(theta):
    sizes = [0.24, 0.17, 0.12, 0.07]
    deviations = [np.abs(heights_above_roof(approximate(ROOF, size=size, theta=theta), 2)).max() for size in sizes]
    assert_allclose(np.polyfit(np.log(sizes), np.log(deviations), 1)[0], 2, atol=0.2)


@pytest.mark.parametrize("theta", ["auto", 35])
def test_the_skin_straddles_the_surface_as_far_as_the_report_says(theta):
    net = approximate(ROOF, spheres=150, theta=theta)
    heights = heights_above_roof(net, 6)
    assert 0.3 < heights.max() / -heights.min() < 3
    assert_allclose(net.report["quality"]["deviation"], np.abs(heights).max(), rtol=0.15)


@pytest.mark.parametrize("tolerance", [1.5e-3, 2.5e-4])
def test_a_tolerance_is_kept_without_waste(tolerance):
    assert 0.6 * tolerance < np.abs(heights_above_roof(approximate(ROOF, tolerance=tolerance), 6)).max() <= tolerance


def test_a_tolerance_out_of_reach_is_refused_at_once():
    with pytest.raises(InputError, match=r"tolerance of 1e-09 would need more than"):
        approximate(ROOF, tolerance=1e-9)


def test_radii_that_would_fold_are_lowered_and_the_report_says_where():
    net = approximate(exact.paraboloid(2.0, 0.5), spheres=100, tau=0.97)
    assert net.is_buildable
    assert any(re.search(r"radius differs.*near \(", warning) for warning in net.report["warnings"])


@pytest.mark.parametrize("name", ["canopy", "oval-dome", "holed-roof"])
@pytest.mark.parametrize(("scale", "shift"), [(1000, (3e8, -1e8, 2e5)), (1e-3, (0, 0, 0))], ids=["site", "tiny"])
def test_units_and_position_change_no_panel(name, scale, shift):
    surface = examples.surface(name)
    here = make_panels(approximate(surface, spheres=200))
    there = make_panels(approximate(exact.placed(surface, scale, np.array(shift)), spheres=200))
    assert there.net.is_buildable and len(there) == len(here)
    assert cKDTree(here.vertices).query((there.vertices - shift) / scale)[0].max() < 1e-4 * surface.size


@pytest.mark.parametrize(("name", "theta"), [("canopy", "auto"), ("canopy", 30), ("tower", "auto"), ("dome", "auto")])
@pytest.mark.parametrize("turned", [exact.swapped, exact.reversed_u])
def test_how_u_and_v_run_changes_no_panel(name, theta, turned):
    surface = examples.surface(name)
    nets = [approximate(each, spheres=200, theta=theta) for each in (surface, turned(surface))]
    first, second = (net.contacts[net.inside[net.faces.vertex]] for net in nets)
    if name == "tower":
        # Nothing in its shape says where a column stands, so its pattern may turn about the axis.
        assert len(first) == len(second)
        first, second = (np.c_[norm(points[:, :2]), points[:, 2]] for points in (first, second))
    cell = np.sqrt(lnet_core.survey(surface).area / 200)
    assert np.percentile(cKDTree(first).query(second)[0], 90) < 0.1 * cell


def test_the_stages_give_the_same_net_as_one_call_however_often_they_are_used():
    field = lnet_core.direction_field(attach_spheres(examples.surface("oval-dome"), 0.6), 20)
    lnet_core.solve(lnet_core.remesh(field, 700))
    mesh = lnet_core.remesh(field, 150)
    whole = approximate(examples.surface("oval-dome"), tau=0.6, theta=20, spheres=150)
    for net in (lnet_core.solve(mesh), lnet_core.solve(mesh)):
        assert net.faces.to_lists() == whole.faces.to_lists()
        assert_array_equal(net.spheres, whole.spheres)
        assert_array_equal(net.planes, whole.planes)


def test_work_can_be_cancelled_at_each_report_of_progress_and_leaves_no_trace():
    reports = []
    before = approximate(ROOF, spheres=60, progress=lambda *report: reports.append(report))
    assert {"directions", "remesh", "solve"} <= {stage for stage, _ in reports}
    assert all(0 <= share <= 1 for _, share in reports)
    for last in reports:

        def cancel(*report, last=last):
            if report == last:
                raise Cancelled

        with pytest.raises(Cancelled):
            approximate(ROOF, spheres=60, progress=cancel)
    assert_array_equal(approximate(ROOF, spheres=60).spheres, before.spheres)


def test_a_few_flaws_in_a_large_net_are_mended_by_moving_only_their_neighbours(monkeypatch):
    """The optimizer needs far more memory for a whole net than the projection does."""
    freed = []
    optimizer = region_solver.Optimizer
    monkeypatch.setattr(region_solver, "_UNNOTICED_KINK", 0.04)
    monkeypatch.setattr(region_solver, "Optimizer", lambda *given: freed.append(given[2]) or optimizer(*given))
    assert approximate(examples.surface("canopy"), spheres=3000).is_buildable
    assert 0 < freed[0].mean() < 0.3
