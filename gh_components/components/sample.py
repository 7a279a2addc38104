from __future__ import annotations

from typing import Any

import numpy as np
import rhino3dm

from lnet_core.arrays import Floats
from lnet_core.lengths import parse_length
from lnet_core.settings import choice

from .. import samples
from ..canvas import Canvas
from ..exchange import Archived
from ..settings import word
from ..shapes import polylines
from ..spec import CHAIN, CURVE, POINT, SHAPE, TEXT, Input, Output, Results, component

_SHAPES = {"canopy": samples.canopy, "shell": samples.shell, "wavy roof": samples.wavy_roof, "vault": samples.vault}
_GUIDE_POINTS = 33
"""Enough for the polyline to look smooth."""


@component(
    "Sample",
    CHAIN,
    Input(
        "shape",
        TEXT,
        "'canopy' (12 × 9 m), 'shell' (16 × 12 m), 'wavy roof' (30 × 12 m), or 'vault' (a form-found mesh, 20 × 14 m).",
        "canopy",
        choices=tuple(_SHAPES),
    ),
    Output("surface", SHAPE, "The shape, for Surface+Radius or Quick L-net."),
    Output("guide", CURVE, "A curve that sweeps across a NURBS shape, to try as a guide.", hidden=True),
    Output("attractor", POINT, "A point on that curve, to try as an attractor.", hidden=True),
)
def sample(canvas: Canvas, shape: str) -> Results:
    """Gives a shape to try LNet on, at the size of a building whatever the model's units."""
    surface = _SHAPES[choice(word(shape), "The shape", list(_SHAPES))](parse_length("1m", canvas.host.units))
    guide = _guide(surface)
    if guide is None:
        return {"surface": surface}
    return {"surface": surface, "guide": polylines([guide])[0], "attractor": guide[len(guide) // 4]}


def _guide(shape: Archived) -> Floats | None:
    """(k, 3) a gentle S along the length of a Brep's only face."""
    brep = shape.decoded()
    if not isinstance(brep, rhino3dm.Brep):
        return None
    faces: Any = brep.Faces
    face = faces[0]
    along = np.linspace(0, 1, _GUIDE_POINTS)
    across = 0.5 - 0.15 * np.cos(np.pi * along)
    points = map(face.PointAt, (along * face.Domain(0).T1).tolist(), (across * face.Domain(1).T1).tolist())
    return np.array([(point.X, point.Y, point.Z) for point in points])
