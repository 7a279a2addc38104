from __future__ import annotations

from typing import Any

from lnet_core import DirectionField, remesh
from lnet_core.errors import InputError

from ..canvas import Canvas
from ..settings import varied, word
from ..shapes import polygon_mesh
from ..spec import CHAIN, LINE, MESH, NUMBER, TEXT, Input, Output, Results, component
from . import ports


@component(
    "QuadMesh",
    CHAIN,
    Input("field", ports.FIELD, "From Directions."),
    *ports.SIZES,
    Input(
        "aspect",
        NUMBER,
        "A cell's length along the first direction, divided by its width. If empty, it follows the curvature.",
    ),
    ports.BOUNDARY,
    Input(
        "grading",
        TEXT,
        "'even' keeps cells equal; 'curvature' shrinks them where the surface bends more.",
        "even",
        choices=("even", "curvature"),
    ),
    *ports.variation("size"),
    Output("mesh", ports.QUAD_MESH, "The quad mesh, for LNet."),
    Output("preview", MESH, "A Rhino mesh of it, which you can edit and wire into LNet."),
    Output("edges", LINE, "The quad mesh's edges.", many=True),
)
def quad_mesh(
    canvas: Canvas,
    field: DirectionField,
    spheres: int | None,
    size: float | None,
    aspect: float | None,
    boundary: str,
    grading: str,
    **variation: Any,
) -> Results:
    """Lays a grid along the directions. Its vertices become planar panels and its faces spherical ones."""
    sizing = None if word(grading) == "even" else word(grading)
    if variation["attractors"] or variation["values"]:
        if sizing:
            raise InputError(
                "Attractors and values take the place of a grading. Set 'grading' to even, or unwire them."
            )
        sizing = varied(1.0, max(surface.size for surface in field.congruence.surfaces), **variation)
    mesh = remesh(
        field, spheres, size, aspect=aspect, grading=sizing, boundary=word(boundary), progress=canvas.progress
    )
    canvas.label(f"{len(mesh.faces)} faces")
    return {"mesh": mesh, "preview": polygon_mesh(mesh.vertices, mesh.faces), "edges": mesh.vertices[mesh.faces.edges]}
