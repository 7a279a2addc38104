"""Steering the rows, fitting the panels and the demo, from the command line and from `run`."""

import json

import numpy as np
import pytest
from compas.geometry import Circle, Line, Point, Polygon, Polyline

import compas_bridge
from lnet_cli import main
from lnet_core import Workshop, examples, make_panels

FRAMES = examples.surface("canopy").frames([(t, 0.3 + 0.3 * t) for t in np.linspace(0, 1, 9)])
RIDGE, SPOT = FRAMES.points, FRAMES.points[4]


@pytest.fixture
def lnet(tmp_path, monkeypatch, capsys):
    """Gives the report of a command, or its error message."""
    monkeypatch.chdir(tmp_path)
    np.savetxt("ridge.csv", RIDGE, delimiter=",", header="x,y,z", comments="")
    np.savetxt("spot.txt", [SPOT])

    def run(words):
        code = main([*words.split(), "-o", "out", "--files", "lnet.json", "--json"])
        out, err = capsys.readouterr()
        return err if code else json.loads(out)

    return run


def spheres():
    return compas_bridge.load_net("out/lnet.json").spheres


def test_the_flags_and_compas_geometry_steer_the_rows_alike(lnet):
    plain = "run example:canopy --spheres 80"
    lnet(plain)
    unsteered = spheres()
    settings = lnet(f"{plain} --follow ridge.csv --singularities spot.txt --no-symmetry")["settings"]
    assert (settings["follow"], settings["singularities"], settings["symmetry"]) == (1, 1, False)
    steered = spheres()
    assert not np.array_equal(steered, unsteered)
    for follow, points in (("ridge.csv", "spot.txt"), (Polyline(RIDGE.tolist()), [Point(*SPOT)])):
        rows = {"follow": follow, "singularities": points, "symmetry": False}
        compas_bridge.run("example:canopy", "out", spheres=80, files="lnet.json", **rows)
        assert spheres() == pytest.approx(steered)


def test_compas_curves_become_polylines():
    corners = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
    circle, line, ring = compas_bridge.from_compas_curves([Circle(2.0), Line(*corners[:2]), Polygon(corners)])
    assert np.linalg.norm(circle, axis=1) == pytest.approx(2) and circle[0] == pytest.approx(circle[-1])
    assert line.tolist() == corners[:2] and ring.tolist() == [*corners, corners[0]]


def test_fit_meets_limits_that_carry_their_units(lnet):
    report = lnet("run example:canopy --theta outline --fit --max-size 3000x2000mm --moulds 3")
    sizes = make_panels(compas_bridge.load_net("out/lnet.json")).sizes
    assert (sizes <= [3, 2]).all() and (sizes / [3, 2]).max() > 0.7
    assert report["settings"]["fit"] and report["fabrication"]["moulds"] <= 3
    fitted = spheres()
    limits = Workshop(max_size="3000x2000mm")
    compas_bridge.run("example:canopy", "out", files="lnet.json", theta="outline", moulds=3, fit=True, workshop=limits)
    assert spheres() == pytest.approx(fitted)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--fit", "--min-size"),
        ("--fit --max-size 2 --spheres 50", "Leave out spheres"),
        ("--follow nothing.csv", "--follow: there is no file 'nothing.csv'"),
        ("--follow spot.txt", "at least two"),
        ("--rib-every 4", "--ribs 300mm"),
    ],
)
def test_flags_that_lack_something_say_what(lnet, flags, message):
    assert message in lnet(f"run example:canopy {flags}")


@pytest.mark.parametrize(
    "name", [name if name == "canopy" else pytest.param(name, marks=pytest.mark.slow) for name in examples.NAMES]
)
def test_a_demo_has_no_warning_and_few_moulds(lnet, name):
    report = lnet(f"demo {name} --spacing 10mm")
    assert report["warnings"] == [] and report["fabrication"]["moulds"] <= 5


def test_flags_replace_the_demos_settings(lnet):
    settings = lnet("demo wavy-roof --size 4 --theta 20 --saddles facet --tau 0.5")["settings"]
    assert [settings[name] for name in ("size", "theta", "saddles", "tau", "moulds")] == [4, 20, "facet", 0.5, None]


def test_run_takes_a_units_symbol_as_the_command_does(tmp_path):
    assert compas_bridge.run("example:canopy", tmp_path, spheres=30, files="lnet.json", units="ft")["units"] == "Feet"
