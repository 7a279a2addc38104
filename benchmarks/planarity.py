"""Planar quads from one start: LNet's projection onto contact, ShapeOp and libigl, as time against planarity.

python -m pip install compas_shapeop libigl
python benchmarks/planarity.py [EXAMPLE]

With all radii 0, an L-net is a mesh of planar quads. The start is LNet's quad mesh of a saddle-shaped example, whose
rows are nearly conjugate. A quad's error is the distance between its diagonals, over their mean length.
"""

from __future__ import annotations

import argparse
import os
import time
from collections.abc import Callable
from functools import partial

# CPU time would count the waiting of idle threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")

import igl
import numpy as np
from compas_shapeop.shapeop import Solver

from lnet_core import attach_spheres, direction_field, examples, remesh
from lnet_core.arrays import Floats, Ints, cross, diagonal, dot, norm, unit
from lnet_core.net.start import Start
from lnet_core.solving.initialization import start_on
from lnet_core.solving.projection import Projection
from lnet_core.solving.scales import Scales

ITERATIONS = (10, 100, 1000)
CLOSENESS = 1e-3
"""ShapeOp's pull towards the start, against 1 for planarity. Without any, its system is singular."""


def by_lnet(start: Start) -> Floats:
    return Projection(start, Scales.of(start))(start.spheres, start.planes[:, :3]).spheres[:, :3]


def by_shapeop(points: Floats, quads: Ints, iterations: int) -> Floats:
    solver = Solver()
    solver.points = points.tolist()
    solver.add_closeness_constraints(list(range(len(points))), CLOSENESS)
    for quad in quads.tolist():
        solver.add_plane_constraint(quad, 1.0)
    solver.init()
    solver.solve(iterations)
    return np.array(solver.points)


def by_libigl(points: Floats, quads: Ints, iterations: int) -> Floats:
    return igl.planarize_quad_mesh(points, quads.astype(np.int64), iterations, 0.0)


def worst_error(points: Floats, quads: Ints) -> float:
    a, b, c, d = points[quads.T]
    return float((2 * np.abs(dot(b - a, unit(cross(c - a, d - b)))) / (norm(c - a) + norm(d - b))).max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("example", nargs="?", default="saddle")
    surface = examples.surface(parser.parse_args().example)
    start = start_on(remesh(direction_field(attach_spheres(surface, saddles="facet")), 1000).region_meshes[0])
    if start.spheres[:, 3].any() or (start.faces.sizes != 4).any():
        raise SystemExit("Choose an example that gets only four-sided facets.")
    points = start.spheres[:, :3].copy()
    quads = start.faces.vertex.reshape(-1, 4)

    methods: dict[str, Callable[[], Floats]] = {"the start": points.copy, "LNet": partial(by_lnet, start)}
    for name, method in (("ShapeOp", by_shapeop), ("libigl", by_libigl)):
        methods |= {f"{name}, {count} steps": partial(method, points, quads, count) for count in ITERATIONS}
    print(f"{f'{len(points):,} vertices':<22}  seconds  worst quad  greatest move / size")
    for name, work in methods.items():
        began = time.process_time()
        moved = work()
        seconds = time.process_time() - began
        move = norm(moved - points).max() / diagonal(points)
        print(f"{name:<22}{seconds:9.3f}{worst_error(moved, quads):12.0e}{move:22.0e}", flush=True)


if __name__ == "__main__":
    main()
