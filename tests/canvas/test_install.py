"""The installer and the yak package, on mock folder trees."""

import io
import json
import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from canvas import rhinocommon as rc
from canvas.standin import BUILT, place

from gh_components import install, places
from gh_components.builder import products
from gh_components.components import CHOICES, COMPONENTS
from lnet_core.errors import InputError
from lnet_core.version import __version__

USER_OBJECTS = len(COMPONENTS) + len(CHOICES)
MACOS_PLUGIN = "Plug-ins/Grasshopper (b45a29b1-4343-4035-989e-044e8580d9cf)"

# In a Python without site-packages, a component meets the unpacked package: first without its dependencies, then with.
LONE_PYTHON = """
import json, pathlib, sys, types
script, package, tests, dependencies = json.load(sys.stdin)
bare = [*sys.path, tests]
sys.path[:] = bare + dependencies
from canvas import rhinocommon
sys.path[:] = bare
sys.modules.update(rhinocommon.MODULES)
rhinocommon.HostUtils.active_packages = [package]
component = rhinocommon.made(rhinocommon.GH_Component, messages=[])
exec(script, {"ghenv": types.SimpleNamespace(Component=component)})
sys.path += dependencies
exec(script.partition("\\ntry:")[0] + "\\nlnet_runner()", {})
from canvas import standin
with standin.inside_rhino():
    definition = standin.Definition(pathlib.Path(package, "examples/1-first-definition.ghx")).solve(spheres=60)
homes = [sys.modules[name].__file__ for name in ("lnet_core", "compas_bridge", "gh_components")]
print(json.dumps([component.messages, homes, len(definition["Panels"].shapes("spherical"))]))
"""


@pytest.fixture(scope="module")
def built():
    return {name: getattr(products, name)() for name in ("user_objects", "definitions", "library")}


@pytest.fixture(params=["win32", "darwin"])
def data(request, built, monkeypatch, tmp_path):
    """The folder of application data of a user who has started Rhino 7, 8 and 9."""
    home = tmp_path / "Zoë Ng"
    folder = home / ("AppData/Roaming" if request.param == "win32" else "Library/Application Support")
    for version in ("7.0", "8.0", "9.0", "packages"):
        (folder / "McNeel/Rhinoceros" / version).mkdir(parents=True)
    monkeypatch.setattr(places, "sys", type("System", (), {"platform": request.param}))
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setenv("APPDATA", str(folder))
    for name, files in built.items():
        monkeypatch.setattr(install, name, files.copy)
    return folder


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_install_fills_the_right_folders_and_says_so(data):
    said, rhino = "\n".join(install.install()), data / "McNeel/Rhinoceros"
    for version in ("8.0", "9.0"):
        library = rhino / version / "scripts/lnet-library"
        own = data / "Grasshopper" if data.name == "Roaming" else rhino / version / MACOS_PLUGIN
        assert {"lnet_core/__init__.py", "gh_components/runner.py", "compas_bridge/page/viewer.js"} <= files_in(library)
        assert (library.parent / "python-3_lnet.pth").read_text(encoding="utf-8") == f"{library}\n"
        assert len(list(own.glob("UserObjects/LNet/*.ghuser"))) == USER_OBJECTS
        assert str(library) in said and str(own / "UserObjects" / "LNet") in said
    assert files_in(rhino / "7.0") == set()


