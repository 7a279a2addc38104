"""The files of the ribs, read as a workshop would."""

import csv
import json

import ezdxf
import numpy as np
import pytest
import rhino3dm
import shapely

from compas_bridge import export, save_net
from compas_bridge.ribs import rib_breps, write_nodes, write_rib_table, write_ribs, write_ribs_dxf
from lnet_cli import main
from lnet_core import InputError

WRITERS = {"ribs.3dm": write_ribs, "ribs.dxf": write_ribs_dxf, "ribs.csv": write_rib_table, "nodes.csv": write_nodes}


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def xyz(point):
    return np.array([point.X, point.Y, point.Z])


def point_in(row, heading):
    return np.array([float(row[heading.format(name)]) for name in "xyz"])


@pytest.mark.parametrize("name", ["holed", "closed", "hollow", "rolled"])
def test_breps_are_valid_and_exact(name, ribs_named):
    ribs = ribs_named(name)
    breps = rib_breps(ribs)
    assert len(breps) == len(ribs.pieces)
    assert all(brep.IsValid and len(brep.Edges) == 3 * len(brep.Faces) + 1 for brep in breps)
    webs = ribs.placed_pieces[0]
    points = [xyz(face.PointAt(0.3, 0.25)) for brep in breps for face in brep.Faces]
    assert np.array(points) == pytest.approx(0.25 * webs.tops.at(0.3) + 0.75 * webs.bottoms.at(0.3), abs=1e-12)


def test_each_piece_can_be_followed_from_the_table_to_its_sheet_and_to_its_place(ribs_named, tmp_path):
    for name, write in WRITERS.items():
        write(tmp_path / name, ribs_named("holed"))
    pieces, nodes = rows(tmp_path / "ribs.csv"), rows(tmp_path / "nodes.csv")
    model = rhino3dm.File3dm.Read(str(tmp_path / "ribs.3dm"))
    objects = {each.Attributes.Name: each for each in model.Objects}
    document = ezdxf.readfile(tmp_path / "ribs.dxf")
    assert not document.audit().has_errors

    def outlines(layer):
        lines = document.modelspace().query(f"LWPOLYLINE[layer=='{layer}']")
        return np.array(
            [shapely.Polygon([p.vec2 for p in ezdxf.path.make_path(line).flattening(0.1)]) for line in lines]
        )

    def texts(layer):
        found = document.modelspace().query(f"TEXT[layer=='{layer}']")
        return np.array([text.dxf.text for text in found]), shapely.points([t.dxf.align_point.xyz for t in found])

    cuts, sheets = outlines("CUT"), outlines("SHEET")
    (names, name_points), (marks, mark_points), (notes, note_points) = map(texts, ["LABEL", "NEIGHBOUR", "NOTE"])
    assert list(pieces) == list(objects) and sorted(pieces) == sorted(names) and len(cuts) == len(pieces)
    for name, row in pieces.items():
        (cut,) = cuts[shapely.contains(cuts, name_points[names == name])]
        (sheet,) = sheets[shapely.contains(sheets, cut)]
        top_middle = shapely.Point(sheet.centroid.x, sheet.bounds[3])
        assert notes[shapely.distance(note_points, top_middle).argmin()] == f"RIB SHEET {row['sheet']}"
        assert objects[name].Attributes.GetUserString("sheet") == row["sheet"]
        assert sorted(marks[shapely.contains(cut, mark_points)]) == sorted(row["nodes"].split())
        sides = np.subtract(cut.bounds[2:], cut.bounds[:2])
        spare = np.sort([float(row["flat_length_mm"]), float(row["flat_width_mm"])]) - np.sort(sides)
        assert spare.min() > -0.01 and spare.max() < 10

        corners = 1000 * np.array([xyz(vertex.Location) for vertex in objects[name].Geometry.Vertices])
        places = [point_in(row, "start_{}_mm"), point_in(row, "end_{}_mm")]
        for node in map(nodes.get, row["nodes"].split()):
            assert name in " ".join(node[role] for role in ("slot_above", "slot_below", "through", "ending")).split()
            places += [point_in(node, "{}_mm"), point_in(node, "{}_mm") - 250 * point_in(node, "axis_{}")]
        assert np.linalg.norm(corners[:, None] - places, axis=2).min(axis=0).max() < 0.01


@pytest.mark.parametrize("name", WRITERS)
def test_a_net_in_place_of_ribs_is_refused_before_a_file_is_touched(name, net_named, tmp_path):
    with pytest.raises(InputError, match="make_ribs"):
        WRITERS[name](tmp_path / name, net_named("whole"))
    assert not list(tmp_path.iterdir())


def test_the_command_and_export_write_the_same_ribs(ribs_named, tmp_path, capsys):
    ribs = ribs_named("holed", 4)
    save_net(ribs.net, tmp_path / "net.json")
    flags = "--ribs 250mm --rib-every 4 --rib-thickness 12mm --files ribs,nodes,html"
    assert main(["export", str(tmp_path / "net.json"), "-o", str(tmp_path / "a"), *flags.split()]) == 0
    assert f"{len(ribs)} in {len(ribs.pieces)} pieces" in capsys.readouterr().out
    report = json.loads((tmp_path / "a/report.json").read_text())
    assert report["ribs"]["counts"] == ribs.figures["counts"] and set(ribs.warnings) <= set(report["warnings"])
    assert "250 × 12 mm" in (tmp_path / "a/report.html").read_text(encoding="utf-8")
    written = export(ribs.net, tmp_path / "b", "ribs,nodes", ribs=ribs)["files"]
    assert written == {name: report["files"][name] for name in WRITERS}


def test_only_a_job_with_ribs_has_their_files(ribs_named, tmp_path):
    net = ribs_named("whole").net
    assert list(export(net, tmp_path, "csv")["files"]) == ["schedule.csv", "moulds.csv"]
    with pytest.raises(InputError, match="--ribs"):
        export(net, tmp_path, "nodes")
    assert list(export(net, tmp_path, "nodes", ribs="200mm")["files"]) == ["nodes.csv"]
