import nets
import numpy as np
import pytest

from lnet_core.net import Part
from lnet_core.surface import Surface


@pytest.fixture(scope="session")
def partly_bare():
    """`nets.patch` in the middle of a larger piece of its spheroid."""

    def arc(low, high):
        angles, weights = np.linspace(low, high, 3), np.array([1, np.cos((high - low) / 2), 1])
        return np.cos(angles) / weights, np.sin(angles) / weights, weights

    (x, y, around), (across, z, upward) = arc(-1.1, 1.1), arc(-0.8, 1.0)
    points = np.stack([10 * np.outer(x, across), 10 * np.outer(y, across), 14 * np.outer(np.ones(3), z)], axis=2)
    surface = Surface(points, (2, 2), weights=np.outer(around, upward), units="Meters")
    border = surface.points_at(np.column_stack([np.linspace(0, 1, 40), np.zeros(40)]))
    return nets.patch(10, surfaces=[surface], parts=[Part(0)], bare=[border])
