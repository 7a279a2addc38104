"""The driver answers each failure with its repair, and each repair does what it says."""

import numpy as np
import pytest
import sweep

from lnet_core import NoValidNetError, Weights, approximate, examples
from lnet_core.arrays import norm
from lnet_core.driver import attempts, mesher
from lnet_core.failures import Cause, Failure
from lnet_core.net.check import apexes
from lnet_core.solving import Folded, solver
from lnet_core.solving.convergence import optimized

pytestmark = pytest.mark.slow

CANOPY = examples.surface("canopy")
PLACE = CANOPY.points_at([(0.06, 0.5)])


def fail_until(monkeypatch, is_mended):
    """Lets the solver report a fold at PLACE for each quad mesh that is not mended.

    Which real shapes fold is a matter of rounding errors, so this fault stands in for them.
    """
    solve_region = attempts.solve_region

    def failing(mesh, *arguments):
        if not is_mended(mesh):
            raise Failure(Cause.FOLDED, PLACE)
        return solve_region(mesh, *arguments)

    monkeypatch.setattr(attempts, "solve_region", failing)


def test_after_lower_radii_the_optimizer_goes_on_around_them(monkeypatch):
    """A user's own weights call for the optimizer, whose first result is then reported as folded at one sphere."""
    optimizers, results = [], []

    def folded_once(optimizer, progress):
        optimizers.append(optimizer)
        results.append(optimized(optimizer, progress))
        if len(results) == 1:
            raise Folded(PLACE, optimizer)
        return results[-1]

    monkeypatch.setattr(solver, "optimized", folded_once)
    net = approximate(CANOPY, spheres=500, weights=Weights(proximity=2 * Weights().proximity))
    assert net.report["repairs"] == {"lower radii": 1} and sweep.flaw(net) is None
    assert [optimizer.is_local for optimizer in optimizers] == [False, True]
    first, second = (each.spheres for each in results)
    cells = norm(optimizers[0].problem.start.feet.points - PLACE) / np.median(optimizers[0].problem.scales.cell_sizes)
    assert second[cells.argmin(), 3] < 0.8 * first[cells.argmin(), 3]
    assert np.allclose(second[cells > 12, 3], first[cells > 12, 3], rtol=0.01)


def taus(mesh, points):
    feet = mesh.radii.reference.closest(points)
    return mesh.radii.at(feet) * feet.frames.k1


NEEDS = {
    "lower radii": lambda mesh: taus(mesh, PLACE)[0] < 0.5 and taus(mesh, mesh.frames.points).max() > 0.7,
    "smooth field": lambda mesh: mesh.plan.smoothing > 1,
    "facet saddles": lambda mesh: not mesh.radii.rule.rolls_saddles,
    "lower all radii": lambda mesh: taus(mesh, mesh.frames.points).max() < 0.65,
    "trim": lambda mesh: not mesh.plan.region.is_whole,
}


@pytest.mark.parametrize("name", sorted({repair.name for repair in mesher.REPAIRS}))
def test_a_fault_that_only_one_repair_mends_gets_that_repair(name, monkeypatch):
    fail_until(monkeypatch, NEEDS[name])
    saddles = "roll" if name == "facet saddles" else "leave"
    net = approximate(CANOPY, spheres=150, saddles=saddles)
    assert any("have facets" in warning for warning in net.report["warnings"]) == (saddles == "roll")
    assert sweep.flaw(net) is None
    assert list(net.report["repairs"])[-1] == name

    monkeypatch.setattr(mesher, "REPAIRS", [repair for repair in mesher.REPAIRS if repair.name != name])
    with pytest.raises(NoValidNetError, match="folded"):
        approximate(CANOPY, spheres=150, saddles=saddles)


def test_lowered_radii_are_reported_with_their_place(monkeypatch):
    fail_until(monkeypatch, NEEDS["lower radii"])
    net = approximate(CANOPY, spheres=150)
    assert net.report["quality"]["radius_error"] < 0.01
    assert net.report["quality"]["radius_error_worst"] > 0.1
    assert any("The radius differs" in warning for warning in net.report["warnings"])


def test_a_trim_leaves_only_the_place_of_the_failure_bare(monkeypatch):
    fail_until(monkeypatch, NEEDS["trim"])
    net = approximate(CANOPY, spheres=150)
    gap = norm(apexes(net.spheres, net.planes, net.faces)[net.inside] - PLACE).min()
    assert gap > np.sqrt(500 / 150)
    assert 0.005 < net.report["quality"]["bare_share"] < 0.08
    assert any("stays bare" in warning for warning in net.report["warnings"])


def test_a_skin_with_facets_is_never_trimmed(monkeypatch):
    fail_until(monkeypatch, NEEDS["trim"])
    with pytest.raises(NoValidNetError):
        approximate(CANOPY, spheres=150, saddles="facet")


def test_coarse_nets_on_freeform_surfaces_need_a_smoother_field():
    def needs_it(seed):
        shape, settings = sweep.SWEEPS["freeform"][0](seed)
        settings["spheres"] = 120
        return sweep.outcome_without("smooth field", shape, settings).is_worse_than(sweep.outcome(shape, settings))

    assert any(map(needs_it, (4, 1, 13, 6, 10, 2, 5, 14)))
