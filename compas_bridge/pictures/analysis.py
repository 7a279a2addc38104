"""A colour for each panel and a legend, by one of the skin's measures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable

import numpy as np

from lnet_core.arrays import Floats, Ints
from lnet_core.errors import InputError
from lnet_core.flat.moulds import share_moulds
from lnet_core.net import LNet
from lnet_core.panels import COLOURS, KINDS, PLANAR, Panels, kink_angles, make_panels
from lnet_core.units import symbol_of

Colour = tuple[int, int, int]
Legend = tuple[tuple[str, Colour], ...]

UNMEASURED: Colour = (222, 222, 220)
# Lightness falls all the way, so the scale reads in greyscale and with any colour blindness.
_SCALE = np.array([(253, 240, 178), (168, 216, 168), (74, 178, 188), (44, 116, 182), (48, 56, 132)])
# No magenta and no bright green, which mark panels.
_MOULDS = np.array(
    [
        *[(52, 110, 180), (238, 140, 50), (48, 160, 150), (204, 72, 62), (128, 104, 180), (240, 206, 84)],
        *[(140, 196, 232), (140, 96, 70), (240, 164, 164), (120, 136, 60), (40, 56, 96), (168, 216, 190)],
    ]
)


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    panels: Panels
    title: str
    """The measure and its unit."""
    values: Floats
    """(panels,) the kind's or mould's number, a length in model units, or degrees; NaN where a panel has none."""
    colours: Ints
    """(panels, 3) RGB bytes; light grey where a panel has no value."""
    legend: Legend
    """Labels and their colours."""
    is_scale: bool
    """Whether the legend holds evenly spaced stops between which colours blend, rather than classes."""

    def __repr__(self) -> str:
        return f"Analysis({self.title})"


def analyse(skin: Panels | LNet, measure: str = "kind") -> Analysis:
    """Colours the panels by one of MEASURES.

    kind: planar, conical or spherical.
    mould: the mould of each spherical panel.
    deviation: the panel's greatest distance from the surface.
    radius: of a sphere, or the mean of a cone's two spheres.
    size: the panel's length.
    kink: the greatest angle between the panel and a neighbour, which is 0 where the skin is smooth.
    """
    name = str(measure).strip().lower()
    if name not in _ANALYSES:
        raise InputError(f"There is no measure {measure!r}. Choose one of {', '.join(MEASURES)}.")
    return _ANALYSES[name](panels_of(skin))


def panels_of(skin: Panels | LNet) -> Panels:
    if not isinstance(skin, (Panels, LNet)):
        raise InputError(f"A net or its panels are needed here, not {type(skin).__name__}. Solve the net first.")
    return make_panels(skin) if isinstance(skin, LNet) else skin


def colour_of(values: Any) -> Colour:
    red, green, blue = (round(float(value)) for value in values)
    return red, green, blue


def _by_kind(panels: Panels) -> Analysis:
    colours = np.array(COLOURS, np.uint8)
    legend = tuple((KINDS[kind].capitalize(), colour_of(colours[kind])) for kind in np.unique(panels.kind))
    return Analysis(panels, "Panels", panels.kind.astype(float), colours[panels.kind], legend, False)


def _by_mould(panels: Panels) -> Analysis:
    moulds = share_moulds(panels, 0.0)
    radii, own = moulds.radii, moulds.panel_mould >= 0
    values = np.where(own, moulds.panel_mould + 1, np.nan)
    if not 0 < len(radii) <= len(_MOULDS):
        return _scaled(panels, "Mould number", values, digits=0)
    colours = np.full((len(panels), 3), UNMEASURED, np.uint8)
    colours[own] = _MOULDS[moulds.panel_mould[own]]
    symbol = symbol_of(panels.net.units)
    labels = [f"{name}: R {radius:.5g} {symbol}".rstrip() for name, radius in zip(moulds.ids, radii)]
    return Analysis(panels, "Moulds", values, colours, tuple(zip(labels, map(colour_of, _MOULDS))), False)


def _by_deviation(panels: Panels) -> Analysis:
    return _scaled(panels, _in_units("Deviation", panels), panels.deviations, least=0.0)


def _by_radius(panels: Panels) -> Analysis:
    radii = np.where(panels.kind == PLANAR, np.nan, panels.radii.mean(axis=1))
    return _scaled(panels, _in_units("Radius", panels), radii)


def _by_size(panels: Panels) -> Analysis:
    return _scaled(panels, _in_units("Panel length", panels), panels.sizes[:, 0])


def _by_kink(panels: Panels) -> Analysis:
    angles = np.zeros(len(panels))
    # Rounding errors must not paint a flat skin in all colours.
    at_sides = kink_angles(panels).round(6)[panels.side_edge]
    np.maximum.at(angles, panels.side_panel, at_sides)
    return _scaled(panels, "Kink angle (°)", angles, least=0.0)


def _in_units(title: str, panels: Panels) -> str:
    symbol = symbol_of(panels.net.units)
    return f"{title} ({symbol})" if symbol else title


def _scaled(panels: Panels, title: str, values: Floats, least: float | None = None, digits: int = -1) -> Analysis:
    known = np.isfinite(values)
    colours = np.full((len(values), 3), UNMEASURED, np.uint8)
    if not known.any():
        return Analysis(panels, title, values, colours, (("None", UNMEASURED),), False)
    low, high = values[known].min() if least is None else least, values[known].max()
    if high - low <= 1e-9 * abs(high):
        colours[known] = _SCALE[0]
        return Analysis(panels, title, values, colours, ((f"{high:.5g}", colour_of(_SCALE[0])),), False)
    stops = np.linspace(low, high, len(_SCALE))
    colours[known] = np.stack([np.interp(values[known], stops, channel) for channel in _SCALE.T], axis=1).round()
    if digits < 0:
        digits = max(0, 1 - int(np.floor(np.log10(stops[1] - stops[0]))))
    labels = [f"{stop:.{digits}f}" if digits < 7 else f"{stop:.3g}" for stop in stops]
    return Analysis(panels, title, values, colours, tuple(zip(labels, map(colour_of, _SCALE))), True)


_ANALYSES: dict[str, Callable[[Panels], Analysis]] = {
    "kind": _by_kind,
    "mould": _by_mould,
    "deviation": _by_deviation,
    "radius": _by_radius,
    "size": _by_size,
    "kink": _by_kink,
}
MEASURES = tuple(_ANALYSES)
