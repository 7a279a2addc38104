"""Solved nets follow the smooth theory more closely as they get finer."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from lnet_core import approximate, examples
from lnet_core.arrays import dot, unit
from lnet_core.laguerre import ContactElements

CANOPY = examples.surface("canopy")


def planar_sides(net):
    """The contact elements under the planar quads, and their sides (n, 4, 2) in the principal frames."""
    faces = net.faces
    chosen = (faces.sizes == 4) & ~faces.faces_at(~net.inside)
    corners = net.contacts[faces.starts[chosen, None] + np.arange(4)]
    frames, sides = CANOPY.closest(corners.mean(axis=1)).convex(), np.roll(corners, -1, axis=1) - corners
    elements = ContactElements.on(frames, faces.means(net.spheres[:, 3])[chosen])
    return elements, unit(np.stack([dot(sides, frames.t1[:, None]), dot(sides, frames.t2[:, None])], axis=-1))


def degrees_between(a, b):
    return np.degrees(np.arccos(np.minimum(np.abs(dot(a, b)), 1))).mean()


@settings(derandomize=True, database=None, deadline=None, max_examples=6)
@given(st.integers(25, 60), st.integers(40, 75))
def test_the_sides_of_planar_panels_tend_to_l_conjugate_directions(theta, percent):
    errors = []
    for spheres in (70, 16 * 70):
        elements, sides = planar_sides(approximate(CANOPY, spheres=spheres, theta=theta, tau=percent / 100))
        errors.append(degrees_between(elements.l_conjugate(sides[:, 0]), sides[:, 1]))
    # Cells a quarter as wide; and it is not ordinary conjugacy that the sides approach.
    assert errors[1] < errors[0] / 2
    assert errors[1] < degrees_between(elements.conjugate(sides[:, 0]), sides[:, 1]) / 3


def test_characteristic_theta_gives_panels_with_l_characteristic_sides():
    elements, sides = planar_sides(approximate(CANOPY, spheres=1000, theta="characteristic", tau=0.4))
    angles = np.degrees(np.arctan2(np.abs(sides[..., 1]), np.abs(sides[..., 0])))
    assert np.median(np.abs(angles - elements.characteristic_angles[:, None])) < 1.5
