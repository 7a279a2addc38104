"""All the files of a net, written together or not at all."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lnet_core.errors import InputError
from lnet_core.flat import Workshop
from lnet_core.lengths import Length
from lnet_core.net import LNet
from lnet_core.progress import Progress, silent
from lnet_core.settings import instance

from ..reading.text import PathLike
from .files import ALL_FILES, NET, REPORT, matching
from .folder import Folder, describe, is_one_of
from .previous import PREVIOUS, check_previous, duplicate, is_as_we_left_it
from .report import add_figures, opening, write_report
from .system import typed_path
from .transaction import Transaction, flush, free_name, transaction
from .writers import Contents

if TYPE_CHECKING:
    from lnet_core.ribs import Ribs

_DRAWINGS = (NET, "skin.obj", "skin.glb", "preview.png")
"""What a net that cannot be built may be written as."""


@dataclass(frozen=True)
class Origin:
    """Where a net came from."""

    inputs: tuple[Path, ...] = ()
    """Files that must not be touched."""
    saved_net: Path | None = None
    """The file that it was loaded from, which may lie in the output folder and then stays as it is."""
    seconds: Mapping[str, float] = field(default_factory=dict)
    """For the stages of a run that the net's report may lack."""


def export(
    net: LNet,
    directory: PathLike,
    files: str | Sequence[str] | None = None,
    workshop: Workshop | None = None,
    progress: Progress = silent,
    ribs: Ribs | Length | None = None,
) -> dict[str, Any]:
    """Writes a net's files and report.json, and gives the report. If it raises, the directory is as it was.

    files: names ("flat.dxf"), stems ("sheets") or types ("3dm"); by default "all", which leaves out those
        that are written on request, such as "key-plan.dxf".
    workshop: by default the one that the net was last exported with, if it was loaded from that export.
    ribs: their depth, or the result of `make_ribs` for its depth, step and thickness, in place of the workshop's.
    Files of an earlier job in the directory move into its folder lnet-previous; nobody else's are touched.
    """
    # `lnet run` needs the ribs' code only if it makes ribs.
    from lnet_core.ribs import Ribs

    if not isinstance(net, LNet):
        raise InputError(f"Only an L-net can be exported, not a {type(net).__name__}. Give the net, then the folder.")
    workshop = converted_workshop(workshop or stored_workshop(net), net.units)
    if isinstance(ribs, Ribs):
        workshop = replace(workshop, ribs=ribs.depth, rib_every=ribs.every, rib_thickness=ribs.thickness)
    elif ribs is not None:
        workshop = replace(workshop, ribs=ribs)
    return write_files(net, Path(directory), files, workshop, progress, Origin())


def stored_workshop(net: LNet) -> Workshop:
    try:
        return Workshop(**net.report.get("workshop", {}))
    except TypeError:
        raise InputError("The net's workshop settings are damaged or come from a newer LNet. Save it again.") from None


def converted_workshop(workshop: Workshop, units: str) -> Workshop:
    instance(workshop, Workshop, "Workshop(...)")
    return workshop.in_units(units)


def check_folder(
    directory: Path, files: str | Sequence[str] | None, workshop: Workshop, inputs: Sequence[Path]
) -> None:
    """Refuses before the long work what `write_files` would refuse after it."""
    directory = typed_path(directory)
    with transaction(directory):
        Folder.claimed(directory, _names(files, workshop, buildable=True), inputs)
        check_previous(directory, inputs)


def write_files(
    net: LNet,
    directory: Path,
    files: str | Sequence[str] | None,
    workshop: Workshop,
    progress: Progress,
    origin: Origin,
) -> dict[str, Any]:
    directory = typed_path(directory)
    workshop = converted_workshop(workshop, net.units)
    names = _names(files, workshop, net.is_buildable)
    report = opening(net, workshop)
    inputs, spared = list(origin.inputs), []
    if origin.saved_net is not None:
        spared = [NET] if is_one_of(directory / NET, [origin.saved_net]) else []
        inputs += [] if spared else [origin.saved_net]
    names = [name for name in names if name not in spared]
    with transaction(directory) as job:
        earlier = Folder.claimed(directory, names, inputs)
        # A new run replaces everything; an export adds to the files of the same net.
        adds = not origin.seconds and earlier.report.get("fingerprint") == report["fingerprint"]
        if adds:
            report = _continued(report, earlier.report)
        else:
            check_previous(directory, inputs)
        report["seconds"] = {**origin.seconds, **report["seconds"]}
        staged = _stage(net, workshop, names, report, job.new, progress)
        # The files may have been edited while we worked.
        earlier = Folder.claimed(directory, names, inputs)
        kept = [name for name in earlier.present if name not in names and (adds or name in spared)]
        _commit(job, earlier, staged, kept, adds, report)
    return report


