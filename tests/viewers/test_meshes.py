import json
import struct

import nets
import numpy as np
import pytest

from compas_bridge.meshes import write_glb, write_obj
from lnet_core.panels import make_panels

SITE = np.array([4e8, 5e8, 3e4])


def on_site(net):
    planes = net.planes * (1, 1, 1, 1000) - np.outer(net.planes[:, :3] @ SITE, (0, 0, 0, 1))
    return net.replaced(spheres=net.spheres * 1000 + (*SITE, 0), planes=planes, units="Millimeters")


def read_obj(path):
    rows = [line.replace("//", " ").split() for line in path.read_text(encoding="utf-8").splitlines()]
    vertices, normals, faces = (np.array([row[1:] for row in rows if row[0] == key], float) for key in ("v", "vn", "f"))
    return vertices, normals, faces[:, ::2].astype(int) - 1


def read_glb(path):
    """In millimetres with z up."""
    content = path.read_bytes()
    magic, version, length, text_length = struct.unpack_from("<4sIII", content)
    assert (magic, version, length, text_length % 4) == (b"glTF", 2, len(content), 0)
    document = json.loads(content[20 : 20 + text_length])

    def array(index):
        accessor = document["accessors"][index]
        view = document["bufferViews"][accessor["bufferView"]]
        kind = {5126: "<f4", 5125: "<u4"}[accessor["componentType"]]
        return np.frombuffer(content, kind, view["byteLength"] // 4, 28 + text_length + view["byteOffset"]).reshape(
            -1, 3
        )

    primitives = document["meshes"][0]["primitives"]
    assert [document["materials"][each["material"]]["name"] for each in primitives] == [
        "planar",
        "conical",
        "spherical",
    ]
    points, normals = (array(primitives[0]["attributes"][name]).astype(float) for name in ("POSITION", "NORMAL"))
    points = 1000 * (points + document["nodes"][0]["translation"])
    triangles = np.concatenate([array(each["indices"]) for each in primitives])
    return points[:, [0, 2, 1]] * (1, -1, 1), normals[:, [0, 2, 1]] * (1, -1, 1), triangles


@pytest.mark.parametrize(("write", "read"), [(write_obj, read_obj), (write_glb, read_glb)])
def test_a_closed_skin_far_from_the_origin_stays_closed_exact_and_outward(write, read, tmp_path):
    net = on_site(nets.ball(14))
    write(tmp_path / "skin", make_panels(net))
    vertices, normals, triangles = read(tmp_path / "skin")

    sides = set(zip(triangles.ravel().tolist(), np.roll(triangles, 1, axis=1).ravel().tolist()))
    assert len(sides) == triangles.size and sides == {(b, a) for a, b in sides}
    assert len(vertices) - len(sides) // 2 + len(triangles) == 2
    a, b, c = vertices[triangles.T]
    spans = np.cross(b - a, c - a)
    assert ((spans * normals[triangles[:, 0]]).sum(axis=1) > 0).all()
    assert np.linalg.norm(spans, axis=1).sum() / 2 == pytest.approx(make_panels(net).areas.sum(), rel=2e-3)
    assert np.linalg.norm(net.contacts[:, None] - vertices, axis=2).min(axis=1).max() < 1e-3


def test_a_tiny_model_keeps_its_digits(tmp_path):
    net = nets.patch(4)
    net = net.replaced(spheres=net.spheres * 1e-7, planes=net.planes * (1, 1, 1, 1e-7))
    write_obj(tmp_path / "skin.obj", net)
    assert np.linalg.norm(net.contacts[:, None] - read_obj(tmp_path / "skin.obj")[0], axis=2).min(axis=1).max() < 1e-15
