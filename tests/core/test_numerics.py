"""The optimizer's derivatives, its windows and its start."""

from dataclasses import replace

import exact
import numpy as np
import pytest
from numpy.testing import assert_allclose
from rolled import rolled_wave
from scipy.spatial import cKDTree

from lnet_core import Weights, attach_spheres, direction_field, examples, remesh
from lnet_core.arrays import unit
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.net import check
from lnet_core.net.check import crossed_spheres
from lnet_core.solving.developables import _along_rulings
from lnet_core.solving.initialization import _without_clashes, start_on
from lnet_core.solving.iterate import Iterate
from lnet_core.solving.optimizer import Optimizer
from lnet_core.solving.problem import Problem
from lnet_core.solving.scales import Scales
from lnet_core.solving.waists import Waists
from lnet_core.solving.window import Footing, Window
from lnet_core.surface import Frames


@pytest.fixture(
    scope="module",
    params=[
        (exact.dome(3, 2.5, 2), "leave", 40),
        (exact.dome_and_hollow(), "facet", 400),
        (examples.surface("torus"), "roll", 150),
    ],
    ids=["singular faces", "signed radii", "mitres"],
)
def problem(request):
    """A problem, a net in contact, and a small step from it."""
    surface, saddles, spheres = request.param
    mesh = remesh(direction_field(attach_spheres(surface, saddles=saddles)), spheres).region_meshes[0]
    start = start_on(mesh)
    problem = Problem(start, Scales.of(start), mesh.radii, np.ones(len(start.spheres)), Weights(), is_cut=True)
    net = problem.projection(start.spheres, start.planes[:, :3])
    at = problem.iterate(net.spheres, net.planes)
    return problem, at, 1e-7 * np.random.default_rng(0).normal(size=at.unknowns)


def window_on(problem, at, is_free):
    footing = Footing(problem)
    footing.update_radii(at, follows_field=True)
    window = Window(problem, footing, is_free)
    window.update(at, follows_feet=False)
    return window


def test_the_jacobians_of_the_constraints_agree_with_finite_differences(problem):
    problem, at, step = problem
    for values, jacobian in (
        (problem.contact.gaps, problem.contact.jacobian),
        (problem.inequalities.margins, problem.inequalities.jacobian),
    ):
        difference = (values(at.moved(step)) - values(at.moved(-step))) / 2
        assert_allclose(jacobian(at) @ step, difference, rtol=1e-4, atol=1e-5 * np.abs(difference).mean())


def test_the_gradient_of_the_objective_agrees_with_finite_differences(problem):
    """It leaves out how the normals turn, along which the rows' bends are ignored. That is a small part."""
    problem, at, step = problem
    window = window_on(problem, at, np.ones(len(at.radii), bool))
    _, of_fairness, rows, residuals = window.linearized(at)
    gradient = 2 * rows.T @ residuals
    gradient[window.unknowns] += 2 * of_fairness
    for change in (step, 1e-7 * unit(gradient[None])[0]):
        difference = (window.cost(at.moved(change)) - window.cost(at.moved(-change))) / 2
        assert gradient @ change == pytest.approx(difference, abs=0.05 * 1e-7 * np.linalg.norm(gradient))


@pytest.mark.parametrize("seed", range(3))
def test_a_window_holds_all_that_its_spheres_can_change(problem, seed):
    problem, at, step = problem
    is_free = np.random.default_rng(seed).permutation(len(at.radii)) < 2
    window = window_on(problem, at, is_free)
    whole = window_on(problem, at, np.ones(len(at.radii), bool))
    moved = at.moved(1e4 * step * np.isin(np.arange(at.unknowns), window.unknowns))
    assert window.cost(moved) - window.cost(at) == pytest.approx(whole.cost(moved) - whole.cost(at), rel=1e-6)
    has_changed = np.abs(whole.inequalities.margins(moved) - whole.inequalities.margins(at)) > 1e-10
    assert has_changed.any() and set(np.flatnonzero(has_changed)) <= set(window.inequalities.numbers)
    has_changed = np.abs(whole.contact.gaps(moved) - whole.contact.gaps(at)) > 1e-10
    assert has_changed.any() and set(np.flatnonzero(has_changed)) <= set(window.contact.edge)
    assert len(window.contact) < len(whole.contact) / 2

    kept = np.isin(whole.unknowns, window.unknowns)
    matrix, gradient, *_ = window.linearized(at)
    whole_matrix, whole_gradient, *_ = whole.linearized(at)
    assert_allclose(matrix.toarray(), whole_matrix[kept][:, kept].toarray(), atol=1e-7)
    assert_allclose(gradient, whole_gradient[kept], atol=1e-7)


