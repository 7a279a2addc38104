"""The radius at each point of a region, lowered smoothly where cells of a given size could not have it.

A spherical panel is as wide as its radius times the turn of the normal across its cell. The planar panels beside it
fold if that is wider than the cell. So the radius has an upper limit, which follows the curvature averaged over a cell,
and which rises from its low points at a bounded rate. It acts beside ridges and jumps of curvature, and nowhere else.
On the crest of a ridge that is much narrower than a cell, τ is a share of the averaged curvature radius too.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, smoothstep
from ..reference import Reference, SurfacePoints
from ..surface import Frames
from .fade import greatest_rolled_taus, radius_fade, rolling_fade
from .moulds import rounded_down
from .rule import RadiusRule, curvature_radii

_ROOM_USED = 0.7
"""The share of the room between the radius and the curvature radius that averaging may use up."""
_STEEPEST_RISE = 2.0
"""Of the limit's logarithm, across a cell. It spreads the dip at a sharp ridge over the half cell to either side."""
_WINDOW = 0.2
"""Cells. Two steps of diffusion over this length average the curvature over about one cell."""
_PEAK = 1.25
"""Times that average. A higher peak of curvature is too narrow for a panel to show."""
_LOWERING = 0.6
"""The factor on the radii at a fold. At the usual τ it doubles the width of the planar panels."""
_TURNING_WIDTH = 7.0
"""Cells over which the rows turn from θ to the principal directions of a rolled saddle. Mitres need little skew."""
_LEAST_FADE = 0.2
"""Below this a radius is 0, since its cones would be hairlines, and its sphere could slide onto a saddle."""


@dataclass(frozen=True, eq=False)
class RadiusField:
    reference: Reference
    rule: RadiusRule
    cell_sizes: Floats
    """(vertices,) of the background mesh, as all these arrays."""
    fade: Floats
    """The signed factor of `radius_fade`, or of `rolling_fade` where that is greater."""
    dome_share: Floats
    """1 where the skin is smooth in both directions, falling to 0 on facets and on rolled saddles."""
    bends: Floats
    """|k1|, averaged over a cell."""
    log_limits: Floats
    """The logarithm of the greatest radius."""

    @classmethod
    def of(cls, reference: Reference, rule: RadiusRule, cell_sizes: Floats) -> RadiusField:
        frames = reference.background.frames
        fade = radius_fade(reference, cell_sizes)
        dome_share = np.abs(fade)
        taus = rule.without_swallowtails(frames) / curvature_radii(frames)
        if rule.rolls_saddles:
            rolled = rolling_fade(reference, cell_sizes) * np.minimum(greatest_rolled_taus(reference) / taus, 1)
            fade = np.where(np.abs(rolled) > dome_share, rolled, fade)
            dome_share = np.abs(radius_fade(reference, cell_sizes, _TURNING_WIDTH))
        bends = np.maximum(reference.averaged_bends(_WINDOW * cell_sizes), reference.flatness / 10)
        limits = (taus + _ROOM_USED * (1 - taus)) / bends
        limits = np.where(fade == 0, limits.max(), limits)
        return cls(reference, rule, cell_sizes, fade, dome_share, bends, np.log(limits))._with_bounded_rise()

    @property
    def is_continuous(self) -> bool:
        """Whether the radius changes gradually, and not from mould to mould."""
        return self.rule.moulds is None

    def frames_at(self, points: SurfacePoints) -> Frames:
        """Their frames, without peaks of curvature that are too narrow for a panel to show."""
        return _without_peaks(points.frames, self.reference.interpolate(self.bends, points))

    def is_unfaded(self, points: SurfacePoints) -> Bools:
        """(n,) where the radius is the user's to choose. On the fade to the facets it is ours."""
        return np.abs(self.reference.interpolate(self.fade, points)) > 0.99

    def is_rolled(self, points: SurfacePoints) -> Bools:
        """(n,) where the cones across the weaker bend may turn over."""
        return self.rule.rolls_saddles & (self.reference.interpolate(self.dome_share, points) < 0.99)

    def asked(self, points: SurfacePoints) -> Floats:
        """(n,) the signed radii that small enough cells would have."""
        return self._radii(points.frames, self.reference.interpolate(self.fade, points), np.inf)

    def at(self, points: SurfacePoints) -> Floats:
        """(n,) the signed radii."""
        limits = np.exp(self.reference.interpolate(self.log_limits, points))
        return self._radii(self.frames_at(points), self.reference.interpolate(self.fade, points), limits)

    @cached_property
    def at_vertices(self) -> Floats:
        """(vertices,) the signed radii."""
        return self._radii(
            _without_peaks(self.reference.background.frames, self.bends), self.fade, np.exp(self.log_limits)
        )

    def scaled(self, factor: float) -> RadiusField:
        """The field with all radii multiplied by a factor below 1."""
        return replace(self, log_limits=self._log_radii() + np.log(factor))

    def lowered(self, places: Floats) -> RadiusField:
        """The field with smaller radii around places (n, 3). In a skin that covers saddles, they fade to 0 there."""
        distances = self._cells_from(places)
        if not self.reference.region.is_convex:
            kept = smoothstep(distances, 0.7, 2.5)
            return replace(self, fade=self.fade * kept, dome_share=self.dome_share * kept)
        log_limits = np.where(distances < 1, self._log_radii() + np.log(_LOWERING), self.log_limits)
        return replace(self, log_limits=log_limits)._with_bounded_rise()

    def _radii(self, frames: Frames, fade: Floats, limits: Floats | float) -> Floats:
        # Interpolation leaves rounding errors, and one radius must stay one to the last digit.
        fade = fade.round(12)
        weaker = frames.k1 + frames.k2 if self.rule.rolls_saddles else frames.k2
        bends_that_way = np.minimum(frames.k1 * fade, weaker * fade) > 0
        radii = np.minimum(self.rule.without_swallowtails(frames), limits) * fade
        radii = np.where(bends_that_way & (np.abs(fade) > _LEAST_FADE), radii, 0.0)
        if self.rule.moulds is None:
            return radii
        return rounded_down(radii, self.rule.moulds, may_vanish=not self.reference.region.is_convex)

    def _log_radii(self) -> Floats:
        """(vertices,) before the fade and the moulds."""
        return np.minimum(np.log(self.rule.without_swallowtails(self.reference.background.frames)), self.log_limits)

    def _cells_from(self, places: Floats) -> Floats:
        """(vertices,) the distance in cells from the background vertex nearest to each of the places (n, 3)."""
        points = self.reference.mesh.points
        nearest = points[cKDTree(points).query(places)[1]]
        return cKDTree(nearest).query(points)[0] / self.cell_sizes

    def _with_bounded_rise(self) -> RadiusField:
        mesh = self.reference.mesh
        lengths = mesh.edge_lengths / self.cell_sizes[mesh.faces.edges].mean(axis=1)
        return replace(self, log_limits=mesh.lower_envelope(self.log_limits, _STEEPEST_RISE * lengths))


def _without_peaks(frames: Frames, bends: Floats) -> Frames:
    greatest = _PEAK * bends
    return replace(frames, k1=np.clip(frames.k1, -greatest, greatest), k2=np.clip(frames.k2, -greatest, greatest))
