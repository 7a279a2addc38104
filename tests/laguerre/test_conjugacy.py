import numpy as np
import pytest
from numpy.testing import assert_allclose

from lnet_core.errors import InputError
from lnet_core.laguerre import (
    CLASSES,
    ContactElements,
    LiftedCongruence,
    classify,
    contact_gaps,
    in_space,
    mannheim_spheres,
    minkowski_product,
    oriented_planes,
    tangents_at,
)
from lnet_core.surface import Surface

MIDDLE = np.array([[0.5, 0.5]])


def paraboloid(k1, k2):
    """z = (k1 x² + k2 y²) / 2 over [−1, 1]², with upward normals."""
    line, square = np.array([-1.0, 0, 1]), np.array([1.0, -1, 1])
    x, y = np.meshgrid(line, line, indexing="ij")
    return Surface(np.stack([x, y, (k1 * square[:, None] + k2 * square) / 2], axis=-1), (2, 2))


def planes_with_slopes(slopes, k1, k2):
    """The tangent planes of that paraboloid where its gradient is slopes (n, 2)."""
    xy = slopes / (k1, k2)
    return oriented_planes(np.c_[xy, (slopes * xy).sum(axis=1) / 2], np.c_[-slopes, np.ones(len(xy))])


def assert_parallel(a, b, atol=1e-12):
    assert np.linalg.norm(a, axis=-1).min() > 0.1 and np.linalg.norm(b, axis=-1).min() > 0.1
    assert_allclose(a[..., 0] * b[..., 1], a[..., 1] * b[..., 0], atol=atol)


@pytest.mark.parametrize(
    ("k1", "k2", "r", "name"),
    [
        (1, 0.5, 0.7, "L-elliptic"),
        (1, 0.5, 3, "L-elliptic"),
        (1, 0.5, 1.5, "L-hyperbolic"),
        (1, 0.5, "first", "L-parabolic"),
        (1, 0.5, "second", "L-parabolic"),
        (1, 0.5, "mid", "L-hyperbolic"),
        (1, 1, 1, "L-flat"),
        (1, 1, "mid", "L-flat"),
        (1, 1, 0.2, "L-elliptic"),
        (1, -0.5, 0, "L-hyperbolic"),
        (1, -0.5, 1.5, "L-elliptic"),
        (1, -0.5, "mid", "L-hyperbolic"),
        (1, 0, 0.3, "L-parabolic"),
        (1, 0, "mid", "L-hyperbolic"),
        (1, 0, "second", "L-parabolic"),
        (0, 0, 0.3, "L-flat"),
    ],
)
def test_the_four_classes(k1, k2, r, name):
    frames = paraboloid(k1, k2).frames(MIDDLE)
    assert CLASSES[classify(frames, r)[0]] == name
    assert CLASSES[classify(frames.oriented(-1), r if isinstance(r, str) else -r)[0]] == name


def test_lambda_is_the_product_of_the_relative_dual_radii():
    elements = ContactElements(1, 0.25, [0.5, 2, 1])
    assert_allclose(elements.discriminants, [3.5 * 0.5, 2 * -1, 0])
    assert_allclose(elements.relative_dual_radii(30), 4 * 0.75 + 0.25 - elements.r)
    assert_allclose(ContactElements(1, 0, 0).dual_radii([0, 90]), [np.inf, 1])


@pytest.mark.parametrize("k2", [0.4, -0.7])
@pytest.mark.parametrize("angle", [0, 25, 70])
def test_blaschkes_formula_gives_the_radius_of_the_tangent_cylinder(k2, angle):
    across = tangents_at(angle + 90)
    planes = planes_with_slopes(np.outer([-1e-3, 0, 1e-3], across), 1, k2)
    # The circle in the cylinder's cross-section that touches three of its planes.
    section = np.c_[planes[:, :2] @ across, planes[:, 2], -np.ones(3)]
    radius = np.linalg.solve(section, -planes[:, 3])[2]
    assert_allclose(ContactElements(1, k2, 0).dual_radii(angle), radius, rtol=1e-5)


