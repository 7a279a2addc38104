"""A look at a quad mesh's panels before they are solved, for sliders."""

from __future__ import annotations

from ..errors import NoValidNetError
from ..failures import Failure
from ..panels import preview_mesh
from ..panels.mesh import SkinMesh
from ..quadmesh import QuadMesh
from ..settings import instance
from ..solving import draft_region
from .assembly import assembled


def draft_mesh(mesh: QuadMesh) -> SkinMesh:
    """What `preview_mesh(solve(mesh))` will roughly show, without solving.

    It has the rows of the net to come, and about its radii. But its panels are not in contact, and may fold or kink.
    """
    instance(mesh, QuadMesh, "remesh")
    boundary = None if mesh.sizing is None else mesh.sizing.boundary
    try:
        nets = [draft_region(each, boundary) for each in mesh.region_meshes]
    except Failure as failure:
        raise NoValidNetError(f"No draft was found: {failure}. Try more spheres.") from None
    return preview_mesh(assembled(mesh.congruence, [each.plan for each in mesh.region_meshes], nets))
