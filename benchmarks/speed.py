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
from lnet_core.solving.initialization import start_on

SPHERES = 1000
RUNS = 20
"""They take turns with the paper's steps, so that a busy spell of the machine slows both."""


def measure(targets: Targets, example: str) -> None:
    print(example)
    times: list[float] = []

    def take_turn(_: str, share: float) -> None:
        # The CPU time of another process is not counted in ours.
        if len(times) < share * RUNS:
            times.append(scale.run(example, SPHERES, "--files", "lnet.json").report["seconds"]["solve"])

    mesh = remesh(direction_field(attach_spheres(examples.surface(example))), SPHERES)
    region_mesh = mesh.region_meshes[0]
    start = start_on(region_mesh)
    began = time.process_time()
    spheres, planes = solve_paper(start, Weights(), take_turn)
    baseline = time.process_time() - began
    seconds = float(np.median(times))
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
