"""The schedule of panels and the list of moulds."""

from __future__ import annotations

import csv
import math
import os
import re
from typing import Any

import numpy as np

from lnet_core.arrays import Floats, Ints, norm
from lnet_core.flat import Fabrication
from lnet_core.flat.drawing import sinc
from lnet_core.panels import KINDS, PLANAR, SPHERICAL, Panels
from lnet_core.settings import instance

Table = dict[str, list[Any]]
"""Columns by their headings. A cell holds text or a number, or None where the column does not apply."""


def schedule_table(fabrication: Fabrication) -> Table:
    """A row for each panel, in millimetres and degrees."""
    instance(fabrication, Fabrication, "fabricate")
    panels, parts, rolling, caps = fabrication.panels, fabrication.parts, fabrication.rolling, fabrication.caps
    sheets, scale, decimals = fabrication.sheets, fabrication.millimetres, _decimals(fabrication)
    each, spherical = np.arange(len(panels)), np.flatnonzero(panels.kind == SPHERICAL)

    def column(values: Floats, rows: Ints = each, factor: float = scale, digits: int = decimals) -> list[Any]:
        cells = np.full(len(panels), None)
        cells[rows] = np.round(values * factor, digits)
        return cells.tolist()

    curved = np.r_[rolling.panel, spherical]
    radii = np.r_[rolling.radii, np.c_[caps.radii, caps.radii]]
    measured = np.flatnonzero(np.isfinite(panels.deviations))
    surfaces = [None if part.surface is None else panels.net.surfaces[part.surface].name for part in panels.net.parts]
    return {
        "id": list(panels.ids),
        "kind": _picked(KINDS, panels.kind),
        "area_mm2": column(panels.areas, factor=scale**2, digits=2 * decimals - 4),
        "length_mm": column(panels.sizes[:, 0]),
        "width_mm": column(panels.sizes[:, 1]),
        "flat_length_mm": column(parts.sizes[:, 0]),
        "flat_width_mm": column(parts.sizes[:, 1]),
        "radius_1_mm": column(radii[:, 0], curved),
        "radius_2_mm": column(radii[:, 1], curved),
        "bend": _picked(("convex", "concave"), np.where(panels.kind == PLANAR, -1, panels.radii.sum(axis=1) < 0)),
        "half_angle_deg": column(rolling.half_angles, rolling.panel, 1, 4),
        "roll_angle_deg": column(rolling.angles, rolling.panel, 1, 4),
        "chord_mm": column(caps.chords, spherical),
        "girth_mm": column(caps.girths, spherical),
        "rise_mm": column(caps.rises, spherical),
        "mould": _picked(fabrication.moulds.ids, fabrication.moulds.panel_mould),
        "sheet": (sheets.part_sheet + 1).tolist(),
        "oversize": _picked(("no", "yes"), sheets.is_oversize[sheets.part_sheet]),
        "strip": _picked(fabrication.strips.ids, fabrication.strips.panel_strip),
        "cut_at_border": _picked(("no", "yes"), panels.is_cut),
        "deviation_mm": column(panels.deviations[measured], measured),
        "breaks": [" ".join(names) for names in fabrication.flags],
        "surface": _picked(surfaces, panels.part),
        "neighbours": _neighbours(panels),
        "edge_arcs_mm": _edge_arcs(panels, scale, decimals),
    }


