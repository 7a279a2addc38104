"""Where the time goes: the share of each step in the jobs of `release.py` and `speed.py`.

python benchmarks/shares.py [FILE ...]

The roofs are seeded ones, or the first face of each file.
"""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Any
from unittest.mock import patch

import shapes
from compas.data import json_dumps, json_loads
from release import SETTINGS, as_mesh, read_roof

from lnet_core import approximate, attach_spheres, direction_field, draft_mesh, examples, remesh, solve

SEEDS = range(7000, 7008)
STEPS = {
    "patches": "reference.analysis.patches_of",
    "triangulations": "reference.analysis.SampledPatch.triangulated",
    "reference": "reference.reference.Reference.__init__",
    "symmetries": "driver.mesher.shared_symmetries",
    "cross field": "driver.mesher.cross_field",
    "map and quads": "driver.mesher.quadrangulate",
    "start": "solving.solver.start_on",
    "constraints": "solving.problem.Problem.__init__",
    "projection": "solving.projection.Projection.__call__",
    "optimizer": "solving.solver.optimized",
    "factorizations": "linalg.Factorizer.__call__",
    "slivers": "solving.solver.without_slivers",
    "deviation": "driver.attempts.verified",
    "drawing": "driver.draft.preview_mesh",
}
"""The function of `lnet_core` behind each. A step within another is taken out of that one's time."""


@contextmanager
def timed_steps() -> Iterator[Counter[str]]:
    seconds: Any = Counter()

    def timed(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def wrapper(*arguments: Any, **keywords: Any) -> Any:
            began = time.process_time() - sum(seconds.values())
            try:
                return function(*arguments, **keywords)
            finally:
                seconds[name] += time.process_time() - sum(seconds.values()) - began

        return wrapper

    with ExitStack() as patches:
        for name, path in STEPS.items():
            patches.enter_context(patch(f"lnet_core.{path}", timed(name, resolve_name(f"lnet_core.{path}"))))
        yield seconds


def report(title: str, job: Callable[[Any], Any], inputs: Sequence[Any]) -> None:
    with timed_steps() as seconds:
        began = time.process_time()
        for each in inputs:
            job(each)
        total = time.process_time() - began
    parts = [*seconds.most_common(), ("the rest", total - sum(seconds.values()))]
    print(f"{title}, a mean of {total / len(inputs):.2f} s:")
    print("  " + ", ".join(f"{name} {own / total:.0%}" for name, own in parts))


def net_of(shape: Any) -> Any:
    return approximate(shape, **SETTINGS)


def mesh_of(shape: Any, saddles: str = "facet") -> Any:
    return remesh(direction_field(attach_spheres(shape, saddles=saddles)), 1000)


def main() -> None:
    given = [read_roof(Path(file)) for file in sys.argv[1:]]
    texts = [json_dumps(roof) for roof in given or [shapes.job(shapes.FREEFORM, seed)[0] for seed in SEEDS]]

    def fresh_roofs() -> list[Any]:
        return [json_loads(text) for text in texts]

    # The first call imports and loads what later ones find ready.
    net_of(examples.surface("wavy-roof"))
    report("Freeform roofs", net_of, fresh_roofs())
    report("The same from meshes", net_of, [as_mesh(roof) for roof in fresh_roofs()])
    roofs = fresh_roofs()
    report("A draft of a new shape", lambda roof: draft_mesh(mesh_of(roof)), roofs)
    report("A draft of a known shape", lambda roof: draft_mesh(mesh_of(roof)), roofs)
    report("The solve stage on the canopy", solve, [mesh_of(examples.surface("canopy"), "leave") for _ in SEEDS])


if __name__ == "__main__":
    main()
