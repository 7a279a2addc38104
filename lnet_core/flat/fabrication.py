"""Everything that a workshop needs to know of a net, each thing worked out when it is first asked for."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError
from ..net import LNet
from ..panels import Panels, make_panels
from ..setting_out import SettingOut, Views, key_plan_views, set_out
from ..settings import instance
from ..units import millimetres_per
from . import advice, layouts, totals
from .charts import make_charts
from .cuts import Cuts, along_grain, grain_on_parts, single_cuts, strip_cuts
from .drawing import Drawing
from .key_plan import draw_key_plan
from .limits import broken_limits, names_by_panel
from .lots import make_lots, one_lot
from .marks import draw_parts
from .moulds import Moulds, PanelCaps, enclosing_caps, share_moulds
from .part_types import Types, find_types
from .parts import Parts, make_parts
from .rolling import Rolling, make_rolling
from .sheets import STOCK_SIZES, Sheets, fitting, nest, smallest_stock
from .slips import unit_slips
from .strips import Strips, make_strips
from .workshop import Workshop

_ALLOWANCE = 20
"""In millimetres: enough to clamp a blank and to trim it."""
_SPACING = _MARGIN = 10
"""In millimetres: room for a router's bit."""
_TYPE_TOLERANCE = 0.5
"""In millimetres: about what cutting and rolling achieve."""
_LEAST_RISE = 0.005
"""In millimetres. No machine cuts so finely, and the radius of a flatter arc, of many kilometres, upsets some."""


