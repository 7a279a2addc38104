"""Laguerre transformations of whole nets."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, dot
from ..net import LNet, Part
from ..settings import instance
from .minkowski import with_fourth
from .singularities import with_fresh_report
from .smooth_normals import smooth_normals
from .transformation import Transformation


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
    way_out = "They appear where a radius changes its sign, or a saddle gets one. Transform or offset the net less."
    if not net.spheres[:, 3].all():
        way_out = "Facets on a saddle have no offset, however small. Use the offset or the thickness of the panels."
    return with_fresh_report(image, step, way_out)


def offset_net(net: LNet, distance: float) -> LNet:
    """The parallel net at this distance, outward if positive: all signed radii grow by it."""
    return transform_net(net, Transformation.offset(distance))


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
