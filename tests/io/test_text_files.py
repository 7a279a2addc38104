import json

import compas
import models
import numpy as np
import pytest
import rhino3dm as r3
from compas.datastructures import Mesh

from compas_bridge import read_mesh, read_surface, read_surfaces
from compas_bridge.reading import limits
from compas_bridge.reading.marks import read_curves, read_points
from compas_bridge.reading.tables import read_radii
from lnet_core.errors import InputError
from lnet_core.surface import Surface

CAP = models.cap()
VERTICES, QUADS = models.grid_mesh(CAP, 3)
UV = np.random.default_rng(0).random((20, 2))


def written(tmp_path, text, name="file.txt"):
    (tmp_path / name).write_bytes(text.encode())
    return tmp_path / name


@pytest.mark.parametrize("save", models.WAYS_TO_SAVE.values(), ids=models.WAYS_TO_SAVE)
def test_however_text_is_saved_it_reads_the_same(tmp_path, save):
    path = tmp_path / "mon toit 屋根.JSON"
    path.write_bytes(save(json.dumps({"note": "café", **models.as_authors(CAP)}, indent=1, ensure_ascii=False)))
    assert np.array_equal(read_surface(path).points, CAP.points)
    path.write_bytes(save("# café\n" + models.as_obj(VERTICES, QUADS)))
    vertices, faces = read_mesh(path)
    assert np.array_equal(vertices, VERTICES) and faces == QUADS
    path.write_bytes(save("12.5\n20\n"))
    assert read_radii(path, "Meters") == [12.5, 20]


def test_all_forms_of_json_give_the_same_rational_surface(tmp_path):
    surface = Surface(CAP.points, (2, 2), weights=1 + np.arange(9).reshape(3, 3) / 7)
    newer = models.as_authors(surface)
    older = {key: value for key, value in newer.items() if not key.startswith("count")}
    older["controlPoints"] = [[point] for point in newer["controlPoints"]]
    full_knots = {**older, "knotsU": [0, 0, 0, 1, 1, 1], "knotsV": [2, 2, 2, 7, 7, 7]}
    nurbs = {"points": surface.points.tolist(), "weights": surface.weights.tolist(), "degree_u": 2, "degree_v": 2}
    nurbs.update(knots_u=[0, 1], knots_v=[0, 1], mults_u=[3, 3], mults_v=[3, 3])
    forms = [newer, older, full_knots, {"dtype": "compas.geometry/NurbsSurface", "data": nurbs}]
    compas.json_dump([*forms, surface], tmp_path / "all.json")
    found = read_surfaces(tmp_path / "all.json")
    assert len(found) == 5
    for each in found:
        assert np.allclose(each.points_at(UV), surface.points_at(UV), rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"controlPoints": [[0, 0, float("nan"), 1]] * 9}, "NaN"),
        ({"controlPoints": [[k, k % 2, 0, k] for k in range(9)]}, "zero or negative weights"),
        ({"controlPoints": [[1, 2, 3, 1]] * 9}, "degenerate"),
        ({"controlPoints": [[0, 0, 0, 1]] * 10}, "10 control points.*3 x 3"),
        ({"controlPoints": [[0, 0]] * 9}, "x y z w"),
        ({"knotsU": [0, 1, 0.5, 1]}, "knots in u must not decrease"),
        ({"knotsV": [0, 1]}, "knots in v"),
        ({"degreeU": 2.5}, "degreeU"),
        ({"degreeV": 10**9}, "degreeV"),
        ({"countU": 10**12}, "countU"),
    ],
)
def test_a_fault_in_a_surface_is_named(tmp_path, change, words):
    with pytest.raises(InputError, match=f"a.json.*{words}"):
        read_surface(models.json_file(tmp_path / "a.json", {**models.as_authors(CAP), **change}))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"degreeU": 3,\n "knotsU": [0, ', "cut short.*line 2"),
        ('{"degreeU": 3}', "lacks the key 'degreeV'"),
        ('{"cases": []}', "no surface"),
        ('// my roof\n{"degreeU": 3}', "not valid JSON.*line 1"),
        ("solid roof", "neither.*Rhino"),
        ("[" * 100_000, "nests more than 64"),
        ('{"degreeU": 1' + "0" * 100_000 + "}", "degreeU"),
    ],
    ids=["cut", "incomplete", "other", "comment", "foreign", "deep", "long number"],
)
def test_what_is_no_surface_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_surface(written(tmp_path, text))


def test_brackets_in_strings_are_not_nesting(tmp_path):
    path = models.json_file(tmp_path / "a.json", {"note": '\\"' + "[" * 99 + "\\", **models.as_authors(CAP)})
    assert read_surface(path).degrees == (2, 2)


def test_a_text_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TEXT_BYTES", 10)
    with pytest.raises(InputError, match="limit"):
        read_mesh(written(tmp_path, models.as_obj(VERTICES, QUADS)))


def test_obj_in_its_many_forms(tmp_path):
    text = """mtllib a.mtl
        v 0 0 0 1 0 0
        v 1 0 0 # comment
        v\t1 1 0
        v 0 1 \\
          0
        v 9 9 9
        vt 0 0
        g roof
        f 1/1/1 2//1 3/1 \\
          4
        v 1 0 -0
        v 2 0 0
        v 1 1 0
        f -3 -2 -1 -1"""
    vertices, faces = read_mesh(written(tmp_path, text))
    assert vertices.tolist() == [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0]]
    assert faces == [[0, 1, 2, 3], [1, 4, 2]]


@pytest.mark.parametrize(
    ("last", "words"),
    [
        ("f 1 2 4", "line 4.*out of range"),
        ("f 0 1 2", "from 1"),
        ("v 1,5 0 0", "line 4.*decimals"),
        ("l 1 2", "no mesh"),
    ],
)
def test_a_fault_in_obj_is_named(tmp_path, last, words):
    with pytest.raises(InputError, match=words):
        read_mesh(written(tmp_path, f"v 0 0 0\nv 1 0 0\nv 0 1 0\n{last}\n"))


def test_meshes_from_compas_and_rhino_keep_their_digits(tmp_path):
    far = VERTICES + 1e8 / 3
    compas.json_dump(Mesh.from_vertices_and_faces(far.tolist(), QUADS), tmp_path / "a.json")
    mesh = r3.Mesh()
    mesh.Vertices.UseDoublePrecisionVertices = True
    for point in far:
        mesh.Vertices.AddPoint3d(*point)
    for quad in QUADS:
        mesh.Faces.AddFace(*quad)
    for path in (tmp_path / "a.json", models.rhino_file(tmp_path / "a.3dm", CAP, mesh)):
        vertices, faces = read_mesh(path)
        assert np.array_equal(vertices, far) and faces == QUADS


def test_points_and_curves_come_from_rhino_or_tables(tmp_path):
    line = r3.LineCurve(r3.Point3d(0, 0, 0), r3.Point3d(4, 0, 2))
    path = models.rhino_file(tmp_path / "a.3dm", CAP, r3.Point(r3.Point3d(1, 2, 3)), line)
    assert (
        read_points(path, "Meters").tolist()
        == read_points(written(tmp_path, "Z,name,X,Y\n3,mast,1,2"), "Meters").tolist()
        == [[1, 2, 3]]
    )
    assert read_curves(path, "Meters")[0][[0, -1]].tolist() == [[0, 0, 0], [4, 0, 2]]
