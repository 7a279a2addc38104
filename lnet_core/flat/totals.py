"""What a quote needs: counts, areas, mass and the length of the joints."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats, norm
from ..panels import KINDS, Panels
from .cuts import Cuts
from .drawing import sinc
from .parts import Parts
from .sheets import Sheets
from .workshop import Workshop

_CUBIC_MILLIMETRES = 1e9
"""In a cubic metre."""


def masses(areas: Floats, workshop: Workshop, millimetres: float) -> Floats | None:
    """In kilograms, of these areas of the material, if its thickness and density are known."""
    if not (workshop.thickness and workshop.density):
        return None
    return areas * workshop.thickness * millimetres**3 / _CUBIC_MILLIMETRES * workshop.density


def arc_measures(panels: Panels) -> tuple[Floats, Floats, Floats]:
    """(edges,) the chord, the rise and half the angle of the circular arc through each edge's ends and middle."""
    curves = panels.curves
    chords = norm(curves.chords)
    rises = norm(curves.at(0.5) - (curves.starts + curves.ends) / 2)
    return chords, rises, 2 * np.arctan2(2 * rises, chords)


def panel_totals(panels: Panels, cuts: Cuts, workshop: Workshop, millimetres: float) -> dict[str, Any]:
    """Of the finished panels, in model units and kilograms. A strip has no joints within it."""
    areas = np.bincount(panels.kind, panels.areas, len(KINDS))
    counts = np.bincount(panels.kind, minlength=len(KINDS))
    weighed = masses(areas, workshop, millimetres)
    kinds = zip(KINDS, counts.tolist(), areas.tolist(), [None] * len(KINDS) if weighed is None else weighed.tolist())
    chords, _, half_angles = arc_measures(panels)
    lengths = (chords / sinc(half_angles))[panels.side_edge]
    is_border = panels.side_neighbour < 0
    is_joint = ~is_border & (cuts.panel_cut[panels.side_panel] != cuts.panel_cut[panels.side_neighbour])
    return {
        "kinds": {kind: {"count": count, "area": area, "mass": mass} for kind, count, area, mass in kinds},
        "mass": None if weighed is None else float(weighed.sum()),
        "joint_length": float(lengths[is_joint].sum() / 2),
        "border_length": float(lengths[is_border].sum()),
    }


def cutting_totals(parts: Parts, cuts: Cuts, sheets: Sheets) -> dict[str, Any]:
    """In model units."""
    return {
        "parts": len(cuts),
        "part_area": float(cuts.areas.sum()),
        "cut_length": float(cuts.outlines.lengths.sum() + parts.holes.lengths.sum()),
        "sheets": len(sheets),
        "stock_sheets": int((~sheets.is_oversize).sum()),
        "oversize_sheets": int(sheets.is_oversize.sum()),
        "yield": sheets.material_yield,
    }
