"""What several files are written from is made once, and freed after the last of them."""

import weakref
from importlib import import_module

import nets
import pytest

from compas_bridge import export
from compas_bridge.output.writers import Contents
from lnet_core import Workshop


@pytest.fixture
def made(monkeypatch):
    """For each archiver and plot that is made, its kind and a weak reference; and those alive at each file."""
    things, alive = [], {}

    def watch(module, name):
        function = getattr(import_module(module), name)

        def watched(*arguments):
            thing = function(*arguments)
            things.append((arguments[1] if name == "plot" else "archiver", weakref.ref(thing)))
            return thing

        monkeypatch.setattr(import_module(module), name, watched)

    watch("compas_bridge.breps.files", "checked_archiver")
    watch("compas_bridge.workshop.plot", "plot")
    write = Contents.write

    def watched_write(contents, name, folder):
        alive[name] = [kind for kind, thing in things if thing() is not None]
        write(contents, name, folder)

    monkeypatch.setattr(Contents, "write", watched_write)
    return things, alive


@pytest.mark.parametrize(("joint", "archivers"), [(0, 1), (0.001, 2)])
def test_files_share_their_archiver_and_their_plots(tmp_path, made, joint, archivers):
    things, alive = made
    export(nets.patch(), tmp_path, "3dm,svg,flat.dxf,sheets.dxf,csv", Workshop(joint=joint))
    assert [kind for kind, _ in things] == ["archiver"] * archivers + ["parts", "sheets"]
    assert alive["skin.3dm"] == ["archiver"] * (not joint)
    assert alive["flat.3dm"] == ["parts"] and alive["sheets.svg"] == ["sheets"] and alive["schedule.csv"] == []
