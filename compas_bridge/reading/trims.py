"""A face's trims as polygons in its parameters.

rhino3dm has no access to 2D curves, so they come from the archive bytes of `Brep.Encode()`, whose layout is that
of openNURBS's `ON_Brep::Write`.
"""

from __future__ import annotations

import base64
import struct
from typing import Any, Callable

import numpy as np
import rhino3dm

from lnet_core.arrays import Floats, diagonal, dot, norm, unit
from lnet_core.errors import InputError
from lnet_core.surface import Surface

from . import limits

ACCURACY = 1e-5
"""How far a polygon strays from its curve in space, as a share of the face's size."""

_CHUNK_HEAD = 12
_FIRST_TABLE = 57
"""After the heads of the object's and the data's chunks, the class id, and the version byte."""
_TABLE_HEAD = 5
_CURVES, _TRIMS, _LOOPS = 0, 5, 6
_TRIM_RECORD = 132
_BORDER_LOOPS = (0, 1, 2)
"""Unknown, outer and inner; slits, and curves and points on the surface, bound nothing."""


class TrimTables:
    """The 2D curves of all faces of one Brep."""

    def __init__(self, brep: rhino3dm.Brep) -> None:
        self._header = brep.Encode()
        self._bytes = base64.b64decode(self._header.pop("data"))
        self._tables = [_FIRST_TABLE + _CHUNK_HEAD]
        for _ in range(_LOOPS):
            self._tables.append(self._end(self._tables[-1] - _CHUNK_HEAD) + _CHUNK_HEAD)
        self._curves = self._curve_starts()
        self._loops = self._loops_by_face()

    def loops(self, face: int) -> list[list[rhino3dm.NurbsCurve]]:
        """For each border of a face, its curves head to tail."""
        return [[self._trim(index) for index in loop] for loop in self._loops.get(face, ())]

    def _read(self, layout: str, at: int) -> tuple[Any, ...]:
        return struct.unpack_from("<" + layout, self._bytes, at)

    def _end(self, chunk: int) -> int:
        return chunk + _CHUNK_HEAD + self._read("q", chunk + 4)[0]

    def _count(self, table: int) -> int:
        return self._read("i", self._tables[table] + 1)[0]

    def _curve_starts(self) -> dict[int, int]:
        starts, at = {}, self._tables[_CURVES] + _TABLE_HEAD
        for index in range(self._count(_CURVES)):
            present, at = self._read("i", at)[0], at + 4
            if present:
                starts[index], at = at, self._end(at)
        return starts

    def _loops_by_face(self) -> dict[int, list[list[int]]]:
        loops: dict[int, list[list[int]]] = {}
        at = self._tables[_LOOPS] + _TABLE_HEAD
        for _ in range(self._count(_LOOPS)):
            count = self._read("i", at + 4)[0]
            *trims, kind, face = self._read(f"{count + 2}i", at + 8)
            if kind in _BORDER_LOOPS and trims:
                loops.setdefault(face, []).append(trims)
            at += 16 + 4 * count
        return loops

    def _trim(self, index: int) -> rhino3dm.NurbsCurve:
        at = self._tables[_TRIMS] + _TABLE_HEAD + _TRIM_RECORD * index
        own_index, curve_index, start, end = self._read("2i2d", at)
        if own_index != index or curve_index not in self._curves:
            raise InputError("The face has a trim without a curve. Run RebuildEdges on it in Rhino.")
        chunk = self._curves[curve_index]
        encoded = base64.b64encode(self._bytes[chunk : self._end(chunk)]).decode()
        curve = rhino3dm.CommonObject.Decode({**self._header, "data": encoded})  # type: ignore[attr-defined]
        if curve is not None and (start > curve.Domain.T0 or end < curve.Domain.T1):
            curve = curve.Trim(start, end)
        curve = curve and curve.ToNurbsCurve()
        if curve is None or not curve.IsValid:
            raise InputError("The face has an invalid trim curve. Run RebuildEdges on it in Rhino.")
        if self._read("?", at + 84)[0]:
            curve.Reverse()
        return curve


def trim_polygons(
    loops: list[list[rhino3dm.NurbsCurve]], to_unit: Callable[[Floats], Floats], surface: Surface
) -> list[Floats]:
    """HalfEdgeMesh (k, 2) in [0, 1]², or none if the loops only run around the whole surface.

    to_unit takes the curves' points (n, 2) to the parameters of surface.
    """
    traces = [[_Trace(curve, to_unit) for curve in loop] for loop in loops]
    if not traces:
        return []
    rough = np.concatenate([trace.uv for loop in traces for trace in loop])
    if len(traces) == 1 and all(trace.follows_a_side for trace in traces[0]):
        return []
    inner = np.linspace(rough.min(axis=0), rough.max(axis=0), 7)
    size = diagonal(surface.points_at(np.concatenate([rough, inner])))
    polygons = [np.concatenate([trace.refined(surface, ACCURACY * size)[:-1] for trace in loop]) for loop in traces]
    return [polygon for polygon in polygons if len(polygon) >= 3]


class _Trace:
    """One trim curve, sampled at its knots, where all its corners lie, and evenly between them."""

    def __init__(self, curve: Any, to_unit: Callable[[Floats], Floats]) -> None:
        knots, degree = np.pad(list(curve.Knots), 1, mode="edge"), curve.Degree
        control = np.array([(point.X, point.Y, point.W) for point in curve.Points])
        # It takes long to import, and most faces have no trims.
        from scipy.interpolate import BSpline

        self._spline = BSpline(knots, control, degree)
        self._to_unit = to_unit
        breaks = np.unique(knots[degree:-degree])
        spans = len(breaks) - 1
        steps = spans * max(degree, -(-8 // spans))
        self.t = np.interp(np.linspace(0, spans, steps + 1), np.arange(spans + 1), breaks)
        self.uv = self._at(self.t)

    def _at(self, t: Floats) -> Floats:
        weighted = self._spline(t)
        return np.clip(self._to_unit(weighted[:, :2] / weighted[:, 2:]), 0, 1)

    @property
    def follows_a_side(self) -> bool:
        return bool(((self.uv.max(axis=0) < 1e-9) | (self.uv.min(axis=0) > 1 - 1e-9)).any())

    def refined(self, surface: Surface, tolerance: float) -> Floats:
        """(k, 2) points so close that the chords between them, in uv and in space, stay within tolerance."""
        t, uv = self.t, self.uv
        open_steps = np.arange(len(t) - 1)
        for _ in range(12):
            middles = (t[open_steps] + t[open_steps + 1]) / 2
            first, last, middle = uv[open_steps], uv[open_steps + 1], self._at(middles)
            points = surface.points_at(np.concatenate([first, last, middle, (first + last) / 2])).reshape(4, -1, 3)
            along, offsets = unit(points[1] - points[0]), points[2:] - points[0]
            sags = offsets - dot(offsets, along)[..., None] * along
            coarse = np.maximum(norm(sags[0]), norm(sags[0] - sags[1])) > tolerance
            split = open_steps[coarse]
            if not len(split) or len(t) + len(split) > limits.MAX_TRIM_POINTS:
                break
            t, uv = np.insert(t, split + 1, middles[coarse]), np.insert(uv, split + 1, middle[coarse], axis=0)
            open_steps = ((split + np.arange(len(split)))[:, None] + (0, 1)).ravel()
        return uv
