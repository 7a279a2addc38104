"""What the objective's residuals and the constraints have in common: each belongs to one sphere."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np

from ..arrays import Bools, Ints

_Same = TypeVar("_Same", bound="Term")


@dataclass(frozen=True, eq=False)
class Term:
    """m functions of an iterate. Every field that is an array or a sparse matrix has one row for each."""

    sphere: Ints
    """(m,) the sphere at which each is measured."""

    def __len__(self) -> int:
        return len(self.sphere)

    def at_spheres(self: _Same, marked: Bools) -> _Same:
        """Those at the marked spheres (n,) alone."""
        return self.selected(np.flatnonzero(marked[self.sphere]))

    def selected(self: _Same, kept: Ints) -> _Same:
        """Those with these rising numbers."""
        if len(kept) == len(self):
            return self
        values = (getattr(self, field.name) for field in fields(self))
        return type(self)(*(value[kept] if hasattr(value, "shape") else value for value in values))