def _names(files: str | Sequence[str] | None, workshop: Workshop, buildable: bool) -> list[str]:
    """Those of the files asked for that the job has, and the report last."""
    wanted = [name for name in matching("all" if files is None else files) if name != REPORT]
    needs = {name: ALL_FILES[name].needs for name in wanted}
    names = [name for name, need in needs.items() if not need or getattr(workshop, need) != getattr(Workshop, need)]
    if wanted and not names:
        raise InputError(f"Only a job with --{needs[wanted[0]]} has the file {wanted[0]}. Give that setting too.")
    names = [name for name in names if buildable or name in _DRAWINGS]
    if wanted and not names:
        raise InputError(
            f"The net is folded or out of contact, so {wanted[0]} would be no use to a workshop. "
            f"Ask for --files {','.join(_DRAWINGS)}, or transform it less."
        )
    return [*names, REPORT]


def _continued(report: dict[str, Any], earlier: dict[str, Any]) -> dict[str, Any]:
    """The report with what only the earlier one knows: the run's times, and the figures of its files."""
    known = {key: earlier[key] for key in ("seconds", "fabrication", "ribs") if isinstance(earlier.get(key), dict)}
    warnings = earlier.get("warnings") if isinstance(earlier.get("warnings"), list) else []
    return {**report, **known, "warnings": list(dict.fromkeys([*report["warnings"], *map(str, warnings or ())]))}


def _stage(
    net: LNet, workshop: Workshop, names: list[str], report: dict[str, Any], folder: Path, progress: Progress
) -> dict[str, Any]:
    """Writes all but the report into the folder, and completes the report's figures. Gives each file's description."""
    contents = Contents(net, workshop, report)
    with _timed(report, "panels", progress):
        add_figures(report, "panels", contents.figures)
    if net.is_buildable and (workshop != Workshop() or any(ALL_FILES[name].is_for_workshop for name in names)):
        with _timed(report, "fabrication", progress):
            add_figures(report, "fabrication", contents.fabrication.figures, contents.fabrication.warnings)
    if net.is_buildable and workshop.ribs:
        with _timed(report, "ribs", progress):
            add_figures(report, "ribs", contents.ribs.figures, contents.ribs.warnings)
    # Waiting for the disk and taking checksums need no Python, so a thread does that while the next file is made.
    with _timed(report, "write", progress), ThreadPoolExecutor(1) as thread:
        descriptions = {}
        for done, name in enumerate(names[:-1]):
            progress(f"write {name}", done / len(names))
            contents.write(name, folder)
            contents.keep_only_for(names[done + 1 :])
            descriptions[name] = thread.submit(_flushed_and_described, folder / name)
        progress("write", 1.0)
        return {name: description.result() for name, description in descriptions.items()}


def _flushed_and_described(file: Path) -> dict[str, Any]:
    if file.is_file():
        flush(file)
    return describe(file)


@contextmanager
def _timed(report: dict[str, Any], stage: str, progress: Progress) -> Iterator[None]:
    progress(stage, 0.0)
    started = time.perf_counter()
    yield
    report["seconds"][stage] = time.perf_counter() - started


def _commit(
    job: Transaction, earlier: Folder, staged: dict[str, Any], kept: list[str], adds: bool, report: dict[str, Any]
) -> None:
    """Exchanges the earlier job's files, but for those kept, against the staged ones and the report."""
    directory = job.directory
    names = [*staged, REPORT]
    leaving = [name for name in earlier.present if name not in kept]
    edited = [name for name in leaving if name in earlier.edited]
    entries = {name: earlier.report["files"][name] for name in kept}
    entries.update(staged)

    # A job that only adds files, or writes the very same again, must not push a different job out of the keeping.
    replaced = [name for name in leaving if name not in edited]
    is_new_generation = not adds and any(entries.get(name) != earlier.report["files"][name] for name in replaced)
    previous = [name for name in earlier.present if name not in edited] if is_new_generation else []
    if previous:
        (job.new / PREVIOUS).mkdir()
        for name in (*previous, REPORT):
            duplicate(directory / name, job.new / PREVIOUS / name, may_link=name not in kept)
        if (directory / PREVIOUS).exists():
            leaving.append(PREVIOUS)
            edited += [] if is_as_we_left_it(directory / PREVIOUS) else [PREVIOUS]
    copies = {name: free_name(directory / name, "edited").name for name in edited}
    for name, copy in copies.items():
        duplicate(directory / name, job.new / copy, may_link=False)

    report["files"] = {name: entries[name] for name in ALL_FILES if name in entries}
    report["set_aside"] = copies
    report["removed"] = [name for name in replaced if name not in names]
    report["previous"] = previous
    write_report(job.new / REPORT, report)
    job.commit([REPORT] * bool(earlier.report) + leaving, [*copies.values(), *[PREVIOUS] * bool(previous), *names])
