"""The skin laid flat for a key plan: as a plan if that shows every panel, or else developed zone by zone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import splu

from ..arrays import Floats, Ints, dot, norm, sum_by, unit
from ..halfedge import components
from ..panels import Panels
from .addresses import SettingOut

_STEEPEST = 70
"""In degrees. A steeper panel would show less than a third of its height in a plan."""
_LEVEL = 0.35
"""A zone is level if the sine of its mean slope is less than this, which is a slope of 20°."""
_MOST_WEIGHT = 1e3
"""Of a link, so that slivers leave the least squares well-conditioned."""


@dataclass(frozen=True, eq=False)
class Views:
    """Points are complex numbers x + iy in model units."""

    is_plan: bool
    """Whether there is one view from above, in the model's x and y. Otherwise each is seen from outside."""
    view: Ints
    """(panels,) from 0, in the order of the zones. A zone has one view for each of its connected pieces."""
    normals: Floats
    """(views, 3) from where each is seen. A level one is seen along z, with y up; the others have z up."""
    centres: Floats
    """(panels,)"""
    corners: Floats
    """(sides,) where each side of the panels' loops starts."""
    middles: Floats
    """(sides,) and its middle."""


def key_plan_views(panels: Panels, setting_out: SettingOut) -> Views:
    corners = panels.vertices[panels.loops.vertex]
    middles = panels.sides.at(0.5)
    if _shows_in_plan(panels, setting_out):
        flat = (points[:, 0] + 1j * points[:, 1] for points in (setting_out.origins, corners, middles))
        return Views(True, np.zeros(len(panels), int), np.array([[0.0, 0, 1]]), *flat)
    return _developed(panels, setting_out, corners, middles)


def _shows_in_plan(panels: Panels, setting_out: SettingOut) -> bool:
    """Whether no panel is steep, and none lies above another."""
    slopes = setting_out.axes[:, 2, 2]
    if (slopes * np.sign(slopes[0])).min() < np.cos(np.radians(_STEEPEST)):
        return False
    # Two points of each side make a ring even of a panel with two sides.
    rims = np.stack([panels.sides.at(0), panels.sides.at(0.5)], axis=1)[..., :2].reshape(-1, 2)
    rings = shapely.linearrings(rims, indices=np.repeat(panels.loops.face, 2))
    shapes = shapely.polygons(rings, indices=panels.loop_panel)
    origins = setting_out.origins
    centre, covering = shapely.STRtree(shapes).query(shapely.points(origins[:, :2]))
    is_apart = np.abs(origins[centre, 2] - origins[covering, 2]) > panels.sizes[covering, 0]
    return not shapely.contains_xy(shapes[covering[is_apart]], *origins[centre[is_apart], :2].T).any()


def _developed(panels: Panels, setting_out: SettingOut, corners: Floats, middles: Floats) -> Views:
    """Each panel keeps its shape, and least squares give first its turn and then its place among its neighbours."""
    owner, axes = panels.side_panel, setting_out.axes

    def local(vectors: Floats, panel: Ints) -> Floats:
        return dot(vectors, axes[panel, 0]) + 1j * dot(vectors, axes[panel, 1])

    neighbour = panels.side_neighbour
    links = np.flatnonzero((neighbour >= 0) & (setting_out.zone[owner] == setting_out.zone[neighbour]))
    near, far = owner[links], neighbour[links]
    piece = components(near, far, len(panels))
    roots = np.unique(piece, return_index=True)[1]
    view = np.argsort(np.lexsort((-np.bincount(piece), setting_out.zone[roots])))[piece]

    signs = np.repeat([-1.0, 1.0], len(links))
    differences = coo_matrix((signs, (np.tile(np.arange(len(links)), 2), np.r_[near, far])), (len(links), len(panels)))
    # Short links weigh more, so that a narrow panel is stretched by the same share as a wide one.
    chords = panels.sides.chords[links]
    spans = norm(setting_out.origins[far] - setting_out.origins[near])
    weighted = differences.T @ diags(
        np.clip(norm(chords) / (spans + panels.carriers.noise), 1 / _MOST_WEIGHT, _MOST_WEIGHT)
    )
    anchors = diags(np.isin(np.arange(len(panels)), roots).astype(float))
    laplacian = splu((weighted @ differences + anchors).tocsc(), "MMD_AT_PLUS_A")

    def integrated(steps: Floats) -> Floats:
        """(panels,) the values whose differences over the links come closest to these real steps."""
        return laplacian.solve(weighted @ steps)

    turns = np.exp(1j * integrated(np.angle(local(chords, near) * np.conj(local(chords, far)))))
    normals = unit(sum_by(view, axes[:, 2], len(roots)))
    normals[norm(normals[:, :2]) < _LEVEL, :2] = 0
    ups = np.where(normals[:, :2].any(axis=1, keepdims=True), (0, 0, 1), (0, 1, 0))
    upward = local(ups[view], np.arange(len(panels))) * turns
    turns *= 1j * np.exp(-1j * np.angle(np.bincount(view, upward.real) + 1j * np.bincount(view, upward.imag)))[view]

    def offsets(points: Floats, panel: Ints) -> Floats:
        return local(points - setting_out.origins[panel], panel) * turns[panel]

    steps = offsets(middles[links], near) - offsets(middles[links], far)
    centres = integrated(steps.real) + 1j * integrated(steps.imag)
    # A doubly curved zone cannot lie flat as it is, so two sides meet, the wider panel's moving farther.
    moves = np.zeros(len(owner), complex)
    reaches = np.abs([offsets(middles[links], panel) for panel in (near, far)]) + panels.carriers.noise
    moves[links] = (centres[far] - centres[near] - steps) * reaches[0] / reaches.sum(axis=0)
    flat_corners = centres[owner] + offsets(corners, owner) + moves + moves[panels.loops.previous]
    bows = offsets(middles, owner) - offsets((corners + corners[panels.loops.next]) / 2, owner)
    return Views(
        False, view, normals, centres, flat_corners, (flat_corners + flat_corners[panels.loops.next]) / 2 + bows
    )
