"""Small last moves of a valid net. Each is projected onto contact, and is kept only if the net stays valid."""

from __future__ import annotations

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Floats
from ..net import LNet
from ..reference.outline import Outline
from .developables import StraightRows, straight_rows
from .problem import Problem
from .slivers import Pins, corners_at_risk, pins_against_slivers
from .symmetry import NetSymmetry

_SLIVER_ROUNDS = 4
"""Moving one corner may bring another to the outline, but seldom more than twice in a row."""
_GREATEST_KINK = 0.2
"""Cells that may be added to a row's second difference. More is a worse blemish than the sliver."""
_AVERAGINGS = 3
"""Each squares the asymmetry that is left."""
_ROUNDING = 1e-10
"""Cells. A smaller asymmetry comes from rounding."""


def without_slivers(problem: Problem, outline: Outline, net: LNet) -> LNet:
    """The net with the fewest slivers of those that small moves near its border give."""
    start = problem.start
    faces = start.faces
    cells = problem.scales.cell_sizes
    near = corners_at_risk(start, outline, net, cells)

    def needed(each: LNet) -> Pins:
        return pins_against_slivers(start, outline, each, cells, near)

    def kinks(each: LNet) -> Floats:
        return problem.kinks(problem.iterate(each.spheres, each.planes))

    pins = needed(net)
    if not len(pins):
        return net
    own_kinks = kinks(net)
    is_seen = faces.widened(start.inside, 1)
    latest = net
    improvements = []
    fewest = len(pins)
    for _ in range(_SLIVER_ROUNDS):
        if not fewest or not len(pins):
            break
        try:
            moved = problem.projection.pinned(latest, pins)
        except LinAlgError:
            break
        is_marred = (kinks(moved) - own_kinks > _GREATEST_KINK) & is_seen
        if not is_marred.any():
            is_marred = moved.faults.spheres(faces)
        if is_marred.any():
            pins = pins[~faces.widened(is_marred, 1)[faces.vertex[pins.corners]]]
            continue
        latest = moved
        left = needed(latest)
        pins = left.replacing(pins)
        if len(left) < fewest:
            improvements.append(latest)
            fewest = len(left)

    for each in reversed(improvements):
        closed = _valid_projection(problem, each.spheres, each.planes[:, :3])
        if closed is not None:
            return closed
    return net


def regularized(problem: Problem, symmetry: NetSymmetry, net: LNet) -> LNet:
    """The net made exactly symmetric, and exactly straight where it is developable."""
    may_straighten = True
    for _ in range(_AVERAGINGS if symmetry else 1):
        spheres, normals = symmetry.averaged(net.spheres, net.planes[:, :3])
        has_moulds = problem.home.has_moulds
        rows = straight_rows(problem.start, problem.scales, spheres, has_moulds) if may_straighten else None
        moved = None if rows is None else _valid_projection(problem, rows.spheres, normals, rows)
        if moved is None:
            # Rows beside a parabolic line look straight, but may fold if they are made so.
            may_straighten = False
            if np.abs(spheres - net.spheres).max() < _ROUNDING * problem.scales.cell_sizes.min():
                break
            moved = _valid_projection(problem, spheres, normals)
        if moved is None:
            break
        net = moved
    return net


def _valid_projection(
    problem: Problem, spheres: Floats, normals: Floats, rows: StraightRows | None = None
) -> LNet | None:
    """None if it has a fold, or if the conditions contradict each other."""
    try:
        net = problem.projection(spheres, normals, rows)
    except LinAlgError:
        return None
    return net if net.is_buildable else None
