"""One skin over domes, saddles and hollows."""

import exact
import numpy as np
import pytest
import skins
from numpy.testing import assert_allclose

from lnet_core import approximate, examples, make_panels, survey
from lnet_core.arrays import dot, norm
from lnet_core.panels import CONICAL, PLANAR

MIXED = {
    "dome and hollow": (exact.dome_and_hollow(), 1),
    "wavy roof": (examples.surface("wavy-roof"), 1),
    "closed torus": (exact.torus(3, 1), 0),
}


@pytest.fixture(scope="module", params=MIXED)
def skin(request):
    surface, borders = MIXED[request.param]
    return surface, borders, make_panels(approximate(surface, spheres=900, saddles="facet"))


def test_radii_have_the_sign_of_the_curvatures_and_vanish_on_saddles(skin):
    surface, _, panels = skin
    net, own = panels.net, panels.net.inside[panels.net.faces.vertex]
    feet, radii = surface.closest(net.contacts[own]), net.spheres[net.faces.vertex[own], 3]
    feet = feet.oriented(np.sign(dot(feet.normals, net.planes[net.faces.face[own], :3])))
    saddles = feet.roundness < -0.02
    assert saddles.sum() > 100 and (radii[saddles] == 0).all()
    assert (radii * feet.k1 >= 0).all() and (radii * feet.k1 < 1).all()
    assert (radii[feet.roundness > 0.15] != 0).mean() > 0.7


def test_the_skin_is_one_watertight_piece_to_the_outline(skin):
    surface, borders, panels = skin
    assert panels.net.is_buildable and len(panels.net.parts) == 1 and not panels.net.bare
    assert skins.border_count(panels) == skins.euler_characteristic(panels) == borders
    assert skins.edge_error(panels) < 1e-10
    assert_allclose(panels.areas.sum(), survey(surface).area, rtol=0.01)
    assert panels.deviations.max() < 3e-3 * surface.size


def test_the_skin_is_tangent_continuous_across_each_cone(skin):
    panels = skin[2]
    sides = (panels.kind[panels.side_panel] == CONICAL) & (panels.side_neighbour >= 0)
    points = panels.edge_points(5)[panels.side_edge[sides], 1:-1]
    own, other = (panels.normals_at(points, each[sides, None]) for each in (panels.side_panel, panels.side_neighbour))
    assert sides.sum() > 100 and norm(own - other).max() < 1e-7


def test_the_count_is_that_of_all_vertices(skin):
    assert_allclose(len(skin[2].net.spheres), 900, rtol=0.25)


@pytest.mark.parametrize("turned", [exact.placed, exact.swapped])
def test_from_above_a_dome_has_positive_radii_and_a_hollow_negative_ones(turned):
    net = approximate(turned(exact.dome_and_hollow()), spheres=600, saddles="facet")
    x, radii = net.spheres[net.spheres[:, 3] != 0][:, [0, 3]].T
    assert (net.planes[:, 2] < 0).all()
    assert (np.sign(radii) == -np.sign(x)).all() and min((radii > 0).sum(), (radii < 0).sum()) > 10


def test_a_hollow_shares_the_moulds_of_a_dome():
    net = approximate(exact.dome_and_hollow(), spheres=600, saddles="facet", moulds=2)
    radii = np.unique(net.spheres[:, 3])
    assert net.is_buildable and len(radii) in (3, 5) and (radii == -radii[::-1]).all()


@pytest.mark.parametrize("curvatures", [(0, 0), (0.6, 0), (0.6, -0.4), (0.5, -0.5)], ids=str)
@pytest.mark.parametrize("theta", ["auto", 45])
def test_a_plane_a_barrel_and_a_saddle_give_planar_quads(curvatures, theta):
    surface = exact.paraboloid(*curvatures)
    net = approximate(surface, spheres=200, theta=theta, saddles="facet")
    panels = make_panels(net)
    assert net.is_buildable and (net.spheres[:, 3] == 0).all() and (net.faces.sizes == 4).all()
    assert (panels.kind == PLANAR).all() and panels.deviations.max() < 5e-3
    assert_allclose(panels.areas.sum(), survey(surface).area, rtol=3e-3)


def test_a_surface_that_is_domed_throughout_gets_no_facet():
    net = approximate(exact.paraboloid(), spheres=200, saddles="facet")
    assert net.is_buildable and (net.spheres[net.inside, 3] > 1.2).all()


@pytest.mark.parametrize("height", [2.6, 3.0, 3.3])
def test_an_extrusion_has_level_rings_and_no_thin_row_at_its_rims(height):
    tube = examples.revolved([(1, 0), (1, height / 2), (1, height)], [1, 1, 1], squash=0.45)
    net = approximate(tube, spheres=500, saddles="facet")
    levels = np.sort(net.spheres[net.inside, 2])
    rings = np.split(levels, np.flatnonzero(np.diff(levels) > 0.05) + 1)
    step = np.median(np.diff([ring.mean() for ring in rings]))
    assert max(np.ptp(ring) for ring in rings) < 0.25 * step
    assert min(levels[0], height - levels[-1]) > 0.2 * step


@pytest.mark.parametrize("theta", [30, 60])
def test_a_closed_torus_keeps_its_rings_whatever_theta_and_says_so(theta):
    net = approximate(exact.torus(3, 1), spheres=600, saddles="facet", theta=theta)
    assert net.report["repairs"] == {}
    assert any("differ from theta" in warning for warning in net.report["warnings"])
    heights = net.faces.means(net.spheres[:, 2])
    assert len(np.unique(heights.round(2))) < 30


def test_the_outer_half_of_a_torus_alone_follows_theta():
    net = approximate(exact.torus(3, 1), spheres=600, theta=30)
    assert net.report["quality"]["angle_error"] < 5
