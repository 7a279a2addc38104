"""What arrived on wires as the library's arguments."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from compas_bridge.reading.faces import Faces, has_faces, kind_and_advice
from lnet_core import Attractors
from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.flat import Fabrication, Workshop, fabricate
from lnet_core.net import LNet
from lnet_core.surface import Surface

from .canvas import Canvas
from .exchange import Archived

_CURVE_POINTS = 200


def surfaces_of(canvas: Canvas, breps: list[Archived], faces: list[int]) -> list[Surface]:
    """These faces of each Brep, or all. One that cannot be read is left out with a warning."""
    surfaces, failures = [], []
    for number, brep in enumerate(breps):
        count = len(_faces(brep))
        for face in canvas.watched(dict.fromkeys(faces) or range(count)):
            name = " ".join([f"surface {number}"] * (len(breps) > 1) + [f"face {face}"] * (count > 1))
            try:
                if face not in range(count):
                    raise InputError(f"There is no face {face}. Choose one from 0 to {count - 1}.")
                surfaces.append(_surface(brep, face, canvas.host.units, name or None))
            except InputError as error:
                failures.append((name, str(error)))
    if not surfaces:
        raise InputError(failures[0][1] if failures else "The Brep has no face. Wire a surface.")
    canvas.warn(*(f"Left out {name or 'a face'}: {cause}" for name, cause in failures))
    return surfaces


# While a slider moves, the same surfaces come again and again, and they keep what they have worked out.
@lru_cache(maxsize=64)
def _faces(brep: Archived) -> Faces:
    geometry = brep.decoded()
    if not has_faces(geometry):
        raise InputError("This is a {}, not a surface. {}".format(*kind_and_advice(geometry)))
    return Faces(geometry)


@lru_cache(maxsize=64)
def _surface(brep: Archived, face: int, units: str, name: str | None) -> Surface:
    return _faces(brep).surface(face, units, name)


def varied(
    base: float, size: float, attractors: list[Floats], factor: float, reach: float | None, values: list[float]
) -> Any:
    """A setting times the factor at the attractors, or times a square grid of values. size: of the surfaces."""
    if attractors and values:
        raise InputError("Both 'attractors' and 'values' are wired. Keep one of them.")
    if attractors:
        return Attractors(np.array(attractors), base * factor, base, size / 3 if reach is None else reach)
    if values:
        side = math.isqrt(len(values))
        if side < 2 or side * side != len(values):
            raise InputError(f"The input 'values' needs a square grid of 4, 9, 16, ... numbers, not {len(values)}.")
        return base * np.reshape(values, (side, side))
    return base


def moulds_of(count: int | None, stock: list[float]) -> int | list[float] | None:
    if count is not None and stock:
        raise InputError("Both 'moulds' and 'stock' are wired. Keep the count or the radii.")
    return stock or count


def theta_of(value: Any) -> str | float:
    if isinstance(value, bool) or not isinstance(value, (str, int, float)):
        raise InputError("The input 'theta' takes degrees or a text such as linear-u:0:45. Curves go into 'guides'.")
    return word(value) if isinstance(value, str) else float(value)


def word(text: str) -> str:
    """As typed into a panel."""
    return text.strip().lower()


def points_along(curve: Archived) -> Floats:
    """(k, 3)"""
    geometry = curve.decoded()
    points = map(geometry.PointAt, np.linspace(geometry.Domain.T0, geometry.Domain.T1, _CURVE_POINTS).tolist())
    return np.array([(point.X, point.Y, point.Z) for point in points])


def fabrication_of(net: LNet, workshop: Workshop | None = None) -> Fabrication:
    """Shared by all components that are wired to the same net, so that its panels are made once."""
    return _fabrication(net, workshop or Workshop())


_fabrication = lru_cache(maxsize=4)(fabricate)
