"""Ways to fill polygons with triangles. Each gives (t, 3) indices in the polygons' sense."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Ints, dot, ramps
from .rims import perp_dot


def fans(starts: Ints, sizes: Ints, pivots: Ints) -> Ints:
    """For convex polygons, given as runs of corners: fans from the corners at the positions `pivots`."""
    polygon, step = ramps(sizes - 2)
    steps = np.stack([np.zeros_like(step), step + 1, step + 2], axis=1)
    return starts[polygon, None] + (pivots[polygon, None] + steps) % sizes[polygon, None]


def ladders(starts: Ints, sizes: Ints) -> Ints:
    """For runs of an even number of corners: rungs from the first side to the opposite one."""
    polygon, step = ramps(sizes // 2 - 1)
    size = sizes[polygon]
    a, b, c, d = (size - step) % size, step + 1, step + 2, size - step - 1
    return (starts[polygon, None] + np.stack([a, b, c, a, c, d], axis=1)).reshape(-1, 3)


def clipped_ears(points: Floats, loops: list[Ints]) -> Ints:
    """For one polygon of any shape over points (n, 2): its outer loop, counter-clockwise, and then its holes."""
    ring = loops[0]
    holes = sorted(loops[1:], key=lambda hole: -points[hole, 0].max())
    while holes:
        ring = _bridged(points, ring, holes)
        holes = holes[1:]
    corners, places, triangles = ring.tolist(), points @ np.array([1, 1j]), []
    waiting = np.bincount(ring, minlength=len(points))
    position = misses = 0
    while len(corners) > 3:
        position %= len(corners)
        ear = [corners[position - 2], corners[position - 1], corners[position]]
        # A polygon that crosses itself may have no ear; it must still be filled.
        if misses > len(corners) or _is_ear(places, ear, waiting):
            triangles.append(ear)
            waiting[corners.pop(position - 1)] -= 1
            misses = 0
        position, misses = position + 1, misses + 1
    return np.array([*triangles, corners])


def _is_ear(places: Floats, ear: list[int], waiting: Ints) -> bool:
    """Whether the triangle turns left and holds no other waiting corner. Places are complex numbers."""
    a, b, c = places[ear].tolist()
    turn = ((b - a).conjugate() * (c - a)).imag
    if turn <= 1e-9 * abs(c - a) ** 2:
        return False
    first, second = (
        ((places - a) * ((b - a).conjugate() / turn)).imag,
        ((places - b) * ((c - b).conjugate() / turn)).imag,
    )
    within = (first > -1e-9) & (second > -1e-9) & (first + second < 1 + 1e-9) & (waiting > 0)
    within[ear] = False
    return not within.any()


def _bridged(points: Floats, ring: Ints, holes: list[Ints]) -> Ints:
    """The ring with a detour around the first hole, from the nearest corner that sees the hole's rightmost point."""
    hole = np.roll(holes[0], -points[holes[0], 0].argmax())
    tip, corners = points[hole[0]], points[ring]
    a = points[np.concatenate([ring, *holes])] - tip
    b = points[np.concatenate([np.roll(loop, -1) for loop in (ring, *holes)])] - tip
    # An earlier bridge visits its corners twice; only one of the visits faces the tip.
    arriving, leaving = corners - np.roll(corners, 1, axis=0), np.roll(corners, -1, axis=0) - corners
    lefts = (perp_dot(arriving, tip - corners) >= 0).astype(int) + (perp_dot(leaving, tip - corners) >= 0)
    facing = lefts >= 1 + (perp_dot(arriving, leaving) > 0)
    for best in np.lexsort((dot(corners - tip, corners - tip), ~facing)):
        ray = corners[best] - tip
        if not ((perp_dot(ray, a) * perp_dot(ray, b) < 0) & (perp_dot(a, b) * perp_dot(a - ray, b - ray) < 0)).any():
            break
    return np.concatenate([ring[: best + 1], hole, hole[:1], ring[best:]])


def refined(points: Floats, triangles: Ints, count: int) -> tuple[Floats, Ints]:
    """New points (m, 2) and a Delaunay triangulation of the same polygon, none larger than 1/count of the whole."""
    places = [complex(x, y) for x, y in points.tolist()]
    apex = {(a, b): c for row in triangles.tolist() for a, b, c in (row, row[1:] + row[:1], row[2:] + row[:2])}

    def area(a: int, b: int, c: int) -> float:
        return ((places[b] - places[a]).conjugate() * (places[c] - places[a])).imag

    def put(*made: tuple[int, int, int]) -> None:
        for a, b, c in made:
            apex[a, b], apex[b, c], apex[c, a] = c, a, b

    def flip(doubtful: list[tuple[int, int]]) -> None:
        while doubtful:
            a, b = doubtful.pop()
            if (a, b) not in apex or (b, a) not in apex:
                continue
            c, d = apex[a, b], apex[b, a]
            p, q, r, s = places[a], places[b], places[c], places[d]
            # Its argument is the sum of the two angles that face the edge.
            facing = (q - r) * (p - r).conjugate() * (p - s) * (q - s).conjugate()
            if facing.imag < -1e-9 * abs(facing) and min(area(a, d, c), area(d, b, c)) > 0:
                del apex[a, b], apex[b, a]
                put((a, d, c), (d, b, c))
                doubtful += [(a, d), (d, b), (b, c), (c, a)]

    def listed() -> list[tuple[int, int, int]]:
        return [(a, b, c) for (a, b), c in apex.items() if a < b and a < c]

    flip(list(apex))
    whole = sum(area(*each) for each in listed())
    while whole > 0 and (large := [each for each in listed() if area(*each) * count > whole]):
        for a, b, c in large:
            if apex.get((a, b)) == c:
                places.append((places[a] + places[b] + places[c]) / 3)
                put((a, b, len(places) - 1), (b, c, len(places) - 1), (c, a, len(places) - 1))
                flip([(a, b), (b, c), (c, a)])
        if len(places) > len(points) + 4 * count:
            break
    return np.array(places[len(points) :], complex).view(float).reshape(-1, 2), np.array(listed())
