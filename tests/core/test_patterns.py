"""Rows that follow the outline and the user's curves, singular vertices on request, symmetry, and no slivers."""

from functools import cache

import exact
import numpy as np
import pytest
from compas.data import json_dumps, json_loads
from scipy.spatial import cKDTree

from compas_bridge import surfaces_from_rhino3dm
from gh_components import samples
from lnet_core import (
    Attractors,
    InputError,
    Surface,
    approximate,
    attach_spheres,
    direction_field,
    make_panels,
    remesh,
    solve,
)
from lnet_core.arrays import norm
from lnet_core.examples import fitted, revolved
from lnet_core.net.check import apexes
from lnet_core.panels import PLANAR
from lnet_core.panels.figures import slivers


def trimmed(surface, *loops):
    return Surface(surface.points, surface.degrees, surface.knots, surface.weights, loops)


SHAPES = {
    "cap": exact.paraboloid,
    "oval cap": lambda: trimmed(exact.paraboloid(0.5, 0.4), (0.5, 0.5) + exact.circle(0, 0, 0.45) * (1, 0.75)),
    "oval dome": lambda: exact.dome(3, 2, 1.5),
    "round tower": lambda: revolved([(2, 0), (2.6, 2), (1.6, 4)], [1, 1, 1]),
}


@cache
def net_of(name, theta="outline"):
    return approximate(SHAPES[name](), spheres=300, theta=theta)


def ragged_share(panels):
    """Of the panels at the border: those that do not have three neighbours."""
    border = np.unique(panels.side_panel[panels.side_neighbour < 0])
    return np.mean(np.bincount(panels.side_panel, panels.side_neighbour >= 0)[border] != 3)


def asymmetry(net, matrix, centre=0):
    points = apexes(net.spheres, net.planes, net.faces)
    return cKDTree(points).query((points - centre) @ np.transpose(matrix) + centre)[0].max() / net.size


def singular_points(net):
    return net.faces.sums(net.contacts)[net.faces.sizes != 4] / net.faces.sizes[net.faces.sizes != 4, None]


@pytest.mark.parametrize("name", SHAPES)
def test_rows_along_the_outline_leave_regular_border_panels(name):
    panels = make_panels(net_of(name))
    assert ragged_share(panels) < 0.04
    assert not slivers(panels).any()
    assert net_of(name).report["warnings"] == []
    assert len(singular_points(net_of(name))) == (4 if "oval" in name else 0)


def test_an_edge_that_is_not_conjugate_to_its_neighbours_is_given_up_and_named():
    corners = np.array([(0.05, 0.2), (0.95, 0.2), (0.95, 0.8), (0.65, 0.8)])
    net = approximate(trimmed(exact.paraboloid(0.4, 0.4), corners), spheres=250, theta="outline")
    [warning] = net.report["warnings"]
    assert "do not follow the edge near" in warning and "conjugate" in warning


def test_edges_near_an_asymptotic_direction_are_given_up():
    net = approximate(exact.graph(lambda x, y: 0.4 * x * y), spheres=250, theta="outline", saddles="facet")
    assert [warning.count("near (") for warning in net.report["warnings"] if "across a saddle" in warning] == [4]


def test_a_row_of_spheres_runs_along_a_curve_of_the_users():
    x = np.linspace(-1, 1, 60)
    y = 0.2 + 0.15 * x + 0.1 * x * x
    curve = np.stack([x, y, -(0.6 * x * x + 0.25 * y * y) / 2], axis=1)
    net = approximate(exact.paraboloid(), spheres=300, follow=[curve])
    points = apexes(net.spheres, net.planes, net.faces)[net.inside]
    gaps = np.abs(points[:, 1] - np.interp(points[:, 0], x, y)) / np.sqrt(4 / 300)
    assert (gaps < 0.08).sum() >= 15
    assert not ((gaps > 0.08) & (gaps < 0.6)).any()


def test_rows_meet_along_a_crease_that_both_skins_follow():
    def half(side):
        def point(u, v):
            x = 4 * u - 2 + side * 0.3 * v * (2 * u - 1)
            return x, side * (1.5 + side * 0.4) * v, -0.1 * x * x - 0.5 * v - 0.4 * v * v

        return fitted(point, (6, 6))

    net = approximate([half(1), half(-1)], spheres=400, theta="outline")
    panels = make_panels(net)
    is_on_ridge = (panels.side_neighbour < 0) & (np.abs(panels.sides.at(0.5)[:, 1]) < 0.01)
    places = []
    for part in (0, 1):
        own = is_on_ridge & (panels.part[panels.side_panel] == part) & ~(np.abs(panels.sides.at(0.5)[:, 0]) > 1.7)
        owner = panels.side_panel[own]
        middles = np.bincount(owner, panels.sides[own].at(0.5)[:, 0]) / np.maximum(np.bincount(owner), 1)
        places.append(middles[np.unique(owner)])
    inner = places[0][np.abs(places[0]) < 1.4]
    assert len(inner) > 20
    assert np.abs(inner[:, None] - places[1]).min(axis=1).max() < 0.1 * np.sqrt(13 / 400)


