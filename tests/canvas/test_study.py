"""The components that measure, transform and take apart."""

import nets
import numpy as np
import pytest
import rhino3dm
from canvas import rhinocommon as rc
from canvas.standin import place

from compas_bridge.pictures.stage import STRIPES
from gh_components import samples
from lnet_core.arrays import unit
from lnet_core.laguerre import CLASSES, cones_of
from lnet_core.panels import make_panels

pytestmark = pytest.mark.usefixtures("model")


def motion(matrix):
    return rc.made(rc.Transform, **{f"M{i}{j}": float(value) for (i, j), value in np.ndenumerate(matrix)})


@pytest.mark.parametrize("measure", ["deviation", "radius", "size", "kink", "mould", "kind"])
def test_analyse_gives_a_mesh_a_legend_and_values(net, measure):
    script = place("analyse").solve(net=net, measure=measure)
    (mesh,) = script.shapes("mesh")
    assert len(mesh.VertexColors) == len(mesh.Vertices) and len(script["colours"]) == len(script["tags"]) > 0
    assert len(script["values"]) == len(script["ids"])


def test_analyse_measures_the_radius_of_spheres_and_none_of_planes():
    net = nets.patch(4)
    script = place("analyse").solve(net=net, measure="radius")
    radii = dict(zip(script["ids"], script["values"]))
    assert radii["P0"] is None and radii["S5"] == pytest.approx(net.spheres[5, 3])


def test_offset_grows_every_radius():
    net = nets.patch(4)
    (image,) = place("offset").solve(net=net, distance=0.5)["image"]
    np.testing.assert_allclose(image.spheres - net.spheres, [(0, 0, 0, 0.5)] * 16, atol=1e-12)


@pytest.mark.parametrize(
    ("inputs", "factor"),
    [
        ({"rapidity": 0.2, "direction": rc.Vector3d(0, 0, 1)}, 1),
        ({"mirror": rc.Vector3d(0, 0, 1), "inversion": 0.05, "centre": rc.Point3d(0, 0, 0)}, 1),
        ({"motion": motion([[0, -2, 0, 5], [2, 0, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]])}, 2),
    ],
)
def test_transform_scales_tangential_distances_by_one_factor(inputs, factor):
    net = nets.patch(4)
    (image,) = place("transform").solve(net=net, **inputs)["image"]
    assert image.is_buildable and not np.allclose(image.spheres[:, 3], net.spheres[:, 3])
    np.testing.assert_allclose(np.sort(cones_of(image).widths), factor * np.sort(cones_of(net).widths))


@pytest.mark.parametrize("scales", [(1, 2, 1, 1), (1, 1, 0, 1)])
def test_transform_refuses_what_would_not_keep_spheres(scales):
    assert "evenly" in place("transform").solve(net=nets.patch(3), motion=motion(np.diag(scales))).said("Error")


def classes_of(script):
    (mesh,), names = script.shapes("mesh"), {c.rgb: tag for c, tag in zip(script["colours"], script["tags"])}
    return {names[mesh.VertexColors[k][:3]] for k in range(len(mesh.VertexColors))}


def test_classify_by_the_radius(canopy):
    elliptic, parabolic, hyperbolic, _ = CLASSES
    congruence = place("surface_radius").solve(surface=canopy)["congruence"]
    own, mid = (place("classify").solve(surface=congruence, **more) for more in ({}, {"radius": "mid"}))
    assert classes_of(own) == {elliptic} and own["characteristic"] and not own["asymptotic"]
    assert classes_of(mid) == {hyperbolic} and mid["asymptotic"] and not mid["characteristic"]
    assert classes_of(place("classify").solve(surface=canopy, radius="first")) == {parabolic}
    assert classes_of(place("classify").solve(surface=canopy, radius="12")) >= {hyperbolic}
    assert classes_of(place("classify").solve(surface=rc.geometry(samples.wavy_roof().decoded()))) >= {
        elliptic,
        hyperbolic,
    }


