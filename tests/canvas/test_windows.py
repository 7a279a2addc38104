"""What only Windows does to files and paths. `.ci/windows` runs these tests under Wine."""

import os
import string
import subprocess
import sys
import threading
from pathlib import Path

import models
import nets
import pytest
from canvas.standin import place

from compas_bridge import export, load_net
from compas_bridge.output.transaction import transaction
from lnet_cli import main
from lnet_core.errors import InputError

pytestmark = [pytest.mark.skipif(sys.platform != "win32", reason="needs Windows"), pytest.mark.usefixtures("model")]
FIRST = nets.patch(3)
SECOND = nets.patch(4)
FILES = ["lnet.json", "skin.obj"]
FIRST_RUN = """
import sys
import compas
from canvas import rhinocommon
sys.modules.update(rhinocommon.MODULES)
scope = {}
exec(sys.argv[1].partition("\\ntry:")[0], scope)
assert "lnet-library" in scope["lnet_runner"]().__file__
"""


def scan(file):
    """Holds a file for 0.2 s, as a virus scanner does. Windows does not move or delete a file that Python has open."""
    threading.Timer(0.2, open(file, "rb").close).start()  # noqa: SIM115


def scan_before_each_move(monkeypatch):
    replace = os.replace
    scanned = set()

    def after_a_scan(source, target):
        if source not in scanned:
            scanned.add(source)
            scan(source)
        replace(source, target)

    monkeypatch.setattr(os, "replace", after_a_scan)
    return scanned


def test_self_test_passes():
    script = place("self_test").solve()
    assert script["passed"] == [True] and "win32" in script["lines"][0]


def test_export_waits_for_a_virus_scanner(monkeypatch, tmp_path):
    export(FIRST, tmp_path, FILES)
    scanned = scan_before_each_move(monkeypatch)
    assert place("export").press("write", net=SECOND, folder=str(tmp_path), files=FILES)["written"]
    assert len(load_net(tmp_path / "lnet.json").spheres) == 16 and len(scanned) >= 6


def test_save_waits_for_a_virus_scanner(monkeypatch, tmp_path):
    scanned = scan_before_each_move(monkeypatch)
    (written,) = place("save").press("write", net=FIRST, path=str(tmp_path / "net.json"))["written"]
    assert len(load_net(written).spheres) == 9 and scanned


def test_a_file_that_stays_open_is_named_and_nothing_changes(monkeypatch, tmp_path):
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    export(FIRST, tmp_path, FILES)
    before = models.contents(tmp_path)
    with open(tmp_path / "skin.obj", "rb"):
        error = place("export").press("write", net=SECOND, folder=str(tmp_path), files=FILES).said("Error")
    assert "skin.obj" in error and "Close the programs" in error and models.contents(tmp_path) == before


def test_two_exports_do_not_share_a_folder(tmp_path):
    with transaction(tmp_path), pytest.raises(InputError, match="Another run"):
        export(FIRST, tmp_path, FILES)


@pytest.mark.parametrize(("key", "port"), [("export", "folder"), ("save", "path")])
def test_a_bad_drive_or_name_is_called_that(tmp_path, key, port):
    drive = next(letter for letter in string.ascii_uppercase[9:] if not os.path.exists(f"{letter}:\\"))
    for path, cause in ((rf"{drive}:\roof\out", "drive"), (rf"{tmp_path}\roof?\out", "has a name")):
        error = place(key).press("write", net=FIRST, **{port: path}).said("Error")
        assert cause in error and "Close the programs" not in error, error
    assert list(tmp_path.iterdir()) == []


def test_the_command_installs_a_library_that_runs_and_removes_it(monkeypatch, tmp_path):
    data = tmp_path / "Zoë Ng" / "Roaming"
    (data / "McNeel/Rhinoceros/8.0").mkdir(parents=True)
    monkeypatch.setenv("APPDATA", str(data))
    assert main(["install-grasshopper"]) == 0

    # A Python that has never met LNet runs an installed component, whose script has to find the installed library.
    text = place("weights", folder=data / "Grasshopper/UserObjects/LNet").text
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
    done = subprocess.run([sys.executable, "-c", FIRST_RUN, text], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr

    assert main(["install-grasshopper", "--uninstall"]) == 0
    assert [path for path in data.rglob("*") if path.is_file()] == []
