"""How often seeded shapes get a valid skin to their outline, and which repairs they need for it.

python benchmarks/sweep.py [SWEEP ...] [--seeds FIRST LAST] [--ablate]

With --ablate, each shape on which a repair ran is tried again without that repair. The repair has helped if the
outcome is then worse, or the skin covers at least 1% less of the shape.
"""

from __future__ import annotations

import argparse
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Callable
from unittest.mock import patch

import mesh_shapes
import numpy as np
import polysurface_shapes
import shapes

from lnet_core import LNet, LNetError, approximate, make_panels
from lnet_core.arrays import norm
from lnet_core.driver import mesher, repairs
from lnet_core.net.check import apexes
from lnet_core.panels import kink_angles
from lnet_core.panels.figures import slivers
from lnet_core.surface import Shape

Job = tuple[Shape, dict[str, Any]]
VERDICTS = ("valid", "partly bare", "refused", "invalid")


def domes_of_freeform(seed: int) -> Job:
    """A freeform surface whose saddles stay bare, as they do by default."""
    shape, settings = shapes.job(shapes.FREEFORM, seed)
    return shape, {**settings, "saddles": "leave", "spheres": settings["spheres"] // 3}


def with_settings(job: Callable[[int], Job], **changes: Any) -> Callable[[int], Job]:
    def changed(seed: int) -> Job:
        shape, settings = job(seed)
        return shape, {**settings, **changes}

    return changed


SWEEPS = {
    "convex": (partial(shapes.job, shapes.CONVEX), 240),
    "freeform": (partial(shapes.job, shapes.FREEFORM), 120),
    "meshes": (partial(mesh_shapes.job, mesh_shapes.MESHES), 110),
    "polysurfaces": (partial(polysurface_shapes.job, polysurface_shapes.POLYSURFACES), 48),
    "domes": (domes_of_freeform, 40),
}
SWEEPS["rolled"] = with_settings(SWEEPS["freeform"][0], saddles="roll"), 120
SWEEPS["rolled-meshes"] = with_settings(SWEEPS["meshes"][0], saddles="roll"), 110
SWEEPS["outline"] = with_settings(SWEEPS["convex"][0], theta="outline"), 120


@dataclass(frozen=True)
class Outcome:
    verdict: str
    notes: str
    bare_share: float = 1.0
    repairs: dict[str, int] = field(default_factory=dict)
    measures: dict[str, float] = field(default_factory=dict)

    def is_worse_than(self, other: Outcome) -> bool:
        return VERDICTS.index(self.verdict) > VERDICTS.index(other.verdict) or self.bare_share > other.bare_share + 0.01


def flaw(net: LNet) -> str | None:
    """What makes a net that was handed over invalid, if anything does."""
    if not net.is_buildable:
        return "folded or out of contact"
    try:
        panels = make_panels(net)
    except LNetError as error:
        return str(error)
    naked = panels.side_edge[panels.side_neighbour < 0]
    border = norm(np.diff(panels.edge_points(5)[naked], axis=1)).sum()
    outline = sum(norm(np.roll(line, -1, axis=0) - line).sum() for part in net.parts for line in part.outlines)
    return "its border is not the outline" if abs(border - outline) > 0.02 * outline else None


def spread(net: LNet) -> float:
    """The 95th percentile over the 5th of the distances between neighbouring spheres within the outline."""
    edges = net.faces.edges[net.inside[net.faces.edges].all(axis=1)]
    lengths = norm(np.diff(apexes(net.spheres, net.planes, net.faces)[edges], axis=1))
    return float(np.divide(*np.percentile(lengths, [95, 5])))


def kinks(net: LNet) -> float:
    """The sum of angle × length over the edges."""
    panels = make_panels(net)
    return float(kink_angles(panels) @ norm(panels.curves.chords))


def outcome(shape: Shape, settings: dict[str, Any]) -> Outcome:
    began = time.process_time()
    try:
        net = approximate(shape, **settings)
    except LNetError as error:
        return Outcome("refused", str(error))
    seconds = time.process_time() - began
    report = net.report
    quality = report["quality"]
    fault = flaw(net)
    # Saddles that were to stay bare do not count against the skin.
    is_short = any("stays bare because" in warning for warning in report["warnings"])
    measures = {
        "deviation / size": quality["deviation"] / quality["size"],
        "radius error, 90th percentile": quality["radius_error_90"],
        "spread": spread(net),
        "CPU seconds": seconds,
    }
    if not fault:
        measures["slivers"] = int(slivers(make_panels(net)).sum())
    if net.is_mitred and not fault:
        faceted = kinks(approximate(shape, **{**settings, "saddles": "facet"}))
        measures["kinks / those of facets"] = kinks(net) / faceted if faceted else np.nan
    verdict = "invalid" if fault else "partly bare" if is_short else "valid"
    return Outcome(verdict, fault or " ".join(report["warnings"]), quality["bare_share"], report["repairs"], measures)


def outcome_without(name: str, shape: Shape, settings: dict[str, Any]) -> Outcome:
    with patch.object(mesher, "REPAIRS", [repair for repair in repairs.REPAIRS if repair.name != name]):
        return outcome(shape, settings)


def sweep(name: str, seeds: range, ablate: bool) -> list[float]:
    """Prints its figures, and gives the seconds of each shape that got a net."""
    outcomes = []
    helped: Counter[str] = Counter()
    for seed in seeds:
        shape, settings = SWEEPS[name][0](seed)
        found = outcome(shape, settings)
        outcomes.append(found)
        if found.verdict != "valid" or found.repairs:
            print(f"{found.verdict}: {shape.name} {settings} {found.repairs} {found.notes}", flush=True)
        if ablate:
            helped.update(each for each in found.repairs if outcome_without(each, shape, settings).is_worse_than(found))

    remeshing = {repair.name for repair in repairs.REPAIRS if not repair.keeps_mesh}
    first_mesh = sum(each.verdict == "valid" and not remeshing & set(each.repairs) for each in outcomes)
    print(f"{name}: {len(outcomes)} shapes, {dict(Counter(each.verdict for each in outcomes))}")
    print(f"  valid with the first mesh: {first_mesh}")
    print(f"  without a sliver: {sum(each.measures.get('slivers') == 0 for each in outcomes)}")
    for repair, count in Counter(repair for each in outcomes for repair in each.repairs).items():
        print(f"  {repair}: ran on {count}" + f", helped {helped[repair]}" * ablate)
    measured = [each.measures for each in outcomes if each.measures]
    for measure in dict.fromkeys(name for each in measured for name in each):
        figures = np.nanpercentile([each.get(measure, np.nan) for each in measured], [50, 90, 100])
        print("  {}: median {:.2g}, 90th percentile {:.2g}, greatest {:.2g}".format(measure, *figures), flush=True)
    seconds = [each["CPU seconds"] for each in measured]
    print(f"  slowest over median: {max(seconds) / np.median(seconds):.1f}", flush=True)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sweeps", nargs="*", metavar="SWEEP", help=", ".join(SWEEPS))
    parser.add_argument("--seeds", nargs=2, type=int)
    parser.add_argument("--ablate", action="store_true")
    arguments = parser.parse_args()
    if unknown := set(arguments.sweeps) - set(SWEEPS):
        parser.error(f"there is no sweep {unknown.pop()}")
    seconds = []
    for name in arguments.sweeps or SWEEPS:
        seconds += sweep(name, range(*(arguments.seeds or [SWEEPS[name][1]])), arguments.ablate)
    print(f"Slowest over median, of all {len(seconds)} shapes: {max(seconds) / np.median(seconds):.1f}")


if __name__ == "__main__":
    main()
