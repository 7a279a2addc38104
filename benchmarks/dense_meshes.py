"""How the time and the memory of a whole `lnet run` grow with the triangles of its input. For Linux and macOS.

python benchmarks/dense_meshes.py [--format stl|obj] [--example NAME]
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

import numpy as np
from meshing import halved, on_parameter_lines
from scale import Run, measured
from targets import Targets, print_stages

from lnet_core import examples
from lnet_core.arrays import Floats, Ints

FEW = 100_000
MANY = 1_000_000
SPHERES = 1_000


def write_stl(path: Path, points: Floats, triangles: Ints) -> None:
    """The hardest case for cleaning: every triangle has vertices of its own, in single precision."""
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
    records["corners"] = points.astype(np.float32)[triangles]
    path.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())


def write_obj(path: Path, points: Floats, triangles: Ints) -> None:
    with path.open("w") as file:
        np.savetxt(file, points, "v %.8f %.8f %.8f")
        np.savetxt(file, triangles + 1, "f %d %d %d")


WRITERS = {"stl": write_stl, "obj": write_obj}


def run(example: str, triangles: int, file_format: str) -> Run:
    """`lnet run` in a process of its own, on a mesh of the example with at least so many triangles."""
    side = int(np.ceil(np.sqrt(triangles / 2))) + 1
    points, quads = on_parameter_lines(examples.surface(example), side, side)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, f"{example}.{file_format}")
        WRITERS[file_format](source, points, halved(quads))
        done = measured(["run", str(source), "--units", "Meters", "--spheres", str(SPHERES)], Path(folder, "output"))
    print(f"  {2 * len(quads):,} triangles: {done.panels:,} panels in {done.seconds:.1f} s and {done.gigabytes:.2f} GB")
    print_stages(done.report["seconds"], "s on the clock")
    return done


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--format", choices=list(WRITERS), default="stl")
    parser.add_argument("--example", default="canopy", help="a surface that is convex throughout")
    arguments = parser.parse_args()
    targets = Targets()
    print(f"{arguments.example} as {arguments.format.upper()}, with {SPHERES:,} spheres")
    few = run(arguments.example, FEW, arguments.format)
    many = run(arguments.example, MANY, arguments.format)
    growth = many.seconds / few.seconds
    targets.expect("time for 10 x the triangles", f"{growth:.1f} x", "at most 13 x", growth <= 13)
    targets.expect("memory for a million", f"{many.gigabytes:.2f} GB", "under 2 GB", many.gigabytes < 2)
    quality = many.report["quality"]
    is_whole = many.report["buildable"] and quality["bare_share"] < 1e-3
    targets.expect("contact and folds", f"{quality['contact']:.0e}, {quality['folds']}", "a valid net", is_whole)
    targets.close()


if __name__ == "__main__":
    main()
