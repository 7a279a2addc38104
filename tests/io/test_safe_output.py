import errno
import json
import os
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import models
import nets
import numpy as np
import pytest

from compas_bridge import export, load_net, save_net
from compas_bridge.output.transaction import WORK_FOLDER, recover
from lnet_core.errors import Cancelled, InputError
from lnet_core.flat import Workshop

FIRST, SECOND = nets.patch(4), nets.patch(5)
FILES = ["lnet.json", "skin.glb"]


@pytest.fixture
def folder(tmp_path):
    """With the results of an earlier job, and a file of the user's."""
    export(FIRST, tmp_path / "out", ["lnet.json", "skin.obj"])
    (tmp_path / "out" / "notes.txt").write_text("mine")
    return tmp_path / "out"


def visible(folder):
    return {name: content for name, content in models.contents(folder).items() if not name.startswith(WORK_FOLDER)}


def before_each_move(monkeypatch, action):
    replace = os.replace

    def watched(source, target):
        action(Path(source))
        replace(source, target)

    monkeypatch.setattr(os, "replace", watched)


def test_a_new_job_leaves_no_stale_file_and_spares_the_users(folder):
    report = export(SECOND, folder, FILES)
    assert set(os.listdir(folder)) == {"lnet.json", "skin.glb", "report.json", "notes.txt", "lnet-previous"}
    assert report["removed"] == ["skin.obj"] and list(report["files"]) == FILES
    assert json.loads((folder / "report.json").read_text()) == report
    assert np.array_equal(load_net(folder / "lnet.json").spheres, SECOND.spheres)


@pytest.mark.parametrize("has_links", [True, False])
def test_what_a_job_replaces_is_kept_for_one_generation(folder, monkeypatch, has_links):
    if not has_links:
        monkeypatch.setattr(os, "link", models.full_disk)
    first = {name: content for name, content in models.contents(folder).items() if name != "notes.txt"}
    assert export(SECOND, folder, FILES)["previous"] == ["lnet.json", "skin.obj"]
    assert models.contents(folder / "lnet-previous") == first
    assert export(SECOND, folder, "obj")["previous"] == [], "adding files replaces no job"
    assert models.contents(folder / "lnet-previous") == first
    second = {name: (folder / name).read_bytes() for name in (*FILES, "skin.obj", "report.json")}
    assert not export(nets.patch(3), folder, FILES)["set_aside"]
    assert models.contents(folder / "lnet-previous") == second


@pytest.mark.parametrize("name", ["skin.obj", "notes.txt"])
def test_work_that_was_done_among_the_kept_files_is_not_lost_with_them(folder, name):
    export(SECOND, folder, FILES)
    (folder / "lnet-previous" / name).write_text("mine")
    assert export(FIRST, folder, FILES)["set_aside"] == {"lnet-previous": "lnet-previous.edited-1"}
    assert (folder / "lnet-previous.edited-1" / name).read_text() == "mine"


def test_a_folder_of_cutting_files_is_replaced_and_kept_like_a_file(folder):
    export(FIRST, folder, "cutting", Workshop(sheet=(30, 15), revision="A"))
    earlier = models.contents(folder / "cutting")
    (folder / "cutting" / ".DS_Store").write_text("")
    assert not export(FIRST, folder, "cutting", Workshop(sheet=(30, 15), revision="B"))["set_aside"]
    assert earlier.items() <= models.contents(folder / "lnet-previous" / "cutting").items()
    assert all("rev-B" in name for name in os.listdir(folder / "cutting"))
    (folder / "cutting" / "program.nc").write_text("mine")
    export(SECOND, folder, FILES)
    assert (folder / "cutting.edited-1" / "program.nc").read_text() == "mine" and not (folder / "cutting").exists()


def test_files_of_the_same_net_add_up_until_the_workshop_changes(folder):
    assert list(export(FIRST, folder, "glb")["files"]) == ["lnet.json", "skin.obj", "skin.glb"]
    assert export(FIRST, folder, "lnet", Workshop(thickness=0.01))["removed"] == ["skin.obj", "skin.glb"]
    assert export(load_net(folder / "lnet.json"), folder, "lnet")["workshop"]["thickness"] == 0.01


@pytest.mark.parametrize("name", ["skin.glb", "report.json"])
def test_a_strangers_file_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text('{"files": {}}')
    with pytest.raises(InputError, match=f"holds {name}.*another folder"):
        export(FIRST, tmp_path, FILES)
    assert models.contents(tmp_path) == {name: b'{"files": {}}'}


def test_a_result_that_was_edited_is_kept_beside_the_new_one(folder):
    for number in (1, 2):
        (folder / "skin.obj").write_text(f"edit {number}")
        assert export(SECOND, folder, "obj")["set_aside"] == {"skin.obj": f"skin.edited-{number}.obj"}
    assert [(folder / f"skin.edited-{number}.obj").read_text() for number in (1, 2)] == ["edit 1", "edit 2"]
    assert "\nf " in (folder / "skin.obj").read_text()


