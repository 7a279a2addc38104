"""The stand-in cannot invent an API, and the plugin uses nothing that the stand-in lacks."""

import ast
from pathlib import Path

from canvas import published, rhinocommon, standin

import gh_components
from gh_components import spec

ROOT = Path(gh_components.__file__).parent
OF_RHINO3DM = {"Attributes", "GetUserStrings"}


def test_each_member_of_the_stand_in_is_published():
    assert set(rhinocommon.declared()) == set(published.RECORD.read_text().splitlines())


def test_host_and_scripts_name_only_members_of_the_stand_in():
    known = {
        word
        for line in rhinocommon.declared()
        for word in line.replace("(", " ").replace(":", " ").split()[0].split(".")
    }
    for source in (
        (ROOT / "host.py").read_bytes(),
        standin.place("panels").text,
        (ROOT.parent / "install_in_rhino.py").read_bytes(),
    ):
        used = {node.attr for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Attribute)}
        assert {name for name in used if name[0].isupper()} - known <= OF_RHINO3DM | {
            "Component",
            "Object",
            "UUID",
            "InstallError",
            *vars(spec),
        }


def test_one_module_touches_rhino():
    def imports(file):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, (ast.Import, ast.ImportFrom)):
                yield from (getattr(node, "module", None) or alias.name for alias in node.names)

    hosts = {"Rhino", "Grasshopper", "System", "scriptcontext", "clr"}
    touching = [file.name for file in ROOT.rglob("*.py") if hosts & {name.split(".")[0] for name in imports(file)}]
    assert touching == ["host.py"]


def test_requirements_are_those_of_the_package_but_for_the_terminal():
    text = (ROOT.parent / "pyproject.toml").read_text(encoding="utf-8")
    dependencies = ast.literal_eval(text.partition("\ndependencies = ")[2].partition("]")[0] + "]")
    header = standin.place("panels").text.splitlines()[:3]
    assert header == [
        "#! python 3",
        "# venv: lnet",
        "# r: " + ", ".join(each for each in dependencies if not each.startswith("tqdm")),
    ]
