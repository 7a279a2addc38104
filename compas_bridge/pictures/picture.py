"""The picture of a skin."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.net import LNet
from lnet_core.panels import Panels, kink_angles, mesh_panels

from .analysis import Analysis, analyse, colour_of, panels_of
from .bare import bare_mesh, bare_slack
from .camera import Camera, best_view
from .detail import segments_for
from .legend import legend_strip
from .marks import BARE, marks_of
from .png import write_png
from .stage import Stage

_EDGE, _BORDER = (34, 40, 56), (60, 64, 74)
_SIDES = range(32, 8001)
"""Pixels. The z-buffer takes 32 bytes for each."""


def render(
    panels: Panels | LNet,
    size: tuple[int, int] = (1600, 1200),
    view: tuple[float, float] | None = None,
    colours: str | Analysis | Any = None,
    flags: Sequence[Sequence[str]] | None = None,
    legend: bool = True,
    zebra: bool = False,
) -> Image.Image:
    """A picture of the skin, with its bare areas in grey and any folded panels in green.

    size: width and height in pixels.
    view: the eye's azimuth, counter-clockwise from the x axis, and its elevation, in degrees; (-90, 90) is the plan.
        By default a three-quarter view of the outside.
    colours: one of MEASURES ("kind" by default), an Analysis, or RGB bytes (panels, 3).
    flags: for each panel the limits that it breaks. Panels with any are magenta.
    zebra: in place of colours, the skin mirrors stripes. They break where it has a kink.
    """
    panels, size = panels_of(panels), _checked_size(size)
    analysis, marks = _analysis_of(panels, colours), [] if zebra else marks_of(panels, flags)
    fills = analysis.colours.copy()
    for mark in marks:
        fills[mark.chosen] = mark.colour
    segments = segments_for(panels, size[0] * size[1] // 60)
    skin, bare = mesh_panels(panels, segments), bare_mesh(panels)

    notes = tuple((f"{mark.label} ({mark.chosen.sum():,})", mark.colour) for mark in marks)
    notes += (("No skin", BARE),) * bool(len(bare.triangles))
    scale, classes = (analysis.legend, notes) if analysis.is_scale else ((), analysis.legend + notes)
    strip = legend_strip(size[0], max(11, round(size[0] / 75)), analysis.title, scale, classes)
    foot = min(strip.height, size[1] // 3) if legend and not zebra and (scale or classes) else 0

    points = np.concatenate([skin.vertices, bare.vertices])
    stage = _stage_for(points, best_view(panels) if view is None else _checked_view(view), size, foot)
    if zebra:
        stage.add_mirror(skin.vertices, skin.normals, skin.triangles)
    else:
        stage.add(skin.vertices, skin.normals, skin.triangles, fills[skin.triangle_panel])
    slack = bare_slack(panels)
    if len(bare.triangles):
        toward_eye = np.sign((bare.normals * stage.camera.sights(bare.vertices)).sum(axis=1, keepdims=True))
        greys = np.tile(BARE, (len(bare.triangles), 1))
        stage.add(bare.vertices, bare.normals * toward_eye, bare.triangles, greys, slack)
    image = stage.develop()

    edges = panels.edge_points(segments + 1)
    pixel = stage.camera.pixel
    spacing = np.sqrt(np.abs(panels.areas).mean()) / pixel
    width = float(np.clip(spacing / 55, 0.03, 0.7))
    stage.trace(image, _segments(edges), _EDGE, width)
    # No change of colour parts two facets, so their edges are drawn twice.
    stage.trace(image, _segments(edges[kink_angles(panels) > 0]), _EDGE, min(width, 0.25))
    stage.trace(image, _segments(edges[panels.side_edge[panels.side_neighbour < 0]]), _BORDER, 0.8)
    if panels.net.bare:
        stage.trace(image, np.concatenate([_segments(line[None]) for line in panels.net.bare]), _BORDER, 1.2, slack)
    for mark in marks:
        # An outline keeps slivers in sight.
        outlines = edges[panels.side_edge[mark.chosen[panels.side_panel]]]
        stage.trace(image, _segments(outlines), colour_of(0.7 * np.array(mark.colour)), 2.0)
    if foot:
        image.paste(strip, (0, size[1] - strip.height), strip)
    return image


def write_preview(
    path: str | os.PathLike[str], panels: Panels | LNet, flags: Sequence[Sequence[str]] | None = None
) -> None:
    """Writes the default picture as a PNG."""
    write_png(path, render(panels, flags=flags))


def _stage_for(points: Floats, view: tuple[float, float], size: tuple[int, int], foot: int) -> Stage:
    ground = float(points[:, 2].min()) if 3 < view[1] < 75 else None
    framed = points if ground is None else np.concatenate([points, points * (1, 1, 0) + (0, 0, ground)])
    margin = 0.05 * min(size)
    low, high = np.full(2, margin), np.array([size[0], size[1] - foot]) - margin
    return Stage(Camera.facing(framed, *view).framing(framed, low, high), size, ground)


def _segments(polylines: Floats) -> Floats:
    return np.stack([polylines[:, :-1], polylines[:, 1:]], axis=2).reshape(-1, 2, 3)


def _array(values: Any) -> Floats:
    """Empty for whatever is no table of numbers."""
    try:
        array = np.asarray(values)
    except ValueError:
        return np.empty(0)
    return array if array.dtype.kind in "iuf" else np.empty(0)


def _analysis_of(panels: Panels, colours: Any) -> Analysis:
    if colours is None or isinstance(colours, str):
        return analyse(panels, "kind" if colours is None else colours)
    given = _array(colours.colours if isinstance(colours, Analysis) else colours)
    if given.shape != (len(panels), 3) or given.dtype.kind == "f" or given.min() < 0 or given.max() > 255:
        raise InputError(f"Give a measure's name as colours, or {len(panels)} rows of three whole numbers up to 255.")
    if isinstance(colours, Analysis):
        return colours
    return Analysis(panels, "", np.full(len(panels), np.nan), given.astype(np.uint8), (), False)


def _checked_size(size: Any) -> tuple[int, int]:
    if _array(size).shape != (2,) or any(side not in _SIDES for side in size):
        raise InputError(f"A picture's size is a width and a height of {_SIDES[0]} to {_SIDES[-1]} pixels, not {size}.")
    return int(size[0]), int(size[1])


def _checked_view(view: Any) -> tuple[float, float]:
    angles = _array(view)
    if angles.shape != (2,) or not np.isfinite(angles).all():
        raise InputError(f"A view is an azimuth and an elevation in degrees, such as (-60, 30), not {view!r}.")
    return float(angles[0]), float(angles[1])
