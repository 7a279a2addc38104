"""What the operating system, and Windows above all, makes of the paths that users type and the files that we write."""

from __future__ import annotations

import errno
import os
import time
from pathlib import Path
from typing import Any, Callable, TypeVar

T = TypeVar("T")

_QUOTES = ("''", '""', "‘’", "“”")
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
"""Seconds between tries. A virus scanner lets go of a new file within these three seconds; an editor does not."""

# Windows's own error numbers. Python maps many of them to one errno.
_HELD = {5, 32, 33}
"""Access denied, which is also the answer to replacing an open file; sharing violation; lock violation."""
_NO_DRIVE = {15, 21, 53, 67}
"""Invalid drive, drive not ready, no such network path, no such network name."""
_BAD_NAME = {123, 161, 267}
"""Invalid name, invalid path, invalid folder name."""
_TOO_LONG = 206


def typed_path(path: str | os.PathLike[str]) -> Path:
    """A path without the quotes around it, which a canvas panel and Windows's Command Prompt pass on."""
    text = os.fspath(path)
    while len(text) > 1 and text[0] + text[-1] in _QUOTES:
        text = text[1:-1]
    return Path(text)


def patiently(action: Callable[..., T], *arguments: Any) -> T:
    """Calls the action, and repeats it for a while if Windows answers that another program holds the file."""
    for pause in _PAUSES:
        try:
            return action(*arguments)
        except PermissionError as error:
            if not _may_be_held(error):
                raise
        time.sleep(pause)
    return action(*arguments)


def path_fault(error: OSError, place: Path) -> str | None:
    """What is wrong with the path itself and how to mend it; None if the error has another cause."""
    number = getattr(error, "winerror", None)
    if number in _NO_DRIVE or (place.drive and not os.path.exists(place.drive + os.sep)):
        return f"{place} is on a drive or share that cannot be reached. Connect it, or choose another folder."
    if number == _TOO_LONG or error.errno == errno.ENAMETOOLONG:
        return f"The path {place} is too long for this system. Choose a shorter one."
    if number in _BAD_NAME or (error.errno == errno.EINVAL and error.filename):
        return (
            f"The path {place} has a name that this drive does not allow. "
            'Leave out < > : " | ? * and names such as CON or NUL.'
        )
    if error.errno == errno.EROFS:
        return f"{place} is on a drive that can only be read. Choose another folder."
    return None


def _may_be_held(error: PermissionError) -> bool:
    number = getattr(error, "winerror", None)
    # `open` goes through the C library, which drops Windows's number.
    return number in _HELD or (number is None and os.name == "nt")
