from __future__ import annotations

from typing import Any

import rhino3dm

from compas_bridge.reading.meshes import mesh_from_rhino3dm
from lnet_core import Congruence, QuadMesh, Weights, solve
from lnet_core.errors import InputError

from ..canvas import Canvas
from ..exchange import Archived
from ..settings import word
from ..shapes import draft_preview
from ..spec import CHAIN, NUMBER, SPHERE, SWITCH, TEXT, Input, Kind, Output, Results, component
from . import ports
from .results import net_results


@component(
    "LNet",
    CHAIN,
    Input("mesh", Kind("quad mesh", source="QuadMesh"), "From QuadMesh, or a rough Rhino mesh of your own."),
    Input("congruence", ports.CONGRUENCE, "From Surface+Radius; needed only with a mesh of your own."),
    Input("solver", TEXT, "'fast', or 'paper' for the paper's much slower method.", "fast", choices=("fast", "paper")),
    Input("weights", ports.WEIGHTS, "The weights of the energies, from Weights."),
    Input(
        "start",
        TEXT,
        "What the mesh's vertices become: 'planes' or 'spheres'.",
        "planes",
        choices=("planes", "spheres"),
    ),
    Input("sphere_share", NUMBER, "The share of the skin's area that should be spherical, between 0 and 1."),
    Input("draft", SWITCH, "Gives only a rough preview and no net, so that sliders answer faster.", False),
    ports.THE_NET,
    ports.PREVIEW,
    Output("spheres", SPHERE, "The net's spheres, except those of radius 0.", many=True, hidden=True),
    ports.BARE,
    ports.REPORT,
)
def solve_net(
    canvas: Canvas,
    mesh: Any,
    congruence: Congruence | None,
    solver: str,
    weights: Weights | None,
    start: str,
    sphere_share: float | None,
    draft: bool,
) -> Results:
    """Moves spheres and planes until each plane touches its spheres exactly, so the skin is smooth and watertight."""
    quads = mesh if isinstance(mesh, QuadMesh) else _own_mesh(mesh, congruence)
    if draft:
        canvas.label("draft")
        canvas.remark("This preview is a draft, whose panels are not solved. Turn 'draft' off to get the net.")
        return {"preview": draft_preview(quads)}
    net = solve(quads, word(solver), weights, word(start), sphere_share, progress=canvas.progress)
    return {**net_results(canvas, net), "spheres": net.spheres[net.spheres[:, 3] != 0]}


def _own_mesh(mesh: Any, congruence: Congruence | None) -> QuadMesh:
    geometry = mesh.decoded() if isinstance(mesh, Archived) else None
    if not isinstance(geometry, rhino3dm.Mesh):
        raise InputError("The input 'mesh' needs a quad mesh and got something else. Wire QuadMesh or a Rhino mesh.")
    if congruence is None:
        raise InputError("A Rhino mesh doesn't know its surface. Wire Surface+Radius to the input 'congruence' too.")
    return QuadMesh.from_mesh(congruence, *mesh_from_rhino3dm(geometry))
