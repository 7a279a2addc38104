"""Spherical panels as a workshop orders them, and the moulds that they share."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, sum_by, unit
from ..panels import SPHERICAL, Panels
from .charts import SphereCharts, frame_about
from .circles import enclosing_centres
from .drawing import firsts_of, sinc

SAME_RADIUS = 1e-9
"""Radii that differ by less than this share are one mould's."""
_SAMPLES = 8


@dataclass(frozen=True, eq=False, repr=False)
class Caps:
    """Round pieces of spheres, in model units."""

    radii: Floats
    """(caps,) without sign."""
    openings: Floats
    """(caps,) the angles from pole to rim, in radians."""

    def __len__(self) -> int:
        return len(self.radii)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self)})"

    @property
    def chords(self) -> Floats:
        """(caps,) straight across the rim."""
        return 2 * self.radii * np.sin(self.openings)

    @property
    def girths(self) -> Floats:
        """(caps,) from rim to rim over the pole."""
        return 2 * self.radii * self.openings

    @property
    def rises(self) -> Floats:
        """(caps,) the height of the pole above the rim."""
        return 2 * self.radii * np.sin(self.openings / 2) ** 2


@dataclass(frozen=True, eq=False, repr=False)
class PanelCaps(Caps):
    """The smallest cap around each spherical panel, in the panels' order."""

    poles: Floats
    """(caps, 3) unit vectors from the spheres' centres."""


@dataclass(frozen=True, eq=False, repr=False)
class Moulds(Caps):
    """For each radius, ascending, the smallest cap that takes the blanks of all its panels."""

    panel_mould: Ints
    """(panels,) the mould of each spherical panel, and −1 for the others."""

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(f"M{number + 1}" for number in range(len(self)))

    @property
    def counts(self) -> Ints:
        """(moulds,) how many panels each serves."""
        return np.bincount(self.panel_mould[self.panel_mould >= 0], minlength=len(self))


def enclosing_caps(panels: Panels) -> PanelCaps:
    spheres = panels.net.spheres[panels.element[panels.kind == SPHERICAL, 0]]
    if not len(spheres):
        return PanelCaps(np.zeros(0), np.zeros(0), np.zeros((0, 3)))
    owner = panels.side_panel - (len(panels) - len(spheres))
    sides = np.repeat(np.flatnonzero(owner >= 0), _SAMPLES)
    points, which = panels.sides[sides].at(np.arange(len(sides)) % _SAMPLES / _SAMPLES), owner[sides]
    poles = unit(sum_by(which, points - spheres[:, :3].take(which, axis=0), len(spheres)))
    charts = SphereCharts(spheres[:, :3], poles, spheres[:, 3])

    centres = enclosing_centres(charts.angles(points, which), which)
    (x, y), across = frame_about(poles), centres * sinc(np.abs(centres))
    poles = np.cos(np.abs(centres))[:, None] * poles + across.real[:, None] * x + across.imag[:, None] * y
    openings = np.maximum.reduceat(np.abs(replace(charts, poles=poles).angles(points, which)), firsts_of(which))
    return PanelCaps(np.abs(spheres[:, 3]), openings, poles)


def share_moulds(panels: Panels, reaches: Floats | float) -> Moulds:
    """For blanks that reach so far (spherical panels,) from their poles. A hollow panel is a domed one turned over."""
    spherical = np.flatnonzero(panels.kind == SPHERICAL)
    radii = np.abs(panels.radii[spherical, 0])
    order = np.argsort(radii, kind="stable")
    openings = (reaches / radii)[order]
    radii = radii[order]
    is_new = np.diff(radii, prepend=-1) > SAME_RADIUS * radii
    panel_mould = np.full(len(panels), -1)
    panel_mould[spherical[order]] = np.cumsum(is_new) - 1
    openings = np.maximum.reduceat(openings, np.flatnonzero(is_new))
    return Moulds(radii[is_new], np.minimum(openings, np.pi), panel_mould)
