"""The L-net: spheres at the vertices of a mesh, planes on its faces, and so cones on its edges."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from compas.data import Data

from ..arrays import Floats, Ints, diagonal, frozen
from ..errors import InputError
from ..halfedge import HalfEdgeMesh
from ..stored import opening, version_for
from ..surface import Shape
from ..surface.storing import shape_data, shape_from_data
from ..surface.validation import numbers
from .check import Faults, contact_points, find_faults
from .mitres import Mitres, find_mitres, mitred_faults, without_mitres

_FROM_ELEMENTS = ("contacts", "size", "faults", "mitres", "_found_mitres")
"""The cached properties of a net that depend only on its spheres, planes and faces."""


@dataclass(frozen=True, eq=False)
class Part:
    """One connected skin of a net."""

    surface: int | None = None
    """Which of the net's surfaces it follows."""
    outlines: tuple[Floats, ...] = ()
    """Closed polylines (k, 3) on that surface, last point not repeated, with the skin to their left as seen
    from outside. Panels are cut along them; without any, all whole panels count."""


class LNet(Data):
    """An L-net in model coordinates. It is a value: nothing changes it after it is made.

    spheres: (n, 4) centres and signed radii: positive on domes, 0 at facets, negative in hollows.
    planes: (f, 4) unit normals n, pointing inward, and h, with ⟨n, c⟩ + h = r for each sphere of the face.
    faces: each plane's spheres, counter-clockwise as seen from outside.
    parts, sphere_part: the separate skins, and (n,) the one that each sphere belongs to.
    inside: (n,) whether the sphere touches its surface within the outlines. The others carry the net past them.
    surfaces: what the net approximates, if anything.
    bare: polylines (k, 3) around the areas of the surfaces that have no skin.
    report: settings, figures, warnings and seconds, as plain JSON values.
    is_mitred: whether cones and spheres that turn over are left out, as on rolled saddles. If not, they are folds.
    """

    def __init__(
        self,
        spheres: Any,
        planes: Any,
        faces: HalfEdgeMesh | Sequence[Sequence[int]],
        *,
        parts: Sequence[Part] = (Part(),),
        sphere_part: Any = None,
        inside: Any = None,
        surfaces: Sequence[Shape] = (),
        bare: Sequence[Any] = (),
        units: str = "None",
        report: dict[str, Any] | None = None,
        name: str | None = None,
        is_mitred: bool = False,
    ) -> None:
        super().__init__(name=name)
        self.spheres = _rows(spheres, 4, "spheres")
        self.planes = _rows(planes, 4, "planes")
        count = len(self.spheres)
        self.faces = _checked_faces(faces, count, len(self.planes))
        self.surfaces = tuple(surfaces)
        self.parts = tuple(_checked_part(part, len(self.surfaces)) for part in parts)
        self.sphere_part = _indices(np.zeros(count, int) if sphere_part is None else sphere_part, len(parts), "parts")
        self.inside = frozen(np.ones(count) if inside is None else numbers(inside, "marks of inside spheres"), bool)
        if self.sphere_part.shape != (count,) or self.inside.shape != (count,):
            raise InputError("The net needs one part and one inside mark for each sphere.")
        self.bare = tuple(_rows(line, 3, "points of bare areas") for line in bare)
        self.is_mitred = bool(is_mitred)
        self.units = str(units)
        self.report = copy.deepcopy(dict(report or {}))

    @property
    def __data__(self) -> dict[str, Any]:
        surfaces = [shape_data(surface) for surface in self.surfaces]
        # The planes tell which side is outside, so a net on NURBS faces needs nothing that version 1 lacks.
        surfaces = [{key: value for key, value in each.items() if key != "is_reversed"} for each in surfaces]
        return {
            "version": version_for(surfaces, self.is_mitred),
            "spheres": self.spheres.tolist(),
            "planes": self.planes.tolist(),
            "faces": self.faces.to_lists(),
            "parts": [{"surface": p.surface, "outlines": [line.tolist() for line in p.outlines]} for p in self.parts],
            "sphere_part": self.sphere_part.tolist(),
            "inside": self.inside.astype(int).tolist(),
            "surfaces": surfaces,
            "bare": [line.tolist() for line in self.bare],
            "units": self.units,
            "report": self.report,
            **({"is_mitred": True} if self.is_mitred else {}),
        }

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> LNet:
        with opening(data, "net"):
            return cls(
                data["spheres"],
                data["planes"],
                data["faces"],
                parts=[Part(part["surface"], part["outlines"]) for part in data.get("parts", ())] or [Part()],
                sphere_part=data.get("sphere_part"),
                inside=data.get("inside"),
                surfaces=[shape_from_data(surface) for surface in data.get("surfaces", ())],
                bare=data.get("bare", ()),
                units=data.get("units", "None"),
                report=data.get("report"),
                is_mitred=data.get("is_mitred", False),
            )

    def __repr__(self) -> str:
        return f"LNet({len(self.spheres)} spheres, {len(self.planes)} planes)"

    __str__ = __repr__

    def replaced(self, **changes: Any) -> LNet:
        """A net like this one, with other values for some of the constructor's arguments."""
        names = ("spheres", "planes", "faces", "parts", "sphere_part", "inside", "surfaces", "bare", "units", "report")
        kept = {key: getattr(self, key) for key in (*names, "is_mitred")}
        net = LNet(**{**kept, "name": self._name, **changes})
        if net.is_mitred == self.is_mitred and not changes.keys() & {"spheres", "planes", "faces"}:
            # What has been computed from those alone still holds.
            for key in vars(self).keys() & _FROM_ELEMENTS:
                setattr(net, key, getattr(self, key))
        return net

    @cached_property
    def contacts(self) -> Floats:
        """(corners, 3) where each face's plane touches its spheres: the corners of all whole panels."""
        normals = self.planes[:, :3].take(self.faces.face, axis=0)
        return contact_points(self.spheres.take(self.faces.vertex, axis=0), normals)

    @cached_property
    def size(self) -> float:
        """The diagonal of the net's bounding box."""
        return diagonal(self.contacts)

    @cached_property
    def faults(self) -> Faults:
        if self.is_mitred:
            return mitred_faults(self.spheres, self.planes, self.faces, self._found_mitres)
        return find_faults(self.spheres, self.planes, self.faces)

    @cached_property
    def mitres(self) -> Mitres:
        """Which elements have a panel. Where mitres fail, all keep their whole panels, so that they can be seen."""
        if self.is_mitred and not self._found_mitres.failed.any():
            return self._found_mitres
        return without_mitres(self.spheres, self.contacts, self.faces)

    @cached_property
    def _found_mitres(self) -> Mitres:
        return find_mitres(self.spheres, self.planes, self.faces)

    @property
    def is_buildable(self) -> bool:
        """Whether the net is in exact contact and free of folds."""
        return self.faults.none

    def deviations(self, points: Floats, part: Ints) -> Floats:
        """(n,) how far points (n, 3) of the parts (n,) lie from their surfaces; NaN where a part has none."""
        gaps = np.full(len(points), np.nan)
        followed = np.array([-1 if each.surface is None else each.surface for each in self.parts])[part]
        for index in np.unique(followed[followed >= 0]):
            own = followed == index
            gaps[own] = self.surfaces[index].heights(points.compress(own, axis=0))
        return gaps


