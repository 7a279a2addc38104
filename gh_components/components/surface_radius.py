from __future__ import annotations

from typing import Any

import numpy as np

from lnet_core import attach_spheres
from lnet_core.panels import COLOURS, CONICAL, PLANAR, SPHERICAL

from ..canvas import Canvas
from ..exchange import Archived, archived_mesh
from ..settings import moulds_of, shapes_of, side_and_fairing, varied, word
from ..shapes import BARE, polylines
from ..spec import CHAIN, MESH, SPHERE, Output, Results, component
from . import ports

_SAMPLES = 12
_SADDLE_COLOURS = {"roll": COLOURS[CONICAL], "facet": COLOURS[PLANAR], "leave": BARE}


@component(
    "Surface+Radius",
    CHAIN,
    *ports.SURFACES,
    *ports.RADII,
    *ports.variation("sphere radius"),
    *ports.READING,
    Output("congruence", ports.CONGRUENCE, "The surface with a sphere at each point."),
    Output("spheres", SPHERE, "A few of the tangent spheres.", many=True, hidden=True),
    Output(
        "coverage",
        MESH,
        "The surface: red for smooth skin, beige for rolled saddles, blue for facets, grey for no skin.",
    ),
    ports.BARE,
)
def surface_radius(
    canvas: Canvas,
    surface: list[Archived],
    face: list[int],
    tau: float,
    radius: float | None,
    moulds: int | None,
    stock: list[float],
    saddles: str,
    join: bool,
    outside: str,
    crease_angle: float | None,
    fairing: float | None,
    **variation: Any,
) -> Results:
    """Attaches a tangent sphere to each point of a surface. Larger spheres give larger spherical panels."""
    surfaces = shapes_of(canvas, surface, face, join, crease_angle)
    name, base = ("tau", tau) if radius is None else ("radius", radius)
    setting = {name: varied(base, max(each.size for each in surfaces), **variation)}
    setting |= side_and_fairing(outside, fairing)
    congruence = attach_spheres(surfaces, moulds=moulds_of(moulds, stock), saddles=word(saddles), **setting)
    canvas.warn(*congruence.warnings)
    vertices, triangles, is_domed = congruence.coverage()
    colours = np.where(is_domed[:, None], COLOURS[SPHERICAL], _SADDLE_COLOURS[word(saddles)])
    spheres = congruence.sample_spheres(_SAMPLES)
    return {
        "congruence": congruence,
        "spheres": spheres[spheres[:, 3] != 0],
        "coverage": archived_mesh(vertices, triangles, colours=colours),
        "bare": polylines(congruence.bare),
    }
