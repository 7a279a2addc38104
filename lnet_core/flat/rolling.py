"""How the conical parts are rolled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..panels import CONICAL, Panels
from .drawing import Paths, Points, arc_points, firsts_of
from .parts import Parts


@dataclass(frozen=True, eq=False, repr=False)
class Rolling:
    """A row for each conical panel, in the panels' order and in model units."""

    panel: Ints
    """(cones,) which panel."""
    radii: Floats
    """(cones, 2) of the bend at both ends, square to the sheet, at half the thickness: 0 at a tip."""
    half_angles: Floats
    """(cones,) in degrees: 0 for a cylinder."""
    angles: Floats
    """(cones,) about the axis from the first ruling to the last, in degrees."""
    is_hollow: Bools
    """(cones,) whether the part's sides curl up, towards someone who looks from outside, rather than down."""
    spines: Points
    """(cones, 2) the middle ruling on the part, from the first end to the second."""
    rulings: Paths
    """Two rulings on each part, cut to its loops. Owners are panels."""

    @property
    def rises(self) -> Floats:
        """(cones,) how far the middle ruling stands above the plane through the outer two, at the wider end."""
        sines, cosines = np.sin(np.radians(self.half_angles)), np.cos(np.radians(self.half_angles))
        half_spans = np.radians(self.angles) / 2
        sagittas = self.radii.max(axis=1) * cosines * (1 - np.cos(half_spans))
        # That plane leans towards the axis, as the rulings do.
        return sagittas * cosines / np.hypot(cosines, sines * np.cos(half_spans))

    def __repr__(self) -> str:
        return f"Rolling({len(self.panel)} cones)"


def make_rolling(panels: Panels, parts: Parts) -> Rolling:
    cones, first, owner = parts.charts.cones, parts.charts.first(CONICAL), panels.side_panel
    sides = np.repeat(np.flatnonzero(panels.kind[owner] == CONICAL), 2)
    which, panel = owner[sides] - first, np.flatnonzero(panels.kind == CONICAL)
    along, angles = cones.coordinates(panels.sides[sides].at(np.arange(len(sides)) % 2 / 2), which)
    radii = cones.radii[which, 0] + np.diff(cones.radii)[which, 0] * np.clip(along / cones.lengths[which], 0, 1)
    # At a tip, rounding alone decides the angle.
    angles[radii < 1e-6 * cones.radii.max(axis=1)[which]] = 0
    ends, (low, high) = np.stack(_ranges(along, which), axis=1), _ranges(angles, which)

    def ruling(share: float) -> Points:
        each = np.arange(len(panel))
        line = np.stack([cones.unrolled(end, low + share * (high - low), each) for end in ends.T], axis=1)
        return line * parts.turns[panel, None] + parts.shifts[panel, None]

    shares = np.clip(np.round(ends / cones.lengths[:, None], 9), 0, 1)
    radii = cones.radii[:, :1] * (1 - shares) + cones.radii[:, 1:] * shares
    loops = parts.loops.take(panels.kind[parts.loops.owner] == CONICAL)
    rulings = Paths.joined([clipped(ruling(share), loops, first) for share in (0.2, 0.8)])
    half_angles = np.degrees(np.arcsin(np.abs(cones.sines)))
    return Rolling(panel, radii, half_angles, np.degrees(high - low), cones.signs < 0, ruling(0.5), rulings)


def _ranges(values: Floats, group: Ints) -> tuple[Floats, Floats]:
    return np.minimum.reduceat(values, firsts_of(group)), np.maximum.reduceat(values, firsts_of(group))


def clipped(lines: Points, loops: Paths, first: int) -> Paths:
    """The stretches of the lines (cones, 2) that lie within the loops, whose owners count from `first`."""
    cone = loops.corner_owner - first
    local = (loops.points - lines[cone, 0]) * np.conj(np.diff(lines)[cone, 0])
    crossing = np.flatnonzero((local.imag > 0) != (local.imag > 0)[loops.next])
    starts, ends, bulges = local[crossing], local[loops.next[crossing]], loops.bulges[crossing]
    # The arcs are shallow, so their chords' slopes serve Newton's method.
    shares = starts.imag / (starts - ends).imag
    for _ in range(5):
        shares = np.clip(shares + arc_points(starts, ends, bulges, shares).imag / (starts - ends).imag, 0, 1)
    order = np.lexsort((arc_points(starts, ends, bulges, shares).real, cone[crossing]))
    points = arc_points(loops.points[crossing], loops.ends[crossing], bulges, shares)[order]
    return Paths.polylines(points.reshape(-1, 2), cone[crossing][order][::2] + first)
