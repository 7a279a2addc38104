"""Windows's answers, played back on any system. `test_windows.py` meets the real ones."""

import errno
import os

import nets
import pytest

from compas_bridge import export, load_net, save_net
from lnet_cli import main
from lnet_core.errors import InputError

NET = nets.patch(3)
WRITERS = {
    "export": lambda path: export(NET, path, "lnet.json"),
    "save": lambda path: save_net(NET, path / "lnet.json"),
}


def windows_error(code, number, file):
    error = OSError(code, os.strerror(code), str(file))
    error.winerror = number
    return error


@pytest.mark.parametrize("writer", WRITERS)
def test_a_file_that_is_held_for_a_moment_is_waited_for(monkeypatch, tmp_path, writer):
    replace = os.replace
    waited = []

    def held_for_a_fifth_of_a_second(source, target):
        if sum(waited) < 0.2:
            raise windows_error(errno.EACCES, 32, source)
        waited.clear()
        replace(source, target)

    monkeypatch.setattr("time.sleep", waited.append)
    monkeypatch.setattr(os, "replace", held_for_a_fifth_of_a_second)
    for _ in range(2):
        WRITERS[writer](tmp_path)
    assert len(load_net(tmp_path / "lnet.json").spheres) == len(NET.spheres)


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    ("code", "number", "cause"),
    [
        (errno.EACCES, 21, "cannot be reached"),
        (errno.ENOENT, 53, "cannot be reached"),
        (errno.EINVAL, 123, "has a name"),
        (errno.ENOTDIR, 267, "has a name"),
        (errno.ENOENT, 206, "too long"),
        (errno.EROFS, None, "only be read"),
    ],
)
def test_a_bad_path_is_not_blamed_on_open_programs(monkeypatch, tmp_path, writer, code, number, cause):
    def refuse(folder, *_, **__):
        raise windows_error(code, number, folder)

    monkeypatch.setattr("pathlib.Path.mkdir", refuse)
    with pytest.raises(InputError, match=cause):
        WRITERS[writer](tmp_path / "out")


def test_the_command_line_drops_the_quotes_that_the_command_prompt_leaves(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    save_net(NET, "net.json")
    assert main(["export", "net.json", "-o", f"'{tmp_path / 'out'}'", "--files", "skin.obj"]) == 0
    assert sorted(os.listdir()) == ["net.json", "out"] and (tmp_path / "out/skin.obj").is_file()
