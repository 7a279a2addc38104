"""Whose files lie in an output folder. Its report.json lists ours, each with a checksum."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from lnet_core.errors import InputError

from ..reading.text import parse_json, read_text
from .files import ALL_FILES, REPORT

GENERATOR = "LNet"
_BLOCK_BYTES = 1 << 18
"""So few that they stay in the processor's cache."""
_LEFT_BY_BROWSERS = (".DS_Store", "Thumbs.db", "desktop.ini")
"""What macOS and Windows put into a folder that someone has merely looked at."""


def describe(file: Path) -> dict[str, Any]:
    """What the report says of a file, or of a folder of files, so that a later run knows it again."""
    digest, size = hashlib.sha256(), 0
    block = memoryview(bytearray(_BLOCK_BYTES))
    for member in members(file) if file.is_dir() else [file]:
        digest.update(b"" if member == file else os.fsencode(member.relative_to(file).as_posix()))
        if member.is_file():
            size += member.stat().st_size
            with member.open("rb") as stream:
                while count := stream.readinto(block):
                    digest.update(block[:count])
    return {"bytes": size, "sha256": digest.hexdigest()}


def members(folder: Path, pattern: str = "**/*") -> list[Path]:
    """What lies in a folder, in an order that is the same on every system."""
    return sorted((path for path in folder.glob(pattern) if path.name not in _LEFT_BY_BROWSERS), key=Path.as_posix)


@dataclass(frozen=True)
class Folder:
    """What a folder holds before we write to it."""

    directory: Path
    report: dict[str, Any]
    """The earlier run's, or empty."""
    present: list[str]
    """Those of its files that are still there."""

    @cached_property
    def edited(self) -> list[str]:
        """Those that someone has changed since."""
        return [name for name in self.present if describe(self.directory / name) != self.report["files"][name]]

    @classmethod
    def claimed(cls, directory: Path, names: Sequence[str], inputs: Sequence[Path] = ()) -> Folder:
        """Refuses a folder in which writing these names would cost an input or somebody else's file."""
        report = earlier_report(directory / REPORT)
        listed = {
            name: entry for name, entry in report.get("files", {}).items() if name in ALL_FILES and name != REPORT
        }
        present = [name for name in listed if (directory / name).exists()]
        for name in (*names, *present):
            if is_one_of(directory / name, inputs) or holds_one_of(directory / name, inputs):
                raise InputError(f"{directory / name} is an input of this job. Write to another folder.")
        known = {*present, REPORT} if report else set()
        strangers = [name for name in names if name not in known and os.path.lexists(directory / name)]
        if strangers:
            raise InputError(
                f"{directory} holds {', '.join(strangers)}, which no {REPORT} of LNet's there accounts for. "
                f"Move {'them' if strangers[1:] else 'it'} away, or write to another folder."
            )
        return cls(directory, report, present)


def is_one_of(file: Path, others: Sequence[Path]) -> bool:
    """Whether the file is one of the others, under whatever name or link."""
    return os.path.exists(file) and any(os.path.exists(other) and os.path.samefile(file, other) for other in others)


def holds_one_of(folder: Path, files: Sequence[Path]) -> bool:
    return is_one_of(folder, [parent for file in files for parent in Path(os.path.realpath(file)).parents])


def earlier_report(file: Path) -> dict[str, Any]:
    """Empty unless the file is a report of LNet's."""
    try:
        report = parse_json(read_text(file), file)
    except InputError:
        return {}
    is_ours = isinstance(report, dict) and report.get("generator") == GENERATOR
    return report if is_ours and isinstance(report.get("files"), dict) else {}
