"""Which function writes which file. Each is imported on use, so a file that is left out costs nothing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

from lnet_core.flat import Workshop, fabricate
from lnet_core.net import LNet
from lnet_core.panels import Panels, make_panels

from .files import NET

_WRITERS = {
    NET: ("saving", "write_net", "net"),
    "panels.3dm": ("breps", "write_panels", "panels", "flags"),
    "outer.3dm": ("breps", "write_panels", "outer"),
    "inner.3dm": ("breps", "write_panels", "inner"),
    "skin.3dm": ("breps", "write_skin", "skin"),
    "panels.step": ("step", "write_step", "panels"),
    "skin.obj": ("meshes", "write_obj", "skin"),
    "skin.glb": ("meshes", "write_glb", "skin"),
    "preview.png": ("pictures", "write_preview", "panels", "flags"),
    "flat.dxf": ("workshop", "write_flat_dxf", "fabrication"),
    "flat.svg": ("workshop", "write_flat_svg", "fabrication"),
    "flat.3dm": ("workshop", "write_flat_3dm", "fabrication"),
    "strips.dxf": ("workshop", "write_strips_dxf", "fabrication"),
    "sheets.dxf": ("workshop", "write_sheets_dxf", "fabrication"),
    "sheets.svg": ("workshop", "write_sheets_svg", "fabrication"),
    "schedule.csv": ("workshop", "write_schedule", "fabrication"),
    "moulds.csv": ("workshop", "write_moulds", "fabrication"),
    "report.html": ("page", "write_page", "fabrication", "report"),
}
"""For each file: the module of this package, its function, and the `Contents` that follow the path."""


def needs_fabrication(name: str) -> bool:
    return name in _WRITERS and "fabrication" in _WRITERS[name]


class Contents:
    """What the files are made from, each computed once."""

    def __init__(self, net: LNet, workshop: Workshop, report: dict[str, Any]) -> None:
        self.net, self.report = net, report
        self.fabrication = fabricate(net, workshop if net.is_buildable else Workshop())

    @property
    def panels(self) -> Panels:
        return self.fabrication.panels

    @cached_property
    def skin(self) -> Panels:
        """The panels without joints."""
        return make_panels(self.net) if self.fabrication.workshop.joint else self.panels

    @property
    def outer(self) -> Panels:
        return self.fabrication.skins[0]

    @property
    def inner(self) -> Panels:
        return self.fabrication.skins[1]

    @property
    def flags(self) -> Sequence[Sequence[str]]:
        return self.fabrication.flags

    def write(self, name: str, folder: Path) -> None:
        module, function, *arguments = _WRITERS[name]
        writer = getattr(import_module(f"compas_bridge.{module}"), function)
        writer(folder / name, *(getattr(self, argument) for argument in arguments))
