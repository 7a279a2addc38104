"""The tables with a row for several panels: moulds, types and strips."""

from __future__ import annotations

import numpy as np

from lnet_core.flat import Fabrication
from lnet_core.panels import KINDS
from lnet_core.settings import instance

from .cells import Table, decimals_of, id_lists, in_millimetres, picked, rounded


def mould_table(fabrication: Fabrication) -> Table:
    """A row for each mould, in millimetres."""
    instance(fabrication, Fabrication, "fabricate")
    moulds, half = fabrication.moulds, fabrication.workshop.thickness / 2
    served = np.flatnonzero(moulds.panel_mould >= 0)
    blanks = np.zeros((len(moulds), 2))
    np.maximum.at(blanks, moulds.panel_mould[served], fabrication.parts.sizes[served])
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
    return {
        "mould": list(moulds.ids),
        "count": moulds.counts.tolist(),
        **in_millimetres(lengths, fabrication),
        "panels": id_lists(fabrication.panels.ids, served, moulds.panel_mould[served]),
    }


def type_table(fabrication: Fabrication) -> Table:
    """A row for each type, with the sizes of its first panel in millimetres."""
    instance(fabrication, Fabrication, "fabricate")
    panels, types = fabrication.panels, fabrication.types
    sizes = np.c_[panels.sizes, fabrication.parts.sizes][types.first]
    return {
        "type": list(types.ids),
        "kind": picked(KINDS, panels.kind[types.first]),
        "quantity": types.counts.tolist(),
        "mirror_image": picked(types.ids, types.mirror),
        **in_millimetres(dict(zip(("length_mm", "width_mm", "flat_length_mm", "flat_width_mm"), sizes.T)), fabrication),
        "panels": id_lists(panels.ids, np.arange(len(panels)), types.panel_type),
    }


def strip_table(fabrication: Fabrication) -> Table:
    """A row for each strip that is nested in place of its panels, in millimetres."""
    instance(fabrication, Fabrication, "fabricate")
    strips, cuts = fabrication.strips, fabrication.cuts
    is_strip = cuts.strip >= 0
    members = strips.members[cuts.panel_strip[strips.members] >= 0]
    cut = cuts.panel_cut[members]
    first = members[np.unique(cut, return_index=True)[1]]
    sizes = strips.sizes[cuts.strip[is_strip]]
    return {
        "strip": picked(strips.ids, cuts.strip[is_strip]),
        "count": np.bincount(cut).tolist(),
        **in_millimetres({"flat_length_mm": sizes[:, 0], "flat_width_mm": sizes[:, 1]}, fabrication),
        "area_mm2": rounded(cuts.areas[is_strip] * fabrication.millimetres**2, 2 * decimals_of(fabrication) - 4),
        "sheet": (fabrication.sheets.part_sheet[first] + 1).tolist(),
        "first_address": picked(fabrication.setting_out.addresses, first),
        "panels": id_lists(fabrication.panels.ids, members, cut),
    }
