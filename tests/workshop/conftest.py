"""Skins with every kind of part, made once."""

from functools import cache

import nets
import numpy as np
import pytest
import shapely
from rolled import rolled_wave

from lnet_core.flat import Workshop, fabricate
from lnet_core.net.lnet import Part


def cut_patch():
    """An oval outline, with one hole across several panels and a small one within a cone."""
    whole, turn = nets.patch(9), np.linspace(0, 2 * np.pi, 60, endpoint=False)
    oval = nets.spheroid_outline(0.5 * np.cos(turn), 0.1 + 0.42 * np.sin(turn))
    wide = nets.spheroid_outline(0.2 + 0.13 * np.cos(turn[::3]), 0.1 - 0.11 * np.sin(turn[::3]))
    small = nets.spheroid_outline(-0.175 + 0.012 * np.cos(turn[::6]), 0.175 - 0.012 * np.sin(turn[::6]))
    return whole.replaced(parts=[Part(None, (oval, wide, small))])


def slim_cones(half_angle):
    """Along its rings this net has cylinders, and from ring to ring cones of about this half-angle."""
    latitudes = np.linspace(-0.3, 0.3, 5)
    profile = np.c_[4 * np.cos(latitudes), 4 * np.sin(latitudes), 6 + half_angle * 0.6 * np.arange(5)]
    return nets.revolved(profile, 5, 0.6, units="Meters")


def saddle():
    return nets.revolved([(6 + z * z, z, 0) for z in np.linspace(-0.6, 0.6, 5)], 6, 0.4, units="Meters")


SKINS = {
    "patch": lambda: fabricate(nets.patch(7)),
    "closed": lambda: fabricate(nets.barrel(5, 12, caps=True)),
    "ball": lambda: fabricate(nets.ball(20)),
    "vase": lambda: fabricate(nets.vase(13, 5)),
    "hollow": lambda: fabricate(nets.vase(13, 5, hollow=True)),
    "saddle": lambda: fabricate(saddle()),
    "cut": lambda: fabricate(cut_patch()),
    "joints": lambda: fabricate(nets.patch(7), Workshop(joint=0.025, sheet=(12, 4))),
    "cut with joints": lambda: fabricate(cut_patch(), Workshop(joint=0.025, sheet=(12, 4))),
    "vase with joints": lambda: fabricate(nets.vase(13, 5), Workshop(joint=0.006)),
    "rolled": lambda: fabricate(rolled_wave()),
    "rolled with joints": lambda: fabricate(rolled_wave(), Workshop(joint=0.01)),
    "cylinders": lambda: fabricate(slim_cones(0)),
    "half-angle 1e-12": lambda: fabricate(slim_cones(1e-12)),
    "half-angle 1e-7": lambda: fabricate(slim_cones(1e-7)),
    "half-angle 0.5": lambda: fabricate(slim_cones(0.5)),
}


@pytest.fixture(scope="session")
def skin():
    """Gives the fabrication of a skin by its name."""
    return cache(lambda name: SKINS[name]())


@pytest.fixture(params=SKINS)
def job(request, skin):
    return skin(request.param)


@pytest.fixture(scope="session")
def shapes():
    """Gives shapely's polygons of closed paths, or its lines of open ones."""

    def convert(paths, segments=16):
        lines = paths.straightened(segments)
        pieces = np.split(np.c_[lines.points.real, lines.points.imag], lines.starts[1:]) if len(paths) else []
        return np.array([(shapely.Polygon if paths.closed else shapely.LineString)(each) for each in pieces], object)

    return convert


@pytest.fixture(scope="session")
def scaled():
    """Gives a net in metres in other units, and moved away from the origin."""

    def convert(net, units, metres, shift=(0, 0, 0)):
        spheres = net.spheres / metres + (*shift, 0)
        planes = np.c_[net.planes[:, :3], net.planes[:, 3] / metres - net.planes[:, :3] @ shift]
        parts = [Part(None, tuple(line / metres + shift for line in part.outlines)) for part in net.parts]
        return net.replaced(spheres=spheres, planes=planes, parts=parts, units=units)

    return convert