@pytest.mark.parametrize("theta", ["outline", "auto"])
def test_singular_vertices_lie_where_they_are_asked_for(theta):
    x, y = np.array([(1.0, 0.9), (-1.0, 0.9), (-1.0, -0.9), (1.0, -0.9)]).T
    wanted = np.stack([x, y, 1.5 * np.sqrt(1 - x * x / 9 - y * y / 4)], axis=1)
    net = approximate(SHAPES["oval dome"](), spheres=300, theta=theta, singularities=wanted)
    found = singular_points(net)
    assert len(found) == 4
    assert cKDTree(found).query(wanted)[0].max() < 0.8 * np.sqrt(30 / 300)


@pytest.mark.parametrize("name, theta", [*((name, "outline") for name in SHAPES), ("cap", "auto"), ("cap", 0)])
def test_the_net_of_a_symmetric_shape_is_symmetric_to_rounding_level(name, theta):
    for signs in ((-1, 1, 1), (1, -1, 1)):
        assert asymmetry(net_of(name, theta), np.diag(signs)) < 1e-9


def test_symmetry_is_found_wherever_the_shape_lies():
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    cap = exact.paraboloid()
    net = approximate(Surface(cap.points @ turn + (70, -30, 5), cap.degrees, cap.knots), spheres=150)
    assert asymmetry(net, turn.T @ np.diag([-1, 1, 1]) @ turn, (70, -30, 5)) < 1e-7


def test_a_surface_of_revolution_gets_rings_of_identical_panels():
    panels = make_panels(net_of("round tower"))
    areas = np.sort(panels.areas[~panels.is_cut & (panels.kind == PLANAR)])
    rings = np.unique(panels.middles[~panels.is_cut & (panels.kind == PLANAR), 2].round(6))
    assert 1 + (np.diff(areas) > 1e-10).sum() == len(rings) < len(areas) / 20


def test_only_the_symmetries_that_the_settings_share_are_kept():
    def kept(**settings):
        tau = settings.pop("tau", 0.75)
        mesh = remesh(direction_field(attach_spheres(exact.paraboloid(), tau), **settings), 150)
        return sum(each.is_mirror for each in mesh.region_meshes[0].symmetries)

    assert kept() == 2
    assert kept(tau=Attractors([(0.5, 0, 0)], 0.5, 0.8, 1.0)) == 1
    assert kept(theta=30) == 0
    assert kept(symmetry=False) == 0


@pytest.mark.parametrize("theta", [20, 45, "auto"])
def test_rows_move_so_that_the_outline_leaves_hardly_a_sliver(theta):
    panels = make_panels(net_of("oval cap", theta))
    assert panels.is_cut.sum() > 100
    assert slivers(panels).sum() <= 2


def test_a_stored_field_and_mesh_keep_what_was_asked_of_the_rows():
    field = direction_field(attach_spheres(exact.paraboloid()), "outline", singularities=[(9, 9, 9)], symmetry=False)
    assert json_loads(json_dumps(field)).rows.data == field.rows.data
    mesh = remesh(direction_field(field.congruence, "outline"), 100)
    assert norm(solve(json_loads(json_dumps(mesh))).spheres - solve(mesh).spheres).max() < 1e-6


@pytest.mark.parametrize("settings", [{"follow": [[1, 2]]}, {"singularities": [1, 2]}, {"symmetry": "no"}])
def test_bad_settings_of_the_rows_are_refused(settings):
    with pytest.raises(InputError):
        approximate(exact.paraboloid(), **settings)


@pytest.mark.parametrize("spheres", [300, 400])
def test_a_rolled_vault_from_a_mesh_keeps_both_mirror_planes(spheres):
    """Its singular vertices start beside a mirror plane, and its parabolic lines are nearly straight."""
    vault = surfaces_from_rhino3dm(samples.vault().decoded())[0]
    net = approximate(vault, spheres=spheres, saddles="roll")
    for mirror in ((-1, 1, 1), (1, -1, 1)):
        assert asymmetry(net, np.diag(mirror), (10, 7, 0)) < 1e-5
