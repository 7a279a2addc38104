"""Whatever a file holds, a reader gives a sound value or an InputError."""

import copy
import json
import os
from contextlib import suppress

import models
import nets
import numpy as np
import pytest
from compas.datastructures import Mesh
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from compas_bridge import load_net, read_mesh, read_surface
from compas_bridge.reading.tables import read_rows
from lnet_core.errors import InputError
from lnet_core.net.lnet import Part
from lnet_core.surface import Surface

# LNET_FUZZ=20000 makes a long hunt of it.
seeded = settings(
    max_examples=int(os.environ.get("LNET_FUZZ", "25")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
CAP = Surface(models.cap().points, (2, 2), trims=[[(0, 0), (1, 0), (0.5, 1)]])
VERTICES, QUADS = models.grid_mesh(CAP, 3)
NET = nets.patch(3, surfaces=[CAP], parts=[Part(0, (VERTICES[:3],))], bare=[VERTICES[:2]])

odd_values = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 30) | st.integers() | st.floats() | st.sampled_from(["", "1", "x"]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(["0", "data", "x"]), inner, max_size=2),
    max_leaves=6,
)
odd_words = st.sampled_from([*'\n\r\\/#,;"\t -.e0[]{}\0é²٣', "f ", "v ", "nan", "1e999", "-9", "9" * 30, ""])


def sound_surface(path):
    assert np.isfinite(read_surface(path).points).all()


def sound_mesh(path):
    vertices, faces = read_mesh(path)
    assert np.isfinite(vertices).all()
    assert {vertex for face in faces for vertex in face} == set(range(len(vertices)))


def sound_net(path):
    net = load_net(path)
    assert net.contacts.shape == (len(net.faces.vertex), 3)


def sound_rows(path):
    assert all(len(row) and np.isfinite(row).all() for row in read_rows(path))


DOCUMENTS = {
    "authors' surface": (models.as_authors(CAP), sound_surface),
    "our surface": (CAP.__jsondump__(minimal=True), sound_surface),
    "mesh": (Mesh.from_vertices_and_faces(VERTICES.tolist(), QUADS).__jsondump__(minimal=True), sound_mesh),
    "net": (NET.__jsondump__(minimal=True), sound_net),
    "rows": ([[1, 2.5], [3, 4]], sound_rows),
}
TEXTS = {
    "surface": (json.dumps(models.as_authors(CAP)), sound_surface),
    "obj": (models.as_obj(VERTICES.round(1), QUADS), sound_mesh),
    "rows": ('r;s\n1,5;"2"\n3;4e1\n', sound_rows),
}


@pytest.mark.parametrize(("document", "read"), DOCUMENTS.values(), ids=DOCUMENTS)
@seeded
@given(data=st.data())
def test_json_with_a_value_changed_or_dropped(tmp_path, document, read, data):
    root = [copy.deepcopy(document)]
    parent, key = root, 0
    for _ in range(data.draw(st.integers(1, 6))):
        if isinstance(parent[key], (dict, list)) and parent[key]:
            parent = parent[key]
            key = data.draw(st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent))))
    if data.draw(st.integers(0, 4)):
        parent[key] = data.draw(odd_values)
    else:
        del parent[key]
    with suppress(InputError):
        read(models.json_file(tmp_path / "a.json", root[0]))


@pytest.mark.parametrize(("text", "read"), TEXTS.values(), ids=TEXTS)
@seeded
@given(edits=st.lists(st.tuples(st.integers(0, 400), st.integers(0, 9), odd_words), min_size=1, max_size=5))
def test_text_with_pieces_replaced(tmp_path, text, read, edits):
    for place, length, word in edits:
        place %= len(text) + 1
        text = text[:place] + word + text[place + length :]
    (tmp_path / "a.txt").write_bytes(text.encode())
    with suppress(InputError):
        read(tmp_path / "a.txt")


@seeded
@given(
    rows=st.lists(st.lists(st.floats(-1e9, 1e9), min_size=2, max_size=2), min_size=1, max_size=4),
    separator=st.sampled_from([",", ", ", ";", "\t", " "]),
    save=st.sampled_from(list(models.WAYS_TO_SAVE)),
)
def test_a_table_comes_back_exactly(tmp_path, rows, separator, save):
    text = "\n".join(separator.join(map(repr, row)) for row in rows)
    (tmp_path / "a.csv").write_bytes(models.WAYS_TO_SAVE[save](text))
    assert read_rows(tmp_path / "a.csv") == rows
