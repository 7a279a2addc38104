"""Installs the components and a copy of the library for each Rhino 8 or newer that this user has started."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from lnet_core.errors import InputError
from lnet_core.version import __version__

from .builder.products import definitions, library, user_objects
from .places import PACKAGE, RhinoFolders, application_data, rhino_folders

__all__ = ["install", "uninstall"]

# Rhino reads only path files whose names begin with the language.
_PATH_FILE = f"python-3_{PACKAGE}.pth"
_RECORD = "lnet-installed.txt"


def install() -> list[str]:
    """Replaces any earlier copy, and gives lines that say what was done."""
    rhinos = rhino_folders()
    if not rhinos:
        raise InputError(
            f"There is no folder of Rhino 8 or newer in {application_data() / 'McNeel' / 'Rhinoceros'}. "
            "Start Rhino once as this user, then install again."
        )
    lines, sources, components = [], library(), user_objects()
    with _plain_errors():
        for rhino in rhinos:
            verb = _place(rhino.library, {**sources, **definitions()})
            (rhino.scripts / _PATH_FILE).write_bytes(f"{rhino.library}\n".encode())
            lines.append(f"{verb} the library {__version__} for Rhino {rhino.version} in {rhino.library}")
            lines += _second_copy(rhino)
        for folder in _component_folders(rhinos):
            lines.append(f"{_place(folder, components)} {len(components)} components in {folder}")
    return [
        *lines,
        f"The example definitions are in {rhinos[-1].library / 'examples'}",
        "Restart Rhino. The first component that you place fetches numpy and the other packages, so be online.",
    ]


def uninstall() -> list[str]:
    """Removes what `install` wrote and nothing else, and gives lines that say what was done."""
    rhinos, lines = rhino_folders(), []
    with _plain_errors():
        for folder in [rhino.library for rhino in rhinos] + _component_folders(rhinos):
            if (folder / _RECORD).is_file():
                _remove(folder, _recorded(folder) | {_RECORD})
                lines.append(
                    f"Removed LNet from {folder} and left your files" if folder.exists() else f"Removed {folder}"
                )
        for rhino in rhinos:
            (rhino.scripts / _PATH_FILE).unlink(missing_ok=True)
    return (lines or ["The installer has left nothing to remove."]) + [n for r in rhinos for n in _second_copy(r)]


def _component_folders(rhinos: list[RhinoFolders]) -> list[Path]:
    """On Windows all versions share one."""
    return list(dict.fromkeys(rhino.user_objects / "LNet" for rhino in rhinos))


def _second_copy(rhino: RhinoFolders) -> list[str]:
    note = f"Rhino {rhino.version} has another LNet from the package manager. Remove that one with _PackageManager."
    return [note] if rhino.packaged_libraries else []


def _place(folder: Path, files: Mapping[str, bytes]) -> str:
    """Writes the files and removes those that only the earlier copy had. Says which of the two cases it was."""
    earlier = _recorded(folder)
    folder.mkdir(parents=True, exist_ok=True)
    # Listed before they are written, so that the next run can clear up after one that was interrupted.
    _record(folder, earlier | set(files))
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    _remove(folder, earlier - set(files))
    _record(folder, set(files))
    return "Replaced" if earlier else "Installed"


def _record(folder: Path, names: set[str]) -> None:
    (folder / _RECORD).write_bytes("\n".join(sorted(names)).encode())


def _recorded(folder: Path) -> set[str]:
    record = folder / _RECORD
    names = record.read_bytes().decode(errors="replace").splitlines() if record.is_file() else []
    return {name for name in names if folder.resolve() in (folder / name).resolve().parents}


def _remove(folder: Path, names: set[str]) -> None:
    """Removes these files, Python's caches, and the folders that are then empty."""
    for name in names:
        (folder / name).unlink(missing_ok=True)
    for cache in list(folder.rglob("__pycache__")):
        shutil.rmtree(cache)
    for each in sorted([folder, *folder.rglob("*")], reverse=True):
        if each.is_dir() and not each.is_symlink() and not any(each.iterdir()):
            each.rmdir()


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or 'A file'} cannot be changed ({error.strerror}). Close Rhino, and try again."
        ) from None
