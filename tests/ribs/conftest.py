from functools import cache

import nets
import numpy as np
import pytest
import shapely
import skins

from lnet_core import approximate, examples
from lnet_core.ribs import make_ribs


def helix(columns=12, turns=9):
    """Facets on a cylinder, whose rows are one helix."""
    k = np.arange(columns * turns)
    angles = 2 * np.pi * k / columns
    spheres = np.c_[4 * np.cos(angles), 4 * np.sin(angles), 1.5 * k / columns, 0 * k]
    return nets.net_of(spheres, (k[: -columns - 1, None] + [0, 1, columns + 1, columns]).tolist(), units="Meters")


_MAKERS = {
    "whole": lambda: nets.patch(8),
    "holed": lambda: skins.cut_patch(skins.disc(0, 0.1, 0.45) - skins.disc(0.1, 0.1, 0.15)),
    "islands": lambda: skins.cut_patch(shapely.box(-0.5, -0.3, -0.1, 0.5) | skins.disc(0.25, 0.1, 0.2)),
    "belt": nets.barrel,
    "closed": lambda: nets.barrel(caps=True),
    "triangles": nets.ball,
    "hollow": lambda: nets.vase(13, 6, hollow=True),
    "helix": helix,
    "dome": lambda: approximate(examples.surface("dome"), spheres=150),
    "parts": lambda: approximate(examples.surface("wavy-roof"), spheres=120),
    "faceted": lambda: approximate(examples.surface("wavy-roof"), spheres=250, saddles="facet"),
    "rolled": lambda: approximate(examples.surface("wavy-roof"), spheres=250, saddles="roll"),
}


@pytest.fixture(scope="session")
def net_named():
    return cache(lambda name: _MAKERS[name]())


@pytest.fixture(scope="session")
def ribs_named(net_named):
    return cache(lambda name, every=2: make_ribs(net_named(name), 0.25, every, 0.012))


@pytest.fixture(params=list(_MAKERS))
def ribs(request, ribs_named):
    """Under every kind of skin."""
    return ribs_named(request.param)
