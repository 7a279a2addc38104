import nets
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lnet_core import laguerre
from lnet_core.errors import InputError
from lnet_core.laguerre import LIGHT_LIKE, SPACE_LIKE, TIME_LIKE, Cones, contact_gaps, tangential_distances

# A 3-4-5 cone with its apex at the origin, a cylinder and a line, all along x.
CONES = Cones([[5, 0, 0, 3], [0, 0, 0, 2], [0, 0, 0, 0]], [[10, 0, 0, 6], [7, 0, 0, 2], [7, 0, 0, 0]])


def test_h_is_positive_when_the_normal_points_to_the_origin():
    assert_allclose(laguerre.oriented_planes([0, 0, 3], [[0, 0, -2], [0, 0, 5]]), [[0, 0, -1, 3], [0, 0, 1, -3]])


def test_contact_needs_tangency_and_the_same_orientation():
    lid = laguerre.oriented_planes([0, 0, 3], [0, 0, -1])
    inward, outward, point = [0, 0, 1, 2], [0, 0, 1, -2], [8, 9, 3, 0]
    assert_allclose(contact_gaps([inward, outward, point], lid), [0, 4, 0])


def test_contact_is_incidence_in_minkowski_space():
    net = nets.ball()
    normals, h = laguerre.lift_planes(net.planes)
    points = laguerre.lift_spheres(net.spheres[:, :3], net.spheres[:, 3])
    face = net.faces.face
    assert_allclose(laguerre.minkowski_product(normals[face], points[net.faces.vertex]), -h[face], atol=1e-13)
    assert (laguerre.line_type(normals) == LIGHT_LIKE).all()
    assert_allclose(laguerre.unlift_planes(-3 * normals, -3 * h), net.planes)
    assert_allclose(np.column_stack(laguerre.unlift_spheres(points)), net.spheres)


def test_tangential_distance_is_the_length_of_a_planar_panels_side():
    net = nets.ball()
    sides = np.linalg.norm(net.contacts[net.faces.next] - net.contacts, axis=1)
    assert_allclose(tangential_distances(net.spheres[net.faces.vertex], net.spheres[net.faces.head]), sides)


def test_lines_are_cones_contact_elements_or_nested_spheres():
    apart, touching, nested = others = np.array([[5, 0, 0, 4], [0, 3, 0, 4], [0, 0, 1, 4]])
    assert laguerre.line_type(others - (0, 0, 0, 1)).tolist() == [SPACE_LIKE, LIGHT_LIKE, TIME_LIKE]
    assert_allclose(tangential_distances([0, 0, 0, 1], [apart, touching, nested]), [4, 0, np.nan])


def test_planes_lie_in_two_one_or_no_isotropic_hyperplanes():
    first, second = np.array([2.0, 0, 0, 0]), np.array([[1, 5, 0, 3], [1, 5, 0, 5], [1, 5, 0, 6]])
    assert laguerre.plane_type(first, second).tolist() == [SPACE_LIKE, LIGHT_LIKE, TIME_LIKE]
    normals = laguerre.isotropic_normals(first, second)
    assert_allclose(normals[0], [[0, 0.6, 0.8, 1], [0, 0.6, -0.8, 1]], atol=1e-14)
    assert_allclose(normals[1], [[0, 1, 0, 1]] * 2, atol=1e-7)
    assert np.isnan(normals[2, :, :3]).all()


def test_cones_cylinders_and_lines_have_their_measures():
    assert_allclose(CONES.half_angles, [np.degrees(np.arcsin(0.6)), 0, 0])
    assert_allclose(CONES.widths, [4, 7, 7])
    assert_allclose(CONES.apexes, [[0, 0, 0], [np.nan] * 3, [np.nan] * 3])
    assert (CONES.is_cylinder.tolist(), CONES.is_line.tolist()) == ([False, True, False], [False, False, True])
    centres, radii = CONES.circles_at(0)
    assert_allclose(np.c_[centres[:, 0], radii], [[3.2, 2.4], [0, 2], [0, 0]])


@pytest.mark.parametrize("t", [-2, 0.3, 5])
def test_a_cones_planes_touch_its_whole_family_of_spheres(t):
    planes, spheres = CONES.tangent_planes([1, 2, 3]), CONES.spheres_at(t)
    assert_allclose(np.linalg.norm(planes[:, :3], axis=1), 1)
    assert_allclose(
        [contact_gaps(spheres, planes), CONES.plane_gaps(planes), CONES.sphere_gaps(spheres)], 0, atol=1e-13
    )
    assert (CONES.plane_gaps(planes + np.array([0, 0, 0, 1])) > 0.9).all()
    assert (CONES.sphere_gaps(spheres + np.array([0, 0, 0, 1])) > 0.5).all()


@pytest.mark.parametrize("net", [nets.patch(), nets.vase(), nets.ball()])
def test_a_nets_cones_touch_its_spheres_and_planes(net):
    cones, faces = laguerre.cones_of(net), net.faces
    assert_allclose(cones.sphere_gaps(net.spheres[faces.edges[:, 1]]), 0, atol=1e-13)
    face_along = dict(zip(zip(faces.vertex, faces.head), faces.face))
    assert_allclose(cones.plane_gaps(net.planes[[face_along[i, j] for i, j in faces.edges]]), 0, atol=1e-13)
    assert (laguerre.line_type(cones.directions) == SPACE_LIKE).all()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Cones([0, 0, 0, 1], [1, 0, 0, 3]), "no cone around them"),
        (lambda: Cones([[0, 0, 0, 1]] * 2, [5, 0, 0, 3]), "in pairs"),
        (lambda: CONES.tangent_planes([1, 0, 0]), "axis"),
        (lambda: contact_gaps([0, 0, 1], [0, 0, 1, 0]), "rows of 4"),
        (lambda: laguerre.oriented_planes([0, 0, 1], [0, 0, 0]), "normal"),
        (lambda: laguerre.unlift_planes([0, 0, 2, 1], 0), "isotropic"),
    ],
)
def test_what_is_no_element_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
