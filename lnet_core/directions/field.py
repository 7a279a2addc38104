"""The direction field as a value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from compas.data import Data

from ..arrays import Floats
from ..congruence import Congruence
from ..settings import instance
from ..stored import opening, version_for
from ..varying import Varying
from .cross_field import cross_field
from .row_settings import RowSettings
from .theta import Guides


def direction_field(
    congruence: Congruence,
    theta: Varying | Guides | str = "auto",
    follow: Sequence[Any] | None = None,
    singularities: Any = None,
    symmetry: bool = True,
) -> DirectionField:
    """Pairs of pseudo-L-conjugate directions, the first at the angle theta, in degrees, from that of greater curvature.

    theta may vary, or be "linear-u:A:B", "cos-v:A:B" and the like, "characteristic" for pairs that are symmetric
    about the principal directions, `Guides`, or "auto": principal where that matters, and otherwise smooth.
    With "outline", rows also run along the outline and the larger holes, wherever the geometry allows.
    follow: polylines (k, 3) along which a row shall run: edges of the outline, or curves such as a ridge.
    singularities: points (n, 3) at which three or five rows shall meet.
    symmetry: whether the net takes on those mirror planes and rotations of the shape that the settings share.
    """
    return DirectionField(congruence, theta, follow, singularities, symmetry)


class DirectionField(Data):
    """What `direction_field` gives. Its cross field depends on the size of the cells, so `remesh` computes it."""

    def __init__(
        self,
        congruence: Congruence,
        theta: Varying | Guides | str = "auto",
        follow: Sequence[Any] | None = None,
        singularities: Any = None,
        symmetry: bool = True,
    ) -> None:
        super().__init__()
        instance(congruence, Congruence, "attach_spheres")
        self.congruence = congruence
        self.rows = RowSettings.checked(theta, follow, singularities, symmetry)
        self.theta = self.rows.theta

    @property
    def __data__(self) -> dict[str, Any]:
        congruence = self.congruence.__data__
        rows = self.rows.data
        is_extended = len(rows) > 1 or self.theta.name == "outline"
        return {"version": max(congruence["version"], version_for([], is_extended)), "congruence": congruence, **rows}

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> DirectionField:
        with opening(data, "direction field"):
            rows = data["theta"], data.get("follow"), data.get("singularities"), data.get("symmetry", True)
            return cls(Congruence.__from_data__(data["congruence"]), *rows)

    def __repr__(self) -> str:
        return f"DirectionField(theta={self.theta.summary})"

    __str__ = __repr__

    def crosses(self, count: int = 300) -> Floats:
        """(about count, 2, 2, 3) at evenly spread points, the ends of a short line in each of the two directions."""
        samples = self.congruence.sample_triangles(count)
        half_length = 0.3 * np.sqrt(self.congruence.area / count)
        lines = []
        for radii, chosen in zip(self.congruence.radius_fields, samples):
            mesh = radii.reference.mesh
            directions = np.stack(cross_field(radii, self.rows).directions, axis=1)[chosen]
            halves = half_length * (directions[..., None] * mesh.axes[chosen, None].conj()).real
            lines.append(mesh.centroids[chosen, None, None] + np.stack([-halves, halves], axis=2))
        return np.concatenate(lines)
