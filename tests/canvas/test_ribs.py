"""Ribs on the canvas, on sheets, in the model and in files."""

import csv

import nets
import numpy as np
import pytest
from canvas.standin import inside_rhino, place

from lnet_core.ribs import make_ribs

pytestmark = pytest.mark.usefixtures("model")
NET = nets.patch(5)


def workshop(**inputs):
    return place("workshop").solve(**inputs)["workshop"]


@pytest.fixture(scope="module")
def ribs():
    with inside_rhino():
        return place("ribs").solve(net=NET, depth="200mm", every=1, workshop=workshop(sheet="6x2m"))


def legend_entries(script):
    (mesh,) = script.shapes("preview")
    tags = {colour.rgb: tag for colour, tag in zip(script["colours"], script["tags"])}
    return {tags[mesh.VertexColors[k][:3]] for k in range(len(mesh.VertexColors))}


def test_each_rib_is_a_branch_whose_tags_lie_on_its_pieces(ribs):
    expected = make_ribs(NET, 0.2, 1, workshop=ribs["ribs"][0].fabrication.workshop)
    assert ribs["ids"] == list(expected.pieces.ids) and ribs["node_ids"] == list(expected.nodes.ids)
    for (_, rib), names in ribs.trees["ids"].items():
        assert all(name.startswith(f"R{rib}.") for name in names)
    for piece, point in zip(ribs.shapes("pieces"), ribs["places"]):
        box = piece.GetBoundingBox()
        low, high = ([corner.X, corner.Y, corner.Z] for corner in (box.Min, box.Max))
        np.testing.assert_allclose(np.clip(point.xyz, low, high), point.xyz, atol=1e-9)


def test_the_axes_end_at_the_webs_lower_corners(ribs):
    ends = np.array([axis.ends for axis in ribs["axes"]])
    np.testing.assert_allclose(np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1), 0.2)
    places = [vertex.Location for piece in ribs.shapes("pieces") for vertex in piece.Vertices]
    corners = np.array([(place.X, place.Y, place.Z) for place in places])
    assert np.linalg.norm(ends[:, 1, None] - corners, axis=2).min(axis=1).max() < 1e-9


def test_the_legend_shows_twisted_webs_just_when_the_warning_names_them(ribs):
    assert legend_entries(ribs) == {"Flat", "Rolled"} and not ribs.said("Warning")
    shell = place("sample").solve(shape="shell")["surface"]
    cut = place("ribs").solve(net=place("quick_net").solve(surface=shell, spheres=60)["net"])
    assert "twisted" in cut.said("Warning") and legend_entries(cut) == set(cut["tags"])


def test_unroll_nests_each_piece_on_a_sheet(ribs):
    script = place("unroll").solve(net=NET, layout="ribs", ribs=ribs["ribs"])
    sheets = [sheet.GetBoundingBox() for sheet in script.shapes("sheets")]
    np.testing.assert_allclose([(box.Diagonal.X, box.Diagonal.Y) for box in sheets], [(6, 2)] * len(sheets))
    assert sorted(script["ids"]) == sorted(ribs["ids"]) and set(script["ids"]) <= set(script["labels"])
    assert all(cut.IsClosed and any(box.Contains(cut.PointAtStart) for box in sheets) for cut in script.shapes("cuts"))
    assert "Wire Ribs" in script.solve(net=NET, layout="ribs").said("Error")


def test_bake_puts_the_pieces_on_a_layer_of_their_own(model, ribs):
    place("bake").press("bake", net=NET, ribs=ribs["ribs"])
    layer = list(model.Layers.colours).index("LNet::ribs")
    own = [each.attributes for each in model.Objects.all if each.attributes.LayerIndex == layer]
    assert [each.Name for each in own] == ribs["ids"] and own[0].texts["rib"] == "R1"
    assert len(model.Objects.all) == len(own) + len(place("schedule").solve(net=NET)["ids"])


def test_export_writes_the_ribs_that_the_canvas_shows(ribs, tmp_path):
    inputs = {"net": NET, "ribs": ribs["ribs"], "folder": str(tmp_path / "job"), "files": ["ribs", "nodes.csv"]}
    assert len(place("export").press("write", **inputs)["written"]) == 5
    with open(tmp_path / "job" / "ribs.csv", encoding="utf-8-sig", newline="") as file:
        assert [row[0] for row in csv.reader(file)][1:] == ribs["ids"]
    assert place("export").press("write", workshop=workshop(sheet=[6, 2]), **inputs)["written"]
    assert "same Workshop" in place("export").press("write", workshop=workshop(sheet=[3, 2]), **inputs).said("Error")


@pytest.mark.parametrize(("key", "button"), [("bake", "bake"), ("export", "write")])
def test_the_ribs_of_another_net_are_refused(model, ribs, tmp_path, key, button):
    script = place(key, tmp_path / "definition.gh").press(button, net=nets.patch(4), ribs=ribs["ribs"])
    assert "another net" in script.said("Error") and not model.Objects.all and not list(tmp_path.iterdir())
