"""What every component does, whatever its job."""

import dataclasses
import re
import sys
import threading
from pathlib import Path

import compas
import nets
import pytest
from canvas import rhinocommon as rc
from canvas.standin import place

from gh_components.builder.script import script_of
from gh_components.components import COMPONENTS
from gh_components.spec import PRESS
from lnet_core.errors import InputError

pytestmark = pytest.mark.usefixtures("model")
OF_A_NET = [key for key, component in COMPONENTS.items() if component.inputs and component.inputs[0].name == "net"]
SELF_SUFFICIENT = ("sample", "weights", "workshop", "self_test")


def is_empty(script):
    return all(item is None for tree in script.trees.values() for branch in tree.values() for item in branch)


@pytest.mark.parametrize("key", [key for key in COMPONENTS if key not in SELF_SUFFICIENT])
def test_unwired_is_orange(key):
    script = place(key).solve()
    assert f"'{script.inputs[0]['Name']}' is empty" in script.said("Warning")
    assert not script.said("Error") and is_empty(script)


@pytest.mark.parametrize("key", [*OF_A_NET, "directions", "quad_mesh", "solve_net", "classify"])
def test_a_wrong_wire_is_red_and_names_the_right_one(key):
    script = place(key)
    script.solve(**{script.inputs[0]["Name"]: "a text"})
    assert "Wire " in script.said("Error") and is_empty(script)


@pytest.mark.parametrize("key", OF_A_NET)
def test_a_net_alone_is_enough_and_stays_as_it_was(key, tmp_path):
    net, script = nets.patch(4), place(key, tmp_path / "definition.gh")
    before = compas.json_dumps(net)
    buttons = [port.name for port in COMPONENTS[key].inputs if port.kind == PRESS]
    script.press(*buttons, net=net) if buttons else script.solve(net=net)
    assert not script.said("Error") and not is_empty(script) and compas.json_dumps(net) == before


@pytest.mark.parametrize(
    ("inputs", "way_out"),
    [
        ({"tau": 1.5}, "between 0 and 1"),
        ({"tau": float("nan")}, "finite"),
        ({"radius": 500}, "radius below"),
        ({"face": 3}, "from 0 to 0"),
        ({"saddles": "yes"}, "'facet'"),
        ({"theta": "sideways"}, "linear-u"),
        ({"theta": rc.Point3d(0, 0, 0)}, "degrees"),
        ({"spheres": 10**9}, "whole number from"),
        ({"moulds": 2, "stock": 3}, "Keep the count or the radii"),
    ],
)
def test_bad_settings_are_red_with_a_way_out(canopy, inputs, way_out):
    script = place("quick_net").solve(surface=canopy, **inputs)
    assert way_out in script.said("Error") and "fault of its own" not in script.said("Error") and is_empty(script)


def test_a_fault_of_ours_is_a_message_too(monkeypatch):
    monkeypatch.setitem(COMPONENTS, "offset", dataclasses.replace(COMPONENTS["offset"], solve=lambda *_, **__: 1 / 0))
    assert "ZeroDivisionError" in place("offset").solve(net=nets.patch(3)).said("Error")


def test_escape_cancels(model, canopy):
    script = place("bake").solve(net=nets.patch(4))
    rc.GH_Document.escape_is_down = True
    for stopped in (place("quick_net").solve(surface=canopy), script.solve(net=nets.patch(4), bake=True)):
        assert "Escape" in stopped.said("Warning") and is_empty(stopped)
    assert model.Objects.all == [] and model.Layers.colours == {}


@pytest.mark.parametrize("key", ["panels", "joints", "unroll", "schedule", "moulds", "analyse", "set_out", "bake"])
def test_escape_is_heard_in_the_middle_of_a_long_step(monkeypatch, key):
    released = threading.Event()
    ended = threading.Event()

    def long_step(*_):
        rc.GH_Document.escape_is_down = True
        released.wait(timeout=10)
        ended.set()
        raise InputError("Nobody waits for this.")

    monkeypatch.setattr("lnet_core.flat.fabrication.Fabrication.panels", property(long_step))
    script = place(key)
    script.press("bake", net=nets.patch(3)) if key == "bake" else script.solve(net=nets.patch(3))
    assert "Escape" in script.said("Warning") and is_empty(script) and not ended.is_set()
    released.set()


