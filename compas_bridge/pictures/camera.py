"""Where to look from, and the perspective that fits a thing into a frame. z is up."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lnet_core.arrays import Floats, cross, norm, unit
from lnet_core.panels import Panels

_DISTANCE = 6.0
"""From the eye to the middle, in radii of the thing: a long lens, as for a photograph of a model."""
_REACH = 1.5
"""Depths run from 0 to 1 over this many radii before and behind the middle."""


def best_view(panels: Panels) -> tuple[float, float]:
    """Azimuth and elevation in degrees of a three-quarter view of the skin's outside."""
    shares = np.abs(panels.areas) / np.abs(panels.areas).sum()
    facing = shares @ panels.normals_at(panels.middles, np.arange(len(panels)))
    plan = (panels.middles - shares @ panels.middles)[:, :2]
    spreads, axes = np.linalg.eigh((plan.T * shares) @ plan)
    if norm(facing[:2]) > 0.3:
        front, turn = facing[:2], 20
    else:
        # A round plan has no broad side, so it is seen from the south, like Rhino's front view.
        front, turn = (axes[:, 0] if spreads[1] > 1.2 * spreads[0] else np.array([0.0, -1.0])), 30
        front = front if front @ (facing[:2] + np.array([0.03, -0.06])) > 0 else -front
    elevation = 18 + 24 * facing[2] if facing[2] > -0.25 else 50 * facing[2]
    return float(np.degrees(np.arctan2(front[1], front[0])) + turn), float(elevation)


def extremes(points: Floats) -> Floats:
    """(2, k) the least and the greatest coordinates of points (n, k). numpy finds them far quicker along columns."""
    columns = np.asfortranarray(points)
    return np.stack([columns.min(axis=0), columns.max(axis=0)])


@dataclass(frozen=True, eq=False)
class Camera:
    middle: Floats
    radius: float
    axes: Floats
    """(3, 3) right, up, and toward the eye."""
    zoom: float = 1.0
    shift: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def facing(cls, points: Floats, azimuth: float, elevation: float) -> Camera:
        """Looks at points (n, 3) from an azimuth, counter-clockwise from the x axis, and an elevation, in degrees."""
        turn, rise = np.radians([azimuth, elevation])
        toward = np.array([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)])
        right = np.array([-np.sin(turn), np.cos(turn), 0])
        middle = extremes(points).mean(axis=0)
        return cls(middle, float(norm(points - middle).max()), np.stack([right, cross(toward, right), toward]))

    def framing(self, points: Floats, low: Floats, high: Floats) -> Camera:
        """The same view, with points (n, 3) filling the pixels from low (2,) to high (2,)."""
        seen = replace(self, zoom=1.0, shift=(0.0, 0.0)).project(points)[:, :2]
        first, last = extremes(seen)
        zoom = float(np.min((high - low) / np.maximum(last - first, 1e-9)))
        return replace(self, zoom=zoom, shift=tuple((low + high - zoom * (first + last)) / 2))

    def project(self, points: Floats) -> Floats:
        """(n, 3) screen points: x to the right, y down, and a depth in [0, 1] that is linear on the screen."""
        local = (points - self.middle) @ (self.axes.T / self.radius)
        nearness = 1 / (_DISTANCE - local[:, 2])
        near, far = 1 / (_DISTANCE - _REACH), 1 / (_DISTANCE + _REACH)
        x, y = local[:, 0] * nearness * self.zoom, local[:, 1] * nearness * self.zoom
        return np.stack([self.shift[0] + x, self.shift[1] - y, (near - nearness) / (near - far)], axis=1)

    @property
    def pixel(self) -> float:
        """The length that one pixel shows at the middle."""
        return _DISTANCE * self.radius / self.zoom

    def depth_of(self, length: float) -> float:
        """About how much depth a length along the line of sight makes."""
        return length / (2 * _REACH * self.radius)

    def sights(self, points: Floats) -> Floats:
        """(n, 3) unit vectors from points (n, 3) to the eye."""
        return unit(self.middle + _DISTANCE * self.radius * self.axes[2] - points)
