"""Parameter lines that cut a surface into cells of even size, however its parameters run."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, norm

_PROBES = 48
"""Lines in u or v at the least, which is enough to measure how long the surface is between them."""


def grid_of(lines: Sequence[Floats]) -> Floats:
    """(len(u) * len(v), 2) all pairs of the lines u and v, with v running fastest."""
    return np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 2)


def even_lines(probes: Sequence[Floats], points: Floats, cells: float) -> list[Floats]:
    """Lines in u and v that make about so many cells, nearly square in space.

    probes: lines in u and in v across the surface. points: (len(u), len(v), 3) where they cross.
    Counts of 8·k keep a dome's symmetry.
    """
    runs = []
    for grid, across in ((points, probes[1]), (points.swapaxes(0, 1), probes[0])):
        steps = norm(np.diff(grid, axis=0))
        typical = np.sqrt(np.average(steps**2, axis=1, weights=np.gradient(across)))
        runs.append(np.append(0, np.cumsum(typical + 1e-9 * typical.max() + 1e-100)))
    ratio = np.clip(runs[0][-1] / runs[1][-1], 64 / cells, cells / 64)
    counts = [np.sqrt(cells * share) for share in (ratio, 1 / ratio)]
    counts = [8 * round(count / 8) if count > 16 else 4 * max(2, round(count / 4)) for count in counts]
    return [np.interp(np.linspace(0, run[-1], count + 1), run, t) for run, count, t in zip(runs, counts, probes)]


def probe_lines(breaks: Floats, low: float, high: float, per_span: int = 1, most: int = 2 * _PROBES) -> Floats:
    """Equally many lines in each knot span, since a span of any parameter length may be long in space.

    There are at least per_span cells in each, unless that makes more than most.
    """
    ends = np.concatenate([[low], breaks[(breaks > low + 1e-9) & (breaks < high - 1e-9)], [high]])
    spans = len(ends) - 1
    count = min(spans * max(per_span, -(-_PROBES // spans)), most)
    return np.interp(np.linspace(0, spans, count + 1), np.arange(spans + 1), ends)
