"""Replacing a set of files in a folder all at once, or not at all.

New files grow in a hidden work folder. To commit, we note their names, move the earlier files into the work folder,
move the new ones out of it, and delete the note. Whoever finds a note, be it after an error or after a kill,
moves everything back. So the folder never holds a mixture of old and new.
"""

from __future__ import annotations

import errno
import json
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from lnet_core.errors import InputError

from .system import path_fault, patiently

WORK_FOLDER = ".lnet-work"


class Transaction:
    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self._work = directory / WORK_FOLDER
        self.new = self._work / "new"
        self._earlier = self._work / "earlier"
        self._note = self._work / "note.json"

    def commit(self, leaving: Sequence[str], arriving: Sequence[str]) -> None:
        """Takes these files or folders out, in order, and then brings in those from `new`."""
        for name in arriving:
            for file in (self.new / name, *(self.new / name).glob("**/*")):
                # A link to an earlier file is on the disk already, and a copy of one may be write-protected.
                if file.is_file() and file.stat().st_nlink < 2 and os.access(file, os.W_OK):
                    flush(file)
        draft = self._note.with_suffix(".draft")
        draft.write_text(json.dumps(list(arriving)), encoding="utf-8")
        flush(draft)
        patiently(os.replace, draft, self._note)
        for name in leaving:
            patiently(os.replace, self.directory / name, self._earlier / name)
        for name in arriving:
            patiently(os.replace, self.new / name, self.directory / name)
        patiently(self._note.unlink)

    def begin(self) -> None:
        self.finish()
        self.new.mkdir()
        self._earlier.mkdir()

    def finish(self) -> None:
        """Undoes a commit that did not end, and empties the work folder. It may itself be cut short and repeated."""
        if self._note.exists():
            for name in reversed(self._noted_names()):
                if not (self.new / name).exists() and (self.directory / name).exists():
                    patiently(os.replace, self.directory / name, self.new / name)
            # From here on, a file that `new` lacks is no sign that it has arrived.
            patiently(self._note.write_bytes, b"[]")
            for file in sorted(self._earlier.glob("*"), key=lambda file: file.name == "report.json"):
                patiently(os.replace, file, free_name(self.directory / file.name, "earlier"))
            patiently(self._note.unlink)
        shutil.rmtree(self.new, ignore_errors=True)
        shutil.rmtree(self._earlier, ignore_errors=True)
        self._note.with_suffix(".draft").unlink(missing_ok=True)

    def _noted_names(self) -> list[str]:
        try:
            return [name for name in json.loads(self._note.read_bytes()) if Path(name).name == name != ".."]
        except (ValueError, TypeError):
            return []


@contextmanager
def transaction(directory: Path) -> Iterator[Transaction]:
    """Holds the folder, which is made if need be, against other runs. Without a commit, it stays as it was."""
    work = directory / WORK_FOLDER
    with plain_errors(directory):
        made = [folder for folder in (directory, *directory.parents) if not folder.exists()]
        try:
            if work.is_symlink():
                raise InputError(f"{work} is a link, where LNet keeps its unfinished files. Remove it.")
            work.mkdir(parents=True, exist_ok=True)
            with _locked(work / "lock", directory):
                job = Transaction(directory)
                try:
                    job.begin()
                    yield job
                finally:
                    job.finish()
        finally:
            for folder in (work, *made):
                with suppress(OSError):
                    folder.rmdir()


def recover(directory: Path) -> None:
    """Puts back the files of a folder whose last run was killed while it exchanged them."""
    if os.path.exists(directory / WORK_FOLDER / "note.json"):
        with transaction(directory):
            pass


@contextmanager
def plain_errors(place: Path) -> Iterator[None]:
    """Turns the system's errors in writing to a place into ours."""
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
            cause = f"The disk is full at {place}. Free some space, or write fewer files or elsewhere."
        elif fault := path_fault(error, place):
            cause = fault
        elif isinstance(error, (FileExistsError, NotADirectoryError)):
            cause = f"{place} cannot be made, since a file stands where a folder should be. Choose another name."
        else:
            file = Path(str(error.filename or place))
            file = place if WORK_FOLDER in file.parts or file.suffix == ".part" else file
            cause = (
                f"{file} cannot be written ({error.strerror or error}). "
                "Close the programs that hold files there open, or choose another folder."
            )
        raise InputError(f"{cause} Earlier results are unchanged.") from error


def flush(file: Path) -> None:
    """Makes a full disk show now, and the content outlast a power cut."""
    with patiently(file.open, "rb+") as stream:
        os.fsync(stream.fileno())


def free_name(file: Path, word: str) -> Path:
    """The path itself if nothing has it, or else one like panels.word-1.3dm."""
    candidate, number = file, 0
    while os.path.lexists(candidate):
        number += 1
        candidate = file.with_name(f"{file.stem}.{word}-{number}{file.suffix}")
    return candidate


@contextmanager
def _locked(file: Path, directory: Path) -> Iterator[None]:
    """A lock that the system gives up when its process dies."""
    with file.open("ab") as stream:
        if not _take(stream) or not (file.exists() and os.path.samestat(os.fstat(stream.fileno()), file.stat())):
            raise InputError(f"Another run is writing to {directory}. Wait for it, or choose another folder.")
        try:
            yield
        finally:
            if sys.platform == "win32":
                stream.close()
            with suppress(OSError):
                file.unlink()


def _take(stream: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some network drives have no locks, which is no reason to refuse them.
        return error.errno not in (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
    return True
