from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from lnet_core import Congruence
from lnet_core.arrays import Bools, Ints
from lnet_core.errors import InputError
from lnet_core.laguerre import CLASSES, ContactElements, in_space, tangents_at
from lnet_core.surface import Frames, Surface
from lnet_core.surface.sampling import even_lines, grid_of

from ..canvas import Canvas
from ..exchange import Archived, archived_mesh
from ..settings import surfaces_of, word
from ..spec import COLOUR, LINE, MESH, STUDY, TEXT, Input, Kind, Output, Results, component

_COLOURS = np.array([(208, 70, 60), (240, 200, 90), (86, 140, 205), (240, 240, 240)])
_CELLS, _CELLS_BETWEEN_CROSSES = 4000, 4


@component(
    "Classify",
    STUDY,
    Input("surface", Kind("Brep or congruence"), "Any surface, saddles included, or a congruence with its radii."),
    Input(
        "radius",
        Kind("number or text"),
        "The spheres' radius, positive on a dome's hollow side; or the 'mid', 'first' or 'second' principal spheres. "
        "If empty, the congruence's radii, or 0.",
    ),
    Output("mesh", MESH, "The surface, coloured by class."),
    Output("colours", COLOUR, "The legend's colours.", many=True),
    Output("tags", TEXT, "And its labels.", many=True),
    Output("asymptotic", LINE, "Pairs of L-asymptotic tangents, where they are real.", many=True),
    Output("characteristic", LINE, "Pairs of L-characteristic tangents, where they are real.", many=True),
)
def classify(canvas: Canvas, surface: Any, radius: Any) -> Results:
    """Shows where a surface with its spheres is L-elliptic, L-parabolic, L-hyperbolic or L-flat."""
    if not isinstance(surface, (Archived, Congruence)):
        raise InputError("The input 'surface' got something else. Wire a surface, or Surface+Radius.")
    vertices, quads, classes, count = [], [], [], 0
    lines: dict[str, list[Any]] = {"asymptotic": [], "characteristic": []}
    for face in canvas.watched(
        surface.surfaces if isinstance(surface, Congruence) else surfaces_of(canvas, [surface], [])
    ):
        frames, cells, has_cross = _sampled(face)
        radii = word(radius) if isinstance(radius, str) else radius or 0.0
        if radius is None and isinstance(surface, Congruence):
            frames, radii = surface.frames_near(frames.points)
        elements = ContactElements.on(frames, _as_number(radii))
        quads.append(cells + count)
        count += len(frames)
        vertices.append(frames.points)
        classes.append(elements.classes)
        for name, angles in zip(lines, (elements.asymptotic_angles, elements.characteristic_angles)):
            arms = face.size / 80 * np.stack([in_space(frames, tangents_at(turn * angles)) for turn in (1, -1)], axis=1)
            ends = np.stack([frames.points[:, None] - arms, frames.points[:, None] + arms], axis=2)
            lines[name] += ends[has_cross & np.isfinite(angles)].reshape(-1, 2, 3).tolist()
    mesh = archived_mesh(np.concatenate(vertices), np.concatenate(quads), colours=_COLOURS[np.concatenate(classes)])
    return {"mesh": mesh, "colours": _COLOURS, "tags": CLASSES, **lines}


def _as_number(radius: Any) -> Any:
    """A panel gives even numbers as text."""
    try:
        return float(radius) if isinstance(radius, str) else radius
    except ValueError:
        return radius


def _sampled(surface: Surface) -> tuple[Frames, Ints, Bools]:
    """Frames on a grid within the trims, with normals to the mostly hollow side; its quads; a coarser grid in it."""
    lines = even_lines(surface, np.reshape(surface.domain.bounds, (2, 2)), _CELLS)
    uv = grid_of(lines)
    index = np.arange(len(uv)).reshape(len(lines[0]), -1)
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    used, quads = np.unique(quads[shapely.intersects_xy(surface.domain, uv[quads].mean(axis=1))], return_inverse=True)
    frames, quads = surface.frames(uv[used]), quads.reshape(-1, 4)
    if np.median(frames.k1 + frames.k2) < 0:
        frames = Frames(frames.uv, frames.points, -frames.normals, frames.t1, -frames.k1, -frames.k2)
    return frames, quads, (np.array(np.divmod(used, len(lines[1]))) % _CELLS_BETWEEN_CROSSES == 2).all(axis=0)
