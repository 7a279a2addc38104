"""How the script in a component finds the library. The copies here are tiny, and answer with their own folder."""

import sys
from pathlib import Path

import pytest
from canvas import release
from canvas import rhinocommon as rc
from canvas.standin import place

import gh_components

OURS = ("lnet_core", "compas_bridge", "gh_components", "lnet_gh_components", "fetched_package")
START = Path(gh_components.__file__).read_text(encoding="utf-8")
RUNNER = """
import fetched_package, compas_bridge, lnet_core
def run(*_, **__):
    return [lnet_core.__file__ + "|" + __file__]
"""


@pytest.fixture
def rhino(model, monkeypatch, tmp_path):
    """The folder of Rhino's data, in a Python that has not met LNet."""
    data = tmp_path / "Library/Application Support"
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(data))
    monkeypatch.setattr(rc.HostUtils, "active_packages", [])
    others = [folder for folder in sys.path if not Path(folder, "lnet_core").exists()]
    monkeypatch.setattr(sys, "path", [*others, str(tmp_path / "environment")])
    write(tmp_path / "environment/fetched_package.py")
    loaded = forget_lnet()
    yield data / "McNeel/Rhinoceros"
    forget_lnet()
    sys.modules.update(loaded)


def forget_lnet():
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in OURS}


def write(file, text=""):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="utf-8")


def copy_in(folder):
    library = folder / "lnet-library"
    write(library / "lnet_core/__init__.py")
    write(library / "compas_bridge/__init__.py")
    write(library / "gh_components/__init__.py", START)
    write(library / "gh_components/runner.py", RUNNER)
    return library


def found_by(script):
    """The one copy that answers. Rhino rebuilds the path after each run."""
    path = list(sys.path)
    script.solve()
    sys.path[:] = path
    (folder,) = {Path(file).parents[1] for file in script["weights"][0].split("|")}
    return folder


@pytest.mark.parametrize("active", ["packages/8.0/lnet/0.2.0", "../../machine-wide/8.0/lnet/0.2.0"])
def test_the_active_package_is_taken_wherever_it_lies(rhino, active):
    library = copy_in((rhino / active).resolve())
    copy_in(rhino / "packages/8.0/lnet/0.1.0")
    rc.HostUtils.active_packages += [rhino / "packages/8.0/another/1.0.0", library.parent]
    assert found_by(place("weights")) == library


def test_the_installers_copy_is_found_without_its_path_file(rhino):
    library = copy_in(rhino / "8.0/scripts")
    assert found_by(place("weights")) == library


def test_the_copy_in_use_stays_until_rhino_restarts(rhino):
    first, second = (copy_in(rhino / "packages/8.0/lnet" / version) for version in ("0.1.0", "0.2.0"))
    for library in (first, second):
        rc.HostUtils.active_packages = [library.parent]
        assert found_by(place("weights")) == first


@pytest.mark.parametrize("stored", [False, True])
def test_a_failed_import_is_tried_again(rhino, tmp_path, stored):
    library = copy_in(rhino / "packages/8.0/lnet/0.2.0")
    rc.HostUtils.active_packages += [library.parent]
    script = place("weights", folder=release.unpacked()) if stored else place("weights")
    sys.path.remove(str(tmp_path / "environment"))
    with pytest.raises(AssertionError, match="No module named 'fetched_package'"):
        found_by(script)
    sys.path.append(str(tmp_path / "environment"))
    assert found_by(script) == library


@pytest.mark.parametrize("is_imported", [False, True])
@pytest.mark.parametrize("file", ["notes.txt", "__init__.py", "runner.py"])
def test_another_folder_named_gh_components_is_left_alone(rhino, tmp_path, file, is_imported):
    library = copy_in(rhino / "packages/8.0/lnet/0.2.0")
    rc.HostUtils.active_packages += [library.parent]
    write(tmp_path / "plugin/gh_components" / file)
    sys.path.insert(0, str(tmp_path / "plugin"))
    if is_imported:
        __import__("gh_components")
    assert found_by(place("weights")) == found_by(place("weights")) == library
    assert list(__import__("gh_components").__path__) == [str(tmp_path / "plugin/gh_components")]


def test_without_a_library_the_component_says_how_to_get_one(rhino):
    assert "not installed" in place("weights").solve().said("Error")


def test_the_real_library_runs_under_its_other_name(model, monkeypatch):
    another = type(sys)("gh_components")
    another.__spec__ = type(gh_components.__spec__)("gh_components", None)
    for name in [name for name in sys.modules if name.startswith("gh_components.")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "gh_components", another)
    lines = place("self_test").solve().trees["lines"][0, 0]
    # The computer that runs the tests may have an installed copy too.
    assert [line for line in lines if line.startswith("FAILED") and "one copy" not in line] == []
    assert any(line.startswith("ok, lnet_gh_components") for line in lines)