@pytest.mark.parametrize("k2", [0.4, -0.7])
@pytest.mark.parametrize("distance", [0.5, -3])
def test_the_mannheim_sphere_lies_in_every_osculating_cone(k2, distance):
    # The tangent planes through a point v on the ruling have slopes s with ⟨s, v⟩ = (s₁²/k1 + s₂²/k2) / 2.
    along, across = tangents_at(35), tangents_at(125)
    sphere = mannheim_spheres(paraboloid(1, k2).frames(MIDDLE), 35)

    def gap(step):
        slopes = step * across
        for _ in range(20):
            slopes = step * across + along * (slopes**2 / (1, k2)).sum() / (2 * distance)
        return contact_gaps(sphere, planes_with_slopes(slopes[None], 1, k2))[0]

    assert abs(gap(2e-3)) < 1e-7
    assert abs(gap(2e-3) / gap(1e-3)) > 7.5


def test_eulers_formula_gives_the_curvature_of_a_normal_section():
    x, y, z = paraboloid(1, -0.4).points_at(MIDDLE + 0.1 * tangents_at(35))[0]
    assert_allclose(ContactElements(1, -0.4, 0).normal_curvatures(35), 2 * z / (x * x + y * y))


def test_l_conjugate_tangents_satisfy_the_theorem():
    a = tangents_at([10, 40, 75])
    for k2, r in [(0.5, 0.3), (-0.5, 0.3), (0.5, 1.5)]:
        b = ContactElements(1, k2, r).l_conjugate(a)
        assert_allclose((1 / k2 - r) * a[:, 0] * b[:, 0] + (1 - r) * a[:, 1] * b[:, 1], 0, atol=1e-14)
        assert_allclose(np.linalg.norm(b, axis=1), 1)


def test_pseudo_l_conjugate_steps_give_l_conjugate_panel_sides():
    elements, a = ContactElements(1, [0.5, -0.5, 0.2], [0.3, 0.3, 1.5]), tangents_at(35)
    b = elements.pseudo_l_conjugate(a)
    assert_parallel(elements.l_conjugate(elements.panel_sides(a)), elements.panel_sides(b))
    assert_parallel(elements.panel_sides(a), elements.conjugate(b))


def test_huge_spheres_and_umbilics_make_l_conjugacy_orthogonality():
    a = tangents_at(20)
    assert_parallel(ContactElements([1, 1], [0.3, 1], [1e13, 0.4]).l_conjugate(a), tangents_at(110))
    assert not ContactElements(2, 2, 0.5).l_conjugate(a).any()


def test_only_principal_directions_are_orthogonal_or_l_conjugate_for_two_radii():
    a = tangents_at(np.arange(5, 90, 5))
    b, other = ContactElements(1, 0.5, 0.2).l_conjugate(a), ContactElements(1, 0.5, 0.7).l_conjugate(a)
    assert np.abs((a * b).sum(axis=1)).min() > 0.01
    assert np.abs(b[:, 0] * other[:, 1] - b[:, 1] * other[:, 0]).min() > 0.01


def test_l_asymptotic_tangents_are_their_own_partners():
    elements = ContactElements(1, [0.5, -0.5, -0.5], [1.5, 0, 0.4])
    for angles in (elements.asymptotic_angles, -elements.asymptotic_angles):
        assert_parallel(elements.l_conjugate(tangents_at(angles)), tangents_at(angles))
        assert_allclose(elements.dual_radii(angles), elements.r, atol=1e-14)
    assert np.isnan(elements.characteristic_angles).all()


def test_l_characteristic_tangents_are_mirror_images_and_partners():
    elements = ContactElements(1, [0.5, 0.5, -0.5], [0.6, 3, 1.5])
    angles = elements.characteristic_angles
    assert_allclose(np.tan(np.radians(angles)) ** 2, (1 / elements.k2 - elements.r) / (1 - elements.r))
    assert_parallel(elements.l_conjugate(tangents_at(angles)), tangents_at(-angles))
    sides = elements.panel_sides(tangents_at(elements.characteristic_step_angles))
    assert_parallel(np.abs(sides), tangents_at(angles))
    assert np.isnan(elements.asymptotic_angles).all()


@pytest.mark.parametrize("k2", [0.3, -0.3, -1, 0])
def test_mid_spheres_mirror_tangents_in_the_bisectors(k2):
    elements = ContactElements.on(paraboloid(1, k2).frames(MIDDLE), "mid")
    assert_allclose(elements.asymptotic_angles, 45)
    assert_parallel(elements.l_conjugate(tangents_at(20)), tangents_at(70))


