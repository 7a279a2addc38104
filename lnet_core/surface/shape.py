"""What all the kinds of shape that a designer can give have in common."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
from compas.data import Data

from ..arrays import Floats, dot
from .frames import Frames

_Derived = TypeVar("_Derived")
_KEPT = 12
"""Enough for a shape's own pieces and patches, and the analyses for a few values of the fairing."""


class Shape(Data):
    """A NURBS face, a polysurface or a mesh, as the designer gave it. Deviation is measured against it."""

    def __init__(self, units: str, name: str | None) -> None:
        super().__init__(name=name)
        self.units = str(units)
        self._derived: dict[Hashable, Any] = {}

    @property
    def size(self) -> float:
        """The diagonal of the bounding box."""
        raise NotImplementedError

    def closest(self, points: Floats) -> Frames:
        """Frames at the points of the shape that are closest to points (n, 3), with the designer's normals or their
        opposites."""
        raise NotImplementedError

    def heights(self, points: Floats) -> Floats:
        """(n,) how far points (n, 3) near the shape lie from it, along the normals at their feet."""
        feet = self.closest(points)
        return np.abs(dot(points - feet.points, feet.normals))

    def transformed(self, matrix: Floats) -> Shape:
        """A copy that is moved by the affine map matrix (4, 4)."""
        raise NotImplementedError

    def derived(self, key: Hashable, derive: Callable[[], _Derived]) -> _Derived:
        """The result of derive. The shape keeps those that were used last, so that a slider can use them again."""
        result = self._derived.pop(key) if key in self._derived else derive()
        self._derived[key] = result
        if len(self._derived) > _KEPT:
            del self._derived[next(iter(self._derived))]
        return result
