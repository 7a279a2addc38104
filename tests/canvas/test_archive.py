import struct
import uuid
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gh_components.builder import archive
from gh_components.builder.archive import Chunk, Item, chunk
from gh_components.exchange import archived_mesh

texts = st.text("aZ <>&\"'é语𝜃", max_size=150)
integers, singles = st.integers(-(2**31), 2**31 - 1), st.floats(width=32, allow_nan=False)
VALUES = {
    archive.BOOL: st.booleans(),
    archive.INT: integers,
    archive.DOUBLE: st.floats(allow_nan=False),
    archive.GUID: st.uuids(),
    archive.STRING: texts,
    archive.BYTES: st.binary(),
    archive.RECTANGLE_F: st.tuples(*[singles] * 4),
    archive.COLOUR: st.tuples(*[st.integers(0, 255)] * 4),
    archive.VERSION: st.tuples(*[integers] * 3),
}
positions = st.integers(-1, 5)
items = st.lists(
    st.one_of(st.builds(Item, texts, st.just(code), values, positions) for code, values in VALUES.items()), max_size=5
)
leaves = st.builds(Chunk, texts, items, st.just([]), positions)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.builds(Chunk, texts, items, st.lists(leaves, max_size=2)))
def test_both_forms_keep_every_value(root):
    assert archive.from_binary(archive.to_binary(root)) == root == archive.from_xml(archive.to_xml(root))


def test_binary_layout():
    own = uuid.UUID("00112233-4455-6677-8899-aabbccddeeff")
    data = zlib.decompress(archive.to_binary(chunk("R", chunk("C", position=2), b="é" * 100, Id=own)), -15)
    assert data == b"".join(
        [
            b"\x01R" + struct.pack("<3i", -1, 2, 1),
            b"\x02Id" + struct.pack("<2i", -1, 9) + bytes.fromhex("33221100 5544 7766 8899aabbccddeeff"),
            b"\x01b" + struct.pack("<2i", -1, 10) + b"\xc8\x01" + "é".encode() * 100,
            b"\x01C" + struct.pack("<3i", 2, 0, 0),
        ]
    )


@pytest.mark.parametrize("length", [0, 1, 65535, 65536, 200_000])
def test_zlib_reads_our_deflate(length):
    data = np.random.default_rng(0).bytes(length)
    assert zlib.decompress(archive.deflate(data), -15) == data


def test_collapsed_faces_do_not_make_a_mesh_invalid():
    vertices = np.array([(0, 0, 0), (0, 0, 0), (1, 0, 0), (0, 1, 0)], float)
    mesh = archived_mesh(vertices, np.array([[0, 1, 2, 3], [0, 1, 2, 2]])).decoded()
    assert mesh.IsValid and len(mesh.Faces) == 1 and mesh.Faces[0] == (2, 3, 0, 0)


@pytest.mark.parametrize("count", [255, 256, 65535, 65536])
def test_a_mesh_arrives_whole_even_far_from_the_origin(count):
    random = np.random.default_rng(0)
    vertices, colours = 1e8 + 1e4 * random.random((count, 3)), random.integers(0, 256, (count, 3))
    faces = np.array([[0, 1, 2], [count - 1, 2, 1]])
    mesh = archived_mesh(vertices, faces, np.tile([0.0, 0, 1], (count, 1)), colours).decoded()
    last = mesh.Vertices.Point3dAt(count - 1)
    assert mesh.IsValid and len(mesh.Vertices) == count and mesh.Faces[1] == (count - 1, 2, 1, 1)
    assert vertices[-1].tolist() == [last.X, last.Y, last.Z]
    assert mesh.VertexColors[count - 1] == (*colours[-1], 255) and mesh.Normals[count - 1].Z == 1
