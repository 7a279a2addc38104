"""The smooth pieces of a surface between its creases, and how their sides meet."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from ..arrays import Bools, Floats, dot, norm
from .nurbs import Surface

CREASE_DEGREES = 7.0
"""A kink below this is smoothed over by the skin."""
_COINCIDENT = 2e-5
_PROBES = (np.arange(24) + 0.5) / 24


@dataclass(frozen=True, eq=False)
class Sheet:
    """A rectangle of parameters within which the surface has no crease."""

    surface: Surface
    box: Floats
    """[[u0, v0], [u1, v1]]"""
    closed: tuple[bool, bool]
    """Whether the two ends of u, and of v, meet in a smooth seam."""
    poles: Bools
    """(2, 2) like box: whether that side is a single point."""

    def within(self, bounds: Floats) -> Sheet:
        """The part inside bounds (2, 2), with the seams and poles that it still reaches."""
        box = np.clip(bounds, self.box[0], self.box[1])
        reached = np.abs(box - self.box) < 1e-9
        closed = np.array(self.closed) & reached.all(axis=0)
        return Sheet(self.surface, box, (bool(closed[0]), bool(closed[1])), self.poles & reached)


def smooth_sheets(surface: Surface) -> list[Sheet]:
    """The sheets that hold some of the trimmed face."""
    bounds = np.reshape(surface.domain.bounds, (2, 2))
    cuts = [[bounds[0, axis], *_creases(surface, bounds, axis), bounds[1, axis]] for axis in (0, 1)]
    boxes = [np.array(spans).T for spans in product(*(zip(cut, cut[1:]) for cut in cuts))]
    return [
        _sheet(surface, box) for box in boxes if surface.domain.intersection(shapely.box(*box.ravel())).area > 1e-12
    ]


def _along(box: Floats, axis: int, values: Floats) -> Floats:
    """(len(values) * probes, 2) parameters on the lines where this axis has these values."""
    uv = np.empty((len(values), len(_PROBES), 2))
    uv[..., axis] = np.asarray(values)[:, None]
    uv[..., 1 - axis] = box[0, 1 - axis] + _PROBES * (box[1, 1 - axis] - box[0, 1 - axis])
    return uv.reshape(-1, 2)


def _kinked(surface: Surface, before: Floats, after: Floats) -> Bools:
    cosines = dot(surface.frames(before).normals, surface.frames(after).normals).reshape(-1, len(_PROBES))
    return (cosines < np.cos(np.radians(CREASE_DEGREES))).sum(axis=1) > 1


def _creases(surface: Surface, box: Floats, axis: int) -> Floats:
    knots, counts = np.unique(surface.knots[axis].round(12), return_counts=True)
    knots = knots[(counts >= surface.degrees[axis]) & (knots > box[0, axis] + 1e-6) & (knots < box[1, axis] - 1e-6)]
    if not len(knots):
        return knots
    return knots[_kinked(surface, _along(box, axis, knots - 1e-8), _along(box, axis, knots + 1e-8))]


def _sheet(surface: Surface, box: Floats) -> Sheet:
    # Just inside the box, so that a side on a crease has its own sheet's normals.
    box = np.where((box > 0) & (box < 1), box + np.array([[1e-10], [-1e-10]]), box)
    tolerance, closed, poles = _COINCIDENT * surface.size, [], np.zeros((2, 2), bool)
    for axis in (0, 1):
        first, last = _along(box, axis, box[:, axis]).reshape(2, -1, 2)
        ends = surface.points_at(np.concatenate([first, last])).reshape(2, -1, 3)
        poles[:, axis] = norm(np.ptp(ends, axis=1)) < tolerance
        meet = norm(ends[0] - ends[1]).max() < tolerance and not poles[:, axis].any()
        closed.append(bool(meet and tuple(box[:, axis]) == (0, 1) and not _kinked(surface, first, last)[0]))
    return Sheet(surface, box, (closed[0], closed[1]), poles)
