"""Meshes, SubDs and polysurfaces on the canvas."""

import re

import models
import numpy as np
import pytest
from canvas.rhinocommon import geometry
from canvas.standin import place
from meshes import BOX_POINTS, BOX_QUADS
from subds import subd

from lnet_core import make_panels, mesh_panels
from lnet_core.laguerre import CLASSES
from lnet_core.surface import Polysurface, Surface
from lnet_core.surface.mesh import MeshSurface

pytestmark = pytest.mark.slow

pytestmark = pytest.mark.usefixtures("model")
CAP = models.cap()
VERTICES, QUADS = models.grid_mesh(CAP, 25, margin=0)
MESH = geometry(models.rhino_mesh(VERTICES, QUADS))
POLYSURFACE = geometry(models.quad_sphere())


def shapes_of(**inputs):
    script = place("surface_radius").solve(**inputs)
    return script["congruence"][0].surfaces, script.said("Warning")


@pytest.mark.parametrize(
    ("shape", "kind", "area"),
    [(MESH, MeshSurface, 97.65), (POLYSURFACE, Polysurface, 100 * np.pi)],
    ids=["mesh", "Brep"],
)
def test_each_kind_of_shape_gets_one_skin(shape, kind, area):
    script = place("quick_net").solve(surface=shape, spheres=150)
    (net,) = script["net"]
    assert [type(each) for each in net.surfaces] == [kind] and net.units == "Meters" and not script.said("Warning")
    assert net.is_buildable and len(net.parts) == 1
    assert make_panels(net).areas.sum() == pytest.approx(area, rel=0.01)


def test_the_chain_takes_a_mesh_and_a_slider_reuses_its_shape():
    first, second = (place("surface_radius").solve(surface=MESH, tau=tau) for tau in (0.6, 0.7))
    assert first.shapes("coverage") and first["congruence"][0].surfaces[0] is second["congruence"][0].surfaces[0]
    field = place("directions").solve(congruence=second["congruence"])["field"]
    mesh = place("quad_mesh").solve(field=field, spheres=100)["mesh"]
    assert place("solve_net").solve(mesh=mesh)["net"][0].is_buildable


def test_join_and_the_models_tolerance_decide_what_gets_one_pattern(model):
    halves = [geometry(models.as_rhino(half)) for half in (models.cap_strip(-6, 1), models.cap_strip(1, 6, lift=0.03))]
    assert len(shapes_of(surface=halves, join=True)[0]) == 2
    vars(model)["ModelAbsoluteTolerance"] = 0.05
    shapes, said = shapes_of(surface=halves)
    assert len(shapes) == 2 and "the input 'join'" in said
    shapes, said = shapes_of(surface=halves, join=True)
    assert [type(shape) for shape in shapes] == [Polysurface] and not said


def test_listed_faces_stay_apart_and_do_not_concern_a_mesh():
    far = geometry(models.rhino_mesh(VERTICES + np.array([30, 0, 0]), QUADS))
    shapes = shapes_of(surface=[POLYSURFACE, far], face=[0, 1])[0]
    assert [type(shape) for shape in shapes] == [Surface, Surface, MeshSurface]


def test_a_lone_face_of_a_brep_is_taken():
    (shape,) = shapes_of(surface=geometry(POLYSURFACE.shape.Faces[1]))[0]
    assert shape.size < 13 and np.allclose(np.linalg.norm(shape.points_at([(0.2, 0.7)])), 5, rtol=0.01)


def test_a_duplicate_is_left_out(canopy):
    shapes, said = shapes_of(surface=[canopy, canopy])
    assert len(shapes) == 1 and "surface 1, a duplicate of surface 0" in said


def test_the_crease_angle_cuts_a_mesh():
    folded = geometry(models.rhino_mesh(VERTICES - np.abs(VERTICES[:, :1]) * (0, 0, 0.3), QUADS))
    assert [len(shapes_of(surface=folded, crease_angle=angle)[0][0].pieces) for angle in (20, 60)] == [2, 1]


def test_outside_and_fairing_reach_the_net():
    (net,) = place("quick_net").solve(surface=MESH, spheres=100, outside=" Reversed", fairing=0)["net"]
    assert (net.planes[:, 2] > 0.8).all() and net.report["settings"]["fairing"] == 0
    assert "'normal'" in place("surface_radius").solve(surface=MESH, outside="up").said("Error")


@pytest.mark.parametrize("shape", [MESH, POLYSURFACE], ids=["mesh", "Brep"])
def test_classify_takes_any_shape(shape):
    script = place("classify").solve(surface=shape, radius=3)
    tags = {colour.rgb: tag for colour, tag in zip(script["colours"], script["tags"])}
    (mesh,) = script.shapes("mesh")
    assert {tags[mesh.VertexColors[k][:3]] for k in range(len(mesh.VertexColors))} == {CLASSES[0]}
    assert len(script["characteristic"]) > 200 and not script["asymptotic"]


@pytest.mark.parametrize("key", ["surface_radius", "quick_net"])
def test_a_script_without_the_newer_inputs_gives_the_same(key, canopy):
    old, new = place(key), place(key)
    old.text, count = re.subn(r"(join|outside|crease_angle|fairing)=\1,", "", old.text)
    assert count == 4
    output = old.outputs[0]["Name"]
    first, second = (script.solve(surface=canopy)[output][0].__data__ for script in (old, new))
    assert {**first, "report": None} == {**second, "report": None}


def test_a_subd_gets_a_closed_skin_on_its_limit_surface():
    cube = geometry(subd(2 * BOX_POINTS - 1, BOX_QUADS))
    (net,) = place("quick_net").solve(surface=cube, spheres=200, saddles="facet")["net"]
    assert net.is_buildable and (net.faces.twin >= 0).all()
    assert np.abs(mesh_panels(make_panels(net)).vertices).max(axis=0) == pytest.approx([68 / 81] * 3, abs=0.01)
