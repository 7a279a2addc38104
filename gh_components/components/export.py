from __future__ import annotations

import compas_bridge
from lnet_core.errors import InputError
from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.ribs import Ribs

from ..canvas import Canvas
from ..settings import ribs_under
from ..spec import FILES, PRESS, TEXT, Input, Output, Results, component
from . import ports


@component(
    "Export",
    FILES,
    ports.A_NET,
    ports.A_WORKSHOP,
    Input("folder", TEXT, "A full path, or one relative to this definition's folder.", "lnet-out"),
    Input(
        "files",
        TEXT,
        "Names such as flat.dxf, stems such as sheets, or types such as 3dm. If empty, all but those that are "
        "written on request, such as key-plan.dxf.",
        many=True,
    ),
    Input("write", PRESS, "Writes once for each press."),
    ports.ANY_RIBS,
    Output("written", TEXT, "The paths of the files.", many=True),
)
def export(
    canvas: Canvas, net: LNet, workshop: Workshop | None, folder: str, files: list[str], ribs: Ribs | None
) -> Results:
    """Writes the same files as the command line: panels, skin, flat patterns, sheets, schedule, STEP and report,
    and those of the ribs if they are wired."""
    ribs = ribs_under(net, ribs)
    if ribs is not None:
        workshop = _workshop_of(ribs, workshop)
    directory = canvas.own_path(folder)
    report = compas_bridge.export(net, directory, files or None, workshop, canvas.progress, ribs)
    canvas.warn(*report["warnings"])
    written = [str(directory / name) for name in (*report["files"], "report.json")]
    canvas.label(f"{len(written)} files")
    return {"written": written}


def _workshop_of(ribs: Ribs, wired: Workshop | None) -> Workshop:
    """The files' ribs are made anew for the job's workshop, and must be those that the canvas shows."""
    own = ribs.fabrication.workshop
    if wired is not None and wired.in_units(ribs.net.units) != own:
        raise InputError("These ribs were made for another workshop. Wire the same Workshop to Ribs and to Export.")
    return own
