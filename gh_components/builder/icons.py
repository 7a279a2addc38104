"""The components' icons, drawn in whole-number arithmetic, so that every machine gets the same bytes."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Sequence
from functools import cache
from typing import Callable

import numpy as np

from lnet_core.arrays import Bools, Ints

from .archive import deflate

Colour = tuple[int, int, int]
Shape = tuple[Callable[[Ints, Ints], Bools], Colour]
Place = tuple[float, float]

_GRID, _STEPS, _SAMPLES = 24, 64, 4
_INK, _WHITE, _GREY = (45, 50, 60), (255, 255, 255), (175, 180, 188)
_BLUE, _BEIGE, _RED, _GREEN = (86, 140, 205), (232, 205, 150), (208, 70, 60), (60, 155, 95)


def _steps(*numbers: float) -> list[int]:
    return [round(number * _STEPS) for number in numbers]


def _disc(x: float, y: float, radius: float, colour: Colour) -> list[Shape]:
    return _line([(x, y), (x, y)], _INK, 2 * radius + 1) + _line([(x, y), (x, y)], colour, 2 * radius - 1)


def _line(points: Sequence[Place], colour: Colour = _INK, width: float = 1.5) -> list[Shape]:
    def covers(x: Ints, y: Ints) -> Bools:
        covered, (radius,) = np.zeros(x.shape, bool), _steps(width / 2)
        for start, end in zip(points, points[1:]):
            ax, ay, bx, by = _steps(*start, *end)
            dx, dy = bx - ax, by - ay
            along = np.clip(256 * ((x - ax) * dx + (y - ay) * dy) // max(dx * dx + dy * dy, 1), 0, 256)
            covered |= (x - ax - along * dx // 256) ** 2 + (y - ay - along * dy // 256) ** 2 <= radius**2
        return covered

    return [(covers, colour)]


def _area(points: Sequence[Place], colour: Colour, outline: float = 1) -> list[Shape]:
    ring = [*points, points[0]]

    def covers(x: Ints, y: Ints) -> Bools:
        inside = np.zeros(x.shape, bool)
        for start, end in zip(ring, ring[1:]):
            ax, ay, bx, by = _steps(*start, *end)
            inside ^= ((ay > y) != (by > y)) & (((x - ax) * (by - ay) < (y - ay) * (bx - ax)) == (by > ay))
        return inside

    return [(covers, colour), *(_line(ring, _INK, outline) if outline else [])]


def _box(left: float, top: float, right: float, bottom: float, colour: Colour, outline: float = 1) -> list[Shape]:
    return _area([(left, top), (right, top), (right, bottom), (left, bottom)], colour, outline)


def _bow(start: Place, pull: Place, end: Place) -> list[Place]:
    """A parabola with these Bézier points."""
    x, y = (
        [((8 - k) ** 2 * a + 2 * k * (8 - k) * b + k * k * c) / 64 for k in range(9)]
        for a, b, c in zip(start, pull, end)
    )
    return list(zip(x, y))


def _tartan(stops: Sequence[float] = (1.5, 9, 15, 22.5), gap: float = 0) -> list[Shape]:
    """Four planes around a sphere, with cones between."""
    cells = [(i, j) for i in range(3) for j in range(3)]
    colours = (_BLUE, _BEIGE, _RED)
    boxes = [
        (stops[i] + gap, stops[j] + gap, stops[i + 1] - gap, stops[j + 1] - gap, colours[i % 2 + j % 2])
        for i, j in cells
    ]
    tiles = [shape for box in boxes for shape in _box(*box, outline=1 if gap else 0)]
    return tiles if gap else _box(stops[0] - 1, stops[0] - 1, stops[3] + 1, stops[3] + 1, _INK, 0) + tiles


def _arrow(x: float, start: float, tip: float, colour: Colour) -> list[Shape]:
    neck = tip + (6 if tip < start else -6)
    half = [(2, start), (2, neck), (5, neck)]
    return _area([*((x + dx, y) for dx, y in half), (x, tip), *((x - dx, y) for dx, y in reversed(half))], colour)


def _drawings() -> dict[str, list[Shape]]:
    small = _tartan((2, 8, 12, 18))
    across = [_bow((2, y + 1), (12, y - 4), (22, y + 1)) for y in (4, 12, 21)]
    down = [_bow((x, y), (x, 12), (x, y + 17)) for x, y in ((2, 5), (12, 2.5), (22, 5))]
    cross = [((5, 19), (19, 5)), ((6, 7), (18, 17))]
    sheet = _area([(4.5, 1.5), (14.5, 1.5), (19.5, 6.5), (19.5, 22.5), (4.5, 22.5)], _WHITE)
    tray = _line([(2, 15), (2, 22), (22, 22), (22, 15)], _INK, 2)
    ramp = ((253, 240, 178), (168, 216, 168), (74, 178, 188), (48, 56, 132))
    return {
        "lnet": _tartan(),
        "surface_radius": _disc(12, 13.5, 7, _RED)
        + _line(_bow((1.5, 14), (12, -3), (22.5, 14)), _INK, 2)
        + _line([(12, 13.5), (17, 17.5)], _WHITE),
        "directions": _disc(12, 12, 11, _WHITE) + _line(cross[0], _BLUE, 2.5) + _line(cross[1], _RED, 2.5),
        "quad_mesh": _area(across[0] + across[2][::-1], _WHITE) + [s for bow in across + down for s in _line(bow)],
        "solve_net": _tartan(),
        "panels": _tartan((0.5, 8.5, 15.5, 23.5), 1),
        "quick_net": small + _area([(19, 5), (10, 16), (15, 16), (13, 23), (23, 12), (17.5, 12)], (255, 214, 60)),
        "weights": [
            s for y, x in ((5, 8), (12, 17), (19, 11)) for s in _line([(2, y), (22, y)]) + _disc(x, y, 2.5, _BLUE)
        ],
        "analyse": [s for k, c in enumerate(ramp) for s in _box(1.5 + 5 * k, 16.5 - 5 * k, 6.5 + 5 * k, 22.5, c)],
        "transform": _area([(2, 14), (17, 4), (20, 17), (4, 20)], _BEIGE)
        + _disc(5, 17, 3.5, _RED)
        + _disc(16, 10, 7, _RED),
        "offset": _line(_bow((1.5, 13), (12, -7), (22.5, 13)), _RED, 2.5)
        + _line(_bow((5, 21), (12, 8), (19, 21)), _BLUE, 2.5)
        + _line([(12, 6), (12, 12)]),
        "classify": _disc(7, 8, 5.5, _BLUE)
        + _area(_bow((10, 13), (16, 18), (22, 10)) + _bow((22, 22), (16, 17), (10, 22)), _RED),
        "deconstruct": _box(1.5, 1.5, 11.5, 10.5, _BLUE)
        + _area([(18, 2), (22.5, 15), (13.5, 15)], _BEIGE)
        + _disc(8, 18, 5, _RED),
        "workshop": _line([(4, 21), (15, 8)], _INK, 4)
        + _line([(4, 21), (15, 8)], _BEIGE, 2)
        + _area([(8, 5), (12, 1), (23, 10), (19, 15)], _GREY),
        "joints": _area([(1, 11), (10, 7), (10, 14), (2.5, 18)], _BLUE)
        + _area([(14, 7), (23, 11), (21.5, 18), (14, 14)], _BEIGE),
        "unroll": _area(_bow((1, 8), (12, -2), (23, 8)) + _bow((18, 21), (12, 15), (6, 21)), _BEIGE)
        + _line([(8, 4), (10, 18)], _INK, 0.8)
        + _line([(16, 4), (14, 18)], _INK, 0.8),
        "moulds": _area([*_bow((1.5, 11), (12, 24), (22.5, 11)), (22.5, 22.5), (1.5, 22.5)], _GREY)
        + _line(_bow((3, 5), (12, 17), (21, 5)), _RED, 3),
        "schedule": _box(2.5, 2.5, 21.5, 21.5, _WHITE)
        + [
            s
            for y, c in ((7, _BLUE), (12, _BEIGE), (17, _RED))
            for s in _box(5, y - 2, 9, y + 2, c, 0) + _line([(11.5, y), (19, y)])
        ],
        "set_out": [
            s
            for i in range(3)
            for j in range(3)
            for s in _box(1.5 + 7 * i, 1.5 + 7 * j, 8.5 + 7 * i, 8.5 + 7 * j, _BLUE if j == 1 else _WHITE)
        ]
        + _disc(12, 12, 2, _RED),
        "ribs": _area(_bow((1.5, 14), (12, -6), (22.5, 14)) + _bow((22.5, 22), (12, 2), (1.5, 22)), _BEIGE)
        + _area([(9, 3), (15, 8), (15, 19), (9, 12)], _BLUE),
        "sample": _area(_bow((1.5, 20), (12, -11), (22.5, 20)) + _bow((19, 21), (12, 8), (5, 21)), _GREY),
        "bake": small + _arrow(17.5, 9.5, 23, (255, 214, 60)),
        "export": sheet + _area([(8, 12), (16, 12), (16, 9), (23, 14), (16, 19), (16, 16), (8, 16)], _GREEN),
        "save": tray + _arrow(12, 2.5, 18, _BLUE),
        "load": tray + _arrow(12, 17.5, 1.5, _GREEN),
        "choices": _box(1.5, 6.5, 22.5, 17.5, _WHITE)
        + _box(4, 9.5, 11, 14.5, _RED, 0)
        + _area([(13.5, 10), (20.5, 10), (17, 15)], _INK, 0),
        "self_test": _disc(12, 12, 10.5, _GREEN) + _line([(7, 12.5), (10.5, 16), (17, 8)], _WHITE, 2.5),
    }


@cache
def icon(key: str, size: int = _GRID) -> bytes:
    """A square PNG with a clear background."""
    count = size * _SAMPLES
    x, y = np.meshgrid(*[(2 * np.arange(count, dtype=np.int64) + 1) * _GRID * _STEPS // (2 * count)] * 2)
    samples = np.zeros((count, count, 4), np.int64)
    for covers, colour in _drawings()[key]:
        samples[covers(x, y)] = (*colour, 1)
    sums = samples.reshape(size, _SAMPLES, size, _SAMPLES, 4).sum(axis=(1, 3))
    pixels = np.dstack([sums[..., :3] // np.maximum(sums[..., 3:], 1), 255 * sums[..., 3] // _SAMPLES**2])
    rows = b"".join(b"\0" + row.tobytes() for row in pixels.astype(np.uint8))
    header = struct.pack(">2I5B", size, size, 8, 6, 0, 0, 0)
    data = b"\x78\x01" + deflate(rows) + struct.pack(">I", zlib.adler32(rows))
    parts = (b"IHDR" + header, b"IDAT" + data, b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(p) - 4) + p + struct.pack(">I", zlib.crc32(p)) for p in parts
    )