def mould_table(fabrication: Fabrication) -> Table:
    """A row for each mould, in millimetres."""
    instance(fabrication, Fabrication, "fabricate")
    moulds, half = fabrication.moulds, fabrication.workshop.thickness / 2
    served = np.flatnonzero(moulds.panel_mould >= 0)
    served = served[np.argsort(moulds.panel_mould[served], kind="stable")]
    firsts, ids = np.cumsum(moulds.counts) - moulds.counts, _picked(fabrication.panels.ids, served)
    blanks = np.maximum.reduceat(fabrication.parts.sizes[served], firsts)
    lengths = {
        "radius_mm": moulds.radii,
        "concave_face_radius_mm": np.maximum(moulds.radii - half, 0),
        "convex_face_radius_mm": moulds.radii + half,
        "chord_mm": moulds.chords,
        "girth_mm": moulds.girths,
        "rise_mm": moulds.rises,
        "blank_length_mm": blanks[:, 0],
        "blank_width_mm": blanks[:, 1],
    }
    scale, decimals = fabrication.millimetres, _decimals(fabrication)
    return {
        "mould": list(moulds.ids),
        "count": moulds.counts.tolist(),
        **{heading: np.round(values * scale, decimals).tolist() for heading, values in lengths.items()},
        "panels": [_short_list(ids[first : first + count]) for first, count in zip(firsts, moulds.counts)],
    }


def write_schedule(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`schedule_table` as CSV."""
    _write_csv(path, schedule_table(fabrication))


def write_moulds(path: str | os.PathLike[str], fabrication: Fabrication) -> None:
    """`mould_table` as CSV."""
    _write_csv(path, mould_table(fabrication))


def _write_csv(path: str | os.PathLike[str], table: Table) -> None:
    # Without the byte-order mark, Excel would take the file for the system's code page.
    with open(path, "w", encoding="utf-8-sig", errors="replace", newline="") as file:
        columns = {**table, "surface": map(_as_text, table["surface"])} if "surface" in table else table
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(zip(*columns.values()))


def _as_text(name: str | None) -> str | None:
    """A spreadsheet takes what starts with a letter for text; anything else may become a formula, number or date."""
    if not name:
        return name
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    # Where semicolons part the cells, what follows one would start a cell of its own.
    name = re.sub(r";(?=[\s\"]*[-=+@])", ";'", name)
    return name if name[0].isalpha() else "'" + name


def _decimals(fabrication: Fabrication) -> int:
    """Two, and more where the panels are small."""
    usual = float(np.median(fabrication.panels.sizes[:, 0])) * fabrication.millimetres
    return max(2, 4 - math.floor(math.log10(usual)))


def _picked(names: Any, indices: Ints) -> list[Any]:
    """The name for each index, and None for −1."""
    return np.array([*names, None], object)[indices.astype(int)].tolist()


def _short_list(ids: list[str], most: int = 1000) -> str:
    """A spreadsheet's cell holds only so much."""
    return " ".join(ids[:most]) + " ..." * (len(ids) > most)


def _by_panel(texts: list[str], owner: Ints, count: int) -> list[list[str]]:
    bounds = np.searchsorted(owner, np.arange(count + 1)).tolist()
    return [texts[start:end] for start, end in zip(bounds, bounds[1:])]


def _neighbours(panels: Panels) -> list[str]:
    inner = panels.side_neighbour >= 0
    names = _picked(panels.ids, panels.side_neighbour[inner])
    return [" ".join(dict.fromkeys(each)) for each in _by_panel(names, panels.side_panel[inner], len(panels))]


def _edge_arcs(panels: Panels, scale: float, decimals: int) -> list[str]:
    """The edges of a spherical panel, which are arcs of small circles."""
    sides = np.flatnonzero(panels.kind[panels.side_panel] == SPHERICAL)
    arcs = panels.sides[sides]
    chords = norm(arcs.chords) * scale
    rises = norm(arcs.at(0.5) - (arcs.starts + arcs.ends) / 2) * scale
    half_angles = 2 * np.arctan2(2 * rises, chords)
    girths, radii = chords / sinc(half_angles), chords / np.maximum(2 * np.sin(half_angles), 1e-300)
    names = [name or "border" for name in _picked(panels.ids, panels.side_neighbour[sides])]
    template = "%s: radius # chord # girth # rise #".replace("#", f"%.{decimals}f")
    texts = [template % row for row in zip(names, radii.tolist(), chords.tolist(), girths.tolist(), rises.tolist())]
    return [" | ".join(each) for each in _by_panel(texts, panels.side_panel[sides], len(panels))]
