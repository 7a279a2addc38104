import numpy as np
import shapely

from lnet_core.flat.circles import enclosing_centres
from lnet_core.flat.drawing import xy


def test_the_circles_are_the_smallest_that_hold_their_points():
    random = np.random.default_rng(0)
    clouds = [random.normal(size=(count, 2)) @ [1, 1j] for count in random.integers(2, 60, 200)]
    on_a_circle = 3 + np.exp(2j * np.pi * np.arange(40) / 40)
    on_a_line = (1 + 2j) * random.random(9)
    sets = [*clouds, on_a_circle, on_a_circle[:15], on_a_line, np.full(4, 2j), np.array([0, 1, 1, 1j, 0])]
    group = np.repeat(np.arange(len(sets)), [len(points) for points in sets])
    centres = enclosing_centres(np.concatenate(sets), group)
    radii = [np.abs(points - centre).max() for points, centre in zip(sets, centres)]
    expected = shapely.minimum_bounding_radius([shapely.multipoints(xy(points)) for points in sets])
    np.testing.assert_allclose(radii, expected, rtol=1e-11)
