"""A quick mesh of a net's skin, for sliders."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, compacted, cross, dot, norm, unit
from ..net import LNet
from ..settings import instance
from .layout import layout_of
from .mesh import SkinMesh
from .triangles import fans


def preview_mesh(net: LNet) -> SkinMesh:
    """Each whole panel as a flat polygon with the true normals at its corners, trimmed roughly to the outlines.

    It also draws nets that cannot be built. `triangle_panel` counts whole panels, not those of `make_panels`.
    """
    instance(net, LNet, "approximate")
    layout = layout_of(net)
    loops, normals = layout.loops, -net.planes[net.faces.face, :3]
    triangles = fans(loops.starts, loops.sizes, np.zeros(len(loops), int))
    if not net.spheres[:, 3].all():
        a, b, c = net.faces.vertex[loops.vertex[triangles]].T
        is_point = net.spheres[:, 3] == 0
        triangles = triangles[~((((a == b) | (b == c)) & is_point[b]) | ((a == c) & is_point[a]))]
    columns = np.concatenate([net.mitres.points[: len(normals)], normals], axis=1)[loops.vertex]
    panel = loops.face[triangles[:, 0]]

    if any(part.outlines for part in net.parts):
        depths = _depths(net, normals)[loops.vertex]
        inside = depths[triangles] > 0
        count = inside[:, 0].astype(int) + inside[:, 1] + inside[:, 2]
        crossed = np.flatnonzero((count == 1) | (count == 2))
        is_tip = count[crossed] == 1
        # Corner a is alone on its side of the outline, which passes through p on ab and q on ac.
        lone = (inside[crossed] == is_tip[:, None]).argmax(axis=1)
        a, b, c = (triangles[crossed, (lone + turn) % 3] for turn in range(3))
        pairs = np.stack([np.r_[a, a], np.r_[b, c]])
        inner, outer = np.where(np.tile(is_tip, 2), pairs, pairs[::-1])
        shares = depths[inner] / (depths[inner] - depths[outer])
        p, q = len(columns) + np.arange(len(inner)).reshape(2, -1)
        columns = np.concatenate([columns, columns[inner] + shares[:, None] * (columns[outer] - columns[inner])])
        pieces = [triangles[count == 3], np.c_[a, p, q][is_tip], np.c_[p, b, c][~is_tip], np.c_[p, c, q][~is_tip]]
        panel = panel[np.r_[np.flatnonzero(count == 3), crossed[is_tip], crossed[~is_tip], crossed[~is_tip]]]
        order = np.argsort(panel, kind="stable")
        triangles, panel = np.concatenate(pieces)[order], panel[order]
        used, place = compacted(triangles, len(columns))
        columns, triangles = columns[used], place[triangles]
    return SkinMesh(columns[:, :3], unit(columns[:, 3:]), triangles, panel, layout.kind[panel])


def _depths(net: LNet, normals: Floats) -> Floats:
    """(corners,) how far each contact point lies within its outlines; away from them only the sign is right."""
    faces = net.faces
    depths = np.where(net.inside[faces.vertex], net.size, -net.size)
    near = faces.along_border_of(net.inside, 1)
    spacing = float(norm(net.contacts[faces.twin] - net.contacts)[faces.twin >= 0].sum() / len(depths) or net.size) / 3
    for index, part in enumerate(net.parts):
        own = net.sphere_part == index
        if not part.outlines:
            depths[own[faces.vertex]] = net.size
            continue
        corners = np.flatnonzero((own & near if near[own].any() else own)[faces.vertex])
        points, tangents = np.concatenate([_stations(line, spacing) for line in part.outlines], axis=1)
        nearest = cKDTree(points, balanced_tree=False).query(net.contacts[corners])[1]
        lefts = unit(cross(normals[corners], tangents[nearest]))
        depths[corners] = dot(net.contacts[corners] - points[nearest], lefts)
    return depths


def _stations(line: Floats, spacing: float) -> Floats:
    """(2, n, 3) points of a closed polyline, evenly spaced, and its directions there."""
    closed = np.r_[line, line[:1]]
    lengths = np.r_[0, np.cumsum(norm(np.diff(closed, axis=0)))]
    places = np.linspace(0, lengths[-1], int(np.clip(lengths[-1] / spacing, 12, 1e5)), endpoint=False)
    points = np.stack([np.interp(places, lengths, column) for column in closed.T], axis=1)
    tangents = unit(np.roll(points, -1, axis=0) - points)
    return np.stack([points, tangents + np.roll(tangents, 1, axis=0)])
