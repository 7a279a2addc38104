import exact
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline

from lnet_core import Surface, examples
from lnet_core.arrays import cross, dot, norm, unit

UV = np.random.default_rng(0).uniform(0.01, 0.99, (200, 2))
DEGREES = [(1, 1), (1, 2), (2, 3), (3, 3), (5, 4), (11, 7)]


def random_nurbs(degrees, is_clamped):
    """The arguments of a rational surface with uneven knots that do not run from 0 to 1."""
    random, counts = np.random.default_rng(degrees), (degrees[0] + 4, degrees[1] + 3)
    knots = [7 + np.cumsum(random.uniform(0.5, 2, count + degree + 1)) for count, degree in zip(counts, degrees)]
    if is_clamped:
        knots = [np.clip(t, t[degree], t[-degree - 1]) for t, degree in zip(knots, degrees)]
    return random.normal(size=(*counts, 3)), degrees, knots, random.uniform(0.4, 2, counts)


@pytest.mark.parametrize("is_clamped", [True, False])
@pytest.mark.parametrize("degrees", DEGREES, ids=str)
def test_points_are_those_of_the_definition(degrees, is_clamped):
    points, _, knots, weights = arguments = random_nurbs(degrees, is_clamped)
    uv = np.r_[UV, exact.SQUARE]
    bases = [
        BSpline(t, np.eye(count), p)(t[p] + share * (t[count] - t[p]))
        for t, p, count, share in zip(knots, degrees, weights.shape, uv.T)
    ]
    blend = np.einsum("ni,nj,ij->nij", *bases, weights)
    expected = np.einsum("nij,ijd->nd", blend, points) / blend.sum(axis=(1, 2))[:, None]
    assert_allclose(Surface(*arguments).points_at(uv), expected, atol=1e-12)
    assert_allclose(Surface(points, degrees, [t[1:-1] for t in knots], weights).points_at(uv), expected, atol=1e-12)


@pytest.mark.parametrize("count", [1, 3, 6])
def test_equal_weights_give_the_derivatives_of_nearly_equal_ones(count):
    points, degrees, knots, weights = random_nurbs((3, 2), True)
    polynomial = Surface(points, degrees, knots, np.full(weights.shape, 2.0))
    rational = Surface(points, degrees, knots, 2 + 1e-12 * weights)
    assert_allclose(polynomial.derivatives(UV, count), rational.derivatives(UV)[:count], atol=1e-8)
    assert_allclose(rational.derivatives(UV, count), rational.derivatives(UV)[:count], atol=1e-12)


@pytest.mark.parametrize("degrees", DEGREES, ids=str)
def test_derivatives_agree_with_finite_differences(degrees):
    surface, step = Surface(*random_nurbs(degrees, False)), 1e-6
    jets = surface.derivatives(UV)
    by_u, by_v = ((surface.derivatives(UV + d) - surface.derivatives(UV - d)) / (2 * step) for d in step * np.eye(2))
    assert_allclose(jets[[1, 3, 4]], by_u[:3], rtol=1e-6, atol=1e-6)
    assert_allclose(jets[[2, 4, 5]], by_v[:3], rtol=1e-6, atol=1e-6)


def test_a_periodic_surface_closes_with_two_derivatives():
    rings = np.random.default_rng(1).normal(size=(7, 4, 3))
    surface, v = Surface(rings[np.arange(10) % 7], (3, 3), (np.arange(14), None)), UV[:, 1]
    assert_allclose(surface.derivatives(np.c_[0 * v, v]), surface.derivatives(np.c_[0 * v + 1, v]), atol=1e-10)


def test_a_large_batch_gives_what_its_parts_give():
    surface, uv = exact.paraboloid(), np.random.default_rng(2).random((45_000, 2))
    assert_allclose(surface.derivatives(uv)[:, ::450], surface.derivatives(uv[::450]), atol=1e-13)


@pytest.mark.parametrize("axes", [(2, 2, 2), (3, 2, 1.2)], ids=["sphere", "ellipsoid"])
@pytest.mark.parametrize("turned", [exact.placed, exact.swapped, exact.reversed_u])
def test_an_ellipsoid_has_its_curvatures_and_inward_normals_however_u_and_v_run(axes, turned):
    frames, form = turned(exact.ellipsoid(*axes)).frames(UV).convex(), 1 / np.square(axes)
    assert_allclose(frames.points**2 @ form, 1, rtol=1e-13)
    assert_allclose(frames.normals, -unit(frames.points * form), atol=1e-12)
    assert_allclose(np.c_[frames.k1, frames.k2], exact.curvatures(frames.points * form, np.diag(form)), rtol=1e-9)


