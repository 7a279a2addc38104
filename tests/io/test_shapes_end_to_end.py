"""Meshes, SubDs and polysurfaces from a file to the workshop's files, and back from the saved net."""

import json
from pathlib import Path

import models
import numpy as np
import pytest
import rhino3dm as r3
from meshes import BOX_POINTS, BOX_QUADS
from subds import subd

from compas_bridge import load_net
from compas_bridge.output.files import FILES
from compas_bridge.pictures.bare import bare_mesh
from lnet_cli import main
from lnet_core import examples, make_panels, mesh_panels, survey
from lnet_core.laguerre import Transformation, offset_net, transform_net
from lnet_core.surface import Polysurface, Surface
from lnet_core.surface.mesh import MeshSurface

pytestmark = pytest.mark.slow

CAP = models.cap()
VERTICES, QUADS = models.grid_mesh(CAP, 25, margin=0)
HALVES = models.cap_strip(-6, 1), models.cap_strip(1, 6)
QUICK = "--spheres 100 --files lnet.json"


@pytest.fixture
def lnet(tmp_path, monkeypatch, capsys):
    """Runs a command that must succeed, in a folder with roof.obj. Gives what it printed, on one line."""
    monkeypatch.chdir(tmp_path)
    Path("roof.obj").write_text(models.as_obj(VERTICES, QUADS))

    def run(words):
        code = main(words.split())
        out, err = capsys.readouterr()
        assert code == 0, err
        return " ".join(out.split())

    return run


def assert_is_one_skin_on_the_cap(net):
    panels = make_panels(net)
    assert net.is_buildable and len(net.parts) == 1
    assert panels.areas.sum() == pytest.approx(survey(CAP).area, rel=0.01)
    assert np.linalg.norm(CAP.closest(panels.middles).points - panels.middles, axis=1).max() < 1e-3 * CAP.size


def test_a_refused_length_names_the_doubt_about_the_units(lnet, capsys):
    assert main(["run", "roof.obj", "-o", "out", "--spheres", "60", "--joint", "20mm"]) == 2
    assert "add --units m" in capsys.readouterr().err
    assert "joint 20 mm" in lnet("run roof.obj -o out --spheres 60 --joint 20mm --units m --files moulds")


def test_a_slip_is_the_first_warning(lnet):
    said = lnet("run example:wavy-roof -o out --spheres 60 --sheet 3000x1500 --files moulds")
    first, *others = said.split("Warning ")[1:]
    assert others and first.startswith("The sheet is read as 3000 x 1500 m")


def upward(net):
    """(planes,) the z of the outward normals."""
    return -net.planes[:, 2]


def test_a_mesh_file_gives_all_the_workshops_files(lnet):
    said = lnet("run roof.obj -o roof --saddles facet --spheres 100 --units m --thickness 0.004")
    assert set(models.contents(Path("roof"))) == set(FILES) and "Warning" not in said
    net = load_net("roof/lnet.json")
    assert_is_one_skin_on_the_cap(net)
    assert net.units == "Meters" and np.allclose(net.surfaces[0].vertices, MeshSurface(VERTICES, QUADS).vertices)
    assert r3.File3dm.Read("roof/panels.3dm").Settings.ModelUnitSystem == r3.UnitSystem.Meters


def test_a_saved_net_on_a_mesh_is_exported_moved_and_offset(lnet):
    assert "--units m" in lnet(f"run roof.obj -o roof {QUICK}")
    net = load_net("roof/lnet.json")
    first = json.loads(Path("roof/report.json").read_text())["panels"]["deviation"]
    assert json.loads(lnet("export roof -o again --files png --json"))["panels"]["deviation"] == pytest.approx(first)

    mirrored = transform_net(net, Transformation.similarity(2) @ Transformation.reflection((1, 0, 0), (3, 0, 0)))
    assert make_panels(mirrored).deviations.max() == pytest.approx(2 * make_panels(net).deviations.max(), rel=0.02)
    outline = net.parts[0].outlines[0]
    feet = CAP.closest(outline).convex()
    steps = offset_net(net, 0.5).parts[0].outlines[0] - outline
    assert np.linalg.norm(steps + 0.5 * feet.normals, axis=1).max() < 0.005


def test_inspect_and_moulds_take_a_mesh(lnet):
    (row,) = json.loads(lnet("inspect roof.obj --json"))["faces"]
    assert row["kind"] == "mesh" and row["convex_share"] > 0.99
    assert row["area"] == pytest.approx(survey(CAP).area, rel=0.005)
    assert "1 mesh, no units" in lnet("inspect roof.obj")
    assert [len(row["radii"]) for row in json.loads(lnet("moulds roof.obj --counts 1 --spheres 100 --json"))] == [1]


def test_a_mesh_is_taken_if_the_only_face_is_flat(lnet):
    ground = models.cap((0, 0), (0, 0, -5))
    models.rhino_file(Path("site.3dm"), ground, models.rhino_mesh(VERTICES, QUADS))
    lnet(f"run site.3dm -o out {QUICK}")
    assert_is_one_skin_on_the_cap(load_net("out/lnet.json"))


