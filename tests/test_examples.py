"""Each script of examples/ runs in an empty folder, and does what its first line says."""

import csv
import runpy
from pathlib import Path

import numpy as np

from compas_bridge import load_net
from lnet_core import make_panels

EXAMPLES = Path(__file__).parents[1] / "examples"


def run(name, folder, monkeypatch):
    monkeypatch.chdir(folder)
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    return folder / "out"


def test_each_example_has_a_test():
    assert {f"test_{script.stem}" for script in EXAMPLES.glob("*.py")} <= set(globals())


def test_wavy_roof(tmp_path, monkeypatch):
    net = load_net(run("wavy_roof", tmp_path, monkeypatch) / "wavy-roof" / "lnet.json")
    radii = net.spheres[net.inside, 3]
    assert net.is_buildable and not net.bare
    assert (radii > 0).any() and (radii == 0).any()


def test_dome_to_workshop(tmp_path, monkeypatch):
    folder = run("dome_to_workshop", tmp_path, monkeypatch) / "dome"
    panels = make_panels(load_net(folder / "lnet.json"))
    with (folder / "schedule.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert np.max(panels.deviations) <= 0.05
    assert 1 <= len({row["mould"] for row in rows if row["kind"] == "spherical"}) <= 3
    assert all(row["sheet"] for row in rows)


def test_pattern_study(tmp_path, monkeypatch):
    pictures = (run("pattern_study", tmp_path, monkeypatch) / "patterns").glob("*.png")
    assert len({picture.read_bytes() for picture in pictures}) == 3
