"""The reduced solver's net, faired where its rows have kinks."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools
from ..net.check import contact_points
from ..net.fast import Solution, polished, solve_fast, unsolved
from ..net.margins import Margins
from ..net.pattern import Rows
from ..net.start import Start
from ..net.unfold import faired

_KINK = 0.2
"""Cells. A row that jumps by less still reads as a line."""
_SEEN = 2
"""Of the three spheres in a row, so many lie inside the outline."""
_MOST = 0.6
"""If more than this share of the spheres must move, all start afresh."""
_DOUBTFUL = 0.1
"""Faces with a smaller margin would upset the reduced solver."""


def fair_solution(start: Start) -> tuple[Solution, Bools]:
    """The net, and the spheres (n,) around which it is nearly folded and therefore not yet in contact."""
    faces = start.faces
    margins = Margins.of(faces, start.feet, start.spheres[:, 3], start.inside)
    suspects = faces.vertices_of(margins.below(start.spheres, start.planes, _DOUBTFUL))
    solution = solve_fast(start, faces.faces_at(suspects) if suspects.any() else None)
    kinked = _kinked(start, solution)
    if not kinked.any():
        return solution, suspects
    free = faces.widened(kinked | suspects, 3)
    near = faired(start, unsolved(start), np.ones_like(free)) if free.mean() > _MOST else faired(start, solution, free)
    suspects = faces.vertices_of(margins.below(near.spheres, near.planes, _DOUBTFUL))
    return polished(start, near, faces.faces_at(suspects)), suspects


def _kinked(start: Start, solution: Solution) -> Bools:
    """(n,) the spheres at kinks that will be seen."""
    faces, rows = start.faces, Rows.of(start.faces, start.feet.points, start.inside)
    kinks = rows.kinks(contact_points(solution.spheres[faces.vertex], solution.planes[faces.face, :3]))
    spheres = faces.vertex[rows.corners[~(kinks < _KINK)]]
    return np.bincount(spheres[start.inside[spheres].sum(axis=1) >= _SEEN, 1], minlength=faces.vertex_count) > 0
