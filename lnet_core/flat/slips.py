"""Lengths that were probably given in the wrong unit."""

from __future__ import annotations

import math

from ..lengths import length_text
from ..net import LNet
from ..units import millimetres_per, symbol_of
from .workshop import SIZES, Workshop

_USUAL = {
    "joint": (0.2, 200),
    "thickness": (0.2, 200),
    "allowance": (0.5, 450),
    "spacing": (0.5, 450),
    "margin": (0.5, 450),
    "type_tolerance": (0.0, 90),
    "flat_rise": (0.02, 90),
    "ribs": (10, 5000),
    "rib_thickness": (0.5, 450),
    "sheet": (50, 1e6),
    "max_size": (50, 5e4),
    "min_size": (5, 2e4),
    "min_rolling_radius": (20, 2e4),
}
"""The least and the greatest value on a building, in millimetres. A usual value falls outside if it is taken for
metres instead of millimetres, or the other way round."""
_SMALLEST_CELL = 300
"""In millimetres. A net with smaller cells is a scale model, whose lengths may be smaller in proportion."""
_MEANT = ("Millimeters", "Meters", "Inches")


def unit_slips(workshop: Workshop, net: LNet) -> list[str]:
    """A warning for each of the workshop's lengths, in the net's units, that no building would have."""
    millimetres = millimetres_per(net.units)
    scale = min(net.size / math.sqrt(len(net.spheres)) * millimetres / _SMALLEST_CELL, 1)
    warnings = []
    for name, (least, greatest) in _USUAL.items():
        value = getattr(workshop, name)
        sides = (value or ()) if name in SIZES else [value or 0]
        longest = max(sides, default=0)
        if not longest or least * scale <= longest * millimetres <= greatest:
            continue
        words = "depth of the ribs" if name == "ribs" else name.replace("_", " ")
        warning = f"The {words} is read as {length_text(sides, net.units)}, which is unusual."
        meant = [unit for unit in _MEANT if least <= longest * millimetres_per(unit) <= greatest]
        typed = "x".join(f"{side:g}" for side in sides)
        advice = f" If you meant {meant[0].lower()}, write {typed}{symbol_of(meant[0])}." if meant else ""
        warnings.append(warning + advice.replace("meters", "metres"))
    return warnings