def test_a_report_cannot_claim_files_that_we_never_write(folder):
    outside = folder.parent / "outside.txt"
    outside.write_text("mine")
    report = json.loads((folder / "report.json").read_text())
    report["files"].update({"../outside.txt": {}, "notes.txt": {}})
    models.json_file(folder / "report.json", report)
    export(SECOND, folder, FILES)
    assert outside.read_text() == (folder / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize("error", [KeyboardInterrupt(), PermissionError(errno.EACCES, "In use")], ids=repr)
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(folder, error):
    export(nets.patch(3), folder, ["lnet.json", "skin.obj"])
    before = models.contents(folder)
    for failing in count():
        moves = count()

        def fail(_, failing=failing, moves=moves):
            if next(moves) == failing:
                raise error

        with pytest.MonkeyPatch.context() as patch:
            before_each_move(patch, fail)
            try:
                export(SECOND, folder, FILES)
                break
            except (KeyboardInterrupt, InputError):
                assert models.contents(folder) == before
    assert failing > 6


def test_a_file_held_open_is_named(folder, monkeypatch):
    def refuse(file):
        if file == folder / "skin.obj":
            raise PermissionError(errno.EACCES, "In use by another process", str(file))

    before = models.contents(folder)
    before_each_move(monkeypatch, refuse)
    with pytest.raises(InputError, match=r"skin\.obj cannot be written.*Close"):
        export(SECOND, folder, FILES)
    assert models.contents(folder) == before


def test_a_full_disk_costs_nothing_and_leaves_no_new_folder(folder, monkeypatch):
    before = models.contents(folder.parent)
    monkeypatch.setattr(os, "fsync", models.full_disk)
    for target in (folder, folder.parent / "new" / "deeper"):
        with pytest.raises(InputError, match="disk is full"):
            export(SECOND, target, FILES)
    assert models.contents(folder.parent) == before


def test_cancelling_costs_nothing(folder):
    def cancel(stage, share):
        if stage == "write skin.glb":
            raise Cancelled

    before = models.contents(folder)
    with pytest.raises(Cancelled):
        export(SECOND, folder, FILES, progress=cancel)
    assert models.contents(folder) == before


def test_a_kill_during_the_exchange_or_its_undoing_mixes_nothing_and_is_undone(folder, tmp_path):
    def states_during(action, watched):
        """Copies of a folder as a kill before each move would leave it."""
        states = []

        def copy(_):
            skipped = shutil.ignore_patterns("lock")
            states.append(shutil.copytree(watched, tmp_path / f"state {next(numbers)}", ignore=skipped))

        with pytest.MonkeyPatch.context() as patch:
            before_each_move(patch, copy)
            action()
        return states

    numbers, earlier = count(), visible(folder)
    states = states_during(lambda: export(SECOND, folder, FILES), folder)
    new, last = visible(folder), states.pop()
    for state in states + states_during(lambda: recover(last), last):
        found = visible(state).items()
        assert found <= earlier.items() or found <= new.items()
        assert "report.json" not in dict(found) or found == earlier.items()
        assert np.array_equal(load_net(state / "lnet.json").spheres, FIRST.spheres)
        assert visible(state) == earlier


def test_a_second_run_waits_its_turn_and_a_killed_one_is_cleared_away(folder):
    script = (
        "import sys, pathlib; from compas_bridge.output.transaction import transaction\n"
        "with transaction(pathlib.Path(sys.argv[1])) as job:\n"
        "    (job.new / 'skin.obj').write_text('half'); print(flush=True); input()"
    )
    before = visible(folder)
    with subprocess.Popen(
        [sys.executable, "-c", script, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as other:
        other.stdout.readline()
        with pytest.raises(InputError, match="Another run"):
            export(SECOND, folder, FILES)
        other.kill()
    assert visible(folder) == before
    export(SECOND, folder, FILES)
    assert set(os.listdir(folder)) == {*FILES, "report.json", "notes.txt", "lnet-previous"}


def test_a_file_in_place_of_the_folder_is_named(tmp_path):
    save_net(FIRST, tmp_path / "a.json")
    with pytest.raises(InputError, match="a file stands where a folder should be"):
        export(FIRST, tmp_path / "a.json", FILES)


def test_a_folded_net_is_saved_drawn_and_marked_but_not_fabricated(tmp_path):
    folded = FIRST.replaced(spheres=FIRST.spheres - (0, 0, 0, 20), planes=FIRST.planes - (0, 0, 0, 20))
    with pytest.raises(InputError, match=r"folded.*flat\.dxf"):
        export(folded, tmp_path, "flat.dxf")
    report = export(folded, tmp_path)
    assert not report["buildable"] and report["quality"]["folds"] and "not buildable" in report["warnings"][0]
    assert list(report["files"]) == ["lnet.json", "skin.obj", "skin.glb", "preview.png"]
