from __future__ import annotations

from typing import Any

from lnet_core import approximate
from lnet_core.arrays import Floats

from ..canvas import Canvas
from ..exchange import Archived
from ..settings import moulds_of, rows_of, shapes_of, side_and_fairing, theta_of, word
from ..spec import CHAIN, LENGTH, Input, Results, component
from . import ports
from .results import net_results


@component(
    "Quick L-net",
    CHAIN,
    *ports.SURFACES,
    *ports.SIZES,
    Input(
        "tolerance", LENGTH, "Finds a coarse net within this distance of the surface. Use this, 'spheres' or 'size'."
    ),
    *ports.RADII,
    ports.THETA,
    ports.BOUNDARY,
    *ports.READING,
    *ports.ROWS,
    Input(
        "fit",
        ports.WORKSHOP,
        "Chooses the panels' size, aspect and radii to meet this Workshop's limits. Use this, 'spheres' or 'size'.",
    ),
    ports.THE_NET,
    ports.PREVIEW,
    ports.BARE,
    ports.REPORT,
)
def quick_net(
    canvas: Canvas,
    surface: list[Archived],
    face: list[int],
    stock: list[float],
    join: bool,
    outside: str,
    crease_angle: float | None,
    fairing: float | None,
    follow: list[Archived],
    singularities: list[Floats],
    symmetry: bool,
    **settings: Any,
) -> Results:
    """Turns a surface into a net in one step: Surface+Radius, Directions, QuadMesh and LNet together."""
    del settings["radius" if settings["radius"] is None else "tau"]
    settings |= {name: word(settings[name]) for name in ("saddles", "boundary")}
    settings |= {"moulds": moulds_of(settings["moulds"], stock), "theta": theta_of(settings["theta"])}
    settings |= side_and_fairing(outside, fairing) | rows_of(follow, singularities, symmetry)
    shapes = shapes_of(canvas, surface, face, join, crease_angle)
    return net_results(canvas, approximate(shapes, progress=canvas.progress, **settings))
