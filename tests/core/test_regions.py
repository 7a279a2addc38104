"""Which parts of a face get a skin, from which side, and where it ends."""

import exact
import numpy as np
import pytest
import skins
from numpy.testing import assert_allclose

from lnet_core import InputError, Surface, approximate, attach_spheres, examples, make_panels, survey
from lnet_core.arrays import norm

PLANE = exact.graph(lambda x, y: 0.2 * x + 0 * y)
BARREL = exact.paraboloid(0.6, 0)
SADDLE = exact.paraboloid(0.6, -0.4)


def outline_lengths(net):
    return sorted(exact.length(line) for part in net.parts for line in part.outlines)


def test_the_survey_of_a_spheroid():
    found, eccentricity = survey(exact.ellipsoid(2, 2, 3)), np.sqrt(1 - 4 / 9)
    area = 8 * np.pi * (1 + 1.5 * np.arcsin(eccentricity) / eccentricity)
    assert_allclose([found.size, found.area, found.convex_share], [np.sqrt(16 + 16 + 36), area, 1], rtol=3e-3)
    assert_allclose([found.least_radius, found.greatest_radius], [4 / 3, 2], rtol=3e-3)


def test_a_torus_is_covered_on_its_outer_side_with_a_margin():
    surface, outer_share = exact.torus(3, 1), 0.5 + 1 / (3 * np.pi)
    net = approximate(surface, spheres=400)
    share = 1 - net.report["quality"]["bare_share"]
    assert outer_share - 0.07 < share < outer_share
    assert_allclose(share, survey(surface).convex_share, rtol=1e-6)
    assert_allclose(make_panels(net).areas.sum() / (4 * np.pi**2 * 3), share, atol=0.015)
    assert any(f"{1 - share:.1%}" in line and "--saddles facet" in line for line in net.report["warnings"])
    assert len(net.bare) == len(net.parts[0].outlines) == 2
    for line in (*net.bare, *net.parts[0].outlines):
        assert 3 < norm(line[:, :2]).min() <= norm(line[:, :2]).max() < 3.25
        assert np.ptp(line[:, 2]) < 1e-3
    assert all((line[0] == line[-1]).all() for line in net.bare)


def test_the_coverage_marks_where_the_gaussian_curvature_is_positive():
    vertices, triangles, is_domed = attach_spheres(exact.torus(3, 1)).coverage()
    beyond = norm(vertices[:, :2]) - 3
    assert is_domed[beyond > 0.2].all() and not is_domed[beyond < 0].any()
    a, b, c = vertices[triangles.T]
    assert_allclose(norm(np.cross(b - a, c - a)).sum() / 2, 4 * np.pi**2 * 3, rtol=0.01)


@pytest.mark.parametrize("turned", [exact.placed, exact.swapped])
def test_a_dome_and_a_hollow_are_each_covered_from_their_convex_side(turned):
    net = approximate(turned(exact.dome_and_hollow()), spheres=200)
    assert len(net.parts) == 2 and net.is_buildable and (net.spheres[:, 3] > 0).all()
    assert (np.sign(net.planes[net.faces.face, 2]) == np.sign(net.contacts[:, 0]))[net.inside[net.faces.vertex]].all()
    panels = make_panels(net)
    assert_allclose(*np.bincount(panels.part, panels.areas), rtol=0.02)


def test_a_crease_parts_two_skins_that_both_reach_it():
    x, z = np.array([-2, -1, 0, 1, 2.0]), np.array([0, 0.8, 0.2, 0.8, 0])
    y, sag = np.array([-1, 0, 1.0]), np.array([0, 0.4, 0])
    points = np.stack(np.broadcast_arrays(x[:, None], y, z[:, None] + sag), axis=-1)
    net = approximate(Surface(points, (2, 2), ([0, 0, 0, 1, 1, 2, 2, 2], None)), spheres=200)
    panels = make_panels(net)
    assert len(net.parts) == 2 and not net.bare and net.report["quality"]["bare_share"] < 1e-3
    for part in (0, 1):
        reach = np.abs(panels.vertices[panels.loops.vertex[panels.part[panels.side_panel] == part], 0])
        assert_allclose([reach.min(), reach.max()], [0, 2], atol=0.01)


@pytest.mark.parametrize(
    ("surface", "rims"),
    [
        (exact.ellipsoid(2, 2, 3), []),
        (exact.dome(3, 3, 2), [3]),
        (exact.swapped(exact.dome(3, 3, 2)), [3]),
        (examples.surface("tower"), [6, 11]),
    ],
    ids=["closed", "dome", "swapped dome", "tower"],
)
def test_seams_and_poles_leave_no_outline(surface, rims):
    net = approximate(surface, spheres=200)
    assert len(net.parts) == 1 and not net.bare
    assert_allclose(outline_lengths(net), 2 * np.pi * np.array(rims), rtol=1e-3)
    panels = make_panels(net)
    assert (skins.border_count(panels), skins.euler_characteristic(panels)) == (len(rims), 2 - len(rims))


def test_holes_large_and_small_stay_open():
    holes = [exact.circle(0.35, 0.5, 0.2), exact.circle(0.8, 0.3, 0.015)]
    surface = exact.paraboloid(trims=[exact.SQUARE, *holes])
    net = approximate(surface, spheres=150)
    panels = make_panels(net)
    assert_allclose(outline_lengths(net)[:2], [exact.length(surface.points_at(h)) for h in holes[::-1]], rtol=0.01)
    assert (skins.border_count(panels), skins.euler_characteristic(panels)) == (3, -1)
    assert_allclose(panels.areas.sum(), survey(surface).area, rtol=0.01)
    assert not net.bare and net.report["quality"]["bare_share"] < 1e-9


@pytest.mark.parametrize(("surface", "word"), [(PLANE, "flat"), (BARREL, "developable"), (SADDLE, "saddle-shaped")])
@pytest.mark.parametrize("scale", [1e-3, 1e4])
def test_a_face_without_a_dome_is_refused_by_its_shape_with_the_way_out(surface, word, scale):
    with pytest.raises(InputError, match=f"is {word}.*--saddles facet"):
        attach_spheres(exact.placed(surface, scale))
    assert survey(surface).convex_share == 0


def test_a_face_that_is_a_line_is_refused():
    line = Surface(np.arange(16.0).reshape(4, 4, 1) * (1, 2, 3))
    with pytest.raises(InputError, match="degenerate"):
        attach_spheres(line)


def test_one_bad_face_stops_no_other():
    small, large = exact.paraboloid(), exact.placed(exact.paraboloid(), 2, 10)
    net = approximate([small, exact.paraboloid(0.6, -0.4, name="Porch"), large], spheres=300)
    assert [part.surface for part in net.parts] == [0, 2]
    assert any("Porch" in line and "saddle-shaped" in line for line in net.report["warnings"])
    assert len(net.bare) == 1 and 0.14 < net.report["quality"]["bare_share"] < 0.19
    counts = np.bincount(net.sphere_part[net.inside])
    assert_allclose(counts[1] / counts[0], 4, rtol=0.3)


def test_faces_that_are_all_bad_are_refused():
    with pytest.raises(InputError, match="None of the 2 faces"):
        attach_spheres([PLANE, SADDLE])
