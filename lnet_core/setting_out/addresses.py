"""An address and a frame for each panel."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

import numpy as np

from ..arrays import Floats, Ints, cross, dot, least, ramps, sum_by, unit
from ..panels import Panels
from .grid import Grid, grid_of
from .zones import QUARTER_TURNS, Zones, find_zones

_UP = unit(np.array([0.01, 0.2, 1]))
"""Rows count upward. Where a zone is level on the whole, they count along y, or else along x."""


@dataclass(frozen=True, eq=False, repr=False)
class SettingOut:
    """A row for each panel, in the panels' order and in model coordinates.

    Seen from outside, columns count to the right and rows upward. Within a zone, neighbours differ by one row or one
    column, but across a kink they may skip the panels that are left out between them.
    """

    zone: Ints
    """(panels,) from 0. The zones of each skin follow one another, the largest first."""
    row: Ints
    column: Ints
    """(panels,) from 1."""
    piece: Ints
    """(panels,) 1, or 2 and more for the further pieces of a cut panel, which share its row and column."""
    origins: Floats
    """(panels, 3) each panel's centre, which lies on it."""
    axes: Floats
    """(panels, 3, 3) rows x, y and z: x along the panel's row towards the next column, z the outward normal."""

    def __len__(self) -> int:
        return len(self.zone)

    def __repr__(self) -> str:
        return f"SettingOut({len(self)} panels in {len(self.zone_names)} zones)"

    @cached_property
    def zone_names(self) -> tuple[str, ...]:
        """A to Z, then AA, AB and so on."""
        return tuple(_letters(zone) for zone in range(self.zone.max() + 1))

    @cached_property
    def panel_zones(self) -> tuple[str, ...]:
        """The name of each panel's zone. A second piece in zone A has A2, so that no two panels have one address."""
        names = np.array(self.zone_names, object)[self.zone]
        is_further = self.piece > 1
        names[is_further] += self.piece[is_further].astype(str).astype(object)
        return tuple(names)

    @cached_property
    def addresses(self) -> tuple[str, ...]:
        """Zone, row and column, such as A-12-7."""
        return tuple(map("{}-{}-{}".format, self.panel_zones, self.row.tolist(), self.column.tolist()))


def set_out(panels: Panels) -> SettingOut:
    grid = grid_of(panels)
    zones = _upright(find_zones(grid.quads), grid)
    # An element on the border between zones goes to the largest.
    corner_zone = np.repeat(zones.zone, 4)
    by_size = np.argsort(np.argsort(-np.bincount(zones.zone), kind="stable"))
    chosen = least(grid.quads.vertex, by_size[corner_zone])
    corner = chosen[np.searchsorted(grid.quads.vertex[chosen], grid.panel_vertex)]
    zone = _renumbered(corner_zone[corner], panels.part)
    points = zones.corners[corner]

    order = np.argsort(grid.panel_vertex, kind="stable")
    piece = np.empty(len(panels), int)
    piece[order] = ramps(np.unique(grid.panel_vertex, return_counts=True)[1])[1] + 1

    normals = panels.normals_at(panels.middles, np.arange(len(panels)))
    along_rows = zones.turns.real[:, None] * grid.axes[:, 0] - zones.turns.imag[:, None] * grid.axes[:, 1]
    vertex_zone = np.full(grid.quads.vertex_count, -1)
    vertex_zone[grid.panel_vertex] = corner_zone[corner]
    own = np.flatnonzero(corner_zone == vertex_zone[grid.quads.vertex])
    rightward = sum_by(grid.quads.vertex[own], along_rows[own // 4], len(vertex_zone))[grid.panel_vertex]
    y = unit(cross(normals, rightward))
    axes = np.stack([cross(y, normals), y, normals], axis=1)
    return SettingOut(zone, _counted(points.imag, zone), _counted(points.real, zone), piece, panels.middles, axes)


def _upright(zones: Zones, grid: Grid) -> Zones:
    """Each zone's lattice turned so that the model rises most along its y axis."""
    rises = dot(grid.axes, _UP) @ np.array([1, 1j]) * zones.turns
    slopes = np.bincount(zones.zone, rises.real) + 1j * np.bincount(zones.zone, rises.imag)
    turns = QUARTER_TURNS[(slopes[:, None] * QUARTER_TURNS).imag.argmax(axis=1)][zones.zone]
    return Zones(zones.zone, zones.turns * turns, zones.shifts * turns)


def _renumbered(zone: Ints, part: Ints) -> Ints:
    """(panels,) the zones that have panels, skin by skin and by falling size."""
    _, first, inverse, sizes = np.unique(zone, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes, part[first])))[inverse]


def _counted(coordinates: Floats, zone: Ints) -> Ints:
    """(panels,) from 1 in each zone, without the lattice lines that have no panel, such as those between facets."""
    offsets = (coordinates - coordinates.min()).astype(np.int64)
    span = offsets.max() + 1
    lines, line = np.unique(zone * span + offsets, return_inverse=True)
    return line - np.searchsorted(lines, zone * span) + 1


def _letters(number: int) -> str:
    earlier, last = divmod(number, len(ascii_uppercase))
    return (_letters(earlier - 1) if earlier else "") + ascii_uppercase[last]
