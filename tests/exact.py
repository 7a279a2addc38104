"""Surfaces whose geometry is known in closed form, and the same surfaces placed and parametrized otherwise."""

import numpy as np

from lnet_core import Surface
from lnet_core.examples import fitted, revolved

ARC = np.sqrt(0.5)
SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)


def ellipsoid(a, b, c):
    """Closed, with a seam at u = 0 and poles at v = 0 and 1."""
    profile = [(0, -c), (a, -c), (a, 0), (a, c), (0, c)]
    return revolved(profile, [1, ARC, 1, ARC, 1], [0, 0, 0, 1, 1, 2, 2, 2], squash=b / a)


def dome(a, b, c):
    """The upper half of the ellipsoid."""
    return revolved([(a, 0), (a, c), (0, c)], [1, ARC, 1], squash=b / a)


def torus(major, minor):
    square = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)])
    return revolved((major, 0) + minor * square, [1, ARC] * 4 + [1], [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4])


def graph(height, counts=(6, 6), **more):
    """z = height(x, y) for x = 2u − 1 and y = 2v − 1; exact for polynomials up to degree 5."""
    return fitted(lambda u, v: (2 * u - 1, 2 * v - 1, height(2 * u - 1, 2 * v - 1)), counts, **more)


def paraboloid(a=0.6, b=0.25, **more):
    """With the curvatures a along x and b along y at its top, the origin. The default has no umbilic."""
    return graph(lambda x, y: -(a * x * x + b * y * y) / 2, **more)


def paraboloid_curvatures(points, a=0.6, b=0.25):
    """(n, 2) the greater and the smaller one."""
    return curvatures(points * (a, b, 0) + (0, 0, 1), np.diag([a, b, 0]))


def curvatures(gradients, hessian):
    """(n, 2) descending, of a convex level set of a function with these gradients (n, 3) and this Hessian (3, 3)."""
    lengths = np.linalg.norm(gradients, axis=1)[:, None]
    normals = gradients / lengths
    flatten = np.eye(3) - normals[:, :, None] * normals[:, None]
    return np.linalg.eigvalsh(flatten @ hessian @ flatten)[:, :0:-1] / lengths


def dome_and_hollow():
    """A dome around x = −0.55 and a hollow around x = 0.55, amid saddles."""
    return graph(lambda x, y: -0.2 * np.sinh(5.5 * x) * np.exp(-5 * (x * x + y * y + 0.3)), (20, 20))


def circle(u, v, radius):
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    return np.c_[u + radius * np.cos(angles), v + radius * np.sin(angles)]


def length(loop):
    return np.linalg.norm(np.roll(loop, -1, axis=0) - loop, axis=1).sum()


def placed(surface, scale=1.0, shift=0.0):
    return Surface(scale * surface.points + shift, surface.degrees, surface.knots, surface.weights, surface.trims)


def swapped(surface):
    """u for v, which turns the normal over."""
    trims = [loop[:, ::-1] for loop in surface.trims]
    return Surface(surface.points.swapaxes(0, 1), surface.degrees[::-1], surface.knots[::-1], surface.weights.T, trims)


def reversed_u(surface):
    """1 − u for u, which turns the normal over."""
    knots, trims = (1 - surface.knots[0][::-1], surface.knots[1]), [(1, 0) + loop * (-1, 1) for loop in surface.trims]
    return Surface(surface.points[::-1], surface.degrees, knots, surface.weights[::-1], trims)
