"""The components that write to the model or the disk, and Load."""

from pathlib import Path

import nets
import numpy as np
import pytest
from canvas import rhinocommon as rc
from canvas.standin import place

from compas_bridge.output.files import FILES
from lnet_core.panels import KINDS, make_panels

pytestmark = pytest.mark.usefixtures("model")
NET = nets.patch(4)
IDS = list(make_panels(NET).ids)


def names(model):
    return [each.attributes.Name for each in model.Objects.all]


def test_bake_gives_names_layers_and_user_strings(model):
    limits = place("workshop").solve(max_size=3.5)["workshop"]
    script = place("bake").press("bake", net=NET, layer="Roof::East", workshop=limits)
    assert names(model) == IDS and script["objects"] == [each.id for each in model.Objects.all]
    assert list(model.Layers.colours) == [f"Roof::East::{kind}" for kind in KINDS] and not model.open_records
    for each in model.Objects.all:
        texts = each.attributes.texts
        assert each.geometry.IsValid and texts["kind"] == KINDS[each.attributes.LayerIndex] and texts["element"]
        assert ("flags" in texts) == hasattr(each.attributes, "ObjectColor")
    assert any(each.attributes.texts.get("flags") == "max_size" for each in model.Objects.all)


def test_a_toggle_left_on_bakes_once_and_not_when_the_file_opens(model):
    script = place("bake").solve(net=NET, bake=True)
    assert names(model) == [] and "off and on" in script.said("Remark")
    for is_on in (False, True, True, True):
        script.solve(net=NET, bake=is_on)
    assert names(model) == IDS


def test_reopening_a_file_that_was_saved_with_its_toggle_on_is_no_press(model, tmp_path):
    for key, button in (("bake", "bake"), ("export", "write"), ("save", "write")):
        script = place(key, tmp_path / "roof.gh").solve(net=NET, **{button: False})
        assert "off and on" in script.reopen().solve(net=NET, **{button: True}).said("Remark")
    assert names(model) == [] and list(tmp_path.iterdir()) == []


def test_a_net_that_joins_the_list_while_the_toggle_is_on_is_no_press(model):
    script = place("bake").solve(net=[NET, NET], bake=False).solve(net=NET, bake=True)
    script.solve(net=[NET, NET], bake=True)
    assert names(model) == IDS


def test_nets_that_arrive_with_the_press_are_all_baked(model):
    place("bake").solve(bake=False).solve(net=[NET, NET], bake=True)
    assert names(model) == 2 * IDS


@pytest.mark.parametrize("fault", ["object", "geometry", "layer", "escape"])
def test_a_bake_that_fails_halfway_keeps_the_earlier_one(model, monkeypatch, fault):
    script = place("bake").press("bake", net=NET)
    earlier = list(model.Objects.all)
    if fault == "object":
        model.Objects.capacity = len(IDS) + 5
    elif fault == "geometry":
        monkeypatch.setattr(rc.CommonObject, "FromBase64String", lambda *_: None)
    elif fault == "escape":
        monkeypatch.setattr("gh_components.canvas._ITEMS_BETWEEN_POLLS", 1)
        monkeypatch.setattr(rc.GH_Document, "IsEscapeKeyDown", lambda: len(model.Objects.all) > len(IDS) + 5)
    script.press("bake", net=NET, replace=True, layer="(old)" if fault == "layer" else "LNet")
    assert "Escape" in script.said("Warning") if fault == "escape" else "nothing was baked" in script.said("Error")
    assert model.Objects.all == earlier and not model.open_records


def test_replacing_takes_only_the_components_own_bake(model):
    first, second = place("bake").press("bake", net=NET), place("bake").press("bake", net=NET)
    model.Objects.all[0].hidden = True
    first.press("bake", net=[NET, NET], replace=True)
    assert [each.id for each in model.Objects.all] == second["objects"] + first["objects"]
    assert names(model) == 3 * IDS and len(model.Layers.colours) == 3


def test_a_copy_of_the_definition_leaves_the_originals_bake_alone(model):
    script = place("bake", "roof.gh").press("bake", net=NET)
    vars(script.component.document)["FilePath"] = "another roof.gh"
    script.press("bake", net=NET, replace=True)
    assert names(model) == 2 * IDS


def test_a_folded_net_is_not_baked_and_the_message_outlasts_the_press(model):
    folded = place("offset").solve(net=NET, distance=-8)["image"]
    assert "folds" in place("panels").solve(net=folded).said("Warning")
    assert "folds" in place("bake").press("bake", net=folded).said("Error") and names(model) == []


def test_export_writes_the_command_lines_files_beside_the_definition(tmp_path):
    workshop = place("workshop").solve(thickness=0.01)["workshop"]
    script = place("export", tmp_path / "roof.gh").press("write", net=NET, workshop=workshop)
    assert set(map(Path, script["written"])) == {tmp_path / "lnet-out" / name for name in FILES}
    assert all(Path(path).stat().st_size for path in script["written"])


def test_a_relative_path_needs_a_saved_definition_or_model(model, tmp_path):
    assert "full path" in place("save").press("write", net=NET).said("Error")
    vars(model)["Path"] = str(tmp_path / "roof.3dm")
    assert place("save").press("write", net=NET)["written"] == [str(tmp_path / "lnet.json")]


def test_the_nets_of_a_list_do_not_overwrite_each_other(tmp_path):
    script, several = place("save"), [NET, nets.patch(3)]
    for _ in range(2):
        script.press("write", net=several, path=f' "{tmp_path / "tôit.json"}" ')
    assert sorted(file.name for file in tmp_path.iterdir()) == ["tôit-2.json", "tôit.json"]
    for loaded, saved in zip(place("load").solve(path=script["written"])["net"], several):
        np.testing.assert_array_equal(loaded.spheres, saved.spheres)


@pytest.mark.parametrize("typed", ["'{}'", " '{}'\r\n", "“{}”", "‘{}’", "\"'{}'\""])
def test_quotes_around_a_path_are_not_part_of_it(tmp_path, typed):
    file = tmp_path / "Zoë's" / "net.json"
    assert place("save", tmp_path / "roof.gh").press("write", net=NET, path=typed.format(file))["written"] == [
        str(file)
    ]
    assert list(tmp_path.iterdir()) == [file.parent] and place("load").solve(path=typed.format(file))["net"]


def test_load_converts_to_the_models_units(tmp_path):
    path = place("save").press("write", net=NET, path=str(tmp_path / "net.json"))["written"]
    rc.new_model(rc.UnitSystem.Millimeters)
    (loaded,) = place("load").solve(path=path)["net"]
    assert loaded.units == "Millimeters" and loaded.is_buildable
    np.testing.assert_allclose(loaded.spheres, 1000 * NET.spheres)


def test_files_of_others_are_neither_loaded_nor_overwritten(tmp_path):
    file = tmp_path / "notes.json"
    file.write_text("{}")
    assert "not a saved net" in place("load").solve(path=str(file)).said("Error")
    assert "another name" in place("save").press("write", net=NET, path=str(file)).said("Error")
    assert file.read_text() == "{}"
