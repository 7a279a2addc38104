"""The components from a surface to its panels."""

import nets
import numpy as np
import pytest
import rhino3dm
from canvas.rhinocommon import Point3d, geometry
from canvas.standin import place

from compas_bridge.breps import skin_breps
from gh_components import samples
from lnet_core.panels import COLOURS, KINDS, make_panels, panel_figures

pytestmark = pytest.mark.usefixtures("model")


def moved(brep, x):
    copy = brep.shape.Duplicate()
    copy.Translate(rhino3dm.Vector3d(x, 0, 0))
    return geometry(copy)


def flat_square():
    plane = rhino3dm.PlaneSurface(rhino3dm.Plane.WorldXY(), rhino3dm.Interval(0, 1), rhino3dm.Interval(0, 1))
    return geometry(rhino3dm.Brep.CreateFromSurface(plane))


def colours_of(mesh):
    return {mesh.VertexColors[k][:3] for k in range(len(mesh.VertexColors))}


def lengths(lines):
    ends = np.array([line.ends for line in lines])
    return ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)


def counted(net):
    """The spheres that the input of that name asks for."""
    return net.inside.sum() if net.report["settings"]["saddles"] == "leave" else len(net.spheres)


@pytest.fixture
def congruence(canopy):
    return place("surface_radius").solve(surface=canopy, saddles="leave")["congruence"]


@pytest.fixture
def field(congruence):
    return place("directions").solve(congruence=congruence, samples=0)["field"]


def test_the_chain_works_with_first_inputs_alone_and_shows_each_step(canopy):
    first = place("surface_radius").solve(surface=canopy)
    second = place("directions").solve(congruence=first["congruence"])
    third = place("quad_mesh").solve(field=second["field"])
    fourth = place("solve_net").solve(mesh=third["mesh"])
    (net,) = fourth["net"]
    assert first.shapes("coverage") and first["spheres"] and len(second["crosses"]) > 200 and third.shapes("preview")
    assert net.is_buildable and net.units == "Meters" and 340 < counted(net) < 460
    assert colours_of(fourth.shapes("preview")[0]) == set(map(tuple, COLOURS))
    assert [sphere.row for sphere in fourth["spheres"]] == list(map(tuple, net.spheres.tolist()))
    assert any(line.startswith("seconds.solve") for line in fourth["report"])


def test_a_draft_says_so_and_hands_on_no_net(field):
    mesh = place("quad_mesh").solve(field=field, spheres=30)["mesh"]
    script = place("solve_net").solve(mesh=mesh, draft=True)
    assert colours_of(script.shapes("preview")[0]) == set(map(tuple, COLOURS))
    assert script["net"] == [None] and "draft" in str(script.component.messages)


def test_quick_net_is_the_chain(field, net):
    mesh = place("quad_mesh").solve(field=field, spheres=30)["mesh"]
    np.testing.assert_array_equal(place("solve_net").solve(mesh=mesh)["net"][0].spheres, net.spheres)


def test_panels_come_with_their_ids_in_order():
    net = nets.patch(5)
    made, panels = place("panels").solve(net=net), make_panels(net)
    middles = dict(zip(panels.ids, panels.middles.tolist()))
    assert [name for kind in KINDS for name in made[f"{kind}_ids"]] == list(panels.ids) and made["skin"] == []
    for kind in KINDS:
        for name, brep in zip(made[f"{kind}_ids"], made.shapes(kind)):
            box = brep.GetBoundingBox()
            box.Inflate(1e-9)
            assert box.Contains(rhino3dm.Point3d(*middles[name])) and brep.Faces[0].IsPlanar(1e-9) == (kind == "planar")


def test_a_closed_skin_is_a_solid():
    (skin,) = place("panels").solve(net=nets.ball(12), join=True).shapes("skin")
    assert skin.IsSolid


def test_a_list_is_one_skin_and_a_bad_face_does_not_stop_it(canopy):
    surfaces = [canopy, flat_square(), None, moved(canopy, 20)]
    made = place("quick_net").solve(surface=surfaces, spheres=60, saddles="leave")
    (net,) = made["net"]
    assert len(net.parts) == 2 and "flat" in made.said("Warning") and made.shapes("bare")
    ids = place("panels").solve(net=net)["spherical_ids"]
    assert len(set(ids)) == len(ids) > 40


def test_a_tree_gives_a_skin_for_each_branch(canopy):
    tree = {(0,): [canopy], (1,): [flat_square()], (2,): [moved(canopy, 20)]}
    made = place("quick_net").solve(surface=tree, spheres=30, saddles="leave")
    (first,), (second,), (third,) = made.trees["net"].values()
    assert second is None and "saddles = facet" in made.said("Error") and "--" not in made.said("Error")
    np.testing.assert_allclose(third.spheres.mean(axis=0) - first.spheres.mean(axis=0), (20, 0, 0, 0), atol=0.5)


