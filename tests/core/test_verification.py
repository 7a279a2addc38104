"""The deviation is measured at few of a skin's points, and is that of all."""

import exact
import numpy as np
import pytest
import shapes
from scipy.spatial import cKDTree

from lnet_core import Weights, approximate, attach_spheres, direction_field, examples, make_panels, remesh
from lnet_core.driver.peaks import Peaks
from lnet_core.panels.cutting import points_along_outlines
from lnet_core.panels.whole import whole_panels
from lnet_core.progress import silent
from lnet_core.solving import Method, solve_region


def region_net(shape, spheres, **settings):
    mesh = remesh(direction_field(attach_spheres(shape, **settings)), spheres).region_meshes[0]
    return solve_region(mesh, Method("fast", Weights(), "planes", "cut"), silent)


@pytest.mark.parametrize(
    ("shape", "saddles"),
    [
        (examples.surface("canopy"), "leave"),
        (shapes.job(shapes.CONVEX, 3)[0], "leave"),
        (exact.dome_and_hollow(), "facet"),
        (exact.dome_and_hollow(), "roll"),
    ],
    ids=["canopy", "ovoid with poles", "facets", "mitres"],
)
def test_the_deepest_peak_is_among_the_few_that_are_measured(shape, saddles):
    net = region_net(shape, 600, saddles=saddles)
    peaks = Peaks.of(net.lnet)
    peaks = peaks[peaks.are_within(net)]
    is_measured = peaks.may_be_deepest(net)
    assert is_measured[shape.heights(peaks.points).argmax()]
    assert is_measured.mean() < 0.4


def test_each_peak_lies_on_a_plane_or_a_sphere_of_the_net():
    net = approximate(exact.dome(3, 2.5, 2), spheres=60)
    peaks = Peaks.of(net)
    own = net.spheres[peaks.spheres[:, 0]]
    is_on_sphere = np.abs(np.linalg.norm(peaks.points - own[:, :3], axis=1) - own[:, 3]) < 1e-10
    is_on_plane = np.abs(peaks.points @ net.planes[:, :3].T + net.planes[:, 3]).min(axis=1) < 1e-10
    edges = len(net.faces.inner_half_edges)
    assert (is_on_sphere | is_on_plane).all()
    assert is_on_sphere.sum() == len(net.spheres) + 2 * edges and (~is_on_sphere).sum() == len(net.planes) + edges


def test_the_points_along_the_outlines_are_those_of_the_cut_border():
    net = approximate(exact.paraboloid(trims=[exact.circle(0.5, 0.5, 0.2), exact.circle(0.5, 0.5, 0.45)]), spheres=200)
    panels = make_panels(net)
    border = panels.sides[panels.side_neighbour < 0]
    on_border = np.concatenate([border.at(t) for t in np.linspace(0, 1, 200)])
    points = points_along_outlines(whole_panels(net))
    assert cKDTree(on_border).query(points)[0].max() < 5e-4 * net.size
    assert cKDTree(points).query(border.at(0.0))[0].max() < 0.02 * net.size
