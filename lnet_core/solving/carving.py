"""Drawing the outline back from faces that could not be mended. The rest of the net is exact as it is."""

from __future__ import annotations

import numpy as np
import shapely
from scipy import ndimage
from scipy.spatial import cKDTree

from ..arrays import Bools, norm
from ..surface.contours import positive_area
from ..surface.outlines import connected_areas
from ..surface.retreat import subregion
from ..surface.sampling import grid_of
from .skin import Skin

_CLEARANCE = 1.1
"""Edge lengths between the new outline and a sphere that lost a plane."""
_LEAST_SPHERES = 4
_REFINEMENT = 3


def carved(skin: Skin, bad: Bools) -> list[Skin]:
    """The skins that remain without the bad faces (f,). If these lie well past the outline, nothing is lost."""
    faces, ground, region = skin.faces, skin.piece.ground, skin.region
    if bad.all():
        return []
    whole = skin.part(~bad, region, skin.inside)
    if not (skin.inside & faces.vertices_of(bad)).any() and (cut := whole.cut()) is not None:
        return [cut]
    reach = np.full(faces.vertex_count, 1e-3 * ground.spacing)
    np.maximum.at(reach, faces.vertex, norm(skin.feet.points[faces.head] - skin.feet.points[faces.vertex]))
    broken = faces.vertices_of(bad)
    lines = [np.unique(line) for line in ground.chart.lines]
    lines = [np.interp(np.arange(0, len(t) - 0.9, 1 / _REFINEMENT), np.arange(len(t)), t) for t in lines]
    points = region.sheet.surface.points_at(grid_of(lines))
    gaps, nearest = cKDTree(skin.feet.points[broken]).query(points, range(1, min(6, broken.sum()) + 1))
    clear = np.minimum((gaps / reach[broken][nearest]).min(axis=1) - _CLEARANCE, 0.4).reshape(len(lines[0]), -1)
    clear = np.minimum(clear, ndimage.gaussian_filter(clear, _REFINEMENT / 2, mode="nearest"))
    for axis in np.flatnonzero(region.sheet.closed):
        ends = np.moveaxis(clear, axis, 0)
        ends[0] = ends[-1] = np.minimum(ends[0], ends[-1])

    skins = []
    for domain in connected_areas(region.sheet, region.domain.intersection(positive_area(lines, clear))):
        smaller = subregion(ground, domain)
        inside = skin.inside & shapely.intersects_xy(domain, skin.feet.uv)
        if inside.sum() >= _LEAST_SPHERES:
            skins.append(skin.part(faces.faces_at(faces.widened(inside, 3)) & ~bad, smaller, inside))
    return [cut for cut in map(Skin.cut, skins) if cut is not None]
