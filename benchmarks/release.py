"""Freeform roofs, sliders and a whole run, against the first release. Needs git; for Linux and macOS.

python benchmarks/release.py [FILE ...] [--seeds FIRST LAST]

The roofs are seeded ones, or the first face of each file.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import meshing
import numpy as np
import scale
import shapes
from compas.data import json_dumps
from targets import Targets

from compas_bridge import read_surfaces
from lnet_core import MeshSurface, Surface

RELEASE = "37f7b23"
HERE = Path(__file__).parent
SETTINGS = {"saddles": "facet", "spheres": 1000, "tau": 0.75, "theta": "auto", "moulds": None}
REPEATS = 3
"""Of each job. The least time counts, since other programs can only add to it."""
RUNS = 12
MESH_FACES = 5000
STEPS = {
    "tau": ({}, {"tau": 0.72}),
    "theta": ({"theta": 5}, {"theta": 10}),
    "moulds": ({"moulds": 5}, {"moulds": 4}),
    "shape": ({}, {}),
}
"""For each slider, how the settings differ before its step, and what the step changes."""


class Stopwatch:
    """A process that times jobs with the LNet of one folder."""

    def __init__(self, folder: Path) -> None:
        self._process = subprocess.Popen(
            [sys.executable, str(HERE / "stopwatch.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONPATH": str(folder), "OPENBLAS_NUM_THREADS": "1"},
        )

    def seconds(self, job: str, *arguments: Any) -> float:
        """NaN if LNet refused."""
        assert self._process.stdin and self._process.stdout
        print(json.dumps([job, arguments]), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline()) or np.nan

    def close(self) -> None:
        self._process.communicate()


def least_seconds(jobs: Sequence[tuple[Any, ...]]) -> list[float]:
    """Of jobs that each are a stopwatch and its arguments. They take turns, so that a busy spell slows them all."""
    rounds = [[watch.seconds(*arguments) for watch, *arguments in jobs] for _ in range(REPEATS)]
    return np.min(rounds, axis=0).tolist()


def unpack_release(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE.parent, capture_output=True, check=True)
    subprocess.run(["tar", "x"], input=archive.stdout, cwd=folder, check=True)


def read_roof(file: Path) -> Surface:
    """The file's first face, with only what the release can read."""
    face = read_surfaces(file, object=0)[0]
    if not isinstance(face, Surface):
        raise SystemExit(f"{file} begins with a mesh, which the release cannot panel.")
    return Surface(face.points, face.degrees, face.knots, face.weights, face.trims, name=file.stem)


def as_mesh(roof: Surface) -> MeshSurface:
    # A square of n edges across has about 2.3 n² triangles.
    across = round(np.sqrt(MESH_FACES / 2.3 / roof.domain.area))
    return MeshSurface(*meshing.irregular_triangles(roof, across, np.random.default_rng(0)))


def stretched(roof: Surface) -> Surface:
    """By 1% along z."""
    return Surface(roof.points * (1, 1, 1.01), roof.degrees, roof.knots, roof.weights, roof.trims)


def summary(ratios: Sequence[float]) -> tuple[float, str]:
    """The geometric mean, and a text with the extremes too. Roofs that one side refused are left out."""
    mean = float(np.exp(np.nanmean(np.log(ratios))))
    return mean, f"{mean:.2f} x ({np.nanmin(ratios):.1f} to {np.nanmax(ratios):.1f})"


def nets(targets: Targets, roofs: list[Surface], old: Stopwatch, new: Stopwatch) -> None:
    print(f"Seconds to a checked net:\n  {'':<16}  release   facet    roll outline    mesh")
    rows = []
    for roof in roofs:
        text = json_dumps(roof)
        jobs = [
            (old, text, {}),
            (new, text, {}),
            (new, text, {"saddles": "roll"}),
            (new, text, {"theta": "outline"}),
            (new, json_dumps(as_mesh(roof)), {}),
        ]
        rows.append(least_seconds([(watch, "to_net", shape, {**SETTINGS, **change}) for watch, shape, change in jobs]))
        print(f"  {roof.name:<17.17}" + "".join(f"{each:8.2f}" for each in rows[-1]), flush=True)
    released, facet, *others = np.array(rows).T
    mean, text = summary(released / facet)
    targets.expect("facet, as fast as the release", text, "3 x, none below 1", mean >= 3 and not any(facet > released))
    for name, seconds in zip(("roll", "outline", "mesh"), others):
        mean, text = summary(seconds / facet)
        targets.expect(f"{name}, as long as facet", text, "at most 2 x", mean <= 2)


def sliders(targets: Targets, roofs: list[Surface], old: Stopwatch, new: Stopwatch) -> None:
    print("A slider's step to the draft, as fast as the release's to its preview:")
    for slider, (before, change) in STEPS.items():
        rows = []
        for roof in roofs:
            texts = [json_dumps(roof)] + [json_dumps(stretched(roof))] * (slider == "shape")
            job = texts, {**SETTINGS, **before}, change
            rows.append(least_seconds([(old, "slider_step", *job, False), (new, "slider_step", *job, True)]))
        released, drafted = np.array(rows).T
        mean, text = summary(released / drafted)
        targets.expect(f"{slider}, in {np.nanmedian(drafted):.2f} s", text, "at least 8 x", mean >= 8)


def whole_run(targets: Targets, release: Path) -> None:
    print("A whole run, first of the release:")
    ratios = []
    for _ in range(RUNS):
        released = scale.run("canopy", scale.FEW, source=release)
        ours = scale.run("canopy", scale.FEW, "--files", ",".join(released.report["files"]))
        ratios.append([released.seconds / ours.seconds, released.elapsed / ours.elapsed])
    # The first runs compile the bytecode.
    for measure, ratio in zip(("in CPU time", "on the clock"), np.median(ratios[1:], axis=0)):
        targets.expect(f"as fast, {measure}", f"{ratio:.2f} x", "at least 2 x", ratio >= 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--seeds", nargs=2, type=int, default=(7000, 7008))
    arguments = parser.parse_args()
    roofs = [read_roof(Path(file)) for file in arguments.files]
    roofs = roofs or [shapes.job(shapes.FREEFORM, seed)[0] for seed in range(*arguments.seeds)]
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(Path(folder))
        watches = Stopwatch(Path(folder)), Stopwatch(HERE.parent)
        nets(targets, roofs, *watches)
        sliders(targets, roofs, *watches)
        for watch in watches:
            watch.close()
        whole_run(targets, Path(folder))
    targets.close()


if __name__ == "__main__":
    main()
