"""Array types and the vector operations that every stage uses. Vectors lie along the last axis."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names tell the reader what an array holds; numpy 1 and 2 disagree too much on dtypes to check them.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]


def dot(a: Floats, b: Floats) -> Floats:
    a, b = np.asarray(a), np.asarray(b)
    if a.shape != b.shape or a.shape[-1] != 3 or not a.dtype == b.dtype == np.float64:
        return np.einsum("...i,...i->...", a, b)
    # The usual case, for which einsum's short inner loop would take three times as long.
    products = a * b
    return products[..., 0] + products[..., 1] + products[..., 2]


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """Vectors scaled to length 1; zero stays zero."""
    return a / np.maximum(norm(a), 1e-300)[..., None]


def cross(a: Floats, b: Floats) -> Floats:
    """Like `numpy.cross` in space, without its overhead."""
    x, y, z = a[..., 0], a[..., 1], a[..., 2]
    u, v, w = b[..., 0], b[..., 1], b[..., 2]
    first = y * w - z * v
    crossed = np.empty((*first.shape, 3), first.dtype)
    crossed[..., 0] = first
    crossed[..., 1] = z * u - x * w
    crossed[..., 2] = x * v - y * u
    return crossed


def phase(z: Floats) -> Floats:
    """Complex numbers scaled to modulus 1; zero becomes 1."""
    moduli = np.abs(z)
    return np.where(moduli < 1e-300, 1, z * (1 / np.maximum(moduli, 1e-300)))


def diagonal(points: Floats) -> float:
    """The diagonal of the bounding box of points (n, 3): our measure of a thing's size."""
    return float(norm(np.ptp(np.asfortranarray(points), axis=0)))


def rows_of(which: Ints | Bools | slice, *arrays: Floats) -> list[Floats]:
    """array[which] for each array, several times quicker where the rows are short."""
    if isinstance(which, slice):
        return [array[which] for array in arrays]
    index = np.flatnonzero(which) if np.asarray(which).dtype == bool else which
    return [array.take(index, axis=0) for array in arrays]


def sum_by(groups: Ints, values: Floats, count: int) -> Floats:
    """Sums (count, ...) of the rows of values (n, ...) that share a group (n,)."""
    columns = values.reshape(len(values), int(np.prod(values.shape[1:]))).T
    sums = np.stack([np.bincount(groups, column, count) for column in columns], axis=-1)
    return sums.reshape(count, *values.shape[1:])


def ramps(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 3]: the owners [0, 0, 1, 1, 1] and the positions [0, 1, 0, 1, 2]."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def least(groups: Ints, values: Floats) -> Ints:
    """The index of the least value in each group that occurs, in the groups' order. The first of equals wins."""
    order = np.argsort(groups, kind="stable")
    is_first = np.diff(groups[order], prepend=-1) != 0
    run, values = np.cumsum(is_first) - 1, values[order]
    lows = np.fmin.reduceat(values, np.flatnonzero(is_first))[run]
    # A group that has only NaN still has a first member.
    found = np.flatnonzero((values == lows) | np.isnan(lows))
    return order[found[np.diff(run[found], prepend=-1) != 0]]


def compacted(labels: Ints, count: int) -> tuple[Ints, Ints]:
    """The values below count that occur among the labels (...), and the place (count,) of each among those."""
    is_used = np.bincount(labels.ravel(), minlength=count) > 0
    return np.flatnonzero(is_used), np.cumsum(is_used) - 1


def smoothstep(x: Floats, low: float, high: float) -> Floats:
    """0 below low, 1 above high, and a smooth rise between."""
    t = np.clip((x - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


def frozen(values: Any, dtype: Any = float) -> NDArray[Any]:
    """A copy that cannot be written to, for values that stages share."""
    array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def perpendicular(vectors: Floats) -> Floats:
    """(n, 3) some unit vector at right angles to each of these (n, 3)."""
    return unit(cross(vectors, np.eye(3)[np.abs(vectors).argmin(axis=1)]))


def tangential(vectors: Floats, normals: Floats) -> Floats:
    """The vectors without their parts along unit normals."""
    return vectors - dot(vectors, normals)[..., None] * normals