def test_a_mesh_beside_its_surface_is_still_a_rough_pattern(lnet):
    vertices, quads = models.grid_mesh(CAP, 7)
    models.rhino_file(Path("both.3dm"), models.rhino_mesh(vertices, quads), CAP)
    assert "Left out" not in lnet("run both.3dm --object all --mesh both.3dm --start spheres -o out --files lnet")
    net = load_net("out/lnet.json")
    assert [type(shape) for shape in net.surfaces] == [Surface] and len(net.planes) == len(quads)


def test_the_bare_part_of_a_mesh_is_drawn(lnet):
    torus = examples.surface("torus")
    Path("torus.obj").write_text(models.as_obj(*models.grid_mesh(torus, 30, margin=0)))
    assert "stays bare" in lnet("run torus.obj -o out --spheres 150 --files lnet.json,png,html")
    panels = make_panels(load_net("out/lnet.json"))
    bare = bare_mesh(panels)
    a, b, c = bare.vertices[bare.triangles.T]
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert area + panels.areas.sum() == pytest.approx(survey(torus).area, rel=0.03)


def test_join_gives_two_objects_one_pattern(lnet):
    models.rhino_file(Path("halves.3dm"), *HALVES)
    assert "--join" in lnet(f"run halves.3dm --object all -o apart {QUICK}")
    assert len(load_net("apart/lnet.json").parts) == 2
    assert "--join" not in lnet(f"run halves.3dm --object all --join -o joined {QUICK},schedule")
    net = load_net("joined/lnet.json")
    assert_is_one_skin_on_the_cap(net)
    assert [type(shape) for shape in net.surfaces] == [Polysurface]
    assert "object 0 and 1 more face" in Path("joined/schedule.csv").read_text(encoding="utf-8")


def test_join_gives_two_meshes_one_pattern(lnet):
    meshes = [models.rhino_mesh(*models.grid_mesh(half, 15, margin=0)) for half in HALVES]
    models.rhino_file(Path("halves.3dm"), *meshes)
    lnet(f"run halves.3dm --object all --join -o out {QUICK}")
    assert_is_one_skin_on_the_cap(load_net("out/lnet.json"))


def test_a_polysurface_needs_no_flag_to_get_one_pattern(lnet):
    models.rhino_file(Path("roof.3dm"), models.quad_sphere())
    lnet("run roof.3dm -o out --spheres 200 --files lnet.json")
    net = load_net("out/lnet.json")
    assert net.is_buildable and len(net.parts) == 1 and (net.faces.twin >= 0).all()
    assert make_panels(net).areas.sum() == pytest.approx(4 * np.pi * 5**2, rel=0.01)


@pytest.mark.parametrize(("outside", "sign"), [("auto", 1), ("normal", -1), ("reversed", 1)])
@pytest.mark.parametrize("file", ["down.obj", "down.3dm"])
def test_outside_follows_the_bulge_or_the_normals(lnet, file, outside, sign):
    Path("down.obj").write_text(models.as_obj(VERTICES, [quad[::-1] for quad in QUADS]))
    models.rhino_file(Path("down.3dm"), Surface(CAP.points[::-1], CAP.degrees))
    lnet(f"run {file} -o out --outside {outside} {QUICK}")
    net = load_net("out/lnet.json")
    assert net.is_buildable and (sign * upward(net) > 0.8).all()
    assert (sign * net.spheres[net.inside, 3] > 0).all()


def test_fairing_reaches_the_core_and_deviation_is_still_measured_against_the_mesh(lnet):
    noise = np.random.default_rng(0).uniform(-0.01, 0.01, (len(VERTICES), 1)) * (0, 0, 1)
    Path("scan.obj").write_text(models.as_obj(VERTICES + noise, QUADS))
    report = json.loads(lnet(f"run scan.obj -o out --fairing 0.03 --json {QUICK}"))
    assert report["settings"]["fairing"] == 0.03 and report["quality"]["bare_share"] < 0.01
    assert 0.007 < report["panels"]["deviation"]["greatest"] < 0.04


def test_a_subd_is_panelled_on_its_limit_surface(lnet):
    cube = subd(2 * BOX_POINTS - 1, BOX_QUADS)
    models.rhino_file(Path("blob.3dm"), cube)
    assert "1 SubD" in lnet("inspect blob.3dm")
    lnet("run blob.3dm -o out --spheres 200 --saddles facet --files lnet.json")
    net = load_net("out/lnet.json")
    assert net.is_buildable and (net.faces.twin >= 0).all()
    # The limit surface of the cube with corners at ±1 reaches 68/81 along each axis.
    assert np.abs(mesh_panels(make_panels(net)).vertices).max(axis=0) == pytest.approx([68 / 81] * 3, abs=0.01)
