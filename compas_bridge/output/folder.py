"""Whose files lie in an output folder. Its report.json lists ours, each with a checksum."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lnet_core.errors import InputError

from ..reading.text import parse_json, read_text
from .files import FILES, REPORT

GENERATOR = "LNet"


def describe(file: Path) -> dict[str, Any]:
    """What the report says of a file, so that a later run knows it again."""
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        for block in iter(lambda: stream.read(1 << 20), b""):
            digest.update(block)
    return {"bytes": file.stat().st_size, "sha256": digest.hexdigest()}


@dataclass(frozen=True)
class Folder:
    """What a folder holds before we write to it."""

    report: dict[str, Any]
    """The earlier run's, or empty."""
    ours: dict[str, dict[str, Any]]
    """Its files that are as it wrote them."""
    edited: list[str]
    """Its files that someone has changed since."""

    @classmethod
    def claimed(cls, directory: Path, names: Sequence[str], inputs: Sequence[Path] = ()) -> Folder:
        """Refuses a folder in which writing these names would cost an input or somebody else's file."""
        report = _earlier_report(directory / REPORT)
        listed = {name: entry for name, entry in report.get("files", {}).items() if name in FILES and name != REPORT}
        present = [name for name in listed if (directory / name).is_file()]
        for name in (*names, *present):
            if is_one_of(directory / name, inputs):
                raise InputError(f"{directory / name} is an input of this job. Write to another folder.")
        known = {*present, REPORT} if report else set()
        strangers = [name for name in names if name not in known and os.path.lexists(directory / name)]
        if strangers:
            raise InputError(
                f"{directory} holds {', '.join(strangers)}, which no {REPORT} of LNet's there accounts for. "
                f"Move {'them' if strangers[1:] else 'it'} away, or write to another folder."
            )
        ours = {name: listed[name] for name in present if describe(directory / name) == listed[name]}
        return cls(report, ours, [name for name in present if name not in ours])


def is_one_of(file: Path, others: Sequence[Path]) -> bool:
    """Whether the file is one of the others, under whatever name or link."""
    return os.path.exists(file) and any(os.path.exists(other) and os.path.samefile(file, other) for other in others)


def _earlier_report(file: Path) -> dict[str, Any]:
    try:
        report = parse_json(read_text(file), file)
    except InputError:
        return {}
    is_ours = isinstance(report, dict) and report.get("generator") == GENERATOR
    return report if is_ours and isinstance(report.get("files"), dict) else {}