@dataclass(frozen=True, eq=False, repr=False)
class Fabrication:
    """A net's panels as parts to cut, roll and mould. Lengths are in model units."""

    net: LNet
    workshop: Workshop
    """With its lengths in model units."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "workshop", self.workshop.in_units(self.net.units))
        length, width = [side * self.millimetres for side in self.workshop.sheet or ()] or STOCK_SIZES[0]
        if width <= 2 * self.margin * self.millimetres:
            raise InputError(
                f"A sheet of {length:g} × {width:g} mm with a margin of {self.margin * self.millimetres:g} mm has no "
                f"room for parts. Bare numbers are in the model's units ({self.net.units}), so add one, as in 3x1.5m."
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
        try:
            return make_panels(self.net, self.workshop.joint)
        except InputError as error:
            raise InputError(" ".join([str(error), *unit_slips(self.workshop, self.net)])) from None

    @cached_property
    def skins(self) -> tuple[Panels, Panels]:
        """The material's outer and inner face, with the same ids."""
        half, joint = self.workshop.thickness / 2, self.workshop.joint
        return (make_panels(self.net, joint, half), make_panels(self.net, joint, -half)) if half else (self.panels,) * 2

    @cached_property
    def allowance(self) -> float:
        """The workshop's, or else its default. So are `spacing`, `margin`, `type_tolerance` and `stock`."""
        if self.workshop.allowance is not None:
            return self.workshop.allowance
        return min(_ALLOWANCE / self.millimetres, 0.05 * float(np.median(self.caps.girths)) if len(self.caps) else 0)

    @property
    def spacing(self) -> float:
        return _SPACING / self.millimetres if self.workshop.spacing is None else self.workshop.spacing

    @property
    def margin(self) -> float:
        return _MARGIN / self.millimetres if self.workshop.margin is None else self.workshop.margin

    @property
    def type_tolerance(self) -> float:
        if self.workshop.type_tolerance is not None:
            return self.workshop.type_tolerance
        return min(_TYPE_TOLERANCE / self.millimetres, 1e-3 * float(np.median(self.panels.sizes[:, 0])))

    @cached_property
    def stock(self) -> tuple[float, float]:
        length, width = self.workshop.sheet or smallest_stock(self._single_cuts.sizes, self.margin, self.millimetres)
        return length, width

    @cached_property
    def setting_out(self) -> SettingOut:
        """Each panel's address and frame."""
        return set_out(self.panels)

    @cached_property
    def views(self) -> Views:
        """Where the panels lie on the key plan."""
        return key_plan_views(self.panels, self.setting_out)

    @cached_property
    def types(self) -> Types:
        """Which panels are congruent."""
        return find_types(self.panels, max(self.type_tolerance, self.panels.carriers.noise))

    @property
    def masses(self) -> Floats | None:
        """(panels,) in kilograms, if the workshop gives a thickness and a density."""
        return totals.masses(self.panels.areas, self.workshop, self.millimetres)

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
        return share_moulds(self.panels, self.parts.blank_reaches)

    @cached_property
    def strips(self) -> Strips:
        length, width = self.stock
        return make_strips(self.panels, self.parts, (length - 2 * self.margin, width - 2 * self.margin))

    @cached_property
    def cuts(self) -> Cuts:
        """What is nested: the parts, or the strips that fit on a sheet and the other parts."""
        if self.workshop.nest == "parts" or not len(self.strips):
            return self._single_cuts
        cuts = self._along_grain(strip_cuts(self.parts, self.strips, np.ones(len(self.strips), bool)))
        fits = fitting(cuts.sizes[: len(self.strips)], self.stock, self.margin)
        return cuts if fits.all() else self._along_grain(strip_cuts(self.parts, self.strips, fits))

    @cached_property
    def _single_cuts(self) -> Cuts:
        return self._along_grain(single_cuts(self.parts))

    def _along_grain(self, cuts: Cuts) -> Cuts:
        if self.workshop.grain == "none":
            return cuts
        return along_grain(cuts, grain_on_parts(self.panels, self.parts, self.setting_out, self.workshop.grain))

    @cached_property
    def sheets(self) -> Sheets:
        size = self.workshop.lots
        if size == "none":
            lots = one_lot(len(self.cuts))
        else:
            lots = make_lots(self.setting_out, self.cuts.panel_cut, size if isinstance(size, int) else None)
        return nest(self.cuts, lots, self.stock, self.spacing, self.margin, self.workshop.grain == "none")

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
        """Settings and totals as plain JSON values, in model units and kilograms."""
        defaults = {name: getattr(self, name) for name in ("allowance", "spacing", "margin", "type_tolerance")}
        settings = {**asdict(self.workshop), **defaults, "sheet": self.stock}
        ids = np.array(self.panels.ids, object)
        return {
            "settings": {name: list(value) if isinstance(value, tuple) else value for name, value in settings.items()},
            **totals.panel_totals(self.panels, self.cuts, self.workshop, self.millimetres),
            "zones": len(self.setting_out.zone_names),
            "types": len(self.types),
            "moulds": len(self.moulds),
            "flat_cones": int((self.rolling.rises < self.workshop.flat_rise).sum()),
            **totals.cutting_totals(self.parts, self.cuts, self.sheets),
            "flagged": {name: ids[marks].tolist() for name, marks in self.broken.items()},
        }

    @cached_property
    def warnings(self) -> list[str]:
        unused_strips = len(self.strips) - int((self.cuts.strip >= 0).sum()) if self.workshop.nest == "strips" else 0
        return [
            *advice.about_net(self.net),
            *unit_slips(self.workshop, self.net),
            *advice.about_limits(self.panels, self.broken, self.workshop),
            *advice.about_oversize(self.panels, self._single_cuts.sizes, self.stock, self.margin),
            *advice.about_strips(unused_strips, self.workshop.grain),
            *advice.about_thickness(self.panels, self.workshop),
        ]

    @cached_property
    def marked_parts(self) -> Drawing:
        """Each part in its own box at the origin, seen from outside, with its rulings and labels. Owners are panels."""
        return draw_parts(self.panels, self.parts, self.rolling, self.moulds, self.workshop, self.millimetres)

    def draw(self, what: str = "parts") -> Drawing:
        """The "parts" side by side, the "strips" or the nested "sheets", from the marked side; or the "key plan"."""
        drawing = self._layout(what)
        least_rise = _LEAST_RISE / self.millimetres
        return replace(drawing, paths={name: p.without_slight_arcs(least_rise) for name, p in drawing.paths.items()})

    def _layout(self, what: str) -> Drawing:
        is_back = self.workshop.side == "back"
        if what == "parts":
            return layouts.parts_layout(self.marked_parts, self.parts.sizes, is_back)
        if what == "strips":
            return layouts.strips_layout(self.marked_parts, self.strips, is_back)
        if what == "sheets":
            marked = self.marked_parts
            if (self.cuts.strip >= 0).any():
                marked = layouts.strips_among_parts(marked, self.strips, self.cuts, is_back)
            return layouts.sheets_layout(marked, self.sheets, self.millimetres, is_back)
        if what == "key plan":
            return draw_key_plan(self.panels, self.setting_out, self.views)
        raise InputError(f"There is no drawing of {what!r}. Choose parts, strips, sheets or key plan.")


def fabricate(net: LNet, workshop: Workshop | None = None) -> Fabrication:
    """A net as this workshop would make it. Nothing is worked out yet."""
    instance(net, LNet, "approximate")
    workshop = workshop or Workshop()
    instance(workshop, Workshop, "Workshop(...)")
    return Fabrication(net, workshop)