def test_principal_spheres_make_one_direction_everyones_partner():
    frames = paraboloid(1, 0.3).frames(MIDDLE)
    first = ContactElements.on(frames, "first")
    assert_allclose(first.spheres(frames), [[0, 0, 1, 1]], atol=1e-14)
    assert_allclose(np.abs(in_space(frames, first.l_conjugate(tangents_at(33)))), [[0, 1, 0]], atol=1e-14)
    assert_allclose([first.asymptotic_angles, ContactElements.on(frames, "second").asymptotic_angles], [[90], [0]])


def lifted(uv, k2=0.4):
    u, v = uv.T
    return LiftedCongruence.on(paraboloid(1, k2), uv, 0.3 + 0.2 * u * v, 0.2 * np.c_[v, u])


@pytest.mark.parametrize("k2", [0.4, -0.6])
def test_the_second_form_measures_second_derivatives_against_the_hyperplane(k2):
    uv, steps = np.array([[0.3, 0.8]]), 1e-4 * np.eye(2)
    here = lifted(uv, k2)
    first = [(lifted(uv + a, k2).points - lifted(uv - a, k2).points) / 2e-4 for a in steps]
    second = [(lifted(uv + a, k2).tangents - lifted(uv - a, k2).tangents) / 2e-4 for a in steps]
    assert_allclose(here.tangents, np.stack(first, axis=1), atol=1e-6)
    assert_allclose(minkowski_product(here.tangents, here.normals), 0, atol=1e-14)
    assert_allclose(here.second_form, minkowski_product(np.stack(second, axis=1), here.normals), atol=1e-6)


def test_the_second_form_is_diagonal_in_a_principal_frame():
    form = LiftedCongruence.on(paraboloid(1.5, -0.4), MIDDLE, 0.3, [0.7, 0.1]).second_form / 4  # ‖fu‖ = ‖fv‖ = 2
    assert_allclose(form[0], np.diag(ContactElements(1.5, -0.4, 0.3).step_form[0]), atol=1e-14)
    assert_allclose(np.diag(form[0]), [1.5 - 0.3 * 1.5**2, -0.4 - 0.3 * 0.4**2])


def test_for_points_conjugate_nets_are_l_conjugate_and_asymptotic_nets_l_asymptotic():
    uv = np.random.default_rng(0).random((20, 2))
    translational = LiftedCongruence.on(paraboloid(1, 0.4), uv, 0).second_form
    ruled = LiftedCongruence.on(Surface([[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]], (1, 1)), uv, 0).second_form
    assert (np.isclose(translational, 0) == [[False, True], [True, False]]).all()
    assert (np.isclose(ruled, 0) == [[True, False], [False, True]]).all()


def test_characteristic_planes_hold_the_l_conjugate_tangent():
    uv, a = np.array([[0.3, 0.8]]), tangents_at([25])
    here = lifted(uv)
    plane, partner = here.characteristic_planes(a)[0], here.l_conjugate(a)
    assert_allclose(here.second_form_of(a, partner), 0, atol=1e-14)
    tangent = partner[0] @ here.tangents[0]
    assert_allclose(tangent @ plane.T @ plane, tangent, atol=1e-13)
    assert_allclose(minkowski_product(plane, lifted(uv + 1e-5 * a).normals), 0, atol=1e-8)


@pytest.mark.parametrize(("radius", "words"), [("middle", "mid, first, second"), ([1, 2, 3], "each"), (np.nan, "NaN")])
def test_unusable_radii_are_refused(radius, words):
    with pytest.raises(InputError, match=words):
        classify(paraboloid(1, 1).frames([[0.5, 0.5], [0.2, 0.2]]), radius)


def test_conjugacy_needs_no_isotropic_hyperplanes():
    # At u = v = 0, S = (u, v, u² + v², uv) has the normals N = (−2u, −2v, 1, 0) and (v, u, 0, 1).
    origin, tangents = np.zeros((1, 4)), np.eye(4)[None, :2]
    space_like = LiftedCongruence(origin, tangents, np.array([[0, 0, 1, 0]]), -2 * tangents)
    time_like = LiftedCongruence(origin, tangents, np.array([[0, 0, 0, 1]]), tangents[:, ::-1])
    assert_parallel(space_like.l_conjugate(tangents_at([20])), tangents_at([110]))
    assert_parallel(time_like.l_conjugate(tangents_at([20])), tangents_at([-20]))
