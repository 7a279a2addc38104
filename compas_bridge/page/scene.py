"""What the page's viewer draws, scaled into the unit ball about the origin."""

from __future__ import annotations

from typing import Any

import numpy as np

from lnet_core.arrays import Floats, Ints, norm
from lnet_core.panels import Panels, SkinMesh, mesh_panels
from lnet_core.surface.sampling import grid_of

from ..pictures.bare import bare_mesh, bare_slack, grid_triangles
from ..pictures.camera import extremes
from ..pictures.detail import segments_for
from ..pictures.stage import Shadow
from .packing import packed

_TRIANGLES = 250_000
_GROUND_CELLS, _GROUND_REACH = 48, 1.25
_STEPS_A_PANEL = 1000
"""Positions are whole numbers, with this many steps across a panel of usual size."""


def scene(panels: Panels) -> dict[str, Any]:
    skin, bare = mesh_panels(panels, segments_for(panels, _TRIANGLES)), bare_mesh(panels)
    points = np.concatenate([skin.vertices, bare.vertices, *panels.net.bare])
    points -= extremes(points).mean(axis=0)
    radius = float(norm(points).max())
    spacing = float(np.sqrt(np.abs(panels.areas).mean())) / radius
    step = max(spacing / _STEPS_A_PANEL, 2.0**-23)

    normals, owners = np.ones_like(points), np.full(len(points), len(panels))
    normals[: len(skin.vertices) + len(bare.vertices)] = np.concatenate([skin.normals, bare.normals])
    owners[skin.triangles] = skin.triangle_panel[:, None]
    line_ends = np.cumsum([len(skin.vertices) + len(bare.vertices), *map(len, panels.net.bare)])
    line_starts = np.setdiff1d(np.arange(line_ends[0], line_ends[-1]), line_ends - 1)
    drawn = np.concatenate([skin.triangles, bare.triangles + len(skin.vertices)])
    ground, shade, tiles = _ground(points / radius, drawn)
    return {
        "modelVertices": len(points),
        "panelCount": len(panels),
        "spacing": spacing,
        "step": step,
        "positions": packed(np.rint(np.concatenate([points / radius, ground]) / step).astype(int)),
        "normals": packed(np.rint(np.concatenate([normals * 255, shade[:, None] * (0, 0, 1)])).astype(int)),
        "owners": packed(np.append(owners, np.full(len(ground), len(panels)))),
        "triangles": packed(skin.triangles),
        "edges": packed(_rim_segments(skin)),
        "bare": packed(drawn[len(skin.triangles) :]),
        "ground": packed(tiles + len(points)),
        "bareSlack": bare_slack(panels) / radius,
        "curves": packed(line_starts[:, None] + (0, 1)),
    }


def _ground(points: Floats, triangles: Ints) -> tuple[Floats, Ints, Ints]:
    """A grid under a mesh in the unit ball: its points, the shadow at each as a byte, and its triangles."""
    level, cell = points[:, 2].min(), 2 * _GROUND_REACH / _GROUND_CELLS
    shadow = Shadow(_GROUND_CELLS, _GROUND_CELLS)
    shadow.cast((points[:, :2] + _GROUND_REACH) / cell, points[:, 2] - level, triangles)
    line = (np.arange(_GROUND_CELLS) + 0.5) * cell - _GROUND_REACH
    grid = np.column_stack([grid_of([line, line]), np.full(_GROUND_CELLS**2, level)])
    return grid, np.asarray(shadow.softened(1.5)).T.ravel(), grid_triangles(_GROUND_CELLS, _GROUND_CELLS)


def _rim_segments(skin: SkinMesh) -> Ints:
    """(segments, 2) the sides that only one triangle has. Panels share no vertices, so these are their borders."""
    starts, ends = skin.triangles.ravel(), np.roll(skin.triangles, -1, axis=1).ravel()
    keys, uses = np.unique(np.minimum(starts, ends) * len(skin.vertices) + np.maximum(starts, ends), return_counts=True)
    return np.stack(np.divmod(keys[uses == 1], len(skin.vertices)), axis=1)
