"""What a job's files are written from."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lnet_core.flat import Workshop, fabricate
from lnet_core.net import LNet
from lnet_core.panels import Panels, SkinMesh, make_panels, panel_figures

from .files import ALL_FILES

if TYPE_CHECKING:
    from PIL.Image import Image

    from lnet_core.ribs import Ribs

    from ..breps.archive import PanelArchiver
    from ..workshop.plot import Plot

_LARGE = {"archiver", "mesh", "parts_plot", "sheets_plot"}


class Contents:
    """What the files are made from, each computed once. What only some files need is imported on use."""

    def __init__(self, net: LNet, workshop: Workshop, report: dict[str, Any]) -> None:
        self.net = net
        self.report = report
        self.fabrication = fabricate(net, workshop if net.is_buildable else Workshop())

    @property
    def stored_net(self) -> LNet:
        """With the workshop, and without the times, so that it is the same bytes for the same input."""
        kept = {key: value for key, value in self.net.report.items() if key != "seconds"}
        return self.net.replaced(report={**kept, "workshop": self.report["workshop"]})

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

    @property
    def units(self) -> str:
        return self.net.units

    @cached_property
    def figures(self) -> dict[str, Any]:
        return panel_figures(self.panels)

    @cached_property
    def archiver(self) -> PanelArchiver:
        from ..breps.files import checked_archiver

        return checked_archiver(self.panels)

    @property
    def skin_archiver(self) -> PanelArchiver:
        from ..breps.files import checked_archiver

        return checked_archiver(self.skin) if self.fabrication.workshop.joint else self.archiver

    @cached_property
    def parts_plot(self) -> Plot:
        from ..workshop.plot import plot

        return plot(self.fabrication, "parts")

    @cached_property
    def sheets_plot(self) -> Plot:
        from ..workshop.plot import plot

        return plot(self.fabrication, "sheets")

    @property
    def ids(self) -> Sequence[str]:
        return self.panels.ids

    @cached_property
    def mesh(self) -> SkinMesh:
        from ..meshes import welded_mesh

        return welded_mesh(self.skin)

    @cached_property
    def picture(self) -> Image:
        from ..pictures import render

        return render(self.panels, flags=self.flags)

    @cached_property
    def ribs(self) -> Ribs:
        from lnet_core.ribs import make_ribs

        workshop = self.fabrication.workshop
        return make_ribs(self.net, workshop.ribs, workshop.rib_every, workshop.rib_thickness, workshop)

    def write(self, name: str, folder: Path) -> None:
        module, function = ALL_FILES[name].writer.rsplit(".", 1)
        writer = getattr(import_module(f"compas_bridge.{module}"), function)
        writer(folder / name, *(getattr(self, source) for source in ALL_FILES[name].sources))

    def keep_only_for(self, names: Sequence[str]) -> None:
        """Frees the memory of what is large, and which none of these files needs."""
        needed = {source for name in names for source in ALL_FILES[name].sources}
        if "skin_archiver" in needed and not self.fabrication.workshop.joint:
            needed.add("archiver")
        for source in _LARGE - needed:
            vars(self).pop(source, None)
