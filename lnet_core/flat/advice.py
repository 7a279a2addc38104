"""The warnings of a fabrication. A size that they advise can be typed back as it stands."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats
from ..errors import some_of
from ..lengths import length_text, round_down
from ..net import LNet
from ..panels import Panels, kink_angles
from ..units import NO_UNITS, UNITLESS, millimetres_per
from .limits import BREACHES, advice_on_limits
from .sheets import fitting
from .workshop import Workshop

_SPARE = 0.95
"""Of a sheet, for the panels of another net, whose parts have other proportions."""


def about_net(net: LNet) -> list[str]:
    found = []
    if not net.is_buildable:
        found.append("The net has folds or gaps, so its flat parts would not fit together. Do not cut them.")
    if net.units in UNITLESS and NO_UNITS not in str(net.report.get("warnings")):
        found.append(NO_UNITS)
    return found


def about_limits(panels: Panels, broken: dict[str, Bools], workshop: Workshop) -> list[str]:
    return [
        _listed(panels, marks)
        + BREACHES[name].format(length_text(getattr(workshop, name), panels.net.units))
        + advice_on_limits(panels, marks)
        for name, marks in broken.items()
        if marks.any()
    ]


def about_oversize(panels: Panels, sizes: Floats, stock: tuple[float, float], margin: float) -> list[str]:
    """sizes: (panels, 2) the parts' boxes as they must lie on a sheet."""
    is_oversize = ~fitting(sizes, stock, margin)
    if not is_oversize.any():
        return []
    need = sizes.max(axis=0) + 2 * margin
    # A sheet's grain runs along its longer side.
    length, width = np.floor(np.array([need.max(), need[1]]) * millimetres_per(panels.net.units)) + 1
    greatest = _greatest_panel(panels.sizes, sizes, np.array(stock) - 2 * margin)
    return [
        _listed(panels, is_oversize) + f"too large for a sheet of {length_text(stock, panels.net.units)}. Such a panel "
        f"lies alone on an oversize sheet. Give a sheet of {length:.0f}x{width:.0f}mm, or set --max-size to "
        f"{length_text(greatest, panels.net.units, '')} and use --fit."
    ]


def _greatest_panel(panel_sizes: Floats, part_sizes: Floats, room: Floats) -> list[float]:
    """The length and width of panels whose parts go into this room (2,), judged by the present ones (panels, 2)."""
    # A part is larger than its panel, by unrolling and by its allowance. On narrow panels the allowance dominates.
    is_large = panel_sizes[:, 1] >= np.median(panel_sizes[:, 1])
    length, width = _SPARE * room / (part_sizes / panel_sizes)[is_large].max(axis=0)
    # Where the grain turns parts across the sheet, a panel's length must fit into the sheet's width.
    if (part_sizes[:, 1] > 1.001 * part_sizes[:, 0]).any():
        length = width = _SPARE * room[1] / (part_sizes.max(axis=1) / panel_sizes[:, 0])[is_large].max()
    return [round_down(length), round_down(min(length, width))]


def about_strips(unused: int, grain: str) -> list[str]:
    # A wider sheet is no sure way out, since the strips grow with it.
    warning = (
        f"With the grain along the {grain}, {unused} of the strips do not fit on a sheet, so their panels are cut "
        "singly. With --grain none, they all fit."
    )
    return [warning] if unused else []


def about_thickness(panels: Panels, workshop: Workshop) -> list[str]:
    net, thickness = panels.net, workshop.thickness
    radii = np.abs(net.spheres[net.inside, 3])
    is_too_thick = radii < thickness / 2
    if is_too_thick.any() and (radii.all() or (radii.any() and is_too_thick.all())):
        least = radii[radii > 0].min()
        return [
            f"A thickness of {length_text(thickness, net.units)} leaves no inside to bends with a radius of "
            f"{length_text(least, net.units)}. Give one of at most {length_text(round_down(least), net.units, '')}."
        ]
    if not thickness:
        return []
    overlap = thickness * np.tan(np.radians(kink_angles(panels).max(initial=0)) / 2)
    if overlap <= workshop.joint:
        return []
    # Rounded up to a tenth of a millimetre.
    joint = np.ceil(10 * overlap * millimetres_per(net.units)) / 10
    return [
        "Thickness is exact only where the skin is smooth. At kinks the parts are cut square to their middle surface, "
        f"so they overlap. Mitre their edges there, or give a joint of at least {joint:g}mm."
    ]


def _listed(panels: Panels, marks: Bools) -> str:
    ids = [panels.ids[k] for k in np.flatnonzero(marks)]
    return f"Panel {ids[0]} is " if len(ids) == 1 else f"{len(ids)} panels ({some_of(ids)}) are "
