"""The first surfaces of the sweep in benchmarks/, and the examples that we ship."""

import pytest
import shapes
import sweep

from lnet_core import approximate, examples

SEEDS = [(shapes.CONVEX, seed) for seed in range(2 * len(shapes.CONVEX))]
SEEDS += [(shapes.FREEFORM, seed) for seed in range(2 * len(shapes.FREEFORM))]


@pytest.mark.parametrize(("families", "seed"), SEEDS, ids=[f"{f[s % len(f)].__name__} {s}" for f, s in SEEDS])
def test_a_seeded_surface_gets_a_valid_skin_to_its_outline(families, seed):
    verdict, line, deviation, _ = sweep.outcome(families, seed)
    assert verdict == "valid", line
    assert deviation < 0.01


@pytest.mark.parametrize("name", examples.NAMES)
def test_each_example_gets_a_valid_skin(name):
    net = approximate(examples.surface(name), saddles="facet" if name == "saddle" else "leave")
    assert sweep.flaw(net) is None
    assert net.report["quality"]["deviation"] < 0.01 * net.size
