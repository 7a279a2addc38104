"""The tables that describe each panel: the schedule, and the list of corners."""

from __future__ import annotations

import numpy as np

from lnet_core.arrays import Floats, Ints, ramps
from lnet_core.flat import Fabrication
from lnet_core.flat.drawing import sinc
from lnet_core.flat.totals import arc_measures
from lnet_core.panels import KINDS, PLANAR, SPHERICAL, Panels
from lnet_core.settings import instance

from .cells import Columns, Table, as_table, decimals_of, grouped, in_millimetres, picked, rounded

_AXIS_DECIMALS = 6
"""Of a unit vector: that places the end of a panel of 10 m to a hundredth of a millimetre."""


def schedule_table(fabrication: Fabrication) -> Table:
    """A row for each panel, in millimetres and degrees."""
    return as_table(schedule_columns(fabrication))


def schedule_columns(fabrication: Fabrication) -> Columns:
    instance(fabrication, Fabrication, "fabricate")
    panels, parts, rolling, caps = fabrication.panels, fabrication.parts, fabrication.rolling, fabrication.caps
    sheets, scale, decimals = fabrication.sheets, fabrication.millimetres, decimals_of(fabrication)
    each, spherical = np.arange(len(panels)), np.flatnonzero(panels.kind == SPHERICAL)

    def column(values: Floats, rows: Ints = each, factor: float = scale, digits: int = decimals) -> Floats:
        cells = np.full(len(panels), np.nan)
        cells[rows] = np.round(values * factor, digits)
        return cells

    curved = np.r_[rolling.panel, spherical]
    radii = np.r_[rolling.radii, np.c_[caps.radii, caps.radii]]
    measured = np.flatnonzero(np.isfinite(panels.deviations))
    surfaces = [None if part.surface is None else panels.net.surfaces[part.surface].name for part in panels.net.parts]
    types, masses = fabrication.types, fabrication.masses
    needs_rolling = np.full(len(panels), -1)
    needs_rolling[rolling.panel] = rolling.rises >= fabrication.workshop.flat_rise
    strip = fabrication.cuts.panel_strip if fabrication.workshop.nest == "strips" else fabrication.strips.panel_strip
    return {
        "id": list(panels.ids),
        "kind": picked(KINDS, panels.kind),
        "area_mm2": column(panels.areas, factor=scale**2, digits=2 * decimals - 4),
        "length_mm": column(panels.sizes[:, 0]),
        "width_mm": column(panels.sizes[:, 1]),
        "flat_length_mm": column(parts.sizes[:, 0]),
        "flat_width_mm": column(parts.sizes[:, 1]),
        "radius_1_mm": column(radii[:, 0], curved),
        "radius_2_mm": column(radii[:, 1], curved),
        "bend": picked(("convex", "concave"), np.where(panels.kind == PLANAR, -1, panels.radii.sum(axis=1) < 0)),
        "half_angle_deg": column(rolling.half_angles, rolling.panel, 1, 4),
        "roll_angle_deg": column(rolling.angles, rolling.panel, 1, 4),
        "chord_mm": column(caps.chords, spherical),
        "girth_mm": column(caps.girths, spherical),
        "rise_mm": column(caps.rises, spherical),
        "mould": picked(fabrication.moulds.ids, fabrication.moulds.panel_mould),
        "sheet": (sheets.part_sheet + 1).tolist(),
        "oversize": picked(("no", "yes"), sheets.is_oversize[sheets.part_sheet]),
        "strip": picked(fabrication.strips.ids, strip),
        "cut_at_border": picked(("no", "yes"), panels.is_cut),
        "deviation_mm": column(panels.deviations[measured], measured),
        "breaks": [" ".join(names) for names in fabrication.flags],
        "surface": picked(surfaces, panels.part),
        "neighbours": _neighbours(panels),
        "edge_arcs_mm": _edge_arcs(panels, scale, decimals),
        **_setting_out(fabrication),
        "type": picked(types.ids, types.panel_type),
        "quantity": types.counts[types.panel_type].tolist(),
        "roll_rise_mm": column(rolling.rises, rolling.panel),
        "needs_rolling": picked(("no", "yes"), needs_rolling),
        "mass_kg": [None] * len(panels) if masses is None else rounded(masses, 3 * decimals - 3),
    }


def corner_table(fabrication: Fabrication) -> Table:
    """A row for each corner of each panel, counter-clockwise as seen from outside, in millimetres."""
    instance(fabrication, Fabrication, "fabricate")
    panels, loops = fabrication.panels, fabrication.panels.loops
    return {
        "id": picked(panels.ids, panels.side_panel),
        "loop": (ramps(np.bincount(panels.loop_panel))[1][loops.face] + 1).tolist(),
        "corner": (ramps(loops.sizes)[1] + 1).tolist(),
        **in_millimetres(dict(zip(("x_mm", "y_mm", "z_mm"), panels.vertices[loops.vertex].T)), fabrication),
        "neighbour": picked(panels.ids, panels.side_neighbour),
    }


def _setting_out(fabrication: Fabrication) -> Columns:
    places = fabrication.setting_out
    vectors: dict[str, Floats] = {
        "{}_mm": np.round(places.origins * fabrication.millimetres, decimals_of(fabrication)),
        "normal_{}": np.round(places.axes[:, 2], _AXIS_DECIMALS),
        "x_axis_{}": np.round(places.axes[:, 0], _AXIS_DECIMALS),
    }
    return {
        "zone": list(places.panel_zones),
        "row": places.row.tolist(),
        "column": places.column.tolist(),
        # Adding 0 turns −0 into 0.
        **{heading.format(x): xs + 0.0 for heading, rows in vectors.items() for x, xs in zip("xyz", rows.T)},
    }


def _neighbours(panels: Panels) -> list[str]:
    inner = panels.side_neighbour >= 0
    names = picked(panels.ids, panels.side_neighbour[inner])
    return [" ".join(dict.fromkeys(each)) for each in grouped(names, panels.side_panel[inner], len(panels))]


def _edge_arcs(panels: Panels, scale: float, decimals: int) -> list[str]:
    """The edges of a spherical panel, which are arcs of small circles."""
    sides = np.flatnonzero(panels.kind[panels.side_panel] == SPHERICAL)
    chords, rises, half_angles = (values[panels.side_edge[sides]] for values in arc_measures(panels))
    chords, rises = chords * scale, rises * scale
    girths, radii = chords / sinc(half_angles), chords / np.maximum(2 * np.sin(half_angles), 1e-300)
    names = [name or "border" for name in picked(panels.ids, panels.side_neighbour[sides])]
    template = "%s: radius # chord # girth # rise #".replace("#", f"%.{decimals}f")
    texts = [template % row for row in zip(names, radii.tolist(), chords.tolist(), girths.tolist(), rises.tolist())]
    return [" | ".join(each) for each in grouped(texts, panels.side_panel[sides], len(panels))]
