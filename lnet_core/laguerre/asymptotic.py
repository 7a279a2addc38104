"""Discrete L-asymptotic nets: grids in which each element and its four neighbours touch one element of the other kind.

They are Laguerre geometry's A-nets. They are no L-nets, and have no skin.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats, dot
from ..errors import InputError
from .minkowski import SIGNATURE, isotropic_normals, lift_planes, minkowski_product, vectors, with_fourth


def _stars(grid: Any, what: str) -> Floats:
    """(m − 2, n − 2, 5, 4) each inner element, then its neighbours at i − 1, i + 1, j − 1 and j + 1."""
    grid = vectors(grid, 4, what)
    if grid.ndim != 3 or min(grid.shape[:2]) < 3:
        raise InputError(f"The {what} must be a grid of shape (m, n, 4), at least 3 by 3, not {grid.shape}.")
    return np.stack([grid[1:-1, 1:-1], grid[:-2, 1:-1], grid[2:, 1:-1], grid[1:-1, :-2], grid[1:-1, 2:]], axis=2)


def asymptotic_spheres(planes: Any) -> tuple[Floats, Floats]:
    """For a grid of planes (m, n, 4): the spheres (m − 2, n − 2, 4) that best touch each inner one and its neighbours,
    and the greatest gap of each, a length. The net is L-asymptotic where the gaps are 0.
    """
    normals, h = lift_planes(_stars(planes, "planes"))
    spheres = -(np.linalg.pinv(normals * SIGNATURE, 1e-12) @ h[..., None])[..., 0]
    return spheres, np.abs(minkowski_product(normals, spheres[:, :, None]) + h).max(axis=-1)


def asymptotic_planes(spheres: Any) -> tuple[Floats, Floats]:
    """The same for a grid of spheres (m, n, 4): planes and their gaps, which are NaN where no plane comes near."""
    stars = _stars(spheres, "spheres")
    middles = stars[:, :, 0]
    # A common plane is one of the two that run along both diagonals of the star.
    normals = isotropic_normals(stars[:, :, 2] - stars[:, :, 1], stars[:, :, 4] - stars[:, :, 3])
    offsets = stars - middles[:, :, None]
    gaps = np.abs(minkowski_product(normals[:, :, :, None], offsets[:, :, None])).max(axis=-1)
    # In an A-net both fit, and rounding must not choose between them.
    n = np.where(
        gaps[..., :1] <= gaps[..., 1:] + 1e-12 * np.abs(stars).max(), normals[:, :, 0, :3], normals[:, :, 1, :3]
    )
    return with_fourth(n, middles[..., 3] - dot(n, middles[..., :3])), gaps.min(axis=-1)
