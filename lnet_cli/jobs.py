"""The commands that write a folder: run, export and transform."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from compas_bridge import job
from compas_bridge.output.export import Origin, stored_workshop, write_files
from compas_bridge.output.files import NET, REPORT
from compas_bridge.output.folder import earlier_report, is_one_of
from compas_bridge.output.report import plain
from compas_bridge.reading.meshes import read_mesh
from compas_bridge.saving import load_net
from lnet_core import InputError, LNet, Workshop
from lnet_core.laguerre import q_net

from .console import progress_bar, say, say_json
from .settings import Settings, files_of, selection_of, workshop_of
from .steps import transformed
from .summary import summary


def run(args: Namespace) -> None:
    files = files_of(args)
    workshop = workshop_of(args)
    with progress_bar(args.quiet) as progress:
        source = job.Source.read(args.file, selection_of(args), args.mesh, progress)
        settings = Settings(args, source.units)
        report = job.run_on(source, args.output, files, workshop, settings.inputs, progress, settings.values)
    _tell(report, args)


def export(args: Namespace) -> None:
    source = _net_file(args.net)
    args.output = args.output or str(source.parent)
    net = load_net(source)
    _write(net, Origin(saved_net=source), args, _about_earlier_export(net, source, args))


def transform(args: Namespace) -> None:
    if not args.steps and not args.from_mesh:
        raise InputError("Say how to transform the net, as with --offset 0.1. `lnet transform --help` lists the steps.")
    if args.units and not args.from_mesh:
        raise InputError("A saved net has its own units. Give --units only with --from-mesh.")
    source = _net_file(args.net)
    net = q_net(*read_mesh(source), args.units or "None") if args.from_mesh else load_net(source)
    _write(transformed(net, args.steps, args.centre), Origin(inputs=(source,)), args)


def _net_file(word: str) -> Path:
    file = Path(word) / NET if Path(word).is_dir() else Path(word)
    if file.name == NET and not file.exists() and file.with_name(REPORT).exists():
        raise InputError(f"The job in {file.parent} has no saved net. Run it again, and include {NET} in its files.")
    return file


def _about_earlier_export(net: LNet, source: Path, args: Namespace) -> tuple[str, ...]:
    """A warning if the last export of this net into this folder had settings that the flags do not repeat."""
    if not is_one_of(Path(args.output) / NET, [source]):
        return ()
    earlier = earlier_report(Path(args.output) / REPORT).get("workshop")
    if not isinstance(earlier, dict):
        return ()
    own = plain(stored_workshop(net).in_units(net.units).stored)
    names = [each.name for each in fields(Workshop) if getattr(args, each.name, None) is None]
    lost = ", ".join(f"--{name.replace('_', '-')}" for name in names if earlier.get(name) != own.get(name))
    if not lost:
        return ()
    return (f"The last export set {lost}, but this one has the run's settings. Repeat those flags to keep them.",)


def _write(net: LNet, origin: Origin, args: Namespace, warnings: tuple[str, ...] = ()) -> None:
    """warnings: about this command alone. They are shown, but not stored with the job."""
    workshop = workshop_of(args, stored_workshop(net))
    with progress_bar(args.quiet) as progress:
        report = write_files(net, Path(args.output), files_of(args), workshop, progress, origin)
    _tell({**report, "warnings": [*report["warnings"], *warnings]}, args)


def _tell(report: dict[str, Any], args: Namespace) -> None:
    if args.json:
        say_json(report)
    elif not args.quiet:
        say(summary(report, args.output))
