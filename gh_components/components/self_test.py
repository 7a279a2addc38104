from __future__ import annotations

import platform
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Callable, cast

import numpy as np

from lnet_core import approximate
from lnet_core.errors import Cancelled
from lnet_core.panels import make_panels
from lnet_core.surface import Surface
from lnet_core.version import __version__

from ..canvas import Canvas
from ..exchange import Archived
from ..limits import InstallError, check_rhino
from ..places import LIBRARY_FOLDER, REQUIREMENTS, rhino_folders
from ..samples import canopy
from ..settings import shapes_of
from ..shapes import net_preview, panel_breps
from ..spec import FILES, SWITCH, TEXT, Output, Results, component


@component(
    "Self-test",
    FILES,
    Output("lines", TEXT, "Versions, paths and the result of each check. Include them in a bug report.", many=True),
    Output("passed", SWITCH, "Whether all checks passed."),
    calls_rhino=True,
)
def self_test(canvas: Canvas) -> Results:
    """Checks the installation: finds the packages, sends geometry to Rhino and back, and solves a small net."""
    host = canvas.host
    lines = [
        f"LNet {__version__}, Rhino {host.version}, Python {platform.python_version()}, {sys.platform}, {host.units}"
    ]
    # If another plugin has the name gh_components, our package runs under another one.
    packages = ("lnet_core", "compas_bridge", __name__.partition(".")[0])
    trials: dict[str, Callable[[], str]] = {name: _finder(name) for name in (*packages, *REQUIREMENTS)}
    trials |= {
        "Rhino": lambda: _new_enough(host.version),
        "one copy": lambda: _one_copy(canvas),
        "surface round trip": lambda: _surface_trip(canvas),
        "net": lambda: _net_trip(canvas),
    }
    failed = []
    for name, trial in trials.items():
        try:
            lines.append(f"ok, {name}: {trial()}")
        except Cancelled:
            raise
        except Exception as error:
            failed.append(name)
            lines.append(f"FAILED, {name}: {error}")
    if failed:
        canvas.fail(f"Failed: {', '.join(failed)}. Wire a panel to 'lines' to see why.")
    canvas.label("failed" if failed else "passed")
    return {"lines": lines, "passed": not failed}


def _finder(requirement: str) -> Callable[[], str]:
    name, _, least = requirement.partition(">=")

    def find() -> str:
        module = import_module("PIL" if name == "pillow" else name)
        version = getattr(module, "__version__", __version__)
        if least and _release(version) < _release(least):
            raise ValueError(f"{version} was loaded first, from {module.__path__[0]}. Update what asks for it.")
        return f"{version} in {module.__path__[0]}"

    return find


def _release(version: str) -> list[int]:
    return [int(part) for part in version.split(".")[:2] if part.isdecimal()]


def _new_enough(version: str) -> str:
    check_rhino(version)
    return version


def _one_copy(canvas: Canvas) -> str:
    folders = [*map(Path, sys.path), *(package / LIBRARY_FOLDER for package in canvas.host.active_packages())]
    with suppress(InstallError):
        folders += [rhino.library for rhino in rhino_folders() if canvas.host.version.startswith(f"{rhino.version}.")]
    copies = sorted({str(folder.resolve()) for folder in folders if (folder / "lnet_core").is_dir()})
    if len(copies) > 1:
        raise ValueError(f"LNet is in {' and in '.join(copies)}. Remove all but one, and restart Rhino.")
    return "no other LNet was found"


def _there_and_back(canvas: Canvas, geometry: Archived) -> Archived:
    returned = canvas.host.round_trip(geometry)
    if returned is None:
        raise ValueError("Rhino does not accept our geometry. Update Rhino, and report these lines.")
    return returned


def _sample(canvas: Canvas, brep: Archived) -> Surface:
    return cast(Surface, shapes_of(canvas, [brep], [])[0])


def _surface_trip(canvas: Canvas) -> str:
    if not np.array_equal(_sample(canvas, _there_and_back(canvas, canopy())).points, _sample(canvas, canopy()).points):
        raise ValueError("the control points came back changed. Report these lines.")
    return "unchanged"


def _net_trip(canvas: Canvas) -> str:
    net = approximate(_sample(canvas, canopy()), spheres=30, progress=canvas.progress)
    shapes = [net_preview(net), *panel_breps(make_panels(net))]
    for shape in canvas.watched(shapes):
        _there_and_back(canvas, shape).decoded()
    return f"Rhino finds its preview and its {len(shapes) - 1} panels valid"
