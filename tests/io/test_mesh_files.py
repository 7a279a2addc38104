"""Each mesh format gives back what was written, however it was saved, and a damaged file gives an InputError."""

import json
import os
import struct
import tracemalloc
from contextlib import suppress

import compas
import meshes
import models
import numpy as np
import pytest
from compas.datastructures import Mesh
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from meshes import polygons
from meshing import halved

from compas_bridge import read_mesh, read_surface, read_surfaces
from compas_bridge.reading.mesh_formats import lines
from compas_bridge.reading.mesh_surfaces import (
    is_mesh_file,
    mesh_surface_from_compas,
    mesh_surface_from_rhino3dm,
    read_mesh_surface,
)
from lnet_core.errors import InputError
from lnet_core.surface.mesh import MeshSurface

# LNET_FUZZ=20000 makes a long hunt of it.
seeded = settings(
    max_examples=int(os.environ.get("LNET_FUZZ", "25")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
POINTS, QUADS = meshes.graph(lambda x, y: -(x * x + y * y) / 8, 2)
TRIANGLES = halved(QUADS).tolist()
MIXED = [[0, 3, 4, 5, 2, 1], QUADS[2].tolist(), *TRIANGLES[6:]]


def spelled(*numbers):
    return " ".join(map(str, numbers))


def off(faces):
    rows = [*(spelled(*point) for point in POINTS), *(spelled(len(face), *face) for face in faces)]
    return "\n".join(["OFF", spelled(len(POINTS), len(faces), 0), *rows, ""])


def ply_header(form, faces, length="uchar"):
    return (
        f"ply\nformat {form} 1.0\ncomment a dome\nelement vertex {len(POINTS)}\n"
        "property uchar red\nproperty float x\nproperty double y\nproperty float32 z\n"
        f"element face {len(faces)}\nproperty list {length} int vertex_indices\nproperty list uchar float texcoord\n"
        "element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n"
    )


def text_ply(faces):
    rows = [*(spelled(7, *point) for point in POINTS), *(spelled(len(face), *face, 2, 0.5, 0.5) for face in faces)]
    return ply_header("ascii", faces) + "\n".join([*rows, "0 1", ""])


def binary_ply(faces, order="<", length=("uchar", "B")):
    form = {"<": "binary_little_endian", ">": "binary_big_endian"}[order]
    records = [struct.pack(f"{order}Bfdf", 10, *point) for point in POINTS]
    records += [struct.pack(f"{order}{length[1]}{len(face)}iB2f", len(face), *face, 2, 0.5, 0.5) for face in faces]
    return ply_header(form, faces, length[0]).encode() + b"".join(records) + struct.pack(f"{order}2i", 0, 1)


def text_stl():
    loops = ["".join(f"   vertex {spelled(*POINTS[v])}\n" for v in face) for face in TRIANGLES]
    facets = [f" facet normal 0 0 0\n  outer loop\n{loop}  endloop\n endfacet\n" for loop in loops]
    return "solid dome\n" + "".join(facets) + "endsolid dome\n"


def binary_stl(title=b"solid dome", count=8):
    triangles = b"".join(struct.pack("<12fH", 0, 0, 0, *POINTS[face].ravel(), 0) for face in TRIANGLES)
    return title.ljust(80) + struct.pack("<I", count) + triangles


TEXTS = {
    "a.obj": (models.as_obj(POINTS, MIXED), MIXED),
    "a.off": (off(MIXED), MIXED),
    "a.ply": (text_ply(MIXED), MIXED),
    "a.stl": (text_stl(), TRIANGLES),
    "a.json": (compas.json_dumps(Mesh.from_vertices_and_faces(POINTS.tolist(), MIXED)), MIXED),
    "lists.json": (json.dumps({"vertices": POINTS.tolist(), "faces": MIXED}), MIXED),
}
BINARIES = {
    "even.ply": (binary_ply(TRIANGLES), TRIANGLES),
    "mixed.ply": (binary_ply(MIXED), MIXED),
    "big-endian.ply": (binary_ply(MIXED, ">", ("int", "i")), MIXED),
    "binary.stl": (binary_stl(), TRIANGLES),
    "braced.stl": (binary_stl(b"{1234} ply"), TRIANGLES),
}
FILES = {**{name: (text.encode(), faces) for name, (text, faces) in TEXTS.items()}, **BINARIES}


def written(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def assert_holds(path, faces):
    assert is_mesh_file(path)
    surface = read_mesh_surface(path)
    assert polygons(surface.vertices, surface.faces.to_lists()) == polygons(POINTS, faces)
    assert polygons(*read_mesh(path)) == polygons(POINTS, faces)


@pytest.mark.parametrize("name", FILES)
def test_a_format_is_known_by_its_content(tmp_path, name):
    content, faces = FILES[name]
    for own_name in (name, "mesh", "wrong.obj", "wrong.STL"):
        assert_holds(written(tmp_path / own_name, content), faces)


@pytest.mark.parametrize("name", TEXTS)
def test_text_is_read_however_it_was_saved(tmp_path, name):
    text, faces = TEXTS[name]
    for save in models.WAYS_TO_SAVE.values():
        assert_holds(written(tmp_path / name, save(text)), faces)


@pytest.mark.parametrize("name", TEXTS)
def test_blocks_may_end_anywhere(tmp_path, monkeypatch, name):
    monkeypatch.setattr(lines, "_BLOCK", 20)
    text, faces = TEXTS[name]
    assert_holds(written(tmp_path / name, text.replace("\n", "\n" + " " * 30 + "\n")), faces)


HABITS = {
    "counts beside the keyword": ("a.off", off(MIXED).replace("OFF\n", "# by hand\nOFF"), MIXED),
    "no keyword": ("a.off", off(MIXED)[4:], MIXED),
    "colours": ("a.off", "C" + off(MIXED).replace("\n", " 9 9 9\n").replace("OFF 9 9 9", "OFF"), MIXED),
    "an edge among the faces": ("a.off", off([*MIXED, [0, 1]]), MIXED),
    "the other name for indices": ("a.ply", text_ply(MIXED).replace("indices", "index"), MIXED),
    "a windows header": ("a.ply", binary_ply(MIXED).replace(b"\n", b"\r\n", 15), MIXED),
    "an old mac header": ("a.ply", binary_ply(MIXED).replace(b"\n", b"\r", 15), MIXED),
    "a name with spaces": ("a.ply", text_ply(MIXED).replace("uchar red", "uchar Höhe in m"), MIXED),
    "indices as text": ("a.json", json.dumps({"vertices": POINTS.tolist(), "faces": [[*"0341"]]}), [[0, 3, 4, 1]]),
    "capitals": ("a.stl", text_stl().upper(), TRIANGLES),
    "two solids": ("a.stl", text_stl().replace("endfacet\n", "endfacet\nendsolid\nsolid b\n", 1), TRIANGLES),
    "no count": ("a.stl", binary_stl(count=0), TRIANGLES),
    "padding": ("a.stl", binary_stl() + b"\0\0", TRIANGLES),
    "tabs and minus signs": ("a.obj", TEXTS["a.obj"][0].replace(" ", "\t").replace("-", "−"), MIXED),
}


@pytest.mark.parametrize(("name", "content", "faces"), HABITS.values(), ids=HABITS)
def test_the_habits_of_exporters(tmp_path, name, content, faces):
    assert_holds(written(tmp_path / name, content), faces)


HUGE = "999999999999"
FAULTS = [
    ("a.off", off(MIXED).replace("9 4 0", f"{HUGE} 4 0"), "cut short"),
    ("a.off", off(MIXED).replace("9 4 0", "9 3 0"), "line 15.*more than the header"),
    ("a.off", off(MIXED).replace("\n6 0", f"\n{HUGE} 0"), "line 12.*not a face"),
    ("a.off", off([[0, 1, 9]]), "line 12.*from 0 to 8"),
    ("a.off", off(MIXED).replace(".", ","), "line 3.*point for decimals"),
    ("a.off", off(MIXED).replace("OFF", "4OFF"), "three dimensions"),
    ("a.ply", text_ply(MIXED).replace("face 4", f"face {HUGE}"), "line 29|cut short"),
    ("a.ply", text_ply(MIXED).replace("vertex 9", "vertex 10"), "line 25.*not a vertex"),
    ("a.ply", text_ply(MIXED).replace("vertex 9", "vertex -9"), "line 4.*header"),
    ("a.ply", text_ply(MIXED).replace("double y", "real y"), "line 7.*header"),
    ("a.ply", text_ply(MIXED).replace("double y", "double v"), "x, y and z"),
    ("a.ply", text_ply([]), "point cloud"),
    ("a.ply", text_ply(MIXED)[:100], "end_header"),
    ("a.ply", binary_ply(MIXED).replace(b"vertex 9", f"vertex {HUGE}".encode()), "cut short"),
    ("a.ply", binary_ply(MIXED).replace(b"face 4", f"face {HUGE}".encode()), "cut short"),
    ("a.ply", binary_ply(MIXED).replace(b"face 4", b"face 3"), "more than its header"),
    ("a.ply", binary_ply(MIXED, ">", ("int", "i")).replace(b"\0\0\0\6", b"\xff\0\0\6", 1), "damaged"),
    ("a.ply", binary_ply(MIXED)[:-20], "cut short"),
    ("a.ply", binary_ply([[0, 1, 9]]), "index 9.*out of range"),
    ("a.stl", binary_stl(count=2**32 - 1), "announces 4,294,967,295 triangles, and has room for 8"),
    ("a.stl", binary_stl()[:-60], "cut short"),
    ("a.stl", text_stl()[:600], "cut short|not a vertex"),
    ("a.stl", text_stl().replace("vertex", "vortex", 1), "facet 1 "),
    ("a.stl", text_stl().replace(".", ","), "line 4.*point for decimals"),
    ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 nan\nf 1 2 3", "a.obj: .*NaN"),
    ("a.obj", "v 0 0 0\nv 1 0 0\ncurv 0 1 1 2", "no mesh.*not NURBS"),
    ("a.obj", "v 0 \\\n0 0\nv 1 0 0\nv 0 1 0\nf 1 2 2.5", "line 5"),
]


@pytest.mark.parametrize(("name", "content", "words"), FAULTS, ids=[f"{name}: {words}" for name, _, words in FAULTS])
def test_a_fault_is_named_and_costs_no_memory(tmp_path, name, content, words):
    path = written(tmp_path / name, content)
    assert is_mesh_file(path)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=words):
            read_mesh_surface(path)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_surfaces_models_and_tables_are_no_mesh_files(tmp_path):
    assert not is_mesh_file(models.json_file(tmp_path / "a.json", models.as_authors(models.cap())))
    assert not is_mesh_file(models.rhino_file(tmp_path / "a.3dm", models.cap()))
    assert not is_mesh_file(written(tmp_path / "a.csv", "offset,radius\n1,2\n"))


def test_a_stored_mesh_surface_keeps_its_creases(tmp_path):
    compas.json_dump(MeshSurface(POINTS, QUADS, 180, [(3, 4), (4, 5)]), tmp_path / "roof.json")
    surface = read_mesh_surface(tmp_path / "roof.json", units="Meters")
    assert (len(surface.pieces), surface.name, surface.units) == (2, "roof", "Meters")


def test_a_compas_mesh_may_have_gaps_in_its_keys():
    mesh = Mesh.from_vertices_and_faces(POINTS.tolist(), QUADS.tolist())
    mesh.delete_vertex(0)
    surface = mesh_surface_from_compas(mesh)
    assert polygons(surface.vertices, surface.faces.to_lists()) == polygons(POINTS, QUADS[1:])


def test_a_rhino_mesh_keeps_its_digits_and_takes_its_place():
    far = POINTS + 1e7 / 3
    faces = [*QUADS[:3].tolist(), *TRIANGLES[6:]]
    surface = mesh_surface_from_rhino3dm(models.rhino_mesh(far, faces), placement=np.diag([2, 2, 2, 1]))
    assert polygons(surface.vertices, surface.faces.to_lists()) == polygons(2 * far, faces)


def assert_sound(surface):
    assert surface.faces.is_oriented
    assert surface.faces.valence.min() > 0
    assert all(mesh.is_oriented for mesh, _ in surface.pieces)
    assert np.isfinite(surface.closest(POINTS).points).all()


ODD_WORDS = [*'\n\r\\/#," -.e0123789[]{}\0é٣', "f ", "v ", "nan", "inf", "1e999", "1e30", "-9", "9" * 30, "list ", ""]
odd_bytes = st.sampled_from(ODD_WORDS).map(str.encode) | st.binary(max_size=4) | st.just(b"\xff\xff\xff\x7f")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
@seeded
@given(edits=st.lists(st.tuples(st.integers(0, 2000), st.none() | st.integers(0, 9), odd_bytes), max_size=4))
def test_a_file_with_pieces_replaced(tmp_path, name, edits):
    content = FILES[name][0]
    for place, length, piece in edits:
        place %= len(content) + 1
        content = content[:place] + piece + content[place + (len(piece) if length is None else length) :]
    path = written(tmp_path / name, content)
    with suppress(InputError):
        is_mesh_file(path)
        assert_sound(read_mesh_surface(path))
    with suppress(InputError):
        assert np.isfinite(read_mesh(path)[0]).all()


@pytest.mark.filterwarnings("error")
@seeded
@given(
    points=st.lists(st.tuples(*[st.sampled_from([0, 1e-9, 1e-5, 0.5, 1, 2])] * 3), min_size=9, max_size=9),
    faces=st.lists(st.lists(st.integers(0, 8), min_size=3, max_size=7), min_size=1, max_size=7),
)
def test_any_faces_give_a_sound_mesh_or_a_refusal(points, faces):
    with suppress(InputError):
        assert_sound(MeshSurface(points, faces))


def test_a_script_can_name_the_units_of_a_file(tmp_path):
    file = tmp_path / "roof.json"
    file.write_text(json.dumps({"vertices": POINTS.tolist(), "faces": TRIANGLES}))
    assert read_surface(file).units == "None"
    assert read_surface(file, units="m").units == read_surfaces(file, units="Meters")[0].units == "Meters"
    assert np.array_equal(read_surface(file, units="ft").vertices, read_surface(file).vertices)
    assert read_surface("example:canopy", units="mm").units == "Millimeters"
    for wrong in ("furlongs and more", 1000):
        with pytest.raises(InputError, match="units must be one of"):
            read_surface(file, units=wrong)
