"""All that the user asks of the rows."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, frozen
from ..errors import InputError
from ..surface.validation import numbers
from .theta import Guides, Theta


@dataclass(frozen=True, eq=False)
class RowSettings:
    """The arguments of `direction_field`."""

    theta: Theta
    follow: Guides | None = None
    singularities: Floats | None = None
    """(n, 3)"""
    symmetry: bool = True

    @classmethod
    def checked(cls, theta: Any, follow: Any, singularities: Any, symmetry: Any) -> RowSettings:
        if not isinstance(symmetry, (bool, np.bool_)):
            raise InputError(f"symmetry must be True or False, not {symmetry!r}.")
        if isinstance(follow, (list, tuple)) and not follow:
            follow = None
        if follow is not None and not isinstance(follow, Guides):
            try:
                follow = Guides(follow)
            except InputError:
                raise InputError("follow must be a list of polylines, each of at least two different points.") from None
        points = np.atleast_2d(numbers([] if singularities is None else singularities, "singularities"))
        if points.size and (points.ndim != 2 or points.shape[1] != 3):
            raise InputError("The singularities must be points: rows of three numbers.")
        return cls(Theta(theta), follow, frozen(points) if points.size else None, bool(symmetry))

    @property
    def data(self) -> dict[str, Any]:
        """As JSON values, without those that have their defaults."""
        data = {"theta": self.theta.data}
        if self.follow is not None:
            data["follow"] = [line.tolist() for line in self.follow.polylines]
        if self.singularities is not None:
            data["singularities"] = self.singularities.tolist()
        return data if self.symmetry else {**data, "symmetry": False}

    @property
    def summary(self) -> dict[str, Any]:
        """For a report: curves and points by their number."""
        counted = {name: len(value) if isinstance(value, list) else value for name, value in self.data.items()}
        return {**counted, "theta": self.theta.summary}
