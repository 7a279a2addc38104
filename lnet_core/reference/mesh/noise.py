"""Telling noise from shape, by fitting polynomials to neighbourhoods of two sizes.

What a polynomial leaves of a smooth function grows with a high power of the neighbourhood's width. What it leaves of
noise does not grow at all.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Ints, dot, ramps, unit
from .jets import tangent_bases
from .triangulation import Triangulation

_PROBES = 200
"""Neighbourhoods, enough for a median within a few per cent."""
_NARROW = 28
"""Vertices: about twice as many as a quartic has coefficients."""
_WIDE = 84
"""Vertices. A quartic leaves √3⁵ = 16 times as much of a smooth shape here, or 3 times if its curvature jumps."""
_RINGS = 7
"""Enough to hold the wide neighbourhood, also beside the border."""
_HEIGHT_GROWTH = 2.0
"""Residuals of heights that grow by less are mostly noise."""
_CURVATURE_GROWTH = 1.6
"""The same for curvature, of which a quadratic leaves √3³ = 5 times as much if it is smooth."""
_VISIBLE_RIPPLE = 0.05
"""Of the typical curvature. A smaller ripple turns principal directions by a few degrees at most."""


def noise_level(mesh: Triangulation, points: Floats, curvatures: Floats | None = None) -> float:
    """The standard deviation of the noise in the heights of the vertices (n, 3); 0 if none stands out from the shape.

    On a coarse mesh, unevenness too small to stand out in the heights may still ripple the principal curvatures
    (n, 2) of the surface through them.
    """
    probes = np.random.default_rng(0).permutation(len(points))[:_PROBES]
    neighbours = _neighbourhoods(mesh, probes)
    if np.median((neighbours >= 0).sum(axis=1)) < 2 * _NARROW:
        return 0.0
    normals = unit(mesh.blurred(mesh.vertex_normals(points), 2)[probes])
    offsets = np.where(neighbours[..., None] < 0, np.nan, points[neighbours] - points[probes, None])
    places = offsets @ tangent_bases(normals).swapaxes(1, 2)
    heights = dot(offsets, normals[:, None])
    noise = _scatter(places[:, :_NARROW], heights, degree=4)
    wide_noise = _scatter(places, heights, degree=4)
    if wide_noise < _HEIGHT_GROWTH * noise:
        # A spline spreads each control point's error over its neighbours, and a narrow fit follows part of that.
        return wide_noise
    if curvatures is None:
        return 0.0
    sums = curvatures.sum(axis=1)[neighbours]
    ripple = _scatter(places[:, : _NARROW // 2], sums, degree=2)
    is_visible = ripple > _VISIBLE_RIPPLE * np.median(np.hypot(*curvatures.T))
    is_random = _scatter(places[:, : _WIDE // 2], sums, degree=2) < _CURVATURE_GROWTH * ripple
    return noise if is_visible and is_random else 0.0


def _neighbourhoods(mesh: Triangulation, probes: Ints) -> Ints:
    """(probes, _WIDE) the vertices that a random walk from each probe most likely reaches; then −1 if too few."""
    chances = mesh.averaging[probes]
    for _ in range(_RINGS - 1):
        chances = chances @ mesh.averaging
    rows, ranks = ramps(np.diff(chances.indptr))
    # Chances are at most 1, so one sort orders by probe and then by chance.
    vertices = chances.indices[np.argsort(rows - chances.data / 2, kind="stable")]
    neighbours = np.full((len(probes), _WIDE), -1)
    is_near = ranks < _WIDE
    neighbours[rows[is_near], ranks[is_near]] = vertices[is_near]
    return neighbours


def _scatter(places: Floats, values: Floats, degree: int) -> float:
    """The median standard error of fits to each probe's first k values, at places (probes, k, 2) or NaN."""
    is_present = ~np.isnan(places[..., 0])
    values = np.where(is_present, values[:, : places.shape[1]], 0)
    places = np.nan_to_num(places)
    x, y = np.moveaxis(places / np.abs(places).max(axis=(1, 2), keepdims=True).clip(1e-300), 2, 0)
    powers = [np.cumprod([is_present, *[each] * degree], axis=0) for each in (x, y)]
    monomials = np.stack([powers[0][i] * powers[1][j] for i in range(degree + 1) for j in range(degree + 1 - i)], 1)
    # The ridge decides what the places do not, as on a narrow strip.
    moments = monomials @ monomials.swapaxes(1, 2) + 1e-13 * np.eye(monomials.shape[1])
    coefficients = np.linalg.solve(moments, monomials @ values[..., None])
    residuals = values - (coefficients.swapaxes(1, 2) @ monomials)[:, 0]
    freedoms = np.maximum(is_present.sum(axis=1) - monomials.shape[1], 1)
    return float(np.median(np.sqrt(dot(residuals, residuals) / freedoms)))
