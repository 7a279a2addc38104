"""Numbered entities in the text of ISO 10303-21, written many at a time."""

from __future__ import annotations

import re
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from lnet_core.arrays import Floats, Ints

from ..text_rows import block, joined

REAL = "%.16f"
"""A unit vector keeps every digit of a double, and a length in millimetres has digits to spare."""
BATCH = 4000
"""Rows: so few that their text stays in the processor's cache."""


class Entities:
    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._count = 0

    def one(self, text: str) -> str:
        """Writes an entity, and gives a reference to it."""
        self._count += 1
        self._file.write(f"#{self._count}={text};\n")
        return f"#{self._count}"

    def many(self, template: str, *columns: Any) -> Ints:
        """Writes the template once for each row of the columns, and gives the entities' numbers."""
        numbers = self._count + 1 + np.arange(len(columns[0]))
        line = f"#%d={template};\n"
        for start in range(0, len(numbers), BATCH):
            parts = [column[start : start + BATCH] for column in (numbers, *columns)]
            if all(isinstance(part, np.ndarray) for part in parts):
                self._file.write(joined(block(line, *parts)).decode("ascii"))
            else:
                # Lists of references differ too much in length to be padded to the longest.
                rows = zip(*(part.tolist() if isinstance(part, np.ndarray) else part for part in parts))
                self._file.write("".join(map(line.__mod__, rows)))
        self._count += len(numbers)
        return numbers

    def points(self, points: Floats) -> Ints:
        return self.many(f"CARTESIAN_POINT('',({REAL},{REAL},{REAL}))", *points.T)

    def directions(self, vectors: Floats) -> Ints:
        return self.many(f"DIRECTION('',({REAL},{REAL},{REAL}))", *vectors.T)

    def placements(self, origins: Floats, axes: Floats, starts: Floats) -> Ints:
        """Frames with these axes of revolution, whose angles count from the directions `starts`."""
        frames = self.points(origins), self.directions(axes), self.directions(starts)
        return self.many("AXIS2_PLACEMENT_3D('',#%d,#%d,#%d)", *frames)


def listed(numbers: Ints) -> str:
    """References to these entities, a line each: some readers limit the length of a line."""
    return ",\n".join(map("#%d".__mod__, numbers.tolist()))


def lists(numbers: Ints, counts: Ints) -> list[str]:
    """References to the first counts[0] entities, then to the next counts[1], and so on."""
    references, ends = list(map("#%d".__mod__, numbers.tolist())), np.cumsum(counts).tolist()
    return [",".join(references[start:end]) for start, end in zip([0, *ends], ends)]


def logicals(values: Any) -> NDArray[np.str_]:
    return np.where(values, ".T.", ".F.")


def quoted(text: str) -> str:
    """A string literal, in ASCII whatever the text."""
    plain = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~]", lambda found: f"\\X4\\{ord(found[0]):08X}\\X0\\", plain) + "'"