@pytest.mark.parametrize(("bulge", "crosses"), [(0.0, False), (0.3, False), (0.55, True)])
def test_a_waist_closes_where_the_arcs_of_a_wedge_shaped_panel_cross(bulge, crosses):
    """The panel is 0.2 long, 0.0002 wide at one end and 0.006 at the other: slimmest far from its middle."""
    faces = HalfEdgeMesh.from_lists([[0, 3, 4, 1], [3, 6, 7, 4], [4, 7, 8, 5], [1, 4, 5, 2]], 9)
    normals = unit(np.array([[0.1, 1e-4, -1], [-0.1, 3e-3, -1], [-0.1, -3e-3, -1], [0.1, -1e-4, -1]]))
    spheres = np.c_[np.mgrid[-1:2, -1:2].reshape(2, -1).T, np.zeros(9), np.ones(9)]
    for neighbour, planes, tilt in ((3, [0, 1], bulge), (7, [1, 2], 0), (5, [2, 3], 0), (1, [3, 0], 0)):
        along = unit(np.cross(*normals[planes]))
        step = along * np.sign(along @ spheres[neighbour, :3]) - tilt * unit(normals[planes].sum(axis=0))
        spheres[neighbour] = [*step, 1 + step @ normals[planes[0]]]
    at = Iterate(faces, spheres[:, :3], spheres[:, 3], normals, has_moulds=True, origin=np.zeros(3))
    scales = Scales(np.ones(9), np.full(9, 1e-3), np.ones(9))
    waists = Waists.of(scales, at, may_turn=np.zeros(len(faces.vertex), bool)).margins(at)
    assert crossed_spheres(spheres, normals, faces)[4] == crosses
    assert (waists.min() < 0) == crosses


def test_the_corners_of_a_nearly_flat_panel_are_no_crossings():
    """A sphere of radius 10,000 whose neighbours have none, far from the origin, where rounding errors are large."""
    faces = HalfEdgeMesh.from_lists([[0, 3, 4, 1], [3, 6, 7, 4], [4, 7, 8, 5], [1, 4, 5, 2]], 9)
    for seed in range(20):
        random = np.random.default_rng(seed)
        points = np.c_[np.mgrid[-1:2, -1:2].reshape(2, -1).T + 0.1 * random.normal(size=(9, 2)), np.zeros(9)]
        normals = unit(np.c_[-2e-5 * faces.means(points)[:, :2], -np.ones(4)])
        spheres = np.c_[points, np.zeros(9)]
        spheres[4] = 0, 0, -1e4, 1e4
        for neighbour, planes in ((3, [0, 1]), (7, [1, 2]), (5, [2, 3]), (1, [3, 0])):
            # The apex of each cone lies on both of its planes.
            heights = normals[planes] @ (spheres[4, :3] - spheres[neighbour, :3]) - 1e4
            spheres[neighbour, :3] += np.linalg.lstsq(normals[planes], heights, rcond=None)[0]
        spheres[:, :3] += 300
        assert not crossed_spheres(spheres, normals, faces).any()


def test_no_panel_with_crossed_sides_is_passed_over_as_plain(monkeypatch):
    count = 3000
    random = np.random.default_rng(0)
    fan = HalfEdgeMesh.from_lists([[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]], 5)
    faces = HalfEdgeMesh.joined([fan] * count)
    tilts = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]]) + 0.4 * random.normal(size=(count, 4, 2))
    tilts *= 10 ** random.uniform(-2, -0.5, (count, 1, 2))
    normals = unit(np.concatenate([tilts, np.ones((count, 4, 1))], axis=2))
    # A cone's axis is at right angles to the difference of its two normals.
    before = np.roll(normals, 1, axis=1)
    axes = unit(np.cross(normals, before)) + random.normal(size=(count, 4, 1)) * (normals + before)
    spheres = np.zeros((count, 5, 4))
    spheres[:, 0, 3] = 1
    spheres[:, 1:, :3] = axes
    net = spheres.reshape(-1, 4), normals.reshape(-1, 3), faces

    crossed = crossed_spheres(*net)
    assert 0.05 * count < crossed.sum() < check._may_cross(*net).sum() < 0.9 * count
    monkeypatch.setattr(check, "_may_cross", lambda spheres, *_: spheres[:, 3] != 0)
    assert np.array_equal(crossed, crossed_spheres(*net))


def problem_on(surface, spheres, **settings):
    mesh = remesh(direction_field(attach_spheres(surface, **settings)), spheres).region_meshes[0]
    start = start_on(mesh)
    return Problem(start, Scales.of(start), mesh.radii, np.ones(len(start.spheres)), Weights(), is_cut=True), mesh


@pytest.mark.parametrize("spheres", [120, 200])
def test_no_panel_starts_folded_in_the_collar_of_a_tapering_tower(spheres):
    start = problem_on(examples.surface("tower"), spheres)[0].start
    assert not start.net(start.spheres, start.planes).faults.planes.any()
    assert_allclose((start.spheres[:, 3] * start.feet.k1)[start.inside], 0.75, rtol=0.02)


