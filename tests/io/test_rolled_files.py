"""A job with rolled saddles writes every file, and the files agree with each other."""

import csv
import json
import re
from collections import Counter

import ezdxf
import numpy as np
import pytest
import rhino3dm
from compas.data import json_dump
from rolled import wave

from compas_bridge import load_net
from compas_bridge.output.files import ALL_FILES, ON_REQUEST
from lnet_cli import main
from lnet_core import make_panels
from lnet_core.panels import CONICAL, PLANAR

pytestmark = pytest.mark.slow

EVERYTHING = ["--files", ",".join(["all", *ON_REQUEST])]
SETTINGS = "--saddles roll --spheres 80 --moulds 3 --joint 10mm --thickness 3mm --ribs 200mm --nest strips"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("rolled")
    json_dump(wave(), root / "wave.json")
    assert main(["run", str(root / "wave.json"), "-o", str(root / "job"), "-q", *SETTINGS.split(), *EVERYTHING]) == 0
    return root / "job"


def rows(file):
    with open(file, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def breps(file):
    model = rhino3dm.File3dm.Read(str(file))
    return {each.Attributes.Name: each.Geometry.Duplicate() for each in model.Objects}


def labels(file):
    return Counter(text.dxf.text for text in ezdxf.readfile(file).modelspace().query("TEXT[layer=='LABEL']"))


def test_the_job_has_every_file_and_cones_that_are_cut_at_mitres_and_at_the_outline(folder):
    assert {file.name for file in folder.iterdir()} == set(ALL_FILES)
    panels = make_panels(load_net(folder / "lnet.json"))
    mitred = panels.side_panel[panels.side_is_mitre]
    assert set(panels.kind[mitred]) >= {PLANAR, CONICAL}
    assert panels.is_cut[mitred].any()
    assert 1 <= len(rows(folder / "moulds.csv")) <= 3


def test_each_panel_is_in_each_file_once(folder):
    ids = Counter(row["id"] for row in rows(folder / "schedule.csv"))
    assert set(ids.values()) == {1}
    for name in ("panels.3dm", "outer.3dm", "inner.3dm"):
        faces = breps(folder / name)
        assert faces.keys() == ids.keys()
        assert all(face.IsValid for face in faces.values())
    for name in ("flat.dxf", "sheets.dxf", "key-plan.dxf"):
        assert labels(folder / name) == ids
    assert sum(map(labels, (folder / "cutting").iterdir()), Counter()) == ids
    assert Counter(re.findall(r"ADVANCED_FACE\('(.*?)'", (folder / "panels.step").read_text())) == ids


def test_the_skin_is_one_valid_brep_that_is_open_only_along_the_outline(folder):
    (skin,) = breps(folder / "skin.3dm").values()
    assert skin.IsValid
    panels = make_panels(load_net(folder / "lnet.json"))
    border = panels.side_neighbour < 0
    assert len(skin.Edges) == border.sum() + (~border).sum() // 2
    corners = panels.vertices[panels.loops.vertex[border]]
    assert np.abs(corners[:, :2]).max(axis=1) == pytest.approx(8, abs=0.1)


def test_each_piece_of_a_rib_is_in_each_file_once(folder):
    ids = Counter(row["id"] for row in rows(folder / "ribs.csv"))
    pieces = breps(folder / "ribs.3dm")
    assert labels(folder / "ribs.dxf") == ids == Counter(pieces.keys())
    assert all(piece.IsValid for piece in pieces.values())


def test_the_report_has_the_kinks_and_their_colours(folder):
    assert json.loads((folder / "report.json").read_text())["panels"]["kinks"]["count"] > 0
    assert '"label":"Kink"' in (folder / "report.html").read_text(encoding="utf-8")


def test_the_saved_net_gives_the_same_files_again(folder, tmp_path):
    assert json.loads((folder / "lnet.json").read_text())["data"]["version"] == 2
    assert main(["export", str(folder), "-o", str(tmp_path), "-q", "--files", "panels,skin.3dm,sheets.dxf,csv"]) == 0
    for name in ("panels.3dm", "panels.step", "skin.3dm", "sheets.dxf", "schedule.csv", "ribs.csv"):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes()
