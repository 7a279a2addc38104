"""Times jobs with whichever LNet is on the path. `release.py` runs it, so it uses only what the first release had.

It reads a line of JSON for each job, and answers with a line: the CPU seconds, or null if LNet refused.
"""

from __future__ import annotations

import json
import sys
import time
from typing import Any

from compas.data import json_loads

import lnet_core
from lnet_core import LNetError, approximate, attach_spheres, direction_field, examples, preview_mesh, remesh, solve


def to_net(shape: str, settings: dict[str, Any]) -> float:
    """From a shape that has not been analysed to a checked net."""
    fresh = json_loads(shape)
    began = time.process_time()
    approximate(fresh, **settings)
    return time.process_time() - began


def slider_step(shapes: list[str], settings: dict[str, Any], change: dict[str, Any], is_draft: bool) -> float:
    """From the state after a first preview to the next. As on the canvas, only the stages after the change run.

    shapes: the shape, and then the changed one if there is one.
    """
    first = json_loads(shapes[0])
    second = json_loads(shapes[1]) if len(shapes) > 1 else first

    def congruence_of(shape: Any, given: dict[str, Any]) -> Any:
        return attach_spheres(shape, given["tau"], moulds=given["moulds"], saddles=given["saddles"])

    def mesh_of(congruence: Any, given: dict[str, Any]) -> Any:
        return remesh(direction_field(congruence, given["theta"]), given["spheres"])

    congruence = congruence_of(first, settings)
    mesh_of(congruence, settings)
    changed = {**settings, **change}
    began = time.process_time()
    mesh = mesh_of(congruence if "theta" in change else congruence_of(second, changed), changed)
    if is_draft:
        lnet_core.draft_mesh(mesh)
    else:
        preview_mesh(solve(mesh))
    return time.process_time() - began


def main() -> None:
    # The first call imports and loads what later ones find ready.
    preview_mesh(approximate(examples.surface("wavy-roof"), saddles="facet", spheres=200))
    for line in sys.stdin:
        name, arguments = json.loads(line)
        work = {"to_net": to_net, "slider_step": slider_step}[name]
        try:
            seconds = work(*arguments)
        except LNetError:
            seconds = None
        print(json.dumps(seconds), flush=True)


if __name__ == "__main__":
    main()
