"""Which drawing goes into which format."""

from __future__ import annotations

import os

from lnet_core.flat import Fabrication

from .curves import write_curves
from .plot import plot
from .svg import write_svg


def write_flat_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """All parts in the order of their ids. Layer CUT has one closed polyline for each planar and conical panel."""
    _write_dxf(path, fabrication, "parts")


def write_strips_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The rows that can be cut in one piece, with their bend lines."""
    _write_dxf(path, fabrication, "strips")


def write_sheets_dxf(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """All parts nested on their sheets."""
    _write_dxf(path, fabrication, "sheets")


def write_flat_svg(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The drawing of `write_flat_dxf`."""
    write_svg(path, plot(fabrication, "parts"))


def write_sheets_svg(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The drawing of `write_sheets_dxf`."""
    write_svg(path, plot(fabrication, "sheets"))


def write_flat_3dm(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """The curves of `write_flat_dxf` for Rhino 7 and later, named by their panels' ids."""
    write_curves(path, plot(fabrication, "parts"), fabrication.net, fabrication.panels.ids)


def _write_dxf(path: str | os.PathLike[str], fabrication: Fabrication, what: str) -> None:
    # ezdxf takes long to import, and the other formats can do without it.
    from .dxf import write_dxf

    write_dxf(path, plot(fabrication, what))
