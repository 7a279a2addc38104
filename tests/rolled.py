"""A small roof with a dome between two rolled saddles, solved once for the tests of its parts and files."""

from functools import cache

import numpy as np

from lnet_core import approximate, examples


def wave():
    """16 m square. Its twist makes the mitres oblique."""

    def points(u, v):
        x, y = 2 * u - 1, 2 * v - 1
        return 8 * x, 8 * y, 8 * (0.03 * np.cos(3 * x + y) - 0.4 * y * y + 0.1 * x * y)

    return examples.fitted(points, (14, 14))


@cache
def rolled_wave():
    net = approximate(wave(), spheres=80, saddles="roll")
    assert net.is_mitred
    return net
