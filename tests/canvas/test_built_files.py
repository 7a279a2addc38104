import builtins
import inspect
import io
import keyword
from itertools import combinations
from pathlib import Path

import pytest
from canvas.standin import BUILT, Definition, chosen_in, place
from PIL import Image

from gh_components.builder.archive import from_binary
from gh_components.builder.products import committed
from gh_components.components import CHOICES, COMPONENTS
from gh_components.spec import PRESS, SECTIONS, names_of

EXAMPLES = sorted(BUILT.glob("examples/*.ghx"))
# Types that take more than they did when they were released, and still take that.
WIDENED = {
    "Brep, mesh or SubD": "Brep",
    "Brep, mesh, SubD or congruence": "Brep or congruence",
    "length": "number",
    "length or text": "number or text",
}


def test_committed_files_are_fresh():
    built, root = committed(), BUILT.parent
    # Git may give the pages other line ends.
    kept = {name: (root / name).read_bytes() for name in built}
    kept |= {name: data.replace(b"\r\n", b"\n") for name, data in kept.items() if name.startswith("docs")}
    assert [name for name in built if kept[name] != built[name]] == [], "run python -m gh_components.builder"
    assert {path.relative_to(root).as_posix() for path in BUILT.rglob("*.gh[ux]*")} <= set(built)


def test_released_inputs_and_outputs_stay():
    """Stored definitions rely on each line of ports.txt. Lines may be added, but none may change, move or go."""
    lines = [
        f"{key} {type(port).__name__.lower()} {port.name}: {WIDENED.get(port.kind.label, port.kind.label)}"
        + " list" * port.many
        + ("" if getattr(port, "default", None) is None else f" = {port.default}")
        for key, component in COMPONENTS.items()
        for port in (*component.inputs, *component.outputs)
    ]
    assert lines == Path(__file__).with_name("ports.txt").read_text().splitlines()


@pytest.mark.parametrize("key", COMPONENTS)
def test_a_user_object_is_complete(key):
    root, script = from_binary((BUILT / f"lnet_{key}.ghuser").read_bytes()), place(key)
    picture = Image.open(io.BytesIO(root["Icon"]))
    assert picture.size == (24, 24) and picture.getchannel("A").getextrema()[1] == 255
    assert root["Category"] == "LNet" and root["Description"].endswith(".")
    ports = script.inputs + script.outputs
    names = [port["Name"] for port in ports]
    assert all(port["ToolTip"].endswith(".") for port in ports)
    assert len(set(names)) == len(names)
    # Rhino warns of Python's own names, and the script's must not hide an input.
    own = {"lnet_folders", "lnet_runner", "runner", "error", "os", "sys", "importlib"}
    assert not set(names) & {*dir(builtins), *keyword.kwlist, *own}
    inputs = names_of([port for port in COMPONENTS[key].inputs if port.kind != PRESS])
    inspect.signature(COMPONENTS[key].solve).bind(None, **dict.fromkeys(inputs))


def test_the_search_finds_everything_under_lnet_and_each_section_has_dividers():
    roots = [from_binary(file.read_bytes()) for file in BUILT.glob("*.ghuser")]
    assert all(root["Name"].startswith("LNet") for root in roots)
    assert len({root["Name"] for root in roots}) == len({root["InstanceGuid"] for root in roots}) == len(roots)
    for section in SECTIONS:
        exposures = {root["Exposure"] for root in roots if root["SubCategory"] == section}
        assert {2, 4} <= exposures <= {2, 4, 8, 16, 32, 64, 128}


def test_each_input_with_choices_has_a_value_list_that_starts_at_its_default():
    ports = [port for component in COMPONENTS.values() for port in component.inputs]
    assert {"saddles", "outside", "boundary", "grading", "solver", "start", "measure", "layout"} <= set(CHOICES)
    for port in (port for port in ports if port.name in CHOICES):
        root = from_binary((BUILT / f"lnet_{port.name}_choices.ghuser").read_bytes())
        value_list = from_binary(root["Object"])
        assert str(root["BaseID"]) == "00027467-0d24-4fa7-b178-8dc0ac5f42ec"
        assert tuple(item["Name"] for item in value_list.chunks("ListItem")) == port.choices
        assert value_list["ListCount"] == len(port.choices)
        assert chosen_in(value_list) == (port.shown_default or port.choices[0])


def test_examples_choose_from_value_lists():
    controls = [each["Container"] for each in Definition(BUILT / "examples/2-cut-sheets.ghx").objects]
    assert [chosen_in(each) for each in controls if each["Name"] == "Value List"] == ["canopy", "outline", "sheets"]


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_an_example_has_unique_ids_and_nothing_overlaps(file):
    definition = Definition(file)
    containers = [each["Container"] for each in definition.objects]
    ports = [port for script in definition.scripts.values() for port in script.inputs + script.outputs]
    ports += [port for each in containers for port in each.chunks("param_input")]
    ids = [each["InstanceGuid"] for each in containers + ports]
    assert len(set(ids)) == len(ids) and {
        source for each in containers + ports for source in each.values("Source")
    } <= set(ids)
    boxes = [each["Attributes"]["Bounds"] for each in containers if each["Name"] != "Group"]
    for (x, y, w, h), (u, v, s, t) in combinations(boxes, 2):
        assert x + w <= u or u + s <= x or y + h <= v or v + t <= y


@pytest.mark.parametrize("file", EXAMPLES, ids=lambda file: file.stem)
def test_all_of_an_example_lies_in_groups_that_have_a_title_and_a_note(file):
    containers = [each["Container"] for each in Definition(file).objects]
    groups = [each for each in containers if each["Name"] == "Group"]
    others = {each["InstanceGuid"]: each for each in containers if each["Name"] != "Group"}
    assert sorted(member for group in groups for member in group.values("ID")) == sorted(others)
    for group in groups:
        assert group["NickName"] and group["ID_Count"] == len(group.values("ID")) > 1
        assert others[group["ID"]]["UserText"].endswith(".")
