"""Laws of Laguerre geometry on random input. The examples are the same in every run."""

from functools import reduce
from operator import matmul

import nets
import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from lnet_core.laguerre import (
    ContactElements,
    LiftedCongruence,
    Transformation,
    cones_of,
    contact_gaps,
    in_space,
    tangents_at,
)
from lnet_core.surface import Frames, Surface

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=40)
BALL = nets.ball()


def between(low, high):
    return st.integers(0, 1000).map(lambda k: low + (high - low) * k / 1000)


points = st.tuples(*[between(-2, 2)] * 3)
directions = points.filter(lambda p: np.linalg.norm(p) > 0.1).map(lambda p: np.divide(p, np.linalg.norm(p)))
steps = st.one_of(
    st.builds(Transformation.boost, directions, between(-0.8, 0.8), points),
    st.builds(Transformation.offset, between(-2, 2)),
    st.builds(
        Transformation.similarity, between(0.3, 3), points.map(lambda p: Rotation.from_rotvec(p).as_matrix()), points
    ),
    st.builds(lambda m, w, c: Transformation.reflection([*m, w], c), directions, st.sampled_from([0.3, 0, 4]), points),
)
transformations = st.lists(steps, min_size=1, max_size=4).map(lambda chain: reduce(matmul, chain))
angles = between(0, 180)


@st.composite
def surface_points(draw):
    """A skewed bicubic, domed or saddle-shaped, and parameters at which it is neither parabolic nor umbilic."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    grid = np.stack([*np.meshgrid(np.arange(4.0), np.arange(4.0), indexing="ij"), np.zeros((4, 4))], axis=-1)
    surface, uv = Surface(grid + rng.normal(size=(4, 4, 3)) * (0.2, 0.2, 1.5)), rng.uniform(0.2, 0.8, (1, 2))
    frames = surface.frames(uv)
    assume(abs(frames.k2[0]) > 0.05 and abs(frames.k1[0] - frames.k2[0]) > 0.05)
    return surface, uv


def sine(a, b):
    return np.linalg.norm(np.cross(a, b)) / (np.linalg.norm(a) * np.linalg.norm(b))


def measured_frames(surface, uv, transformation, h=1e-4):
    """The frames of the transformed surface, from finite differences of its points alone."""
    near = surface.frames(uv + h * (np.indices((3, 3)).reshape(2, -1).T - 1))
    f, normals = transformation.map_contacts(near.points, near.normals)
    f = f.reshape(3, 3, 1, 3)
    first = [(f[2, 1] - f[0, 1]) / (2 * h), (f[1, 2] - f[1, 0]) / (2 * h)]
    second = [
        f[2, 1] - 2 * f[1, 1] + f[0, 1],
        (f[2, 2] - f[2, 0] - f[0, 2] + f[0, 0]) / 4,
        f[1, 2] - 2 * f[1, 1] + f[1, 0],
    ]
    frames = Frames.from_derivatives(uv, np.stack([f[1, 1], *first, *np.divide(second, h * h)]))
    return frames.oriented(np.sign(frames.normals[0] @ normals[4]))


@seeded
@given(transformations)
def test_transformations_keep_contact(transformation):
    spheres, planes = transformation.map_spheres(BALL.spheres), transformation.map_planes(BALL.planes)
    gaps = contact_gaps(spheres[BALL.faces.vertex], planes[BALL.faces.face])
    assert_allclose(gaps, 0, atol=1e-11 * np.abs(spheres).max())
    assert_allclose(np.linalg.norm(planes[:, :3], axis=1), 1, atol=1e-11)


@seeded
@given(transformations)
def test_transformations_scale_tangential_distances_by_one_factor(transformation):
    cones = cones_of(BALL)
    assert_allclose(transformation.map_cones(cones).widths / cones.widths, transformation.scale, rtol=1e-9)


@seeded
@given(transformations, steps)
def test_transformations_compose_and_invert(first, second):
    both = second @ first
    assert_allclose(both.map_spheres(BALL.spheres), second.map_spheres(first.map_spheres(BALL.spheres)), atol=1e-9)
    assert_allclose(both.inverse().map_planes(both.map_planes(BALL.planes)), BALL.planes, atol=1e-8)


@seeded
@given(transformations, surface_points())
def test_transformations_take_mid_spheres_to_mid_spheres(transformation, place):
    surface, uv = place
    before = surface.frames(uv)
    mapped = transformation.map_frames(before)
    # Finite differences fail next to an edge of regression, where a curvature radius is 0.
    assume(abs(mapped.roundness[0]) > 0.05 and abs(mapped.k1[0]) * transformation.scale < 10)
    after = measured_frames(surface, uv, transformation)
    expected, size = ContactElements.on(after, "mid").spheres(after), np.abs(after.radii).max()
    assert_allclose(
        transformation.map_spheres(ContactElements.on(before, "mid").spheres(before)), expected, atol=1e-3 * size
    )
    assert_allclose(mapped.radii, after.radii, atol=1e-3 * size)
    assert sine(mapped.t1, after.t1) < 1e-2


@seeded
@given(surface_points(), between(-2, 2), points, angles)
def test_l_conjugacy_is_the_same_in_both_models(place, r, slopes, angle):
    surface, uv = place
    frames, a = surface.frames(uv), tangents_at([angle])
    elements = ContactElements.on(frames, r)
    assume(np.abs(elements.step_form).min() > 1e-3)
    b = LiftedCongruence.on(surface, uv, r, slopes[:2]).l_conjugate(a)
    to_principal = surface.derivatives(uv)[1:3, 0] @ np.r_[frames.t1, frames.t2].T
    first, second = elements.conjugate(a @ to_principal), elements.conjugate(b @ to_principal)
    assert sine(in_space(frames, elements.l_conjugate(first)), in_space(frames, second)) < 1e-9


@seeded
@given(surface_points(), angles)
def test_l_conjugacy_is_ordinary_conjugacy_for_points(place, angle):
    surface, uv = place
    frames, a, jets = surface.frames(uv), tangents_at([angle]), surface.derivatives(uv)[:, 0]
    b = ContactElements.on(frames, 0).l_conjugate(a)
    (a1, a2), (b1, b2) = (in_space(frames, tangent)[0] @ np.linalg.pinv(jets[1:3]) for tangent in (a, b))
    assert_allclose(np.linalg.norm(b), 1)
    assert_allclose(jets[3:] @ frames.normals[0] @ [a1 * b1, a1 * b2 + a2 * b1, a2 * b2], 0, atol=1e-12)


@seeded
@given(surface_points(), between(-20, 20))
def test_principal_directions_are_l_conjugate_for_every_radius(place, r):
    surface, uv = place
    frames = surface.frames(uv)
    t1, t2 = np.r_[frames.t1, frames.t2] @ np.linalg.pinv(surface.derivatives(uv)[1:3, 0])
    assert_allclose(LiftedCongruence.on(surface, uv, r).second_form_of(t1, t2), 0, atol=1e-11)
    assert_allclose(np.abs(ContactElements.on(frames, r).l_conjugate([1, 0])), [[0, 1]])
