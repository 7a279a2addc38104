"""The whole job: from a designer's file to a folder of results."""

from __future__ import annotations

import os
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import lnet_core
from lnet_core.errors import InputError
from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.progress import Progress, silent
from lnet_core.surface import Shape

from .output.export import Origin, check_folder, write_files
from .reading.choosing import Choice
from .reading.meshes import Mesh, read_mesh
from .reading.selection import Selection, select_shapes
from .reading.text import PathLike

_OF_CONGRUENCE = ("tau", "radius", "moulds", "saddles", "outside", "fairing")
_OF_SOLVER = ("solver", "weights", "start", "sphere_share")


def run(
    file: PathLike,
    directory: PathLike,
    *,
    object: Choice = None,
    face: Choice = None,
    layer: Choice = None,
    domain: Sequence[float] | None = None,
    units: str | None = None,
    mesh: PathLike | None = None,
    files: str | Sequence[str] | None = None,
    workshop: Workshop | None = None,
    protect: Sequence[PathLike] = (),
    progress: Progress = silent,
    join: bool = False,
    crease_angle: float | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """What `lnet run` does. Gives the report; if it raises, the directory is as it was.

    object, face, layer: which surfaces; "all", a list or a layer takes every usable face. A polysurface
        that is taken whole gets one pattern across its tangent edges.
    join: so do separate objects that meet without a kink. crease_angle: in degrees, for meshes.
    domain: (u0, u1, v0, v1) a part of each. units: Rhino's name of them, for a file without.
    mesh: a file with a rough quad mesh to start from.
    files, workshop: as for `export`. protect: more inputs that must not be overwritten.
    settings: those of `lnet_core.approximate`.
    """
    started, workshop = time.perf_counter(), workshop or Workshop()
    progress("read", 0.0)
    facets = settings.get("saddles", "leave") != "leave"
    holds_pattern = mesh is not None and os.path.realpath(mesh) == os.path.realpath(file)
    selection = Selection(object, face, layer, domain, units, join, crease_angle, facets, holds_pattern)
    surfaces, warnings = select_shapes(file, selection, progress)
    rough = None if mesh is None else read_mesh(mesh)
    seconds = {"read": time.perf_counter() - started}
    inputs = tuple(Path(path) for path in (file, mesh, *protect) if path is not None)
    check_folder(Path(directory), files, workshop, inputs)

    if rough is None:
        net = lnet_core.approximate(surfaces, progress=progress, **settings)
    else:
        net = _from_mesh(surfaces, rough, settings, progress)
    source = {
        "file": Path(file).name,
        "surfaces": [surface.name for surface in surfaces],
        "domain": None if domain is None else [float(bound) for bound in domain],
        "mesh": None if mesh is None else Path(mesh).name,
        "join": bool(join),
        "crease_angle": None if crease_angle is None else float(crease_angle),
    }
    report = {**net.report, "input": source, "warnings": [*warnings, *net.report.get("warnings", ())]}
    origin = Origin(inputs=inputs, seconds={**seconds, "directions": 0.0, "remesh": 0.0})
    return write_files(net.replaced(report=report), Path(directory), files, workshop, progress, origin)


def _from_mesh(surfaces: list[Shape], mesh: Mesh, settings: dict[str, Any], progress: Progress) -> LNet:
    idle = [name for name in settings if name not in (*_OF_CONGRUENCE, *_OF_SOLVER)]
    if idle:
        raise InputError(f"Your own mesh decides the pattern, so --{idle[0]} has no say. Leave out that or --mesh.")
    congruence = lnet_core.attach_spheres(surfaces, **{k: v for k, v in settings.items() if k in _OF_CONGRUENCE})
    quads = lnet_core.QuadMesh.from_mesh(congruence, *mesh)
    return lnet_core.solve(quads, progress=progress, **{k: v for k, v in settings.items() if k in _OF_SOLVER})
