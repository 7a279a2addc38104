"""The stripes that a mirroring skin shows. They run on where it is smooth, and break at its kinks."""

from __future__ import annotations

import numpy as np

from compas_bridge.pictures.stage import STRIPES
from lnet_core.arrays import Floats, Ints, dot, ramps, unit
from lnet_core.panels import Panels, mesh_panels

from .exchange import Archived, archived_mesh

GREYS = np.array([(30, 30, 30), (240, 240, 240)])
_SEGMENTS = 4
"""Along a curved edge: enough for the stripes to look round."""
_MANY_PANELS = 2000
"""More are so small and flat that half the segments do, and Rhino would take seconds to read the finer mesh."""
_THINNEST = 1e-4
"""As a share of a triangle. Nobody sees a thinner piece, and Rhino might find its corners to coincide."""


def zebra_mesh(panels: Panels, eye: Floats) -> Archived:
    """The skin as seen from the eye (3,), within level rings at infinity. Each face lies in one stripe."""
    mesh = mesh_panels(panels, _SEGMENTS if len(panels) < _MANY_PANELS else _SEGMENTS // 2)
    sights = unit(eye - mesh.vertices)
    rays = 2 * dot(mesh.normals, sights)[:, None] * mesh.normals - sights
    levels = 2 * STRIPES * np.arccos(np.clip(rays[:, 2], -1, 1)) / np.pi
    corners, stripe = sliced(np.c_[mesh.vertices, mesh.normals, levels][mesh.triangles])
    vertices = corners.reshape(-1, corners.shape[2])
    quads = np.arange(len(vertices)).reshape(-1, 4)
    return archived_mesh(vertices[:, :3], quads, unit(vertices[:, 3:6]), GREYS[np.repeat(stripe % 2, 4)])


def sliced(triangles: Floats) -> tuple[Floats, Ints]:
    """Triangles (t, 3, k) cut wherever their last coordinate, the level, is whole.

    Gives quads (q, 4, k), of which some have two equal corners, and the whole level (q,) at which each starts.
    """
    apex, left, right = _halved(triangles)
    first = np.floor(np.minimum(apex[:, -1], left[:, -1])).astype(int)
    last = np.floor(np.maximum(apex[:, -1], left[:, -1])).astype(int)
    half, step = ramps(last - first + 1)
    stripe = first[half] + step
    apex, left, right = apex[half], left[half], right[half]

    # The shares of the way from the apex to the base at which the stripe starts and ends.
    rises = left[:, -1:] - apex[:, -1:]
    bounds = stripe[:, None] + np.array([0, 1]) - apex[:, -1:]
    shares = np.divide(bounds, rises, out=np.tile([0.0, 1.0], (len(half), 1)), where=rises != 0)
    near, far = np.sort(np.clip(shares, 0, 1), axis=1).T[..., None]
    near = np.where(near < _THINNEST, 0, near)
    ways = ((near, left), (far, left), (far, right), (near, right))
    quads = np.stack([apex + share * (end - apex) for share, end in ways], axis=1)
    is_seen = (far - near)[:, 0] > _THINNEST
    return quads[is_seen], stripe[is_seen]


def _halved(triangles: Floats) -> tuple[Floats, Floats, Floats]:
    """Each triangle cut at the level of its middle corner: the halves' apexes, and the ends of their level bases."""
    each = np.arange(len(triangles))
    middle = np.argsort(triangles[..., -1], axis=1)[:, 1]
    corner, after, before = (triangles[each, (middle + step) % 3] for step in range(3))
    spans = before[:, -1] - after[:, -1]
    shares = np.divide(corner[:, -1] - after[:, -1], spans, out=np.zeros(len(spans)), where=spans != 0)
    opposite = after + shares[:, None] * (before - after)
    is_seen = np.r_[shares, 1 - shares] > _THINNEST
    return np.r_[after, before][is_seen], np.r_[opposite, corner][is_seen], np.r_[corner, opposite][is_seen]
