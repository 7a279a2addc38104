"""Imports run one way, and the core knows no files and no terminal."""

import ast
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ["lnet_core", "compas_bridge", "gh_components", "lnet_cli"]
STAGES = [
    "surface",
    "reference",
    "congruence",
    "directions",
    "quadmesh",
    "net",
    "solving",
    "panels",
    "setting_out",
    "flat",
    "ribs",
    "driver",
    "fitting",
    "pipeline",
]
OUTSIDE = {"os", "sys", "io", "pathlib", "shutil", "tempfile", "subprocess", "socket", "logging", "warnings", "pickle"}
BRIDGED = {"rhino3dm", "ezdxf", "PIL", "tqdm", "matplotlib"}
TOUCHING = {"print", "open", "input", "breakpoint", "save", "load", "savetxt", "loadtxt", "tofile", "to_json"}


@cache
def nodes(package):
    trees = {file.relative_to(ROOT): ast.parse(file.read_bytes()) for file in ROOT.joinpath(package).rglob("*.py")}
    return [(file, node) for file, tree in trees.items() for node in ast.walk(tree)]


def imports(package):
    """Pairs of a file and the parts of a full name that it imports, also within functions."""
    for file, node in nodes(package):
        if isinstance(node, ast.Import):
            yield from ((file, alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), ".".join(file.parent.parts))
            yield from ((file, [*module.split("."), alias.name]) for alias in node.names)


@pytest.mark.parametrize("package", PACKAGES[:-1])
def test_no_package_imports_one_that_builds_on_it(package):
    found, above = list(imports(package)), PACKAGES[PACKAGES.index(package) + 1 :]
    assert found
    assert [(file, name) for file, name in found if name[0] in above] == []


def test_no_stage_imports_a_later_one():
    pairs = {(Path(file.parts[1]).stem, name[1]) for file, name in imports("lnet_core") if name[0] == "lnet_core"}
    ranked = [(user, used) for user, used in pairs if user in STAGES and used in STAGES]
    assert {stage for pair in ranked for stage in pair} == set(STAGES)
    assert [(user, used) for user, used in ranked if STAGES.index(used) > STAGES.index(user)] == []


def test_the_core_imports_nothing_that_reaches_outside():
    found = list(imports("lnet_core"))
    assert [(file, name) for file, name in found if name[0] in OUTSIDE | BRIDGED] == []
    assert {name[1] for _, name in found if name[0] == "compas"} == {"data"}


def test_the_core_neither_prints_nor_opens_files():
    calls = [(file, ast.unparse(node.func)) for file, node in nodes("lnet_core") if isinstance(node, ast.Call)]
    assert calls
    assert [(file, name) for file, name in calls if name.rpartition(".")[2] in TOUCHING] == []


def test_no_module_of_the_core_imports_itself_through_others():
    modules = {".".join(file.with_suffix("").parts).removesuffix(".__init__") for file, _ in nodes("lnet_core")}
    sorter = TopologicalSorter()
    for file, name in imports("lnet_core"):
        user = ".".join(file.with_suffix("").parts).removesuffix(".__init__")
        used = next((each for each in (".".join(name), ".".join(name[:-1])) if each in modules), None)
        if used:
            sorter.add(user, used)
    assert len(list(sorter.static_order())) > 100


def test_no_module_of_the_core_reads_the_private_fields_of_another():
    own = {(file, node.attr) for file, node in nodes("lnet_core") if _is_on_self(node)}
    own |= {(file, node.name) for file, node in nodes("lnet_core") if isinstance(node, ast.FunctionDef)}
    used = {(file, node.attr) for file, node in nodes("lnet_core") if isinstance(node, ast.Attribute)}
    assert [(file, name) for file, name in used - own if name.startswith("_") and not name.endswith("__")] == []


def _is_on_self(node):
    return isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self"
