"""Thinning and dividing closed polylines (k, 3), whose last point is not repeated."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats, dot, least, norm, ramps


def divided(line: Floats, spacing: float) -> Floats:
    """The same polyline with points at most `spacing` apart, and none repeated."""
    steps = np.roll(line, -1, axis=0) - line
    counts = np.ceil(norm(steps) / spacing).astype(int)
    owner, position = ramps(counts)
    return line[owner] + (position / counts[owner])[:, None] * steps[owner]


def essential(line: Floats, tolerance: float, kept: Bools | None = None, normals: Floats | None = None) -> Bools:
    """(k,) the points that keep the polyline within the tolerance, after Douglas and Peucker.

    Those marked in `kept` stay. Distances along the unit `normals` (k, 3) don't count.
    """
    kept = np.zeros(len(line), bool) if kept is None else kept.copy()
    if not kept.any():
        kept[norm(line - line.mean(axis=0)).argmax()] = True
    open_ = np.flatnonzero(~kept)
    while len(open_):
        fixed = np.flatnonzero(kept)
        span = np.searchsorted(fixed, open_) % len(fixed)
        chords, offsets = line[fixed[span]] - line[fixed[span - 1]], line[open_] - line[fixed[span - 1]]
        offsets -= np.clip(dot(offsets, chords) / np.maximum(dot(chords, chords), 1e-300), 0, 1)[:, None] * chords
        if normals is not None:
            offsets -= dot(offsets, normals[open_])[:, None] * normals[open_]
        gaps = norm(offsets)
        worst = least(span, -gaps)
        worst = worst[gaps[worst] > tolerance]
        kept[open_[worst]] = True
        open_ = open_[np.isin(span, span[worst]) & ~kept[open_]]
    return kept