def test_faces_of_a_polysurface_can_be_chosen():
    net = nets.patch(4)
    (skin,), panels = skin_breps(make_panels(net)), make_panels(net)
    last = len(panels) - 1
    (congruence,) = place("surface_radius").solve(surface=geometry(skin), face=[last - 1, last], tau=0.5)["congruence"]
    assert [surface.name for surface in congruence.surfaces] == [f"face {last - 1}", f"face {last}"]
    np.testing.assert_allclose(congruence.sample_spheres(2)[-1, 3], net.spheres[panels.element[last, 0], 3] / 2)


def test_attractors_and_values_vary_the_radius(canopy):
    def radii(**inputs):
        (congruence,) = place("surface_radius").solve(surface=canopy, radius=4, **inputs)["congruence"]
        return congruence.frames_near([(0, 0, 0), (0, 9, 0), (12, 9, 1)])[1]

    np.testing.assert_allclose(radii(), 4)
    np.testing.assert_allclose(radii(attractors=Point3d(0, 0, 0), factor=0.25), (1, 4, 4), atol=0.05)
    np.testing.assert_allclose(radii(values=[1, 0.5, 1, 0.75]), (4, 2, 3), atol=0.05)


def test_stock_radii_are_the_only_radii(canopy):
    (net,) = place("quick_net").solve(surface=canopy, spheres=30, stock=[3, 4])["net"]
    assert set(net.spheres[:, 3].tolist()) <= {3, 4}


def test_crosses_follow_a_guide(congruence):
    (surface,) = congruence[0].surfaces
    points = surface.points_at(np.linspace((0.1, 0.1), (0.9, 0.9), 20))
    guide = geometry(rhino3dm.PolylineCurve([rhino3dm.Point3d(*point) for point in points.tolist()]))
    ends = np.array([line.ends for line in place("directions").solve(congruence=congruence, guides=guide)["crosses"]])
    nearest = np.linalg.norm(ends[::2].mean(axis=1) - points[10], axis=1).argmin()
    arms, tangent = np.diff(ends[2 * nearest : 2 * nearest + 2], axis=1)[:, 0], points[11] - points[9]
    assert np.abs(arms @ tangent / np.linalg.norm(arms, axis=1) / np.linalg.norm(tangent)).max() > np.cos(np.radians(8))


def test_size_aspect_and_attractors_shape_the_cells(field):
    def edges(**inputs):
        return lengths(place("quad_mesh").solve(field=field, size=1, boundary="whole", **inputs)["edges"])

    assert np.median(edges()[1]) == pytest.approx(1, rel=0.2)
    short, long = np.percentile(edges(aspect=2)[1], [25, 75])
    assert long / short > 1.6
    middles, sizes = edges(attractors=Point3d(0, 4.5, 1.9), reach=10)
    assert sizes[middles[:, 0] < 3].mean() < 0.85 * sizes[middles[:, 0] > 9].mean()


def test_a_rhino_mesh_needs_its_congruence(model, congruence, field):
    made = place("quad_mesh").solve(field=field, spheres=30, boundary="whole")
    own = made["preview"]
    assert "congruence" in place("solve_net").solve(mesh=own).said("Error")
    (net,) = place("solve_net").solve(mesh=own, congruence=congruence)["net"]
    assert net.is_buildable and len(net.planes) == made["mesh"][0].faces.is_inner.sum()


def test_the_spherical_share_is_met(field):
    mesh = place("quad_mesh").solve(field=field, spheres=60)["mesh"]
    (net,) = place("solve_net").solve(mesh=mesh, sphere_share=0.25)["net"]
    assert panel_figures(make_panels(net))["shares"]["spherical"] == pytest.approx(0.25, abs=0.02)


def test_weights_reach_the_solver(field):
    mesh = place("quad_mesh").solve(field=field, spheres=30)["mesh"]
    weights = place("weights").solve(tangential_distance=1e-3)["weights"]
    plain, narrow = (place("solve_net").solve(mesh=mesh, **more)["net"][0] for more in ({}, {"weights": weights}))
    shares = [panel_figures(make_panels(net))["shares"]["spherical"] for net in (plain, narrow)]
    assert weights[0].tangential_distance == 1e-3 and shares[1] > shares[0]


def test_tolerance_is_kept(canopy):
    net = place("quick_net").solve(surface=canopy, tolerance=0.01)["net"]
    assert 0.002 < max(place("analyse").solve(net=net)["values"]) <= 0.01


def test_what_stays_bare_is_shown_until_it_is_faceted():
    roof = geometry(samples.wavy_roof().decoded())
    left, faceted = (place("surface_radius").solve(surface=roof, saddles=word) for word in ("leave", " Facet\n"))
    assert "saddles = facet" in left.said("Warning") and all(curve.IsClosed for curve in left.shapes("bare"))
    assert left["bare"] and not faceted["bare"] and not faceted.said("Warning")
    assert colours_of(faceted.shapes("coverage")[0]) == {tuple(COLOURS[0]), tuple(COLOURS[2])}
    rolled = place("surface_radius").solve(surface=roof)
    assert colours_of(rolled.shapes("coverage")[0]) == {tuple(COLOURS[1]), tuple(COLOURS[2])}
