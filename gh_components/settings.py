"""What arrived on wires as the library's arguments."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from compas_bridge.reading.assembly import Chosen, assemble
from compas_bridge.reading.faces import Faces, has_faces, kind_and_advice
from lnet_core import Attractors
from lnet_core.arrays import Floats
from lnet_core.errors import InputError
from lnet_core.flat import Fabrication, Workshop, fabricate
from lnet_core.net import LNet
from lnet_core.ribs import Ribs
from lnet_core.surface import Shape

from .canvas import Canvas
from .exchange import Archived

_CURVE_POINTS = 200


def shapes_of(
    canvas: Canvas, geometry: list[Archived], faces: list[int], join: bool = False, crease_angle: float | None = None
) -> list[Shape]:
    """The shapes that get one pattern each: of these faces of each Brep, or of the whole Breps, and of each mesh.

    What cannot be read is left out with a warning.
    """
    chosen = []
    failures = []
    for number, item in enumerate(geometry):
        source = _faces(item)
        owner = f"surface {number}" if len(geometry) > 1 else ""
        wanted = dict.fromkeys(faces) if source.kind == "surface" else {}
        for face in canvas.watched(wanted or range(len(source))):
            name = f"{owner} face {face}".strip() if len(source) > 1 else owner
            try:
                if face not in range(len(source)):
                    raise InputError(f"There is no face {face}. Choose one from 0 to {len(source) - 1}.")
                shape = _shape(item, face, canvas.host.units, name or None, crease_angle)
            except InputError as error:
                failures.append((name, str(error)))
                continue
            chosen.append(Chosen(shape, None if wanted else owner or "polysurface"))
    if not chosen:
        raise InputError(failures[0][1] if failures else "The Brep has no face. Wire a surface.")
    shapes, warnings = _assembled(tuple(chosen), canvas.host.tolerance, join)
    canvas.warn(*(f"Left out {name or 'a face'}: {cause}" for name, cause in failures), *warnings)
    return list(shapes)


def side_and_fairing(outside: str, fairing: float | None) -> dict[str, Any]:
    """The keywords for those of the two inputs that the user has set."""
    settings: dict[str, Any] = {} if word(outside) == "auto" else {"outside": word(outside)}
    return settings if fairing is None else {**settings, "fairing": fairing}


# While a slider moves, the same geometry comes again and again, and its shapes keep what they have worked out.
@lru_cache(maxsize=64)
def _faces(item: Archived) -> Faces:
    geometry = item.decoded()
    if not has_faces(geometry):
        raise InputError("This is a {}, not a surface. {}".format(*kind_and_advice(geometry)))
    return Faces(geometry)


@lru_cache(maxsize=256)
def _shape(item: Archived, face: int, units: str, name: str | None, crease_angle: float | None) -> Shape:
    return _faces(item).shape(face, units, name, crease_angle)


_assembled = lru_cache(maxsize=8)(assemble)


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


def rows_of(follow: list[Archived], singularities: list[Floats], symmetry: bool) -> dict[str, Any]:
    """The keywords for what the rows shall follow, and where they shall meet."""
    return {"follow": list(map(points_along, follow)), "singularities": singularities, "symmetry": symmetry}


def ribs_under(net: LNet, ribs: Ribs | None) -> Ribs | None:
    """The ribs, unless they were made for another net."""
    if ribs is not None and not np.array_equal(ribs.net.spheres, net.spheres):
        raise InputError("These ribs were made for another net. Wire the same net to Ribs and to this component.")
    return ribs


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
