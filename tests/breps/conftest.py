"""Skins with every sort of panel that the CAD files must hold."""

from functools import cache

import nets
import numpy as np
import pytest
from rolled import rolled_wave

from lnet_core.net import Part
from lnet_core.panels import make_panels


def on_site(net):
    """The net in millimetres, 10⁸ mm from the origin."""
    shift, normals = np.array([1e8, -2e8, 3e4]), net.planes[:, :3]
    return net.replaced(
        spheres=1000 * net.spheres + [*shift, 0],
        planes=np.c_[normals, 1000 * net.planes[:, 3] - normals @ shift],
        parts=[Part(None, tuple(1000 * line + shift for line in part.outlines)) for part in net.parts],
        units="Millimeters",
    )


def nearly_cylindrical(taper):
    angles = np.linspace(-0.5, 0.7, 4)
    return nets.revolved(np.c_[3 * np.cos(angles), 3 * np.sin(angles), 7 + taper * angles], 4, 1.0, units="Feet")


def holed():
    """An oval with a large hole, and a small one that lies within a single panel."""

    def oval(longitude, latitude, radius, count, sense):
        angles = sense * np.linspace(0.1, 0.1 + 2 * np.pi, count, endpoint=False)
        return nets.spheroid_outline(longitude + radius * np.cos(angles), latitude + 0.9 * radius * np.sin(angles))

    outlines = (oval(0, 0.1, 0.55, 200, 1), oval(0.15, 0.2, 0.17, 100, -1), oval(-0.233, -0.1, 0.02, 40, -1))
    return nets.patch(7, parts=[Part(None, outlines)])


SKINS = {
    "patch": lambda: make_panels(nets.patch(4)),
    "closed, with 4 to 7 sides": lambda: make_panels(nets.ball(20)),
    "closed, of four spheres": lambda: make_panels(nets.ball(4)),
    "cones that end in points": lambda: make_panels(nets.vase(9, 4)),
    "hollow on site": lambda: make_panels(on_site(nets.vase(9, 4, hollow=True))),
    "taper 1e-12": lambda: make_panels(nearly_cylindrical(1e-12)),
    "taper 1e-6": lambda: make_panels(nearly_cylindrical(1e-6)),
    "facets alone": lambda: make_panels(nets.patch(3, tau=0)),
    "holed": lambda: make_panels(holed()),
    "holed on site": lambda: make_panels(on_site(holed())),
    "holed, with joints": lambda: make_panels(holed(), joint=0.03, offset=0.05),
    "rolled": lambda: make_panels(rolled_wave()),
    "rolled, with joints": lambda: make_panels(rolled_wave(), joint=0.01, offset=0.002),
    "pointed, with joints": lambda: make_panels(nets.vase(9, 4), joint=0.004),
}


@pytest.fixture(scope="session")
def skin():
    """Gives the panels of a skin by its name."""
    return cache(lambda name: SKINS[name]())


@pytest.fixture(params=SKINS)
def panels(request, skin):
    return skin(request.param)
