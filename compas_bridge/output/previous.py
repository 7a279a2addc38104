"""The files that a job replaces are kept for one generation, as a whole job in a folder of their own."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from lnet_core.errors import InputError

from .files import REPORT
from .folder import Folder, holds_one_of, members

PREVIOUS = "lnet-previous"


def check_previous(directory: Path, inputs: Sequence[Path]) -> None:
    """Refuses a job that would replace its own input, or something that only has the folder's name."""
    previous = directory / PREVIOUS
    if previous.is_symlink() or previous.is_file():
        raise InputError(f"{previous} is not a plain folder, but LNet keeps replaced files there. Move it away.")
    if holds_one_of(previous, inputs):
        raise InputError(f"{previous} holds an input of this job, and would be replaced. Write to another folder.")


def is_as_we_left_it(previous: Path) -> bool:
    """Whether the folder holds only the unchanged files that its own report lists."""
    folder = Folder.claimed(previous, ())
    ours = {*folder.present, REPORT} if folder.report else set()
    return {path.name for path in members(previous, "*")} <= ours and not folder.edited


def duplicate(source: Path, target: Path, may_link: bool) -> None:
    """Copies a file or a folder. A link costs nothing, but is safe only if the source is about to go."""

    def copy(file: str | Path, twin: str | Path) -> None:
        try:
            # Windows could not delete the link again while another program holds the file.
            if may_link and os.name != "nt" and not os.path.islink(file):
                return os.link(file, twin)
        except OSError:
            pass  # Many memory sticks and network drives have no links.
        shutil.copy2(file, twin)

    if source.is_dir():
        shutil.copytree(source, target, symlinks=True, copy_function=copy)
    else:
        copy(source, target)
