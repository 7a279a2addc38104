"""Nets among COMPAS's own types."""

import subprocess
import sys
from pathlib import Path

import compas
import nets
import numpy as np
import pytest
from compas.colors import Color
from compas.datastructures import Mesh
from compas.geometry import Cone, Cylinder, Line, Translation
from compas.scene import MeshObject, Scene, context

import lnet_core
from compas_bridge import conversions, scene
from lnet_core import examples
from lnet_core.errors import InputError
from lnet_core.panels import COLOURS, make_panels


@pytest.fixture(scope="module")
def stages():
    surface = examples.surface("canopy")
    congruence = lnet_core.attach_spheres(surface, tau=lnet_core.Attractors([(0, 0, 0)], 0.5, 0.7, 8))
    field = lnet_core.direction_field(congruence, "linear-u:0:20")
    mesh = lnet_core.remesh(field, 30)
    return surface, congruence, field, mesh, lnet_core.solve(mesh)


def test_every_stage_survives_json(stages, tmp_path):
    compas.json_dump(stages, tmp_path / "stages.json")
    loaded = compas.json_load(tmp_path / "stages.json")
    for before, after in zip(stages, loaded):
        assert type(after) is type(before) and after.__data__ == before.__data__
    np.testing.assert_allclose(lnet_core.solve(loaded[3]).spheres, stages[4].spheres, atol=1e-4 * stages[4].size)


def test_a_net_goes_to_its_mesh_of_centres_and_back():
    net = nets.barrel(4, 7, caps=True)
    mesh = compas.json_loads(compas.json_dumps(conversions.to_compas_mesh(net)))
    back = conversions.from_compas_mesh(mesh)
    assert mesh.is_closed() and back.units == net.units and back.faces.to_lists() == net.faces.to_lists()
    np.testing.assert_array_equal(np.r_[back.spheres, back.planes], np.r_[net.spheres, net.planes])


def test_a_compas_mesh_starts_a_net_only_with_a_congruence(stages):
    mesh = conversions.to_compas_mesh(lnet_core.remesh(stages[2], 30, boundary="whole"))
    assert lnet_core.solve(conversions.from_compas_mesh(mesh, stages[1])).is_buildable
    with pytest.raises(InputError, match="congruence"):
        conversions.from_compas_mesh(mesh)


def test_a_closed_skin_is_a_closed_mesh_that_knows_its_panels():
    net = nets.ball(12)
    mesh = conversions.skin_to_compas_mesh(net)
    assert mesh.is_closed() and mesh.euler() == 2
    assert set(mesh.faces_attribute("panel")) == set(make_panels(net).ids)


def test_planes_touch_their_spheres_at_the_polygons_corners():
    net = nets.patch(3)
    spheres, polygons = conversions.to_compas_spheres(net), conversions.to_compas_polygons(net)
    for plane, polygon, face in zip(conversions.to_compas_planes(net), polygons, net.faces.to_lists()):
        assert polygon.normal.dot(plane.normal) == pytest.approx(-1)
        for corner, sphere in zip(polygon.points, (spheres[k] for k in face)):
            assert corner.distance_to_plane(plane) < 1e-12
            assert corner.distance_to_point(sphere.frame.point) == pytest.approx(sphere.radius)


@pytest.mark.parametrize("hollow", [False, True])
def test_cones_envelop_their_spheres(hollow):
    net = nets.vase(13, 3, hollow)
    shapes = conversions.to_compas_cones(net)
    assert {type(shape) for shape in shapes} == {Cone, Cylinder, Line}
    for shape, ends in zip(shapes, net.faces.edges):
        for *centre, radius in net.spheres[ends].tolist():
            if isinstance(shape, Line):
                assert radius == 0 and centre in (shape.start, shape.end)
                continue
            x, y, z = shape.frame.to_local_coordinates(centre)
            slope = shape.radius / shape.height if isinstance(shape, Cone) else 0
            assert [x, y, (shape.radius - slope * z) / np.hypot(1, slope)] == pytest.approx(
                [0, 0, abs(radius)], abs=1e-9
            )


def test_compas_finds_the_scene_object_by_itself():
    code = "from compas.scene import Scene; from tests import nets; print(type(Scene().add(nets.ball())).__name__)"
    found = subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert found.stdout.strip() == "NetObject", found.stderr


def test_a_net_is_drawn_by_the_contexts_mesh_object_and_stored_with_its_scene(monkeypatch):
    class Drawn(MeshObject):
        def draw(self):
            return [self]

    monkeypatch.setattr(context, "ITEM_SCENEOBJECT", {name: {Mesh: Drawn} for name in scene.CONTEXTS})
    scene.register_scene_objects()
    page, move = Scene(context="Blender"), Translation.from_vector([1, 2, 3])
    page.add(nets.patch(3), transformation=move, segments=2)
    (drawn,) = page.draw()
    assert drawn.worldtransformation == move
    assert [drawn.facecolor[face] for face in (0, drawn.mesh.number_of_faces() - 1)] == [
        Color.from_rgb255(*map(int, COLOURS[kind])) for kind in (0, 2)
    ]
    (loaded,) = compas.json_loads(compas.json_dumps(page)).objects
    assert loaded.segments == 2 and np.array_equal(loaded.item.spheres, nets.patch(3).spheres)
