"""A look at a quad mesh's panels before they are solved, for sliders."""

from __future__ import annotations

from ..errors import NoValidNetError
from ..failures import Failure
from ..net import LNet, Part
from ..panels import preview_mesh
from ..panels.mesh import SkinMesh
from ..quadmesh import QuadMesh, RegionMesh
from ..settings import instance
from ..solving.initialization import start_on
from .assembly import assembled


def draft_mesh(mesh: QuadMesh) -> SkinMesh:
    """What `preview_mesh(solve(mesh))` will roughly show, without solving.

    It has the rows and the radii of the net to come. But its panels are not yet in contact, and may fold or kink.
    """
    instance(mesh, QuadMesh, "remesh")
    boundary = None if mesh.sizing is None else mesh.sizing.boundary
    try:
        nets = [_unsolved(each, boundary) for each in mesh.region_meshes]
    except Failure as failure:
        raise NoValidNetError(f"No draft was found: {failure}. Try more spheres.") from None
    return preview_mesh(assembled(mesh.congruence, [each.plan for each in mesh.region_meshes], nets))


def _unsolved(mesh: RegionMesh, boundary: str | None) -> LNet:
    start = start_on(mesh, stays_inside=boundary == "whole")
    outlines = mesh.plan.region.outlines if boundary == "cut" else ()
    return LNet(start.spheres, start.planes, start.faces, parts=[Part(None, outlines)], inside=start.inside)