def test_the_depth_is_probed_all_along_the_outline():
    problem, mesh = problem_on(examples.surface("canopy"), 200)
    probes = problem.probes.points(problem.home)[0] + problem.home.origin
    outline = mesh.radii.reference.outline
    feet = mesh.radii.reference.closest(probes).frames
    cell = np.median(problem.scales.cell_sizes)
    on_outline = probes[np.abs(outline.signed_distances(probes, feet.normals)[0]) < 0.005 * cell]
    assert cKDTree(on_outline).query(outline.frames.points)[0].max() < cell


def test_no_radius_is_rounded_beside_a_thin_panel(monkeypatch):
    problem = problem_on(exact.dome(3, 2.5, 2), 100)[0]
    at = problem.home.with_radii(1.003 * problem.home.radii)
    optimizer = Optimizer(problem, at)
    thin = np.flatnonzero(problem.start.inside)[10]
    monkeypatch.setattr(optimizer, "_least_margins", np.where(np.arange(len(at.radii)) == thin, 0.1, 1))
    is_rounded = optimizer.rounded().radii != at.radii
    assert not is_rounded[at.faces.edges[(at.faces.edges == thin).any(axis=1)]].any()
    assert is_rounded.mean() > 0.5


def test_the_optimizer_ends_once_contact_is_closed_whatever_the_projection_costs():
    problem = problem_on(exact.dome(3, 2.5, 2), 100)[0]
    start = problem.start
    net = problem.projection(start.spheres, start.planes[:, :3])
    at = problem.iterate(net.spheres, net.planes)
    costly = at.with_radii(0.97 * at.radii)
    assert Optimizer(problem, at).is_as_good(costly)
    assert not Optimizer(problem, problem.home).is_as_good(costly)


def test_one_radius_stays_one_to_the_last_digit_in_the_collar():
    for radius in (3.1, 3.7, 4.3, 5.3):
        start = problem_on(examples.surface("canopy"), 100, radius=radius)[0].start
        assert set(start.spheres[:, 3]) == {radius}


@pytest.mark.parametrize(("roundness", "radii"), [(0.0, [2, -3]), (0.02, [2, -3]), (0.5, [2, 0]), (-0.5, [2, 0])])
def test_a_dome_meets_a_hollow_in_a_mitre_only_where_the_surface_bends_one_way(roundness, radii):
    faces = HalfEdgeMesh.from_lists([[0, 1, 2, 3]], 4)
    points = np.array([[0.0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    k1 = np.array([0.3, -0.2, -0.2, 0.3])
    feet = Frames(
        points[:, :2], points, np.tile([0.0, 0, -1], (4, 1)), np.tile([1.0, 0, 0], (4, 1)), k1, roundness * k1
    )
    assert _without_clashes(faces, feet, np.array([2.0, -3, -3, 2]))[:2].tolist() == radii


def test_a_trial_projection_gives_up_only_where_a_panel_folds():
    problem = problem_on(exact.dome(3, 2.5, 2), 100)[0]
    start = problem.start
    patient = problem.projection(start.spheres, start.planes[:, :3])
    trial = problem.projection(start.spheres, start.planes[:, :3], may_give_up=True)
    assert trial.is_buildable and np.array_equal(trial.spheres, patient.spheres)

    shaken = start.spheres + 0.1 * np.random.default_rng(0).normal(size=start.spheres.shape)
    faults = problem.projection(shaken, start.planes[:, :3], may_give_up=True).faults
    assert faults.folds and faults.contact > faults.tolerance


def test_a_net_keeps_its_check_only_while_its_elements_stay():
    net = rolled_wave()
    assert net.is_buildable
    assert net.replaced(name="other", units="Meters").faults is net.faults
    assert not net.replaced(is_mitred=False).is_buildable
    assert not net.replaced(spheres=net.spheres * 1.01).is_buildable
    assert not net.replaced(planes=-net.planes).is_buildable


def test_rows_are_straightened_on_a_developable_area_but_not_along_a_parabolic_line():
    problem = problem_on(exact.dome(3, 2.5, 2), 200)[0]
    start = replace(problem.start, is_rolled=True)

    def singly_curved(marked):
        feet = replace(start.feet, k2=np.where(marked, 0, start.feet.k2))
        return _along_rulings(replace(start, feet=feet), start.spheres, has_moulds=False)[0]

    x = start.feet.points[:, 0]
    assert len(singly_curved(x > 0)) > len(x) / 4
    on_line = np.abs(x - 1) < 0.3 * np.median(problem.scales.cell_sizes)
    assert on_line.sum() > 5 and not len(singly_curved(on_line))