def test_a_pole_is_a_point_like_any_other():
    frames = exact.ellipsoid(3, 2, 1.2).frames([(0, 1), (0.3, 1), (0.8, 0)]).convex()
    assert_allclose(frames.points, [(0, 0, 1.2), (0, 0, 1.2), (0, 0, -1.2)], atol=1e-6)
    assert_allclose(frames.normals, -unit(frames.points), atol=1e-5)
    assert_allclose(frames.radii, np.tile([2**2 / 1.2, 3**2 / 1.2], (3, 1)), rtol=1e-3)


def test_a_paraboloid_has_its_curvatures_also_in_millimetres_on_a_distant_site():
    near = exact.paraboloid().frames(UV).convex()
    far = exact.placed(exact.paraboloid(), 1000, 1e8).frames(UV).convex()
    assert_allclose(np.c_[near.k1, near.k2], exact.paraboloid_curvatures(near.points), rtol=1e-11)
    assert_allclose(far.radii, 1000 * near.radii, rtol=1e-7)


def test_a_torus_bends_most_along_its_meridians_and_is_a_saddle_inside():
    frames = exact.torus(5, 1).frames(UV).convex()
    distances = norm(frames.points[:, :2])
    assert_allclose(frames.k1, 1, rtol=1e-11)
    assert_allclose(frames.k2, (distances - 5) / distances, atol=1e-11)
    assert_allclose(dot(frames.t1, cross(frames.points, np.array([0, 0, 1.0]))), 0, atol=1e-10)


def test_the_normal_turns_along_the_principal_directions():
    surface, step = examples.surface("canopy"), 1e-3
    frames = surface.frames(UV)
    for direction, curvature in [(frames.t1, frames.k1), (frames.t2, frames.k2)]:
        ahead, behind = (surface.closest(frames.points + sign * step * direction).normals for sign in (1, -1))
        assert_allclose((behind - ahead) / (2 * step), curvature[:, None] * direction, atol=1e-6)


@pytest.mark.parametrize("height", [-0.3, 0, 0.5])
def test_closest_points_lie_along_the_normals_also_across_seams_and_poles(height):
    surface, edge = exact.ellipsoid(3, 2, 1.2), np.array([1e-4, 3e-3, 1 - 3e-3, 1 - 1e-4])
    feet = surface.frames(np.r_[UV, np.c_[edge, UV[:4, 1]], np.c_[UV[:4, 0], edge]]).points
    outward = unit(feet / np.square([3, 2, 1.2]))
    assert_allclose(surface.closest(feet + height * outward).points, feet, atol=1e-5)


@pytest.mark.parametrize("height", [-0.3, -1e-4, 0, 1e-3, 0.5])
def test_heights_are_distances_also_at_seams_and_poles(height):
    surface, edge = exact.ellipsoid(3, 2, 1.2), np.array([0, 1e-4, 3e-3, 1 - 1e-4, 1])
    feet = surface.points_at(np.r_[UV, np.c_[edge, UV[:5, 1]], np.c_[UV[:5, 0], edge]])
    outward = unit(feet / np.square([3, 2, 1.2]))
    assert_allclose(surface.heights(feet + height * outward), abs(height), atol=1e-6 * surface.size)


@pytest.mark.parametrize("count", [1, 3, 6])
@pytest.mark.parametrize("degrees", DEGREES, ids=str)
def test_a_grid_has_the_derivatives_of_its_points(degrees, count):
    surface, lines = Surface(*random_nurbs(degrees, False)), [UV[:7, 0], UV[:4, 1]]
    expected = surface.derivatives(np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1))[:count]
    assert_allclose(surface.grid_derivatives(lines, count), expected.reshape(count, 7, 4, 3), atol=1e-9)


def test_beyond_the_border_the_closest_point_lies_on_it():
    y = np.linspace(-1.5, 1.5, 9)
    feet = exact.graph(lambda x, y: 0 * x * y).closest(np.c_[0 * y + 1.4, y, 0 * y + 0.2])
    assert_allclose(feet.points, np.c_[0 * y + 1, np.clip(y, -1, 1), 0 * y], atol=1e-9)


def test_trims_may_come_in_any_order_and_sense_and_a_restriction_keeps_them():
    surface = exact.paraboloid(trims=[exact.circle(0.5, 0.5, 0.2), exact.circle(0.5, 0.5, 0.4)[::-1]])
    half = surface.restricted(0, 0.5, 0, 1)
    assert_allclose([surface.domain.area, 2 * half.domain.area], np.pi * (0.4**2 - 0.2**2), rtol=1e-3)
    assert_allclose(half.points_at(UV), surface.points_at(UV))
    assert_allclose(half.size, np.linalg.norm([0.8, 1.6, 0.6 * 0.8**2 / 2 - 0.25 * 0.4**2 / 2]), rtol=1e-3)
