"""Everything that a workshop needs to know of a net, each thing worked out when it is first asked for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools
from ..errors import InputError
from ..net import LNet
from ..panels import Panels, make_panels
from ..settings import instance
from ..units import millimetres_per
from . import layouts, summary
from .charts import make_charts
from .drawing import Drawing
from .limits import broken_limits, names_by_panel
from .marks import draw_parts
from .moulds import Moulds, PanelCaps, enclosing_caps, share_moulds
from .parts import Parts, make_parts
from .rolling import Rolling, make_rolling
from .sheets import STOCK_SIZES, Sheets, nest, smallest_stock
from .strips import Strips, make_strips
from .workshop import Workshop

# In millimetres.
_ALLOWANCE, _SPACING, _MARGIN = 20, 10, 10


@dataclass(frozen=True, eq=False, repr=False)
class Fabrication:
    """A net's panels as parts to cut, roll and mould. Lengths are in model units."""

    net: LNet
    workshop: Workshop

    def __post_init__(self) -> None:
        length, width = [side * self.millimetres for side in self.workshop.sheet or ()] or STOCK_SIZES[0]
        if width <= 2 * self.margin * self.millimetres:
            raise InputError(
                f"A sheet of {length:g} × {width:g} mm with a margin of {self.margin * self.millimetres:g} mm has no "
                f"room for parts. Give both in the model's units ({self.net.units})."
            )

    def __repr__(self) -> str:
        return f"Fabrication({len(self.net.spheres)} spheres)"

    @property
    def millimetres(self) -> float:
        """The length of a model unit."""
        return millimetres_per(self.net.units)

    @cached_property
    def panels(self) -> Panels:
        """With their joints, at half the material's thickness."""
        return make_panels(self.net, self.workshop.joint)

    @cached_property
    def skins(self) -> tuple[Panels, Panels]:
        """The material's outer and inner face, with the same ids."""
        half, joint = self.workshop.thickness / 2, self.workshop.joint
        return (make_panels(self.net, joint, half), make_panels(self.net, joint, -half)) if half else (self.panels,) * 2

    @cached_property
    def allowance(self) -> float:
        """The workshop's, or else its default. So are `spacing`, `margin` and `stock`."""
        if self.workshop.allowance is not None:
            return self.workshop.allowance
        return min(_ALLOWANCE / self.millimetres, 0.05 * float(np.median(self.caps.girths)) if len(self.caps) else 0)

    @property
    def spacing(self) -> float:
        return _SPACING / self.millimetres if self.workshop.spacing is None else self.workshop.spacing

    @property
    def margin(self) -> float:
        return _MARGIN / self.millimetres if self.workshop.margin is None else self.workshop.margin

    @cached_property
    def stock(self) -> tuple[float, float]:
        length, width = self.workshop.sheet or smallest_stock(self.parts.sizes, self.margin, self.millimetres)
        return length, width

    @cached_property
    def parts(self) -> Parts:
        depth = (0.5 - self.workshop.k_factor) * self.workshop.thickness
        return make_parts(self.panels, make_charts(self.panels, self.caps.poles, depth), self.allowance)

    @cached_property
    def rolling(self) -> Rolling:
        return make_rolling(self.panels, self.parts)

    @cached_property
    def caps(self) -> PanelCaps:
        """Radius, chord, girth and rise of the spherical panels."""
        return enclosing_caps(self.panels)

    @cached_property
    def moulds(self) -> Moulds:
        return share_moulds(self.panels, self.caps, self.allowance)

    @cached_property
    def strips(self) -> Strips:
        length, width = self.stock
        return make_strips(self.panels, self.parts, (length - 2 * self.margin, width - 2 * self.margin))

    @cached_property
    def sheets(self) -> Sheets:
        return nest(self.parts, self.stock, self.spacing, self.margin)

    @cached_property
    def broken(self) -> dict[str, Bools]:
        """For each limit that the workshop sets, (panels,) whether the panel breaks it."""
        return broken_limits(self.panels, self.workshop, lambda: self.rolling)

    @cached_property
    def flags(self) -> tuple[tuple[str, ...], ...]:
        """For each panel, the names of the limits that it breaks."""
        return names_by_panel(self.broken, len(self.panels))

    @cached_property
    def figures(self) -> dict[str, Any]:
        """Settings and totals as plain JSON values."""
        return summary.figures(self)

    @cached_property
    def warnings(self) -> list[str]:
        return summary.warnings(self)

    @cached_property
    def marked_parts(self) -> Drawing:
        """Each part in its own box at the origin, with its rulings and labels. Owners are panels."""
        return draw_parts(self.panels, self.parts, self.rolling, self.millimetres)

    def draw(self, what: str = "parts") -> Drawing:
        """The "parts" side by side, the "strips", or the nested "sheets"."""
        if what == "parts":
            return layouts.parts_layout(self.marked_parts, self.parts.sizes)
        if what == "strips":
            return layouts.strips_layout(self.marked_parts, self.strips)
        if what == "sheets":
            return layouts.sheets_layout(self.marked_parts, self.sheets, self.millimetres)
        raise InputError(f"There is no drawing of {what!r}. Choose parts, strips or sheets.")


def fabricate(net: LNet, workshop: Workshop | None = None) -> Fabrication:
    """A net as this workshop would make it. Nothing is worked out yet."""
    instance(net, LNet, "approximate")
    workshop = workshop or Workshop()
    instance(workshop, Workshop, "Workshop(...)")
    return Fabrication(net, workshop)
