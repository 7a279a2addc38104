"""The radius at each point of a region."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..surface import Frames
from ..surface.region_mesh import RegionMesh
from ..varying import Scalars
from .moulds import rounded_down

GREATEST_SHARE = 0.95
"""Of min(ρ1, ρ2): a radius given as a length gives way here, short of the swallowtails that begin at 1."""


@dataclass(frozen=True, eq=False)
class RadiusRule:
    """Either tau or radius is set."""

    tau: Scalars | None
    radius: Scalars | None
    moulds: Floats | None = None
    factor: float = 1.0
    """Below 1 where a net that folded is tried again."""

    def lowered(self, factor: float) -> RadiusRule:
        return replace(self, factor=self.factor * factor)

    def prescribed(self, frames: Frames) -> Floats:
        """(n,) what the user asked for."""
        if self.radius is not None:
            return self.radius.at(frames)
        assert self.tau is not None
        return self.tau.at(frames) / np.maximum(np.abs(frames.k1), 1e-300)

    def possible(self, frames: Frames) -> Floats:
        """(n,) that, short of swallowtails."""
        radii = self.prescribed(frames) * self.factor
        if self.radius is None:
            return radii
        return np.minimum(radii, GREATEST_SHARE * self.factor / np.maximum(np.abs(frames.k1), 1e-300))

    def at(self, ground: RegionMesh, frames: Frames) -> Floats:
        """(n,) the signed radii at frames of this region."""
        radii = self.possible(frames)
        if ground.region.is_faceted:
            fade = ground.chart.interpolate(ground.fade, frames.uv)
            bends_so = np.minimum(frames.k1 * fade, frames.k2 * fade) > 0
            radii = np.where(bends_so & (np.abs(fade) > 0.12), radii * fade, 0.0)
        return radii if self.moulds is None else rounded_down(radii, self.moulds, ground.region.is_faceted)
