"""The radii that the user asks for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..surface import Frames
from ..varying import Scalars

DEFAULT_TAU = 0.75
GREATEST_TAU = 0.95
"""A radius that is given as a length is lowered to this share of min(ρ1, ρ2). Swallowtails begin at 1."""


@dataclass(frozen=True, eq=False)
class RadiusRule:
    """Either tau or radius is set."""

    tau: Scalars | None
    radius: Scalars | None
    moulds: Floats | None = None
    """The radii that may be used, ascending."""
    rolls_saddles: bool = False
    """Whether the radii run on across the parabolic lines, and round the stronger bend of a saddle."""

    def prescribed(self, frames: Frames) -> Floats:
        """(n,) what the user asked for."""
        if self.radius is not None:
            return self.radius.at(frames)
        assert self.tau is not None
        return self.tau.at(frames) * curvature_radii(frames)

    def without_swallowtails(self, frames: Frames) -> Floats:
        """(n,) the same, but lower where a length comes too near the curvature radius."""
        if self.radius is None:
            return self.prescribed(frames)
        return np.minimum(self.prescribed(frames), GREATEST_TAU * curvature_radii(frames))


def curvature_radii(frames: Frames) -> Floats:
    """(n,) min(|ρ1|, |ρ2|); huge but finite where the surface is flat."""
    return 1 / np.maximum(np.abs(frames.k1), 1e-100)