def test_an_older_copy_is_replaced_and_uninstalling_leaves_the_users_files(data, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(install, "library", lambda: {"lnet_core/retired/old.py": b""})
        older.setattr(install, "user_objects", lambda: {"lnet_retired.ghuser": b""})
        install.install()
    library = data / "McNeel/Rhinoceros/8.0/scripts/lnet-library"
    (library / "lnet_core/retired/__pycache__").mkdir()
    (library / "lnet_core/retired/__pycache__/old.pyc").write_bytes(b"")
    own = [library / "examples/mine.gh", library.parent / "mine.py"]
    for file in own:
        file.write_bytes(b"mine")

    assert "Replaced" in install.install()[0] and not list(data.rglob("*retired*"))
    assert any("left your files" in line for line in install.uninstall())
    assert files_in(data) == {file.relative_to(data).as_posix() for file in own}
    assert "nothing to remove" in install.uninstall()[0]


def test_a_second_copy_is_pointed_out(data):
    (data / "McNeel/Rhinoceros/packages/8.0/lnet/0.1.0/lnet-library").mkdir(parents=True)
    assert sum("_PackageManager" in line for line in install.install()) == 1


def test_refusals_name_the_way_out(data, monkeypatch):
    (data / "McNeel/Rhinoceros/8.0/scripts").write_text("in the way")
    with pytest.raises(InputError, match="Close Rhino"):
        install.install()
    for version in ("8.0", "9.0"):
        (data / "McNeel/Rhinoceros" / version).rename(data / version)
    with pytest.raises(InputError, match="Start Rhino once"):
        install.install()
    monkeypatch.setattr(places.sys, "platform", "linux")
    with pytest.raises(InputError, match="Windows and macOS"):
        install.install()


@pytest.mark.parametrize(("version", "darwin"), [("13.6.1", "22.6.0"), ("12.7", "21.6.0"), ("10.16", "22.6.0")])
def test_an_old_macos_is_refused(data, monkeypatch, version, darwin):
    monkeypatch.setattr("platform.mac_ver", lambda: (version, ("", "", ""), "arm64"))
    monkeypatch.setattr("platform.release", lambda: darwin)
    with pytest.raises(InputError, match=r"macOS 1[23], .* macOS 14"):
        install.install()
    assert files_in(data) == set()
    monkeypatch.setattr("platform.mac_ver", lambda: ("10.16", ("", "", ""), "arm64"))
    monkeypatch.setattr("platform.release", lambda: "23.0.0")
    assert "Installed" in install.install()[0]


def test_the_python_of_the_microsoft_store_is_refused(data, monkeypatch):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
    monkeypatch.setattr(sys, "base_prefix", store)
    with pytest.raises(InputError, match=r"Microsoft Store.*install_in_rhino\.py"):
        install.install()
    assert files_in(data) == set()


def test_the_package_and_the_docs_say_what_lnet_needs():
    manifest = zipfile.ZipFile(io.BytesIO(products.yak())).read("manifest.yml").decode()
    for text in (manifest, place("panels").text, (BUILT.parent / "docs/grasshopper.md").read_text(encoding="utf-8")):
        assert "Rhino 8.10 or newer" in text and "macOS 14 or newer" in text
    assert products.YAK_NAME.endswith("-rh8_10-any.yak")


def run_in_rhino(script, monkeypatch, data):
    """The message of a script, in a Python that cannot import numpy or anything of LNet's."""
    with monkeypatch.context() as rhino:
        rhino.setattr(sys, "platform", "win32" if data.name == "Roaming" else "darwin")
        for name in ("numpy", "rhino3dm", "lnet_core", "compas_bridge", "gh_components"):
            rhino.setitem(sys.modules, name, None)
        runpy.run_path(str(script))
    return rc.Dialogs.last_message


def test_the_script_for_rhino_installs_the_same_files_from_the_repository_alone(data, model, monkeypatch, tmp_path):
    script = BUILT.parent / "install_in_rhino.py"
    assert f"Installed the library {__version__}" in run_in_rhino(script, monkeypatch, data)
    installed = {name: (data / name).read_bytes() for name in files_in(data)}
    assert not [name for name in sys.modules if name.startswith("lnet_installer")]
    install.uninstall()
    install.install()
    assert installed == {name: (data / name).read_bytes() for name in files_in(data)}

    alone = Path(shutil.copy(script, tmp_path))
    assert "Unpack the whole download" in run_in_rhino(alone, monkeypatch, data)
    shutil.copytree(BUILT.parent / "gh_components", tmp_path / "gh_components")
    assert "Parts of LNet are missing" in run_in_rhino(alone, monkeypatch, data)
    alone.write_bytes(script.read_bytes().replace(b"UNINSTALL = False", b"UNINSTALL = True"))
    assert "Removed" in run_in_rhino(alone, monkeypatch, data) and files_in(data) == set()


def test_the_script_for_rhino_refuses_an_old_rhino(data, model, monkeypatch):
    monkeypatch.setattr(rc.RhinoApp.Version, "text", "8.9.24194.18121")
    message = run_in_rhino(BUILT.parent / "install_in_rhino.py", monkeypatch, data)
    assert "This is Rhino 8.9" in message and "8.10 or newer" in message and files_in(data) == set()


def test_the_unpacked_yak_alone_runs_the_chain(tmp_path):
    content, data = products.yak(), tmp_path / "Library/Application Support"
    package = data / "McNeel/Rhinoceros/packages/8.0/lnet" / __version__
    zipfile.ZipFile(io.BytesIO(content)).extractall(package)
    manifest = dict(line.partition(":")[::2] for line in (package / "manifest.yml").read_text().splitlines())
    assert {"name", "version", "authors", "description"} <= set(manifest) and content == products.yak()
    assert (package / manifest["icon"].strip()).is_file() and len(list(package.glob("*.ghuser"))) == USER_OBJECTS

    dependencies = [folder for folder in sys.path if "-packages" in folder]
    answer = subprocess.run(
        [sys.executable, "-I", "-S", "-c", LONE_PYTHON],
        input=json.dumps(
            [place("self_test", folder=package).text, str(package), str(Path(__file__).parents[1]), dependencies]
        ),
        env={**os.environ, "HOME": str(tmp_path), "APPDATA": str(data)},
        capture_output=True,
        text=True,
        cwd=tmp_path,
    )
    assert answer.returncode == 0, answer.stderr
    [(level, message)], homes, count = json.loads(answer.stdout)
    assert level == "Error" and "No module named" in message and "lnet install-grasshopper" in message
    assert all(package in Path(home).parents for home in homes) and 20 <= count <= 45
