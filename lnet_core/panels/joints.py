"""Joints: each panel gives way along its sides that have a neighbour.

Each side lies in a plane. Moving those planes inward and clipping the panel with each in turn shrinks it
exactly, and short sides close up by themselves.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, dot, least, norm, ramps, tangential, unit
from ..halfedge import HalfEdgeMesh, components
from .assembly import Borders, rebuilt
from .carriers import CONICAL, SPHERICAL, Carriers
from .conics import Conics
from .pieces import pieces_between
from .value import Panels


@dataclass(frozen=True, eq=False)
class _Sides:
    """Closed chains of curves, in any order."""

    curves: Conics
    panel: Ints
    neighbour: Ints
    next: Ints

    def __getitem__(self, marked: Bools) -> _Sides:
        following = (np.cumsum(marked) - 1)[self.next[marked]]
        return _Sides(self.curves[marked], self.panel[marked], self.neighbour[marked], following)

    def __add__(self, other: _Sides) -> _Sides:
        return _Sides(
            self.curves + other.curves,
            np.r_[self.panel, other.panel],
            np.r_[self.neighbour, other.neighbour],
            np.r_[self.next, len(self.next) + other.next],
        )


class _Walls(NamedTuple):
    """The planes that sides move to."""

    points: Floats
    normals: Floats
    """Towards what stays."""
    depths: Floats
    """How far the side lies below its plane."""
    directions: Floats
    """Along the side."""
    neighbours: Ints


def with_joints(panels: Panels, width: float) -> Panels:
    inner = np.flatnonzero((panels.side_neighbour >= 0) & ~_is_reflex(panels))
    walls = _walls(panels, inner, width / 2)
    # A tight circle may meet its neighbours only after they have moved, so it comes last.
    bends = dot(walls.normals, panels.normals_at(walls.points, panels.side_panel[inner]))
    order = np.lexsort((bends * panels.carriers.signs[panels.side_panel[inner]], panels.side_panel[inner]))
    counts = np.bincount(panels.side_panel[inner], minlength=len(panels))
    firsts = np.cumsum(counts) - counts
    sides = _Sides(panels.sides, panels.side_panel, panels.side_neighbour, panels.loops.next)
    # A panel that is smaller than the step may lie on either side of its moved planes.
    sides = sides[((4 * panels.carriers.reaches > width) | (counts == 0))[sides.panel]]
    finished = []
    for turn in range(counts.max()):
        going = counts[sides.panel] > turn
        if not going.all():
            finished.append(sides[~going])
            sides = sides[going]
        wall = order[np.minimum(firsts + turn, len(inner) - 1)]
        margin = max(1e-4 * width, panels.carriers.noise)
        sides = _clipped(sides, panels.carriers, _Walls(*(values[wall] for values in walls)), margin)
    sides = _facing(sum(finished[::-1], sides), panels)
    return rebuilt(panels, *_looped(sides, panels.carriers), separator=".")


def _is_reflex(panels: Panels) -> Bools:
    """(sides,) the short pieces of a mitre, between a plane and a cone, at which their panel is concave.

    Their planes would cut through the panel. The side before them and the neighbour give way for them.
    """
    is_short = panels.side_is_mitre & (panels.kind[panels.side_panel] != panels.kind[panels.side_neighbour])
    side = np.flatnonzero(is_short)
    curves = panels.sides[side]
    inward = unit(cross(panels.normals_at(curves.at(0.5), panels.side_panel[side]), curves.chords))
    asker, other = panels.sides_of(panels.side_panel[side])
    depths = dot(panels.vertices[panels.loops.vertex[other]] - curves.starts[asker], inward[asker])
    is_short[side] = np.bincount(asker, depths < -panels.carriers.noise, len(side)) > 0
    return is_short


def _facing(sides: _Sides, panels: Panels) -> _Sides:
    """With the right neighbours where one wall has passed several pieces of a cut panel."""
    neighbour = sides.neighbour.copy()
    doubtful = np.flatnonzero((neighbour >= 0) & panels.is_cut[neighbour])
    asker, former = panels.sides_of(sides.panel[doubtful])
    across, middles = panels.side_neighbour[former], sides.curves[doubtful[asker]].at(0.5)
    names = np.c_[panels.kind, panels.element]
    same = (across >= 0) & (names[across] == names[neighbour[doubtful[asker]]]).all(axis=1)
    curves = panels.sides[former]
    neighbour[doubtful] = across[
        least(asker, np.where(same, norm(curves.at(curves.closest(middles)) - middles), np.inf))
    ]
    return replace(sides, neighbour=neighbour)


def _walls(panels: Panels, side: Ints, distance: float) -> _Walls:
    """The planes of the sides, moved inward by this distance along their panels."""
    carriers, curves, panel = panels.carriers, panels.sides[side], panels.side_panel[side]
    middles = curves.at(0.5)
    outward = carriers.measure(middles, panel)[1]
    inward = unit(cross(outward, curves.chords))
    points = middles + distance * inward
    round_ = np.flatnonzero(panels.kind[panel] == SPHERICAL)
    radii = carriers.radii[panel[round_], None]
    turned = np.cos(distance / radii) * outward[round_] + np.sin(distance / radii) * inward[round_]
    points[round_] = carriers.centres[panel[round_]] + radii * turned

    # Between a cone and a sphere the side is a circle about the cone's axis.
    neighbour = panels.side_neighbour[side]
    axes = carriers.axes[np.where(panels.kind[panel] == CONICAL, panel, neighbour)]
    is_arc = (panels.kind[panel] == SPHERICAL) | (panels.kind[neighbour] == SPHERICAL)
    # A mitre between two cones is a conic in a plane of its own.
    is_conic = (panels.kind[panel] == CONICAL) & (panels.kind[neighbour] == CONICAL) & (curves.weights != 1)
    axes[is_conic] = unit(cross(curves.chords, curves.shoulders - curves.starts))[is_conic]
    normals = np.where((is_arc | is_conic)[:, None], np.sign(dot(axes, inward))[:, None] * axes, inward)
    return _Walls(points, normals, dot(points - middles, normals), curves.chords, neighbour)


def _clipped(sides: _Sides, carriers: Carriers, walls: _Walls, margin: float) -> _Sides:
    """What lies above one wall for each panel. A wall that would graze a corner moves on by a margin."""
    points, normals = walls.points, walls.normals
    panel, curves = sides.panel, sides.curves
    first, middle = (dot(each - points[panel], normals[panel]) for each in (curves.starts, curves.shoulders))
    grazed, bitten = (
        np.bincount(panel[at], minlength=len(points)) > 0 for at in (abs(first) < margin, first < -margin)
    )
    shifts = (2 * margin * grazed * np.where(bitten, 1, -1))[panel]
    first, middle = first - shifts, (middle - shifts) * curves.weights

    roots = _roots(first, middle, first[sides.next])
    split, side, step = _split(sides, roots)
    above = (first[side] > 0) != (step % 2 == 1)
    spared = _remote(split, ~above, carriers, walls, margin)
    if spared.any():
        starts_above = (above | spared)[step == 0]
        roots[side[spared], np.maximum(step[spared] - 1, 0)] = roots[side[spared], np.minimum(step[spared], 1)] = 1
        split, side, step = _split(sides, np.sort(roots, axis=1))
        above = starts_above[side] != (step % 2 == 1)
    kept, number, following = np.flatnonzero(above), np.cumsum(above) - 1, split.next
    curves, panel = split.curves[kept], split.panel[kept]

    # Along the plane, the k-th way out leads to the k-th way back in.
    exits, entries = np.flatnonzero(~above[following[kept]]), number[following[~above & above[following]]]
    exits, entries = (
        own[np.lexsort((dot(ends[own] - points[panel[own]], walls.directions[panel[own]]), panel[own]))]
        for own, ends in ((exits, curves.ends), (entries, curves.starts))
    )
    starts, ends, owner = curves.ends[exits], curves.starts[entries], panel[exits]
    following = number[following[kept]]
    following[exits] = len(kept) + np.arange(len(exits))
    return _Sides(
        curves + carriers.sections(starts, ends, owner, cross(normals[owner], ends - starts)),
        np.r_[panel, owner],
        np.r_[split.neighbour[kept], walls.neighbours[owner]],
        np.r_[following, entries],
    )


def _split(sides: _Sides, roots: Floats) -> tuple[_Sides, Ints, Ints]:
    """The sides divided at their roots (n, 2), and for each stretch its side and its position on that."""
    counts = 1 + (roots < 1).sum(axis=1)
    side, step = ramps(counts)
    firsts = np.cumsum(counts) - counts
    following = np.where(step + 1 < counts[side], np.arange(len(side)) + 1, firsts[sides.next[side]])
    marks = np.c_[np.zeros(len(roots)), roots, np.ones(len(roots))]
    curves = sides.curves[side].between(marks[side, step], marks[side, step + 1])
    return _Sides(curves, sides.panel[side], sides.neighbour[side], following), side, step


def _remote(sides: _Sides, below: Bools, carriers: Carriers, walls: _Walls, margin: float) -> Bools:
    """The sides below their walls that the joint spares: on a sphere a wall is a circle, which may curl back
    through the panel far from its own side."""
    own = np.flatnonzero(below & (carriers.kind[sides.panel] == SPHERICAL))
    linked = own[below[sides.next[own]]]
    run = components(linked, sides.next[linked], len(below))[own]
    panel, probes = sides.panel[own], np.stack([sides.curves.starts[own], sides.curves[own].at(0.5)])
    normals, spokes = walls.normals[panel], walls.points[panel] - carriers.centres[panel]
    near = dot(probes - carriers.centres[panel], tangential(spokes, normals)) > 0
    deep = dot(walls.points[panel] - probes, normals) > 1.01 * np.abs(walls.depths[panel]) + 3 * margin
    spared = np.zeros(len(below), bool)
    spared[own] = ((np.bincount(run, near.any(axis=0)) == 0) | (np.bincount(run, deep.any(axis=0)) > 0))[run]
    return spared


def _roots(first: Floats, middle: Floats, last: Floats) -> Floats:
    """(n, 2) the ascending roots in (0, 1) of quadratics with these Bézier coefficients; 1 for those they lack."""
    discriminants = middle**2 - first * last
    q = -middle - np.copysign(np.sqrt(np.maximum(discriminants, 0)), middle)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.c_[q / last, first / q]
        roots = np.minimum(1 / (1 + 1 / ratios), 1 - 1e-12)
    return np.sort(np.where((ratios > 0) & (discriminants > 0)[:, None], roots, 1), axis=1)


def _looped(sides: _Sides, carriers: Carriers) -> tuple[Borders, Ints]:
    """The pieces that the chains bound, and their panels. Side k starts at vertex k."""
    index, curves = np.arange(len(sides.next)), sides.curves
    chain = components(index, sides.next, len(index))
    _, heads, sizes = np.unique(chain, return_index=True, return_counts=True)
    heads, sizes = heads[sizes > 2], sizes[sizes > 2]
    is_plain = np.bincount(sides.panel[heads], minlength=len(carriers.kind)) == 1
    plain = is_plain[sides.panel[heads]]
    several = np.flatnonzero(np.isin(chain, chain[heads[~plain]]))

    heads, sizes = heads[plain], sizes[plain]
    order, starts = np.empty(sizes.sum(), np.int64), np.cumsum(sizes) - sizes
    side = heads
    for step in range(sizes.max(initial=0)):
        going = sizes > step
        order[starts[going] + step] = side[going]
        side = sides.next[side]
    loops = HalfEdgeMesh(order, sizes, len(index))
    simple = Borders(curves.starts, loops, np.arange(len(sizes)), curves.shoulders[order], curves.weights[order])

    ends = np.c_[several, sides.next[several]]
    pieces, origin = pieces_between(carriers, curves.starts, sides.panel[several], ends, curves[several])
    borders = simple + pieces
    neighbours = np.r_[sides.neighbour, -1][np.minimum(borders.loops.vertex, len(index))]
    return replace(borders, neighbours=neighbours), np.r_[sides.panel[heads], origin]
