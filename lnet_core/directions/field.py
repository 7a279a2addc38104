"""The direction field as a value."""

from __future__ import annotations

from typing import Any

import numpy as np
from compas.data import Data

from ..arrays import Floats
from ..congruence import Congruence
from ..settings import instance
from ..stored import FORMAT_VERSION, opening
from ..surface.region_mesh import RegionMesh
from ..varying import Varying
from .crosses import Crosses, smooth_crosses
from .theta import Guides, Theta


def direction_field(congruence: Congruence, theta: Varying | Guides | str = "auto") -> DirectionField:
    """Pairs of pseudo-L-conjugate directions, the first at the angle theta, in degrees, from that of greater curvature.

    theta may vary, or be "linear-u:A:B", "cos-v:A:B" and the like, "characteristic" for pairs that are symmetric
    about the principal directions, `Guides`, or "auto": principal where that matters, and otherwise smooth.
    """
    return DirectionField(congruence, theta)


class DirectionField(Data):
    """What `direction_field` gives. It is worked out at the resolution that each later stage asks for."""

    def __init__(self, congruence: Congruence, theta: Varying | Guides | str = "auto") -> None:
        super().__init__()
        instance(congruence, Congruence, "attach_spheres")
        self.congruence, self._theta = congruence, Theta(theta)
        self._known: dict[int, tuple[RegionMesh, Crosses]] = {}

    @property
    def __data__(self) -> dict[str, Any]:
        return {"version": FORMAT_VERSION, "congruence": self.congruence.__data__, "theta": self._theta.data}

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> DirectionField:
        with opening(data, "direction field"):
            return cls(Congruence.__from_data__(data["congruence"]), data["theta"])

    def __repr__(self) -> str:
        return f"DirectionField(theta={self._theta.summary})"

    __str__ = __repr__

    def crosses(self, count: int = 300) -> Floats:
        """(about count, 2, 2, 3) at evenly spread points, the ends of a short line in each of the two directions."""
        samples = self.congruence._samples(count)
        lines, half = [], 0.3 * np.sqrt(self.congruence._area / count)
        for ground, chosen in samples:
            triangles = ground.chart.triangles
            directions = np.stack(self._on(ground).directions, axis=1)[chosen]
            arms = half * (directions[..., None] * triangles.axes[chosen, None].conj()).real
            lines.append(triangles.on_triangles(triangles.points)[chosen, None, None] + np.stack([-arms, arms], axis=2))
        return np.concatenate(lines)

    def _on(self, ground: RegionMesh) -> Crosses:
        key = id(ground.region)
        if key not in self._known or self._known[key][0] is not ground:
            self._known[key] = ground, smooth_crosses(ground, self.congruence._rule, self._theta)
        return self._known[key][1]
