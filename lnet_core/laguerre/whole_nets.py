"""Laguerre transformations of whole nets."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Floats, dot
from ..lengths import length_text, round_down
from ..net import LNet, Part
from ..settings import instance
from .minkowski import with_fourth
from .singularities import with_fresh_report
from .smooth_normals import smooth_normals
from .transformation import Transformation

_OFFSET_STEP = 0.7
"""The factor by which an offset that folds is shortened, in the search for one to advise."""
_OFFSET_TRIALS = 8
"""Down to a twentieth. Where that still folds, any offset does."""


def transform_net(net: LNet, transformation: Transformation) -> LNet:
    """The image of a net, with the same numbering, cut along the images of its outlines.

    Its surfaces come along only under a Euclidean transformation; otherwise their images are of another kind.
    A net with singularities is returned too: see its `is_buildable`, its report and `find_singularities`.
    """
    instance(net, LNet, "approximate")
    instance(transformation, Transformation, "Transformation.offset, .similarity, .boost or .reflection")
    spheres = transformation.map_spheres(net.spheres)
    # Facets that a step has blown up and another has shrunk again must come back as points, not as tiny spheres.
    noise = 1e-14 * (np.abs(net.spheres) @ np.abs(transformation.matrix[3]) + abs(transformation.shift[3])).max()
    spheres[np.abs(spheres[:, 3]) < noise, 3] = 0
    normals = transformation.map_planes(net.planes)[:, :3]
    # Far from the origin, h keeps more digits when it is taken from the spheres.
    middles = net.faces.means(spheres)
    is_euclidean = transformation.is_euclidean
    image = net.replaced(
        spheres=spheres,
        planes=with_fourth(normals, middles[:, 3] - dot(normals, middles[:, :3])),
        faces=net.faces.reversed() if transformation.reverses_faces else net.faces,
        parts=[
            Part(part.surface if is_euclidean else None, _outlines(net, index, transformation))
            for index, part in enumerate(net.parts)
        ],
        surfaces=[shape.transformed(_motion(transformation)) for shape in net.surfaces] if is_euclidean else (),
        bare=[_moved(line, transformation) for line in net.bare] if is_euclidean else (),
    )
    step = {"step": "transform_net", "matrix": transformation.matrix.tolist(), "shift": transformation.shift.tolist()}
    return with_fresh_report(image, step, _way_out(net, transformation) if image.faults.folds else "")


def offset_net(net: LNet, distance: float) -> LNet:
    """The parallel net at this distance, outward if positive: all signed radii grow by it."""
    return transform_net(net, Transformation.offset(distance))


def _way_out(net: LNet, transformation: Transformation) -> str:
    """Why the net's image has singularities, and what avoids them."""
    if net.faults.folds:
        return "It was folded before this step."
    cause = "They appear where a dome gets a negative radius, a hollow a positive one, or a faceted saddle any."
    is_offset = np.array_equal(transformation.matrix, np.eye(4)) and not transformation.shift[:3].any()
    if not is_offset:
        return cause
    distance = _harmless_offset(net, float(transformation.shift[3]))
    if distance is not None:
        text = "-" * (distance < 0) + length_text(abs(distance), net.units, "")
        return f"{cause} An offset of {text} causes none."
    if net.spheres[:, 3].all():
        return cause
    return f"{cause} These facets have no such offset, so give the panels a thickness instead."


def _harmless_offset(net: LNet, distance: float) -> float | None:
    """A shorter offset to the same side that folds nothing, if one is found."""
    side = math.copysign(1, distance)
    radii = -side * net.spheres[:, 3]
    length = float(radii[radii > 0].min(initial=abs(distance)))
    for _ in range(_OFFSET_TRIALS):
        length = round_down(_OFFSET_STEP * length)
        growth = np.array([0, 0, 0, side * length])
        if not net.replaced(spheres=net.spheres + growth, planes=net.planes + growth).faults.folds:
            return side * length
    return None


def _moved(points: Floats, transformation: Transformation) -> Floats:
    return transformation.map_spheres(with_fourth(points, 0.0))[..., :3]


def _motion(transformation: Transformation) -> Floats:
    """(4, 4) a Euclidean transformation as an affine map of points."""
    motion = np.eye(4)
    motion[:3, :3] = transformation.matrix[:3, :3]
    motion[:3, 3] = transformation.shift[:3]
    return motion


def _outlines(net: LNet, part: int, transformation: Transformation) -> tuple[Floats, ...]:
    lines = net.parts[part].outlines
    if not lines or not (net.sphere_part[net.faces.vertex] == part).any():
        return ()
    points = np.concatenate(lines)
    if transformation.is_euclidean:
        points = _moved(points, transformation)
    else:
        points = transformation.map_contacts(points, smooth_normals(net, part, points))[0]
    images = np.split(points, np.cumsum([len(line) for line in lines])[:-1])
    return tuple(line[::-1] if transformation.reverses_faces else line for line in images)
