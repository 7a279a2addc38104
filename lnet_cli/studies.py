"""The commands that print a table of several nets: moulds and experiments."""

from __future__ import annotations

from argparse import Namespace

from compas_bridge.reading.selection import select_shapes
from lnet_core import compare_moulds
from lnet_core.experiments import format_table, run_experiments
from lnet_core.units import symbol_of

from .console import progress_bar, say, say_json, table
from .settings import Settings, selection_of


def moulds(args: Namespace) -> None:
    with progress_bar() as progress:
        surfaces, warnings = select_shapes(args.file, selection_of(args), progress)
        settings = Settings(args, surfaces[0].units).values
        rows = compare_moulds(surfaces, args.counts, progress=progress, **settings)
    if args.json:
        return say_json(rows)
    unit = symbol_of(surfaces[0].units)
    lines = [["moulds", f"deviation{unit and f' ({unit})'}", f"radii{unit and f' ({unit})'}"]]
    lines += [
        [str(row["moulds"]), f"{row['deviation']:.3g}", ", ".join(f"{radius:.4g}" for radius in row["radii"])]
        for row in rows
    ]
    say("\n".join([table(lines, left=[2]), *(f"Warning: {warning}" for warning in warnings)]))


def experiments(args: Namespace) -> int:
    solvers = (args.solver,) if args.solver else ("paper", "fast")
    with progress_bar() as progress:
        results = run_experiments(args.rows, solvers, args.spheres, progress)
    if args.json:
        say_json(results)
    else:
        say(format_table(results))
    return 0 if all(result["passed"] for result in results) else 1
