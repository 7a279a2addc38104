"""Constant, linear and cosine θ on a freeform roof are measured in tests/laguerre/test_algorithm.py."""

import exact
import numpy as np
import pytest
from numpy.testing import assert_allclose

from lnet_core import Attractors, Guides, attach_spheres, direction_field
from lnet_core.arrays import dot, norm, unit

ROOF = exact.paraboloid()
CONGRUENCE = attach_spheres(ROOF)


def arms_of(congruence, theta):
    """Frames and radii at the crosses, and the arms (n, 2) as complex numbers: 1 is t1, and i is t2."""
    crosses = direction_field(congruence, theta).crosses(200)
    frames, radii = congruence.frames_near(crosses.mean(axis=(1, 2)))
    arms = unit(crosses[:, :, 1] - crosses[:, :, 0])
    return frames, radii, dot(arms, frames.t1[:, None]) + 1j * dot(arms, frames.t2[:, None])


def in_metric(frames, radii, arms):
    """The arms in a plane in which G = W(I − rW) is the ordinary metric."""
    first, second = (np.sqrt(k * (1 - radii * k))[:, None] for k in (frames.k1, frames.k2))
    return first * arms.real + 1j * second * arms.imag


def degrees_off(arms, degrees):
    """(n,) between a line at these angles and the nearer arm."""
    return np.degrees(np.abs(np.angle((arms.T / np.exp(1j * np.radians(degrees))) ** 2)) / 2).min(axis=0)


@pytest.mark.parametrize("theta", ["auto", 35, "characteristic", "cos-u:0:90"])
@pytest.mark.parametrize(
    "congruence",
    [attach_spheres(ROOF, 0.3), attach_spheres(ROOF, 0.92), attach_spheres(exact.dome(3, 2, 1.5), radius=0.9)],
    ids=["small spheres", "large spheres", "umbilics"],
)
def test_the_two_directions_are_orthogonal_in_g(congruence, theta):
    a, b = in_metric(*arms_of(congruence, theta)).T
    assert np.percentile(np.abs(np.degrees(np.abs(np.angle(b / a))) - 90), 95) < 2


def test_crosses_are_tangent_and_as_many_as_asked_for():
    crosses = direction_field(attach_spheres(exact.dome(2, 2, 2))).crosses(120)
    middles, arms = crosses.mean(axis=2), crosses[:, :, 1] - crosses[:, :, 0]
    assert 108 <= len(crosses) <= 132
    assert_allclose(norm(middles), 2, rtol=3e-3)
    assert np.abs(dot(unit(arms), unit(middles))).max() < 0.05


@pytest.mark.parametrize(
    ("theta", "law"),
    [
        ("auto", lambda u, v: 0),
        (" -25.0 ", lambda u, v: -25),
        (205, lambda u, v: 25),
        (lambda u, v: 10 + 50 * u * v, lambda u, v: 10 + 50 * u * v),
        ([[10, 30], [40, 60]], lambda u, v: 10 + 30 * u + 20 * v),
        (Attractors([(0, 0, 0)], 20, 20, 1), lambda u, v: 20),
    ],
    ids=["auto", "text", "past a half turn", "function", "B-spline", "attractors"],
)
def test_one_arm_keeps_the_angle_theta(theta, law):
    frames, _, arms = arms_of(CONGRUENCE, theta)
    assert np.median(degrees_off(arms, law(*frames.uv.T))) < 2


@pytest.mark.parametrize("turned", [exact.placed, exact.swapped, exact.reversed_u])
def test_theta_turns_counter_clockwise_as_seen_from_outside(turned):
    crosses = direction_field(attach_spheres(turned(ROOF)), 25).crosses(100)
    at_top = crosses[norm(crosses.mean(axis=(1, 2))).argmin()]
    assert degrees_off(((at_top[:, 1] - at_top[:, 0]) @ (1, 1j, 0))[None], 25) < 2


def test_a_linear_theta_runs_once_across_the_trimmed_face():
    frames, _, arms = arms_of(attach_spheres(ROOF.restricted(0.5, 1, 0, 1)), "linear-u:10:50")
    assert np.median(degrees_off(arms, 10 + 80 * (frames.uv[:, 0] - 0.5))) < 2


def test_characteristic_arms_are_mirror_images_in_the_principal_directions():
    _, _, arms = arms_of(CONGRUENCE, "characteristic")
    assert np.median(degrees_off(arms[:, :1], -np.degrees(np.angle(arms[:, 1])))) < 2


@pytest.mark.parametrize("surface", [ROOF, exact.paraboloid(0.4, 0.4)], ids=["anisotropic", "umbilic"])
def test_one_arm_follows_a_guide(surface):
    t = np.linspace(0, 1, 60)
    guide = surface.points_at(np.c_[t, 0.2 + 0.3 * t + 0.3 * t * t])
    crosses = direction_field(attach_spheres(surface), Guides([guide])).crosses(600)
    gaps = norm(crosses.mean(axis=(1, 2))[:, None] - guide)
    near = gaps.min(axis=1) < 0.06
    tangents = unit(np.gradient(guide, axis=0))[gaps.argmin(axis=1)]
    cosines = np.abs(dot(unit(crosses[:, :, 1] - crosses[:, :, 0]), tangents[:, None])).max(axis=1)
    assert near.sum() > 20 and cosines[near].min() > np.cos(np.radians(4))


def test_on_a_saddle_the_arms_are_conjugate_and_far_from_asymptotic():
    frames, radii, arms = arms_of(attach_spheres(exact.paraboloid(0.6, -0.4), saddles="facet"), 40)
    a, b = arms.T
    assert (radii == 0).all()
    assert np.percentile(np.abs(a.real * b.real + frames.roundness * a.imag * b.imag), 95) < 0.05
    assert np.abs(arms.real**2 + frames.roundness[:, None] * arms.imag**2).min() > 0.2