def _rows(values: Any, width: int, what: str) -> Floats:
    rows = numbers(values, what)
    if rows.ndim != 2 or rows.shape[1] != width or not len(rows):
        raise InputError(f"The {what} must be rows of {width} numbers.")
    return frozen(rows)


def _indices(values: Any, count: int, what: str) -> Ints:
    indices = numbers(values, f"indices of {what}")
    if ((indices < 0) | (indices >= count) | (indices != np.round(indices))).any():
        raise InputError(f"The net has an index out of range: it has {count} {what}, numbered from 0.")
    return frozen(indices, np.int64)


def _checked_faces(faces: HalfEdgeMesh | Sequence[Sequence[int]], spheres: int, planes: int) -> HalfEdgeMesh:
    if not isinstance(faces, HalfEdgeMesh):
        corners = _indices([vertex for face in faces for vertex in face], spheres, "spheres")
        faces = HalfEdgeMesh(corners, np.array([len(face) for face in faces]), spheres)
    if len(faces) != planes or faces.vertex_count != spheres or faces.vertex.ndim != 1 or faces.sizes.min() < 3:
        raise InputError("The net needs one face of at least three spheres for each plane.")
    if not faces.is_oriented:
        raise InputError("The net's faces do not form an oriented mesh: two of them run the same way along an edge.")
    return faces


def _checked_part(part: Part, surfaces: int) -> Part:
    surface = None if part.surface is None else int(_indices(part.surface, surfaces, "surfaces"))
    return Part(surface, tuple(_rows(line, 3, "points of outlines") for line in part.outlines))
