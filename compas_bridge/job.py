"""The whole job: from a designer's file to a folder of results."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import lnet_core
from lnet_core.errors import InputError
from lnet_core.flat import Workshop
from lnet_core.lengths import parse_length, parse_lengths
from lnet_core.net import LNet
from lnet_core.progress import Progress, silent
from lnet_core.surface import Shape

from .output.export import Origin, check_folder, converted_workshop, write_files
from .reading.choosing import Choice
from .reading.marks import read_curves, read_points
from .reading.meshes import Mesh, read_mesh
from .reading.selection import Selection, select_shapes
from .reading.text import PathLike

LENGTH_SETTINGS = ("size", "tolerance", "radius", "fairing")
"""Those of `approximate` that are a length."""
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
    domain: (u0, u1, v0, v1) a part of each. units: those that the numbers are in, such as "m" or "Meters",
        if the file has none or wrong ones.
    mesh: a file with a rough quad mesh to start from.
    files, workshop: as for `export`. protect: more inputs that must not be overwritten.
    settings: those of `lnet_core.approximate`. A length may be a text with a unit, such as "1200mm".
        follow and singularities may be a file, or COMPAS curves and points. fit=True meets the workshop's limits.
    """
    facets = settings.get("saddles", "leave") != "leave"
    selection = Selection(object, face, layer, domain, units, join, crease_angle, facets)
    source = Source.read(file, selection, mesh, progress)
    for name, read in (("follow", read_curves), ("singularities", read_points)):
        if isinstance(settings.get(name), (str, os.PathLike)):
            protect = [*protect, settings[name]]
            settings[name] = read(settings[name], source.units)
    if settings.get("follow") is not None:
        # COMPAS's geometry takes long to import, and few runs need it.
        from .conversions import from_compas_curves

        settings["follow"] = from_compas_curves(settings["follow"])
    return run_on(source, directory, files, workshop or Workshop(), protect, progress, settings)


@dataclass(frozen=True, eq=False)
class Source:
    """What a run has read. Lengths can be converted only after this, when the model's units are known."""

    shapes: list[Shape]
    rough: Mesh | None
    """The user's own pattern."""
    warnings: list[str]
    files: tuple[Path, ...]
    description: dict[str, Any]
    """For the report."""
    seconds: float

    @classmethod
    def read(cls, file: PathLike, selection: Selection, mesh: PathLike | None, progress: Progress) -> Source:
        started = time.perf_counter()
        progress("read", 0.0)
        holds_pattern = mesh is not None and os.path.realpath(mesh) == os.path.realpath(file)
        shapes, warnings = select_shapes(file, replace(selection, holds_pattern=holds_pattern), progress)
        rough = None if mesh is None else read_mesh(mesh)
        description = {
            "file": Path(file).name,
            "surfaces": [shape.name for shape in shapes],
            "domain": None if selection.domain is None else [float(bound) for bound in selection.domain],
            "mesh": None if mesh is None else Path(mesh).name,
            "join": bool(selection.join),
            "crease_angle": None if selection.crease_angle is None else float(selection.crease_angle),
        }
        files = tuple(Path(path) for path in (file, mesh) if path is not None)
        return cls(shapes, rough, warnings, files, description, time.perf_counter() - started)

    @property
    def units(self) -> str:
        return self.shapes[0].units


def run_on(
    source: Source,
    directory: PathLike,
    files: str | Sequence[str] | None,
    workshop: Workshop,
    protect: Sequence[PathLike],
    progress: Progress,
    settings: dict[str, Any],
) -> dict[str, Any]:
    """The rest of `run`, after reading."""
    inputs = (*source.files, *map(Path, protect))
    settings = in_units(settings, source.units)
    workshop = converted_workshop(workshop, source.units)
    fit = settings.pop("fit", None)
    if fit:
        settings["fit"] = workshop if fit is True else fit
    check_folder(Path(directory), files, workshop, inputs)
    with _telling_doubts_about_units(source):
        if source.rough is None:
            net = lnet_core.approximate(source.shapes, progress=progress, **settings)
        else:
            net = _from_mesh(source.shapes, source.rough, settings, progress)
        warnings = [*source.warnings, *net.report.get("warnings", ())]
        report = {**net.report, "input": source.description, "warnings": warnings}
        origin = Origin(inputs=inputs, seconds={"read": source.seconds, "directions": 0.0, "remesh": 0.0})
        return write_files(net.replaced(report=report), Path(directory), files, workshop, progress, origin)


@contextmanager
def _telling_doubts_about_units(source: Source) -> Iterator[None]:
    """A length that is refused may be right, and the model's units wrong. A run that fails prints no warnings."""
    try:
        yield
    except InputError as error:
        doubts = [warning for warning in source.warnings if "--units" in warning]
        if doubts:
            raise InputError(" ".join([str(error), *doubts])) from None
        raise


def in_units(settings: dict[str, Any], units: str) -> dict[str, Any]:
    """The settings of `approximate`, with the lengths that are given as text in the model's units."""
    numbers = dict(settings)
    for name in LENGTH_SETTINGS:
        if isinstance(settings.get(name), str):
            numbers[name] = parse_length(settings[name], units)
    if isinstance(settings.get("moulds"), (list, tuple)):
        numbers["moulds"] = list(parse_lengths(settings["moulds"], units))
    return numbers


def _from_mesh(surfaces: list[Shape], mesh: Mesh, settings: dict[str, Any], progress: Progress) -> LNet:
    idle = [name for name in settings if name not in (*_OF_CONGRUENCE, *_OF_SOLVER)]
    if idle:
        flag = "no-symmetry" if idle[0] == "symmetry" else idle[0]
        raise InputError(f"Your own mesh decides the pattern, so --{flag} has no say. Leave out that or --mesh.")
    congruence = lnet_core.attach_spheres(surfaces, **{k: v for k, v in settings.items() if k in _OF_CONGRUENCE})
    quads = lnet_core.QuadMesh.from_mesh(congruence, *mesh)
    return lnet_core.solve(quads, progress=progress, **{k: v for k, v in settings.items() if k in _OF_SOLVER})
