"""The first shapes of the sweep in benchmarks/, and the examples that we ship."""

import pytest
import sweep

from lnet_core import approximate, examples
from lnet_core.solving.optimizer import Optimizer

pytestmark = pytest.mark.slow

COUNTS = {"convex": 12, "freeform": 4, "meshes": 7, "polysurfaces": 8, "rolled": 2, "outline": 4}


@pytest.mark.parametrize(("name", "seed"), [(name, seed) for name, count in COUNTS.items() for seed in range(count)])
def test_a_seeded_shape_gets_a_valid_skin_to_its_outline_from_its_first_mesh(name, seed):
    outcome = sweep.outcome(*sweep.SWEEPS[name][0](seed))
    assert outcome.verdict == "valid", outcome.notes
    assert set(outcome.repairs) <= {"lower radii"}
    assert outcome.measures["deviation / size"] < 0.01
    assert outcome.measures["radius error, 90th percentile"] < 0.03


@pytest.mark.parametrize("seed", [4, 59], ids=["a corner of the outline", "a corner of a hole"])
def test_a_sharp_corner_leaves_no_sliver(seed):
    assert sweep.outcome(*sweep.SWEEPS["outline"][0](seed)).measures["slivers"] == 0


def test_rolled_humps_with_flat_points_between_them_need_no_repair():
    outcome = sweep.outcome(*sweep.SWEEPS["rolled"][0](7013))
    assert outcome.verdict == "valid" and not outcome.repairs


def test_gaps_that_a_step_around_a_fold_leaves_are_closed_in_the_next(monkeypatch):
    steps = []
    step = Optimizer.step
    monkeypatch.setattr(Optimizer, "step", lambda optimizer: steps.append(step(optimizer)))
    assert sweep.outcome(*sweep.SWEEPS["convex"][0](12031)).verdict == "valid"
    assert 0 < len(steps) < 20


def test_edges_that_would_tangle_the_rows_are_given_up_and_named():
    waves = sweep.SWEEPS["freeform"][0](0)[0]
    net = approximate(waves, spheres=1000, saddles="facet", theta="outline")
    assert sweep.flaw(net) is None
    assert any("no sound mesh" in warning for warning in net.report["warnings"])


@pytest.mark.parametrize("name", examples.NAMES)
def test_each_example_gets_a_valid_skin(name):
    net = approximate(examples.surface(name), saddles="facet" if name == "saddle" else "leave")
    assert sweep.flaw(net) is None
    assert net.report["quality"]["deviation"] < 0.01 * net.size
