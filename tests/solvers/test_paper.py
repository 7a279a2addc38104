from dataclasses import replace

import nets
import numpy as np
import pytest

from lnet_core.arrays import cross, dot, norm, unit
from lnet_core.errors import Cancelled, NoValidNetError
from lnet_core.net import LNet
from lnet_core.net.energies import Energies
from lnet_core.net.paper import solve_paper
from lnet_core.net.start import Start
from lnet_core.net.weights import Weights
from lnet_core.surface import Frames


def start_on_ball(net, scale=1.0, origin=0.0, jitter=0.01):
    """The net's pattern, shaken, on the sphere of radius `scale` about `origin`."""

    def project(points, uv=None):
        outward, curvatures = unit(points - origin), np.full(len(points), 1 / scale)
        t1 = unit(cross(outward, np.array([0.3, 0.4, 0.5])))
        return Frames(outward[:, :2], origin + scale * outward, -outward, t1, curvatures, curvatures)

    shaken = unit(net.spheres[:, :3]) + jitter * np.random.default_rng(0).normal(size=(len(net.spheres), 3))
    feet = project(origin + scale * shaken)
    middles = project(net.faces.means(feet.points))
    spheres = np.c_[feet.points + 0.6 * scale * feet.normals, np.full(len(feet), 0.6 * scale)]
    planes = np.c_[middles.normals, -dot(middles.normals, middles.points)]
    return Start(net.faces, spheres, planes, feet, np.ones(len(feet), bool), project)


PATCH = start_on_ball(nets.patch(5))


@pytest.mark.parametrize("net", [nets.patch(5), nets.barrel(6, 12, caps=True), nets.ball(20)], ids=str)
def test_any_valence_ends_in_contact_near_the_surface(net):
    start = start_on_ball(net)
    solved = LNet(*solve_paper(start, steps=40), start.faces)
    assert Energies(solved.faces, solved.spheres, solved.planes).contact().energy < 1e-26
    assert solved.is_buildable
    assert np.abs(norm(solved.contacts) - 1).max() < 0.02


def test_the_schedule_has_a_hundred_and_twenty_steps():
    shares = []
    solve_paper(PATCH, Weights(), lambda stage, share: shares.append(share))
    np.testing.assert_allclose(shares, np.linspace(0, 1, 121))


def test_units_and_position_do_not_matter():
    origin = np.array([1e8, -2e7, 3e5])
    near, _ = solve_paper(PATCH, steps=10)
    far, planes = solve_paper(start_on_ball(nets.patch(5), 2e4, origin), steps=10)
    np.testing.assert_allclose((far - [*origin, 0]) / 2e4, near, atol=1e-8)
    assert LNet(far, planes, PATCH.faces).is_buildable


def test_held_radii_stay_to_the_last_digit():
    spheres, planes = solve_paper(replace(PATCH, hold_radii=True), steps=10)
    assert (spheres[:, 3] == 0.6).all()
    assert LNet(spheres, planes, PATCH.faces).is_buildable
    assert np.abs(solve_paper(PATCH, steps=10)[0][:, 3] - 0.6).max() > 1e-3


def test_the_tangential_distance_weight_narrows_the_cones():
    energies = [
        Energies(PATCH.faces, *solve_paper(PATCH, Weights(tangential_distance=weight), steps=10)).tangential_distance()
        for weight in (0, 1e-2, 1)
    ]
    assert energies[0].energy > 1.1 * energies[1].energy > 1.2 * energies[2].energy


def test_progress_can_cancel():
    def cancel(stage, share):
        if share > 0.01:
            raise Cancelled

    with pytest.raises(Cancelled):
        solve_paper(PATCH, progress=cancel)


def test_divergence_is_an_error_of_ours():
    with pytest.raises(NoValidNetError, match="regularization"):
        solve_paper(replace(PATCH, planes=PATCH.planes * 1e9))
