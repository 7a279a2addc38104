"""Copies LNet into Rhino's folders, and out again.

It needs only the standard library, because `install_in_rhino.py` runs it before Rhino has fetched any package.
"""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from .limits import NEEDS, InstallError, check_system
from .places import LIBRARY_PACKAGES, PACKAGE, RhinoFolders, application_data, rhino_folders

Files = dict[str, bytes]
"""Contents by relative path."""

# Rhino reads only path files whose names begin with the language.
_PATH_FILE = f"python-3_{PACKAGE}.pth"
_RECORD = "lnet-installed.txt"
_SOURCES = (".py", ".html", ".js", ".css", ".dxf")


def package_files(folder: Path) -> Files:
    """What a package of the library needs at run time, by paths that begin with its name."""
    sources = (path for path in folder.rglob("*") if path.suffix in _SOURCES)
    names = sorted(path.relative_to(folder.parent).as_posix() for path in sources)
    return {name: (folder.parent / name).read_bytes() for name in names}


def copy_repository_to_rhino(root: Path) -> list[str]:
    """Like `copy_to_rhino`, with the library and the built files of a copy of the repository."""
    built = root / "userobjects"
    components = {file.name: file.read_bytes() for file in sorted(built.glob("*.ghuser"))}
    if not components or not all((root / name).is_dir() for name in LIBRARY_PACKAGES):
        raise InstallError(f"Parts of LNet are missing from {root}. Download it again, and unpack all of it.")
    library = {f"examples/{file.name}": file.read_bytes() for file in built.glob("examples/*.ghx")}
    for name in LIBRARY_PACKAGES:
        library |= package_files(root / name)
    # Importing the version would import numpy.
    names: dict[str, str] = {}
    exec(library["lnet_core/version.py"], names)
    return copy_to_rhino(names["__version__"], library, components)


def copy_to_rhino(version: str, library: Files, components: Files) -> list[str]:
    """Replaces any earlier copy in each Rhino that this user has started, and gives lines that say what was done."""
    check_system()
    rhinos = rhino_folders()
    if not rhinos:
        raise InstallError(
            f"There is no folder of Rhino 8 or newer in {application_data() / 'McNeel' / 'Rhinoceros'}. "
            "Start Rhino once as this user, then install again."
        )
    lines = []
    with _plain_errors():
        for rhino in rhinos:
            verb = _place(rhino.library, library)
            (rhino.scripts / _PATH_FILE).write_bytes(f"{rhino.library}\n".encode())
            lines.append(f"{verb} the library {version} for Rhino {rhino.version} in {rhino.library}")
            lines += _second_copy(rhino)
        for folder in _component_folders(rhinos):
            lines.append(f"{_place(folder, components)} {len(components)} components and value lists in {folder}")
    return [
        *lines,
        f"The example definitions are in {rhinos[-1].library / 'examples'}",
        NEEDS,
        "Restart Rhino. The first component that you place fetches numpy and the other packages, so be online.",
    ]


def remove_from_rhino() -> list[str]:
    """Removes what `copy_to_rhino` wrote and nothing else, and gives lines that say what was done."""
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
        raise InstallError(
            f"{error.filename or 'A file'} cannot be changed ({error.strerror}). Close Rhino, and try again."
        ) from None
