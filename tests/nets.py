"""Exact L-nets from formulas, which owe nothing to the remesher or the solvers."""

import numpy as np
from scipy.spatial import ConvexHull

from lnet_core.net import LNet


def net_of(spheres, faces, **more):
    """The net whose planes touch these spheres, which must have a common tangent plane on each face."""
    spheres, planes = np.asarray(spheres, float), []
    for face in faces:
        centres, radii = spheres[face, :3], spheres[face, 3]
        offsets = centres - centres.mean(axis=0)
        outward = np.cross(offsets, np.roll(offsets, -1, axis=0)).sum(axis=0)
        axes = np.linalg.svd(offsets)[2]
        tilt = np.linalg.lstsq(offsets @ axes[:2].T, radii - radii.mean(), rcond=None)[0] @ axes[:2]
        normal = tilt - np.sqrt(1 - tilt @ tilt) * axes[2] * np.sign(axes[2] @ outward)
        planes.append([*normal, radii.mean() - normal @ centres.mean(axis=0)])
    return LNet(spheres, planes, faces, **more)


def revolved(profile, columns, sweep=2 * np.pi, caps=False, **more):
    """Spheres (distance from the z axis, z, r), listed upward, turned about that axis. Caps close both ends."""
    profile, closed = np.asarray(profile, float), sweep == 2 * np.pi
    angles = np.linspace(-sweep / 2, sweep / 2, columns, endpoint=not closed)
    spheres = [(d * np.cos(a), d * np.sin(a), z, r) for d, z, r in profile for a in angles]
    index = np.arange(len(spheres)).reshape(-1, columns)
    index = np.c_[index, index[:, 0]] if closed else index
    faces = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4).tolist()
    if caps:
        faces += [index[0, :0:-1].tolist(), index[-1, :-1].tolist()]
    return net_of(spheres, faces, **more)


def _spheroid_profile(latitudes, tau, a=10.0, c=14.0):
    speed = np.hypot(a * np.sin(latitudes), c * np.cos(latitudes))
    outward = np.stack([c * np.cos(latitudes), a * np.sin(latitudes)], axis=1) / speed[:, None]
    radii = tau * np.minimum(speed**3 / (a * c), a * speed / c)
    points = np.stack([a * np.cos(latitudes), c * np.sin(latitudes)], axis=1)
    return np.c_[points - radii[:, None] * outward, radii]


def patch(count=12, tau=0.7, **more):
    """count × count spheres on a piece of the spheroid with half-axes 10, 10, 14, around (10, 0, 0), in metres."""
    return revolved(_spheroid_profile(np.linspace(-0.5, 0.7, count), tau), count, 1.4, units="Meters", **more)


def barrel(rows=8, columns=24, caps=False, **more):
    """A belt of that spheroid; with caps a closed skin."""
    return revolved(_spheroid_profile(np.linspace(-1.0, 1.0, rows), 0.7), columns, caps=caps, units="Meters", **more)


def vase(rows=25, columns=10, hollow=False, **more):
    """A belly whose radii fade to zero towards two faceted necks; seen from behind it is a hollow, with r < 0."""
    z = np.linspace(-3, 3, rows)
    outward = np.stack([np.ones_like(z), 0.6 * np.sin(z)], axis=1) / np.hypot(1, 0.6 * np.sin(z))[:, None]
    radii = 0.8 * np.clip(np.cos(z) - 0.3, 0, None)
    profile = np.c_[np.stack([6 + 0.6 * np.cos(z), z], axis=1) - radii[:, None] * outward, radii]
    net = revolved(profile, columns, 1.0, units="Meters", **more)
    return (
        net.replaced(spheres=net.spheres * (1, 1, 1, -1), planes=-net.planes, faces=net.faces.reversed())
        if hollow
        else net
    )


def ball(count=40, seed=0, **more):
    """A closed skin of triangles, with spherical panels of 4 to 8 sides and unequal radii."""
    k = np.arange(count) + 0.5
    z, angle = 1 - 2 * k / count, np.pi * (1 + 5**0.5) * k
    outward = np.stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z], axis=1)
    radii = 3 + 0.002 * np.random.default_rng(seed).random(count) + 0.4 * z
    triangles = ConvexHull(outward).simplices
    flipped = np.linalg.det(outward[triangles]) < 0
    triangles[flipped] = triangles[flipped, ::-1]
    return net_of(np.c_[(5 - radii)[:, None] * outward, radii], triangles.tolist(), units="Meters", **more)


def spheroid_outline(longitudes, latitudes):
    """Points on the spheroid of `patch` and `barrel`; counter-clockwise angles keep the inside."""
    across = 10 * np.cos(latitudes)
    return np.stack([across * np.cos(longitudes), across * np.sin(longitudes), 14 * np.sin(latitudes)], axis=1)
