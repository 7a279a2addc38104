"""Patterns that an architect would accept: even rows, few singular vertices, and clean fades."""

from functools import cache

import exact
import numpy as np
import pytest
import shapes
import sweep
from scipy.spatial.distance import pdist

from lnet_core import Surface, approximate, attach_spheres, direction_field, examples, make_panels, remesh, solve
from lnet_core.arrays import dot, norm
from lnet_core.experiments import ROWS
from lnet_core.net.check import apexes

pytestmark = pytest.mark.slow


@cache
def freeform(seed):
    surface, settings = shapes.job(shapes.FREEFORM, seed)
    return approximate(surface, **settings)


def size_jumps(net):
    """The ratio of the lengths of each two successive edges of a row within the outline, at least 1."""
    faces, points = net.faces, apexes(net.spheres, net.planes, net.faces)
    lengths, seen = norm(points[faces.head] - points[faces.vertex]), ~faces.faces_at(~net.inside)[faces.face]
    side = faces.inner_half_edges[seen[faces.inner_half_edges] & seen[faces.twin[faces.inner_half_edges]]]
    return np.exp(np.abs(np.log(lengths[faces.next[side]] / lengths[faces.previous[faces.twin[side]]])))


@pytest.mark.parametrize("seed", [1, 13, 25], ids=["two humps", "a hump and a hollow", "a rippled plain"])
def test_neighbouring_facets_are_of_like_size(seed):
    assert sweep.flaw(freeform(seed)) is None
    assert np.quantile(size_jumps(freeform(seed)), 0.99) < 1.6


@pytest.mark.parametrize("seed", [0, 1, 13, 16, 25])
def test_the_reported_deviation_covers_the_cut_border(seed):
    net = freeform(seed)
    assert net.report["quality"]["deviation"] == pytest.approx(make_panels(net).deviations.max(), rel=0.05)


def uneven_dome(seed, rim=0.0):
    """A convex roof whose control points were nudged, so that it has many umbilics. rim: the drop of its edges."""
    x, y = np.mgrid[-1:1:9j, -1:1:9j]
    z = -0.3 * (x * x + y * y) - rim * (x**8 + y**8) + 0.003 * np.random.default_rng(seed).normal(size=x.shape)
    knots = [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 6, 6, 6]
    return Surface(np.stack([x, y, z], axis=-1), (3, 3), (knots, knots))


@pytest.mark.parametrize("seed", range(3))
def test_singular_vertices_do_not_cluster_at_chance_umbilics(seed):
    mesh = remesh(direction_field(attach_spheres(uneven_dome(seed)), 45), 900)
    faces = mesh.faces
    singular = mesh.vertices[faces.is_inner & (faces.valence != 4)]
    cell = np.median(norm(np.diff(mesh.vertices[faces.edges], axis=1)))
    assert len(singular) <= 6 and pdist(singular).min(initial=np.inf) > 3 * cell


def test_most_radii_hold_while_the_rows_are_faired():
    net = approximate(uneven_dome(0), spheres=300, theta=45)
    assert sweep.flaw(net) is None and net.report["quality"]["radius_error"] < 0.01
    assert size_jumps(net).max() < 1.6


@pytest.mark.parametrize("seed", range(2))
def test_most_radii_hold_beside_a_sharp_rim(seed):
    net = approximate(uneven_dome(seed, rim=0.3), spheres=400, theta=45)
    assert sweep.flaw(net) is None and net.report["quality"]["radius_error"] < 0.02


def test_spheres_without_a_panel_raise_no_radius_warning():
    net = approximate(examples.surface("canopy"), spheres=200, theta=30, boundary="whole")
    assert net.report["warnings"] == []


@pytest.mark.parametrize("row", [7, 12], ids=["slid past the outline", "within the outline"])
def test_no_corner_of_an_uncut_border_sticks_out(row):
    experiment = ROWS[row - 1]
    mesh = experiment.mesh(None)
    net = solve(mesh, weights=experiment.weights)
    feet = mesh.congruence.frames_near(net.contacts)[0]
    gaps, is_inner = np.abs(dot(net.contacts - feet.points, feet.normals)), net.faces.is_inner[net.faces.vertex]
    assert gaps[~is_inner].max() < 2 * gaps[is_inner].max()


def test_a_coarse_seashell_keeps_its_radii():
    net = approximate(examples.surface("seashell"), spheres=600)
    assert sweep.flaw(net) is None and net.report["quality"]["bare_share"] < 1e-3
    assert net.report["quality"]["radius_error"] < 0.02 and net.report["quality"]["deviation"] < 2e-3 * net.size


@pytest.mark.parametrize(("spheres", "is_smooth"), [(150, False), (1500, True)])
def test_a_dome_among_saddles_is_smooth_only_if_it_is_several_cells_wide(spheres, is_smooth):
    hump = exact.graph(lambda x, y: 0.12 * np.exp(-12 * (x * x + y * y)), (24, 24))
    net = approximate(hump, spheres=spheres, saddles="facet")
    assert (net.spheres[:, 3] > 0).any() == is_smooth


def test_the_radii_of_a_coarse_nautilus_hold_to_the_tail_and_its_count_is_met():
    net = approximate(examples.surface("nautilus"), spheres=400, theta=45)
    quality = net.report["quality"]
    assert (net.inside & net.faces.is_inner).sum() == pytest.approx(400, rel=0.15)
    assert quality["radius_error_90"] < 0.01
    assert quality["radius_error_worst"] < 0.05


@pytest.mark.parametrize("degrees", [0, 25])
@pytest.mark.parametrize(
    ("height", "saddles"),
    [(lambda x, y: np.sqrt(9 - x * x - y * y), "leave"), (lambda x, y: 0 * x, "facet")],
    ids=["sphere", "plane"],
)
def test_where_curvature_does_not_decide_the_rows_follow_the_outline(height, saddles, degrees):
    axis = np.exp(1j * np.radians(degrees))
    corners = 0.5 + 0.5j + axis * np.array([0.35 + 0.2j, -0.35 + 0.2j, -0.35 - 0.2j, 0.35 - 0.2j])
    surface = exact.graph(height, (12, 12), trims=[np.c_[corners.real, corners.imag]])
    mesh = remesh(direction_field(attach_spheres(surface, saddles=saddles)), 150)
    edges = np.diff(mesh.vertices[mesh.faces.edges], axis=1)[:, 0, :2] @ (1, 1j)
    assert np.degrees(np.abs(np.angle((edges / axis) ** 4)) / 4).max() < 4
