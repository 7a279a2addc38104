"""How often seeded surfaces get a valid skin to their outline.

python benchmarks/sweep.py [convex | freeform] [--seeds FIRST LAST]
"""

from __future__ import annotations

import argparse
import time
from collections import Counter

import numpy as np
from shapes import CONVEX, FREEFORM, job

from lnet_core import LNet, LNetError, approximate, make_panels
from lnet_core.arrays import norm
from lnet_core.net.check import apexes

SWEEPS = {"convex": (CONVEX, 240), "freeform": (FREEFORM, 120)}


def flaw(net: LNet) -> str | None:
    """What makes a net that was handed over invalid, if anything does."""
    if not net.is_buildable:
        return "folded or out of contact"
    panels = make_panels(net)
    naked = panels.side_edge[panels.side_neighbour < 0]
    border = norm(np.diff(panels.edge_points(5)[naked], axis=1)).sum()
    outline = sum(norm(np.roll(line, -1, axis=0) - line).sum() for part in net.parts for line in part.outlines)
    return "its border is not the outline" if abs(border - outline) > 0.02 * outline else None


def spread(net: LNet) -> float:
    """The 95th percentile over the 5th of the distances between neighbouring spheres within the outline."""
    edges = net.faces.edges[net.inside[net.faces.edges].all(axis=1)]
    lengths = norm(np.diff(apexes(net.spheres, net.planes, net.faces)[edges], axis=1))
    return float(np.divide(*np.percentile(lengths, [95, 5])))


def outcome(families: tuple, seed: int) -> tuple[str, str, float, float]:
    """One of "valid", "partly bare", "refused" and "invalid"; a line about it; deviation over size; the spread."""
    surface, settings = job(families, seed)
    try:
        net = approximate(surface, **settings)
    except LNetError as error:
        return "refused", f"{surface.name} {settings}: {error}", np.nan, np.nan
    quality, fault = net.report["quality"], flaw(net)
    verdict = "invalid" if fault else "partly bare" if quality["bare_share"] > 1e-3 else "valid"
    notes = fault or " ".join(net.report["warnings"])
    return verdict, f"{surface.name} {settings}: {notes}", quality["deviation"] / quality["size"], spread(net)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", nargs="?", choices=list(SWEEPS))
    parser.add_argument("--seeds", nargs=2, type=int)
    arguments = parser.parse_args()
    for name in [arguments.sweep] if arguments.sweep else SWEEPS:
        (families, count), verdicts, measures, seconds = SWEEPS[name], Counter(), [], []
        for seed in range(*(arguments.seeds or [count])):
            began = time.process_time()
            verdict, line, *measured = outcome(families, seed)
            verdicts[verdict] += 1
            verdicts["of which theta gave way"] += verdict == "valid" and "theta gave way" in line
            measures.append(measured)
            seconds.append(time.process_time() - began)
            if verdict != "valid":
                print(f"{verdict}: {line}", flush=True)
        print(f"{name}: {len(seconds)} surfaces, {dict(verdicts)}")
        deviations, spreads = np.transpose(measures)
        print("  deviation / size: median {:.1e}, greatest {:.1e}".format(*np.nanpercentile(deviations, [50, 100])))
        print("  spread: median {:.1f}, greatest {:.1f}".format(*np.nanpercentile(spreads, [50, 100])))
        print("  CPU seconds: median {:.2f}, greatest {:.1f}".format(*np.percentile(seconds, [50, 100])))


if __name__ == "__main__":
    main()
