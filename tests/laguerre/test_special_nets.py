import nets
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lnet_core.errors import InputError
from lnet_core.laguerre import (
    Transformation,
    asymptotic_planes,
    asymptotic_spheres,
    cones_of,
    conical_defects,
    find_singularities,
    from_conical_net,
    lift_spheres,
    offset_net,
    oriented_planes,
    q_net,
)


def translational(height, skew=0.0, count=9):
    """The vertices and planar faces of z = height(x, y), which must be a sum of a function of x and one of y."""
    x, y = np.meshgrid(np.linspace(-1, 1, count), np.linspace(-1, 1, count), indexing="ij")
    index = np.arange(count**2).reshape(count, count)
    faces = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    return np.stack([x + skew * y, y, height(x, y)], axis=-1).reshape(-1, 3), faces


def dome(x, y):
    return -0.3 * x**2 - 0.1 * y**2


def conical_mesh():
    """Meshes of revolution are conical."""
    latitudes = np.linspace(-0.8, 0.9, 8)
    net = nets.revolved(np.c_[10 * np.cos(latitudes), 14 * np.sin(latitudes), 0 * latitudes], 9, 1.5)
    return net.spheres[:, :3], net.faces.to_lists()


def test_a_q_net_has_points_for_spheres_and_lines_for_cones():
    vertices, faces = translational(dome, 0.4)
    net = q_net(vertices, faces, "Feet")
    assert net.is_buildable and net.units == "Feet" and cones_of(net).is_line.all() and (net.planes[:, 2] < 0).all()
    assert (net.spheres == lift_spheres(vertices, 0)).all()


def test_a_rounded_mesh_is_made_exactly_planar():
    vertices, faces = conical_mesh()
    net = q_net((vertices + 1000).round(3), faces)
    assert net.is_buildable and not net.spheres[:, 3].any()
    assert_allclose(net.spheres[:, :3], vertices + 1000, atol=2e-3)
    assert from_conical_net(net, 3).is_buildable


def test_separate_meshes_become_separate_parts():
    square = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]])
    net = q_net([*square, *(square + 3), [9, 9, 9]], [[0, 1, 2, 3], [4, 5, 6, 7]])
    assert len(net.parts) == 2 and net.sphere_part[:8].tolist() == [0] * 4 + [1] * 4


def test_an_offset_q_net_has_cylinders_and_is_smooth_only_on_domes():
    smooth = offset_net(q_net(*translational(dome, 0.4)), 0.7)
    assert smooth.is_buildable and cones_of(smooth).is_cylinder.all() and (smooth.spheres[:, 3] == 0.7).all()
    saddle = offset_net(q_net(*translational(lambda x, y: 0.3 * y**2 - 0.3 * x**2)), 0.7)
    first, second = find_singularities(saddle).cones.T
    # The valleys run along x.
    assert len(first) == 7 * 8 and (saddle.spheres[first, 1] == saddle.spheres[second, 1]).all()


def test_a_conical_net_takes_any_small_spheres_and_keeps_its_planes():
    conical = q_net(*conical_mesh())
    radii = np.random.default_rng(0).uniform(2, 4, len(conical.spheres))
    net = from_conical_net(conical, radii)
    assert net.is_buildable and net.faults.contact < 1e-13
    assert (net.planes == conical.planes).all() and (net.spheres[:, 3] == radii).all()
    assert_allclose(conical_defects(net), 0, atol=1e-10)
    assert_allclose(from_conical_net(net, 0).spheres, conical.spheres, atol=1e-12)
    assert "not buildable" in from_conical_net(conical, 15).report["warnings"][0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: q_net(*translational(lambda x, y: x * y)), "warped"),
        (lambda: q_net(np.zeros((4, 3)), [[0, 1, 2, 3]]), "no area"),
        (lambda: q_net(np.eye(3), [[0, 1, 3]]), "out of range"),
        (lambda: q_net(np.eye(3), []), "face"),
        (lambda: from_conical_net(q_net(*translational(dome, 0.4)), 0.1), "not conical"),
        (lambda: from_conical_net(q_net(*conical_mesh()), [1, 2]), "one for each"),
        (lambda: asymptotic_spheres(np.zeros((2, 5, 4))), "3 by 3"),
    ],
)
def test_what_is_no_special_net_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def grid_on(height, slopes, transformation):
    x, y = np.meshgrid(np.linspace(-1, 1, 5), np.linspace(-1, 2, 6), indexing="ij")
    points, normals = np.stack([x, y, height(x, y)], axis=-1), np.stack([*slopes(x, y), -np.ones_like(x)], axis=-1)
    return transformation.map_spheres(lift_spheres(points, 0)), transformation.map_planes(
        oriented_planes(points, normals)
    )


@pytest.mark.parametrize("move", [Transformation(), Transformation.boost((1, 2, 3), 0.6) @ Transformation.offset(2)])
def test_laguerre_images_of_a_nets_are_l_asymptotic(move):
    spheres, planes = grid_on(lambda x, y: x * y, lambda x, y: (y, x), move)
    found, gaps = asymptotic_spheres(planes)
    assert_allclose(gaps, 0, atol=1e-12)
    assert_allclose(found, spheres[1:-1, 1:-1], atol=1e-11)
    found, gaps = asymptotic_planes(spheres[::-1])
    assert_allclose(gaps, 0, atol=1e-12)
    assert_allclose(found[::-1], planes[1:-1, 1:-1], atol=1e-11)


def test_a_conjugate_net_is_not_l_asymptotic():
    spheres, planes = grid_on(lambda x, y: x * x - y * y, lambda x, y: (2 * x, -2 * y), Transformation())
    assert asymptotic_spheres(planes)[1].min() > 0.01 and asymptotic_planes(spheres)[1].min() > 0.01
