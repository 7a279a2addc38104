"""What leaves a sheet in one piece: a panel's part, or a strip in place of several."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, phase
from ..panels import Panels
from ..setting_out import SettingOut
from .boxes import bounds, fence
from .drawing import Paths, Points
from .parts import Parts
from .strips import Strips

_STEP = 1e-3
"""A share of a panel's width. A step so short has the same direction all along, also when it is unrolled."""


@dataclass(frozen=True, eq=False)
class Cuts:
    """Each lies in a box that starts at the origin. If the grain is kept, it runs along x."""

    outlines: Paths
    sizes: Floats
    """(cuts, 2) the boxes."""
    areas: Floats
    """(cuts,) of the material."""
    panel_cut: Ints
    turns: Points
    shifts: Points
    """(panels,) a point z of a part lies at z·turn + shift in the box of its cut."""
    strip: Ints
    """(cuts,) which strip each is, or −1 for a single part."""

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def panel_strip(self) -> Ints:
        """(panels,) the strip that is cut in place of each panel's part, or −1."""
        return self.strip[self.panel_cut]


def single_cuts(parts: Parts) -> Cuts:
    count = len(parts)
    unmoved = np.ones(count, complex), np.zeros(count, complex)
    return Cuts(parts.cuts, parts.sizes, parts.areas, np.arange(count), *unmoved, np.full(count, -1))


def strip_cuts(parts: Parts, strips: Strips, is_used: Bools) -> Cuts:
    """The strips that are used (strips,), and then the parts that are in none of them."""
    used = np.flatnonzero(is_used)
    in_strip = np.isin(strips.panel_strip, used)
    single = np.flatnonzero(~in_strip)
    panel_cut = np.searchsorted(used, strips.panel_strip)
    panel_cut[single] = len(used) + np.arange(len(single))
    strip_outlines = replace(strips.outlines.take(used), owner=np.arange(len(used)))
    outlines = Paths.joined([strip_outlines, replace(parts.cuts.take(single), owner=panel_cut[single])])
    holes = np.bincount(panel_cut, parts.areas - parts.cuts.areas)
    return Cuts(
        outlines,
        np.r_[strips.sizes[used], parts.sizes[single]],
        outlines.areas + holes,
        panel_cut,
        np.where(in_strip, strips.turns, 1),
        np.where(in_strip, strips.shifts, 0),
        np.r_[used, np.full(len(single), -1)],
    )


def grain_on_parts(panels: Panels, parts: Parts, setting_out: SettingOut, grain: str) -> Points:
    """(panels,) the direction of the "rows" or "columns" on each part."""
    each = np.arange(len(panels))
    steps = _STEP * panels.sizes[:, 1:] * setting_out.axes[:, ("rows", "columns").index(grain)]
    return phase(parts.flatten(setting_out.origins + steps, each) - parts.flatten(setting_out.origins, each))


def along_grain(cuts: Cuts, grain: Points) -> Cuts:
    """The cuts turned so that the grain on their parts (panels,) points along x; on a strip, its mean."""
    directions = grain * cuts.turns
    sums = np.bincount(cuts.panel_cut, directions.real) + 1j * np.bincount(cuts.panel_cut, directions.imag)
    turns = np.conj(phase(sums))
    points, cut = fence(cuts.outlines)
    corners, sizes = bounds(points * turns[cut], cut)
    return replace(
        cuts,
        outlines=cuts.outlines.moved(turns, -corners),
        sizes=sizes,
        turns=cuts.turns * turns[cuts.panel_cut],
        shifts=cuts.shifts * turns[cuts.panel_cut] - corners[cuts.panel_cut],
    )
