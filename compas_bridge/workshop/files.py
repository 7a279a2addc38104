"""Which drawing goes into which format."""

from __future__ import annotations

import os
import re
import unicodedata
from pathlib import Path

from lnet_core.flat import Fabrication

from .curves import write_curves
from .dxf import write_dxf
from .plot import job_name, plot, sheet_plots
from .svg import write_svg

_LONGEST_WORD = 40
"""Letters of a name within that of a file: Windows limits a whole path to 260."""


def write_flat_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """All parts in the order of their ids. Layer CUT has one closed polyline for each planar and conical panel."""
    write_dxf(path, plot(fabrication, "parts"))


def write_strips_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The rows that can be cut in one piece, with their bend lines."""
    write_dxf(path, plot(fabrication, "strips"))


def write_sheets_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """All parts nested on their sheets."""
    write_dxf(path, plot(fabrication, "sheets"))


def write_key_plan_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """Every panel in its place, with its id and address."""
    write_dxf(path, plot(fabrication, "key plan"))


def write_cutting_files(folder: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """A DXF for each sheet, named like roof_rev-B_sheet-001.dxf, in a folder that is made if need be."""
    plots = sheet_plots(fabrication)
    revision = fabrication.workshop.revision
    words = [_plain(job_name(fabrication)), _plain(revision and f"rev {revision}")]
    digits = max(3, len(str(len(fabrication.sheets))))
    Path(folder).mkdir(exist_ok=True)
    for number, (sheet, is_oversize) in enumerate(zip(plots, fabrication.sheets.is_oversize), 1):
        name = "_".join(filter(None, [*words, f"sheet-{number:0{digits}}", "oversize" if is_oversize else ""]))
        write_dxf(Path(folder, f"{name}.dxf"), sheet)


def write_flat_svg(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The drawing of `write_flat_dxf`."""
    write_svg(path, plot(fabrication, "parts"))


def write_sheets_svg(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The drawing of `write_sheets_dxf`."""
    write_svg(path, plot(fabrication, "sheets"))


def write_flat_3dm(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The curves of `write_flat_dxf` for Rhino 7 and later, named by their panels' ids."""
    write_curves(path, plot(fabrication, "parts"), fabrication.net, fabrication.panels.ids)


def _plain(text: str) -> str:
    """Only what every system and every machine's controller takes in a file's name."""
    unaccented = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "-", unaccented)[:_LONGEST_WORD].strip("-")
