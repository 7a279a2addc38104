"""How the time and the memory of a whole `lnet run` grow, each run in a process of its own. For Linux and macOS.

python benchmarks/scale.py [EXAMPLE ...]
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from targets import Targets, print_stages

FEW, MANY = 2_500, 25_000
HERE = Path(__file__).resolve().parents[1]
LNET = ["-m", "lnet_cli"]


@dataclass(frozen=True)
class Run:
    seconds: float
    """Of CPU, from Python's start to its exit."""
    elapsed: float
    """Seconds on the clock."""
    gigabytes: float
    """The most memory that was resident."""
    panels: int
    report: dict[str, Any]


def measured(words: list[str], folder: Path, source: Path = HERE) -> Run:
    """`lnet` with these words, writing into the folder. source: the folder that holds the LNet to run."""
    words = [*words, "-o", str(folder), "--quiet"]
    # CPU time would count the waiting of idle threads.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
    # An installed package has its bytecode.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, *LNET, *words], cwd=source, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    elapsed = time.perf_counter() - began
    if status:
        raise SystemExit(f"lnet {' '.join(words)} failed.")
    report = json.loads((folder / "report.json").read_bytes())
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    return Run(usage.ru_utime + usage.ru_stime, elapsed, gigabytes, report["panels"]["counts"]["panels"], report)


def run(example: str, spheres: int, *flags: str, source: Path = HERE) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        done = measured(["run", f"example:{example}", "--spheres", str(spheres), *flags], Path(folder), source)
        written = sum(file.stat().st_size for file in Path(folder).iterdir()) / 1e9
    print(
        f"  {spheres:,} spheres: {done.panels:,} panels in {done.seconds:.1f} s and {done.gigabytes:.2f} GB, "
        f"{len(done.report['files'])} files of {written:.2f} GB"
    )
    print_stages(done.report["seconds"], "s on the clock")
    return done


def measure(targets: Targets, example: str) -> None:
    print(example)
    few, many = run(example, FEW), run(example, MANY)
    growth = many.seconds / few.seconds
    targets.expect("time for 10 x the spheres", f"{growth:.1f} x", "at most 13 x", growth <= 13)
    quality = many.report["quality"]
    is_whole = many.report["buildable"] and quality["bare_share"] < 1e-3
    targets.expect("contact and folds", f"{quality['contact']:.0e}, {quality['folds']}", "a valid net", is_whole)
    finer = few.report["quality"]["deviation"] / quality["deviation"]
    print(f"      the deviation is {finer:.1f} x smaller")
    memory(targets, many)


def memory(targets: Targets, large: Run, least_panels: int = 0) -> None:
    figure, is_reached = f"{large.gigabytes:.2f} GB", large.panels >= least_panels and large.gigabytes < 2
    targets.expect(f"memory for {large.panels:,} panels", figure, "under 2 GB", is_reached)


def help_imports() -> set[str]:
    """The top-level modules that `lnet --help` imports."""
    done = subprocess.run([sys.executable, "-X", "importtime", *LNET, "--help"], capture_output=True, check=True)
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.decode().splitlines()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", nargs="*", default=["canopy", "dome"], help="surfaces that are convex throughout")
    names, targets, imported = parser.parse_args().examples, Targets(), help_imports()
    is_light = "lnet_cli" in imported and "numpy" not in imported
    targets.expect("lnet --help", f"imports {len(imported)} modules", "no numpy", is_light)
    for name in names:
        measure(targets, name)
    print(f"{names[0]} with joints and a thickness, which adds two files")
    memory(targets, run(names[0], MANY + 1_000, "--joint", "0.002", "--thickness", "0.003"), 100_000)
    targets.close()


if __name__ == "__main__":
    main()
