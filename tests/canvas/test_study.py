"""The components that measure, transform and take apart."""

import nets
import numpy as np
import pytest
import rhino3dm
from canvas import rhinocommon as rc
from canvas.standin import place

from gh_components.builder import samples
from lnet_core.laguerre import CLASSES, cones_of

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
