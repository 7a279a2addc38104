"""What the page tells of each panel: its figures, its neighbours and its flat pattern, in millimetres."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from lnet_core.arrays import Floats, Ints, ramps
from lnet_core.flat import Fabrication, Paths
from lnet_core.flat.drawing import Points, xy
from lnet_core.panels import CONICAL, SPHERICAL

from ..pictures import analyse
from .packing import packed
from .wording import LIMITS, area_unit, decimals_for

_ARCS_A_SIDE = 8
_BULGE_STEP = 1e-4
_ID = re.compile(r"(\D*)(\d+)(.*)\n?")


def cards(job: Fabrication) -> dict[str, Any]:
    decimals = decimals_for(float(np.median(job.panels.sizes[:, 0])) * job.millimetres)
    return {
        "ids": _ids(job.panels.ids),
        "kind": packed(job.panels.kind),
        "fields": _fields(job, decimals),
        "limits": [{"text": LIMITS[name], "broken": packed(marks)} for name, marks in job.broken.items()],
        "patterns": _patterns(job, decimals),
    }


def _ids(ids: tuple[str, ...]) -> dict[str, Any]:
    """An id such as P12-2 as the number 12 between the two texts of a form. There are few forms."""
    starts, numbers, ends = zip(*_ID.findall("\n".join(ids)))
    forms: dict[tuple[str, str], int] = {}
    form = [forms.setdefault(texts, len(forms)) for texts in zip(starts, ends)]
    return {"forms": list(forms), "form": packed(form), "number": packed(list(map(int, numbers)))}


def _fields(job: Fabrication, decimals: int) -> list[dict[str, Any]]:
    panels, caps, rolling, scale = job.panels, job.caps, job.rolling, job.millimetres
    types = job.types
    is_cone, is_sphere = panels.kind == CONICAL, panels.kind == SPHERICAL
    area_symbol, per_area = area_unit(job)
    areas, deviations = panels.areas * per_area, panels.deviations * scale
    kinks = analyse(panels, "kink").values

    def field(label: str, form: str, values: Floats, places: int = decimals, own: Any = True) -> dict[str, Any]:
        """Whole numbers pack best, so values count in their last decimal place; NaN marks a panel that has none."""
        counts = np.rint(values * 10.0**places)
        counts = counts if counts.ndim == 2 else counts[:, None]
        table = np.full((len(panels), counts.shape[1]), np.nan)
        table[np.broadcast_to(own, len(panels))] = counts
        return {"label": label, "form": form, "places": places, "width": table.shape[1], "values": packed(table)}

    return [
        field("Type", "T#, quantity #", np.c_[types.panel_type + 1, types.counts[types.panel_type]], 0),
        field("Size", "# × # mm", panels.sizes * scale),
        field("Area", f"# {area_symbol}", areas, decimals_for(float(np.median(np.abs(areas))))),
        field("Deviation", "# mm", deviations, max(0, decimals_for(np.nan_to_num(deviations).max()) - 1)),
        field("Greatest kink", "#°", kinks[kinks > 0], 2, kinks > 0),
        field("Rolling radii", "# to # mm", rolling.radii * scale, own=is_cone),
        field("Rolled through", "#°", rolling.angles, 2, is_cone),
        field("Cone's half-angle", "#°", rolling.half_angles, 2, is_cone),
        field("Radius", "# mm", caps.radii * scale, own=is_sphere),
        field("Chord, girth", "#, # mm", np.stack([caps.chords, caps.girths], axis=1) * scale, own=is_sphere),
        field("Rise", "# mm", caps.rises * scale, decimals + 1, is_sphere),
        field("Mould", "M#", job.moulds.panel_mould[is_sphere] + 1, 0, is_sphere),
        field("Flat part", "# × # mm", job.parts.sizes * scale),
        field("Sheet", "#", job.sheets.part_sheet + 1, 0),
    ]


def _patterns(job: Fabrication, decimals: int) -> dict[str, Any]:
    """Runs within runs, each level as the first member of each run: panels, loops, sides, corners."""
    panels, parts, steps = job.panels, job.parts, job.millimetres * 10.0**decimals
    sides = len(panels.side_edge)
    # An oblique cut of a cone has up to hundreds of arcs, and a few of them look the same.
    counts = np.bincount(parts.corner_side, minlength=sides)
    side, position = ramps(counts)
    kept = np.flatnonzero(position % np.ceil(counts / _ARCS_A_SIDE)[side] == 0)
    bulges = np.tan(np.add.reduceat(np.arctan(parts.loops.bulges), kept))

    def whole(points: Points) -> dict[str, Any]:
        return packed(np.rint(xy(points) * steps))

    def polylines(paths: Paths) -> dict[str, Any]:
        return {"firsts": _firsts(paths.corner_owner, len(panels)), "points": whole(paths.points)}

    return {
        "places": decimals,
        "bulgeStep": _BULGE_STEP,
        "firstLoops": _firsts(panels.loop_panel, len(panels)),
        "firstSides": _firsts(panels.loops.face, len(panels.loops)),
        "firstCorners": _firsts(side[kept], sides),
        "points": whole(parts.loops.points[kept]),
        "bulges": packed(np.rint(bulges / _BULGE_STEP).astype(int)),
        "lengths": packed(np.rint(np.bincount(side, parts.loops.lengths, sides) * steps)),
        # Steps to the neighbours repeat from panel to panel; 0 is the border.
        "neighbourSteps": packed(np.where(panels.side_neighbour < 0, 0, panels.side_neighbour - panels.side_panel)),
        "blanks": polylines(parts.blanks),
        "rulings": polylines(job.rolling.rulings),
    }


def _firsts(owners: Ints, count: int) -> dict[str, Any]:
    """(count + 1,) where each owner's run starts among ascending owners."""
    return packed(np.searchsorted(owners, np.arange(count + 1)))
