"""The `solve` stage of a fresh `lnet run`, against the paper's method on the same mesh.

python benchmarks/speed.py [EXAMPLE ...]

The stage's time is that on the clock, so run this on an idle machine.
"""

from __future__ import annotations

import argparse
import os
import time

# CPU time would count the waiting of idle threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import scale
from targets import Targets

from lnet_core import LNet, attach_spheres, direction_field, examples, make_panels, remesh, solve
from lnet_core.net import Part
from lnet_core.net.paper import solve_paper
from lnet_core.net.weights import Weights
from lnet_core.progress import silent
from lnet_core.solving.initialization import start_on

SPHERES = 1000
RUNS = 4
"""Before the paper's method and as many after it, so that both meet about the same load on the machine."""


def solve_seconds(example: str) -> list[float]:
    return [scale.run(example, SPHERES, "--files", "lnet.json").report["seconds"]["solve"] for _ in range(RUNS)]


def measure(targets: Targets, example: str) -> None:
    print(example)
    times = solve_seconds(example)
    mesh = remesh(direction_field(attach_spheres(examples.surface(example))), SPHERES)
    region_mesh = mesh.region_meshes[0]
    start = start_on(region_mesh)
    began = time.process_time()
    spheres, planes = solve_paper(start, Weights(), silent)
    baseline = time.process_time() - began
    seconds = float(np.median(times + solve_seconds(example)))
    print(f"  the paper's 100 + 20 steps: {baseline:.1f} s")
    figure = f"{seconds:.3f} s, {baseline / seconds:,.0f} x"
    targets.expect("solve, as fast as the paper", figure, "at least 500 x", baseline >= 500 * seconds)

    ours = solve(mesh)
    parts = [Part(0, region_mesh.plan.region.outlines)]
    papers = LNet(spheres, planes, start.faces, parts=parts, inside=start.inside, surfaces=ours.surfaces)
    near, far = (np.nanmax(make_panels(net).deviations) / ours.size for net in (ours, papers))
    targets.expect("its deviation over the size", f"{near:.2e}, paper {far:.2e}", "no greater", near <= far)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("examples", nargs="*", default=["canopy"], help="surfaces that are convex throughout")
    targets = Targets()
    for name in parser.parse_args().examples:
        measure(targets, name)
    targets.close()


if __name__ == "__main__":
    main()
