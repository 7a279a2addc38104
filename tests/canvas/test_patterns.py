"""Rows along the outline or along curves, singular vertices, symmetry, and fitting."""

import numpy as np
import pytest
from canvas import rhinocommon as rc
from canvas.standin import place
from scipy.spatial import KDTree

from compas_bridge import surfaces_from_rhino3dm
from gh_components import samples
from gh_components.shapes import polylines
from lnet_core import approximate

pytestmark = pytest.mark.usefixtures("model")
RIDGE = np.array([(0, 3.5, 3), (12, 5.5, 4)], float)


def is_mirrored(net):
    """About the canopy's long axis."""
    centres = net.spheres[:, :3] - (0, 4.5, 0)
    return KDTree(centres).query(centres * (1, -1, 1))[0].max() < 1e-6


def by_the_chain(canopy, **rows):
    congruence = place("surface_radius").solve(surface=canopy)["congruence"]
    field = place("directions").solve(congruence=congruence, samples=0, **rows)["field"]
    return place("solve_net").solve(mesh=place("quad_mesh").solve(field=field, spheres=60)["mesh"])["net"][0]


def in_one_step(canopy, **rows):
    return place("quick_net").solve(surface=canopy, spheres=60, **rows)["net"][0]


@pytest.mark.parametrize("solve", [by_the_chain, in_one_step])
def test_each_setting_of_the_rows_gives_the_librarys_net(canopy, solve):
    shape = surfaces_from_rhino3dm(samples.canopy().decoded(), units="Meters")
    plain = solve(canopy)
    cases = [
        ({"theta": "Outline"}, {"theta": "outline"}),
        ({"singularities": rc.Point3d(5, 4.5, 3.4)}, {"singularities": [(5, 4.5, 3.4)]}),
        ({"follow": rc.geometry(polylines([RIDGE])[0])}, {"follow": [np.linspace(*RIDGE, 200)]}),
    ]
    for wired, settings in cases:
        net = solve(canopy, **wired)
        np.testing.assert_allclose(
            net.spheres, approximate(shape, spheres=60, saddles="roll", **settings).spheres, atol=1e-5
        )
        assert not np.array_equal(net.spheres, plain.spheres)
    assert is_mirrored(plain) and not is_mirrored(solve(canopy, symmetry=False))


def test_the_warning_about_sizes_names_the_input_that_ends_it(canopy, net):
    limits = place("workshop").solve(max_size="1.5m")["workshop"]
    assert "The input 'fit'" in place("schedule").solve(net=net, workshop=limits).said("Warning")
    fitted = place("quick_net").solve(surface=canopy, fit=limits)["net"]
    schedule = place("schedule").solve(net=fitted, workshop=limits)
    assert schedule["flagged"] == [] and not schedule.said("Warning")
    assert "Leave out spheres" in place("quick_net").solve(surface=canopy, fit=limits, spheres=50).said("Error")
