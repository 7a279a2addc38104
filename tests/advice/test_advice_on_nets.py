"""The advice in a net's report is followed, and its warning is gone."""

import exact
import meshes
import models
import pytest
from warned import about, advised

from lnet_core import MeshSurface, QuadMesh, approximate, attach_spheres, examples, solve
from lnet_core.driver import attempts
from lnet_core.failures import Cause, Failure
from lnet_core.lengths import parse_length

CANOPY = examples.surface("canopy")
WAVES = examples.surface("wavy-roof")


def warnings_of(shapes, **settings):
    return approximate(shapes, **settings).report["warnings"]


def test_a_dome_that_is_too_small_gets_panels_with_the_advised_spheres():
    warnings = warnings_of(WAVES, spheres=20)
    assert len(about("stays bare because", warnings)) == 1
    count = int(advised("With {} spheres", warnings))
    assert not about("stays bare because", warnings_of(WAVES, spheres=count))


def test_a_dome_that_is_too_small_gets_panels_of_the_advised_size():
    size = parse_length(advised("A size of {} is", warnings_of(WAVES, size=5)), "Meters")
    assert not about("stays bare because", warnings_of(WAVES, size=size))


def test_a_dome_that_no_net_is_fine_enough_for_gets_no_advice():
    specks = [exact.placed(CANOPY, 0.008, shift) for shift in (30.0, 31.0)]
    (warning,) = warnings_of([CANOPY, *specks], spheres=20)
    assert warning.startswith("Less than 0.1%") and warning.endswith("panels of this size.")


def test_a_large_region_that_fails_is_not_called_too_fine(monkeypatch):
    solve_region = attempts.solve_region

    def failing_on_the_second(mesh, *arguments):
        if mesh.plan.index == 1:
            raise Failure(Cause.FOLDED)
        return solve_region(mesh, *arguments)

    monkeypatch.setattr(attempts, "solve_region", failing_on_the_second)
    warnings = warnings_of([models.cap(), models.cap(shift=(20, 0, 0))], spheres=40)
    assert warnings == ["50.0% of the area stays bare because no valid net was found there."]


def test_a_region_that_a_users_mesh_misses_is_not_called_too_fine():
    congruence = attach_spheres([models.cap(), models.cap(shift=(20, 0, 0))])
    net = solve(QuadMesh.from_mesh(congruence, *models.grid_mesh(models.cap(), 6)))
    assert net.report["warnings"] == ["50.0% of the area stays bare because the pattern's mesh does not lie on it."]


@pytest.mark.parametrize("saddles", ["roll", "facet"])
def test_a_face_that_was_left_bare_is_covered_as_advised(saddles):
    shapes = [models.cap(), models.cap((1.0, -0.6), shift=(20, 0, 0))]
    (warning,) = about("Left bare", warnings_of(shapes, spheres=30))
    assert f"--saddles {saddles}" in warning
    assert not about("bare", warnings_of(shapes, spheres=80, saddles=saddles))


@pytest.mark.parametrize(("shape", "radius"), [(CANOPY, 9.6), (exact.paraboloid(), 1.65)])
def test_the_advised_radius_causes_no_swallowtails(shape, radius):
    text = advised("A radius of at most {} causes", attach_spheres(shape, radius=radius).warnings)
    assert not attach_spheres(shape, radius=parse_length(text, "Meters")).warnings


def test_a_share_that_the_radii_rule_out_is_met_with_one_tau():
    (warning,) = about("share", warnings_of(CANOPY, spheres=30, sphere_share=0.15, moulds=[3]))
    assert "With one tau for the whole surface and no moulds" in warning
    assert not about("share", warnings_of(CANOPY, spheres=30, sphere_share=0.15))


def test_a_share_beyond_the_surfaces_limit_gets_no_advice():
    (warning,) = about("share", warnings_of(CANOPY, spheres=30, sphere_share=0.5, moulds=[3]))
    assert warning.endswith(f"The limit on this surface is {advised('surface is {}%', [warning])}%.")


@pytest.mark.parametrize(("saddles", "cause"), [("roll", "from folding"), ("leave", "holds no radii")])
def test_the_papers_solver_is_blamed_only_for_radii_that_it_may_change(saddles, cause):
    (warning,) = about(
        "radius differs", warnings_of(models.cap((12, 4)), spheres=25, tau=0.97, saddles=saddles, solver="paper")
    )
    assert cause in warning


def test_a_crease_that_is_drawn_on_to_the_border_stays_sharp():
    points, quads = meshes.cap()
    ridge = (points[:, 0] == 0).nonzero()[0]
    edges = list(zip(ridge[:-1], ridge[1:]))
    assert about("draw it on to the border", MeshSurface(points, quads, creases=edges[:4]).warnings)
    whole = MeshSurface(points, quads, creases=edges)
    assert not whole.warnings and len(whole.pieces) == 2