def test_long_work_shows_a_meter_that_goes_when_it_ends(monkeypatch, tmp_path):
    monkeypatch.setattr("gh_components.progress._SECONDS_UNSHOWN", 0)
    inputs = {"net": nets.patch(3), "files": ["skin.obj", "flat.dxf"], "folder": str(tmp_path)}
    assert place("export").press("write", **inputs)["written"]
    positions = [position for label, position in rc.StatusBar.shown if label.startswith("Export: write ")]
    assert positions == [0, 33] and rc.StatusBar.meter is None
    assert place("analyse").solve(net=nets.patch(3), measure="?").said("Error") and rc.StatusBar.meter is None

    rc.StatusBar.meter = "another plugin's"
    rc.StatusBar.shown = ()
    assert place("panels").solve(net=nets.patch(3))["planar"]
    assert rc.StatusBar.meter == "another plugin's" and not rc.StatusBar.shown


def test_the_label_counts_the_spheres_as_the_wire_and_the_report_do(canopy):
    script = place("quick_net").solve(surface=canopy, spheres=100, saddles="leave")
    (net,) = script["net"]
    count, inside = re.fullmatch(r"(\d+) spheres, (\d+) inside", script.component.Message).groups()
    assert f"{count} spheres" in str(net) and f"counts.spheres: {count}" in script["report"]
    assert len(place("deconstruct").solve(net=net)["centres"]) == int(count)
    assert int(inside) == pytest.approx(100, rel=0.2)


def test_a_new_default_holds_for_new_components_only(monkeypatch):
    net, measure, *others = COMPONENTS["analyse"].inputs
    inputs = (net, dataclasses.replace(measure, new_default="kind"), *others)
    monkeypatch.setitem(COMPONENTS, "analyse", dataclasses.replace(COMPONENTS["analyse"], inputs=inputs))
    stored = place("analyse")
    new = place("analyse")
    new.text = script_of(COMPONENTS["analyse"])

    def tags(script, **inputs):
        return script.solve(net=nets.patch(3), **inputs)["tags"]

    assert tags(new) == tags(stored, measure="kind") != tags(new, measure="size")
    assert tags(stored, measure="size") == tags(new, measure="size")
    assert tags(stored) == tags(new, measure="deviation") != tags(new)


def test_a_definition_from_before_an_input_was_added_still_runs():
    script = place("offset")
    script.text = script.text.replace("distance=distance,", "")
    assert script.solve(net=nets.patch(3))["image"][0].is_buildable
    script.text = script.text.replace("net=net,", "net=net, novelty=1,")
    assert "Install the newer LNet" in script.solve(net=nets.patch(3)).said("Error")


def test_referenced_geometry_may_arrive_as_its_id(model, canopy):
    assert place("classify").solve(surface=model.Objects.Add(canopy, rc.ObjectAttributes())).shapes("mesh")


def test_self_test_passes_and_notices_what_is_wrong(monkeypatch, tmp_path):
    monkeypatch.setattr("gh_components.components.self_test.rhino_folders", list)
    monkeypatch.setattr(sys, "path", [folder for folder in sys.path if not Path(folder, "lnet_core").exists()])
    script = place("self_test").solve()
    assert script["passed"] == [True] and any("numpy" in line for line in script["lines"])

    for copy in ("on the path", "package/lnet-library"):
        (tmp_path / copy / "lnet_core").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path / "on the path")
    monkeypatch.setattr(rc.HostUtils, "active_packages", [tmp_path / "package"])
    monkeypatch.setattr(rc.RhinoApp.Version, "text", "8.9.0.0")
    monkeypatch.setattr("shapely.__version__", "1.8.5")
    monkeypatch.setattr(rc.CommonObject, "FromBase64String", lambda *_: None)
    assert all(name in script.solve().said("Error") for name in ("shapely", "Rhino", "one copy", "round trip", "net"))
