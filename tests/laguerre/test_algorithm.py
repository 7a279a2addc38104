"""The stages of the paper's algorithm, measured with the toolkit's formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import cKDTree

from lnet_core import attach_spheres, direction_field, examples, remesh, solve
from lnet_core.arrays import dot, unit
from lnet_core.laguerre import CLASSES, ContactElements, classify, tangents_at

CONGRUENCE = attach_spheres(examples.surface("canopy"), tau=0.6)


def measured(points, *vectors):
    """The frames and contact elements at points (n, 3), and vectors (n, 3) as unit tangents there."""
    frames, radii = CONGRUENCE.frames_near(points)
    tangents = [unit(np.c_[dot(each, frames.t1), dot(each, frames.t2)]) for each in vectors]
    return frames, ContactElements.on(frames, radii), *tangents


def median_degrees(a, b):
    return np.median(np.degrees(np.arccos(np.minimum(np.abs(dot(a, b)), 1))))


def test_the_radius_is_a_share_of_the_least_curvature_radius():
    frames, elements = measured(CONGRUENCE.surfaces[0].points_at(np.random.default_rng(0).random((50, 2))))
    assert (frames.radii > 0).all() and (classify(frames, elements.r) == CLASSES.index("L-elliptic")).all()
    assert_allclose(np.median(elements.r / frames.radii.min(axis=1)), 0.6, rtol=0.02)


@pytest.mark.parametrize(
    ("theta", "law"),
    [
        (30, lambda u, v: 30 + 0 * u),
        ("linear-u:10:70", lambda u, v: (1 - u) * 10 + u * 70),
        ("linear-v:10:70", lambda u, v: (1 - v) * 10 + v * 70),
        ("cos-u:20:50", lambda u, v: 35 + 15 * np.cos(2 * np.pi * u)),
        ("cos-v:20:50", lambda u, v: 35 + 15 * np.cos(2 * np.pi * v)),
    ],
)
def test_the_field_follows_theta_and_is_pseudo_l_conjugate(theta, law):
    crosses = direction_field(CONGRUENCE, theta).crosses(200)
    arms = crosses[:, :, 1] - crosses[:, :, 0]
    frames, elements, a, b = measured(crosses.mean(axis=(1, 2)), arms[:, 0], arms[:, 1])
    wanted = tangents_at(law(*frames.uv.T))
    # A cross does not say which of its arms is the first.
    nearer = np.where((np.abs(dot(a, wanted)) > np.abs(dot(b, wanted)))[:, None], a, b)
    assert median_degrees(nearer, wanted) < 2
    assert median_degrees(elements.pseudo_l_conjugate(a), b) < 2


def test_the_quad_mesh_runs_along_pseudo_l_conjugate_directions():
    mesh = remesh(direction_field(CONGRUENCE, 30), spheres=200, boundary="whole")
    corners = mesh.vertices[mesh.faces.vertex[mesh.faces.starts[mesh.faces.sizes == 4, None] + np.arange(4)]]
    first, second = corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]
    _, elements, a, b = measured(corners.mean(axis=1), first + second, first - second)
    assert median_degrees(elements.pseudo_l_conjugate(a), b) < 3


def test_planes_or_spheres_at_the_vertices_give_dual_nets():
    mesh = remesh(direction_field(CONGRUENCE, 30), spheres=150)
    planes, spheres = solve(mesh, start="planes"), solve(mesh, start="spheres")
    assert planes.is_buildable and spheres.is_buildable
    spacing = np.linalg.norm(np.subtract(*mesh.vertices[mesh.faces.edges.T]), axis=1).mean()

    def cells_from_vertices(net):
        middles = net.faces.sums(net.contacts) / net.faces.sizes[:, None]
        return np.median(cKDTree(mesh.vertices).query(middles)[0]) / spacing

    assert cells_from_vertices(planes) < 0.2 < 0.5 < cells_from_vertices(spheres)