def test_classify_takes_a_surface_with_poles():
    ball = rc.geometry(rhino3dm.Sphere(rhino3dm.Point3d(0, 0, 0), 2).ToBrep())
    assert classes_of(place("classify").solve(surface=ball, radius=1)) == {"L-elliptic"}


@pytest.mark.parametrize("net", [nets.barrel(3, 7, caps=True), nets.vase(9, 3, hollow=True)], ids=["closed", "hollow"])
def test_deconstruct_gives_elements_that_touch(net):
    script = place("deconstruct").solve(net=net)
    centres, radii = np.array([point.xyz for point in script["centres"]]), np.array(script["radii"])
    assert [sphere is None for sphere in script["spheres"]] == (radii == 0).tolist()
    for plane, face in zip(script["planes"], net.faces.to_lists()):
        np.testing.assert_allclose((plane.origin - centres[face]) @ plane.normal, radii[face], atol=1e-9)
    for cone, ends in zip(script["cones"], net.faces.edges):
        assert cone.IsValid if radii[ends].any() else cone is None
        for vertex in cone.shape.Vertices if cone else ():
            gaps = np.linalg.norm(centres[ends] - (vertex.Location.X, vertex.Location.Y, vertex.Location.Z), axis=1)
            assert np.abs(gaps - np.abs(radii[ends])).min() < 1e-9
    (mesh,) = script.shapes("mesh")
    assert mesh.IsClosed == (net.faces.twin >= 0).all()


def stripes(script):
    """The corners of the zebra mesh's faces, with their normals, and whether each is light."""
    (mesh,) = script.shapes("mesh")
    rows = range(len(mesh.Vertices))
    points = np.array([(each.X, each.Y, each.Z) for each in map(mesh.Vertices.Point3dAt, rows)])
    normals = np.array([(each.X, each.Y, each.Z) for each in (mesh.Normals[row] for row in rows)])
    is_light = np.array([mesh.VertexColors[row][0] > 128 for row in rows])
    return points.reshape(-1, 4, 3), normals.reshape(-1, 4, 3), is_light[::4]


def test_zebra_stripes_cover_the_skin_and_follow_the_mirrored_ray():
    net = nets.patch(4)
    eye = np.array([40.0, 5, 30])
    script = place("analyse").solve(net=net, measure="zebra", eye=rc.Point3d(*eye.tolist()))
    points, normals, is_light = stripes(script)
    areas = np.linalg.norm(np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1]), axis=1) / 2
    assert areas.sum() == pytest.approx(make_panels(net).areas.sum(), rel=0.01)

    sights = unit(eye - points.mean(axis=1))
    normals = unit(normals.mean(axis=1))
    rays = 2 * np.sum(sights * normals, axis=1)[:, None] * normals - sights
    rings = np.floor(2 * STRIPES * np.arccos(rays[:, 2]) / np.pi)
    assert np.ptp(rings) > 4 and np.average(is_light == rings % 2, weights=areas) > 0.98
    assert script["kinks"] == script["angles"] == []


def test_kinks_are_the_edges_in_the_saddle_and_rolling_lessens_them():
    roof = rc.geometry(samples.wavy_roof().decoded())
    totals = []
    for saddles in ("roll", "facet"):
        net = place("quick_net").solve(surface=roof, spheres=150, saddles=saddles)["net"]
        script = place("analyse").solve(net=net, measure="kink")
        assert max(script["angles"]) == pytest.approx(max(script["values"]))
        ends = [(edge.PointAtStart, edge.PointAtEnd) for edge in script.shapes("kinks")]
        assert abs(np.average([start.X for start, _ in ends], weights=script["angles"]) - 15) < 3
        totals.append(np.dot(script["angles"], [start.DistanceTo(end) for start, end in ends]))
    assert totals[0] < totals[1]
