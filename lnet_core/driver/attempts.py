"""From a quad mesh to a checked L-net, region by region."""

from __future__ import annotations

from collections import Counter
from time import perf_counter

from ..errors import NoValidNetError
from ..failures import Failure
from ..net import LNet
from ..net.weights import Weights
from ..progress import Progress, silent
from ..quadmesh import QuadMesh, RegionMesh
from ..settings import callback, choice, instance
from ..solving import Folded, Method, solve_region
from .assembly import assembled
from .mesher import Mesher
from .report import describe
from .share import with_sphere_share
from .verification import Skin, verified


def solve(
    mesh: QuadMesh,
    solver: str = "fast",
    weights: Weights | None = None,
    start: str = "planes",
    sphere_share: float | None = None,
    progress: Progress = silent,
) -> LNet:
    """The valid L-net closest to the mesh. Its report names the repairs that this took, and warns of their effects.

    solver: "fast" holds the radii; "paper" is the Levenberg–Marquardt method of the paper.
    weights: of the paper's energies.
    start: whether "planes" or "spheres" sit at the mesh's vertices.
    sphere_share: the share of the area, from 0 to 1, that shall be spherical. It scales tau or radius.
    """
    instance(mesh, QuadMesh, "remesh")
    callback(progress)
    weights = Weights() if weights is None else weights
    instance(weights, Weights, "Weights(...)")
    solver = choice(solver, "solver", ("fast", "paper"))
    start = choice(start, "start", ("planes", "spheres"))
    method = Method(solver, weights, start, None if mesh.sizing is None else mesh.sizing.boundary)
    if sphere_share is None:
        return _solved(mesh, method, progress)
    return with_sphere_share(mesh, sphere_share, lambda each: _solved(each, method, progress), progress)


def _solved(mesh: QuadMesh, method: Method, progress: Progress) -> LNet:
    began = perf_counter()
    mesher = Mesher(mesh.field, mesh.sizing, progress)
    waiting: list[tuple[RegionMesh, Folded | None]] = [(each, None) for each in mesh.region_meshes]
    skins: list[Skin] = []
    while waiting:
        region_mesh, resumed = waiting.pop(0)
        try:
            skins.append(verified(solve_region(region_mesh, method, progress, resumed), method))
        except Failure as failure:
            folded = failure if isinstance(failure, Folded) else None
            repaired = mesher.after_failure(region_mesh.plan, failure, region_mesh)
            waiting = [(each, folded if each.faces is region_mesh.faces else None) for each in repaired] + waiting
    if not skins:
        cause = mesher.failures[0]
        raise NoValidNetError(f"No valid net was found: {cause}. Try more spheres, a lower tau, or another theta.")

    net = assembled(mesh.congruence, [skin.net.mesh.plan for skin in skins], [skin.net.lnet for skin in skins])
    if not net.is_buildable:
        raise NoValidNetError("No valid net was found: it failed its last check. Try other settings.")
    report = describe(net, mesh, skins, method)
    report["repairs"] = dict(Counter([*mesh.repairs, *mesher.repairs]))
    report["seconds"] = {**mesh.seconds, "solve": perf_counter() - began}
    return net.replaced(report=report)
