"""The key plan: every panel in its place, with its id and its address."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, phase
from ..panels import Panels
from ..setting_out import SettingOut, Views
from .boxes import bounds, in_rows
from .drawing import Drawing, Labels, Paths, Points, bulges_through

_LETTER = 0.26
"""An id's height, as a share of its panel's width. The address below it is smaller."""
_ADDRESS = 0.62
_FILLED = 0.8
"""The share of a panel's length that a label may take."""
_COMPASS = ("EAST", "NORTH-EAST", "NORTH", "NORTH-WEST", "WEST", "SOUTH-WEST", "SOUTH", "SOUTH-EAST")


def draw_key_plan(panels: Panels, setting_out: SettingOut, views: Views) -> Drawing:
    """Owners are panels, but views on the layer NOTE."""
    owner, following = panels.side_panel, panels.loops.next
    shifts, captions = _arranged(views, setting_out, views.view[owner])
    corners = views.corners + shifts[views.view[owner]]
    bulges = bulges_through(views.corners, views.middles, views.corners[following])
    outlines = Paths(corners, bulges, panels.loops.sizes, panels.loop_panel)

    # A border between zones is drawn once, unless they lie in different views.
    neighbour = panels.side_neighbour
    is_border = setting_out.zone[owner] != setting_out.zone[neighbour]
    is_border = (neighbour >= 0) & is_border & ((owner < neighbour) | (not views.is_plan))
    borders = Paths.polylines(np.stack([corners, corners[following]], axis=1)[is_border], owner[is_border])

    centres = views.centres + shifts[views.view]
    labels = _labels(outlines, centres, panels.ids, setting_out.addresses)
    return Drawing({"PANEL": outlines, "ZONE": borders}, {**labels, "NOTE": captions})


def _arranged(views: Views, setting_out: SettingOut, corner_view: Ints) -> tuple[Points, Labels]:
    """The shift (views,) of each view, and their captions. A plan stays where the model is, and has none."""
    if views.is_plan:
        return np.zeros(1, complex), Labels.captions([], np.empty(0, complex), np.empty((0, 2)), 0)
    order = np.argsort(corner_view, kind="stable")
    lows, sizes = bounds(views.corners[order], corner_view[order])
    gap = 0.15 * float(sizes.max())
    places = in_rows(sizes, gap)
    first = np.unique(views.view, return_index=True)[1]
    names = [setting_out.zone_names[zone] for zone in setting_out.zone[first]]
    texts = [f"ZONE {name}, FACING {_facing(normal)}" for name, normal in zip(names, views.normals)]
    return places - lows, Labels.captions(texts, places, sizes, gap)


def _facing(normal: Floats) -> str:
    """With y to the north."""
    if not normal[:2].any():
        return "UP" if normal[2] > 0 else "DOWN"
    return _COMPASS[round(np.arctan2(normal[1], normal[0]) / (2 * np.pi) * len(_COMPASS)) % len(_COMPASS)]


def _labels(outlines: Paths, centres: Points, ids: tuple[str, ...], addresses: tuple[str, ...]) -> dict[str, Labels]:
    """The id above the address, both along the panel's length and readable from below or from the right."""
    owner, each = outlines.corner_owner, np.arange(len(centres))
    # Squaring makes opposite sides agree, and lets the long ones decide.
    squares = (outlines.ends - outlines.points) ** 2
    along = np.sqrt(phase(np.bincount(owner, squares.real) + 1j * np.bincount(owner, squares.imag)))
    lengths = bounds(outlines.points * np.conj(along[owner]), owner)[1][:, 0]
    widths = np.abs(np.bincount(outlines.owner, outlines.areas)) / np.maximum(lengths, 1e-300)
    rooms = _FILLED * lengths
    heights = np.minimum(_LETTER * widths, _LETTER * np.median(widths))
    names = Labels.fitted(ids, centres, 1j * along * heights, rooms, each)
    places = Labels.fitted(addresses, centres - 0.7 * names.ups, _ADDRESS * names.ups, rooms, each)
    return {"LABEL": replace(names, points=centres + 0.5 * names.ups), "ADDRESS": places}
