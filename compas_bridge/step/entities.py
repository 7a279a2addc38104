"""Numbered entities in the text of ISO 10303-21, written many at a time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from lnet_core.arrays import Floats, Ints, ramps

from ..text_rows import block, joined, only_in

REAL = "%.16f"
"""A unit vector keeps every digit of a double, and a length in millimetres has digits to spare."""
BATCH = 10_000
"""Rows: enough to hide numpy's overhead, and so few that their text stays in the processor's cache."""
_NOT_PLAIN = re.compile(r"[^ -~]|[\\']")


class Entities:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._count = 0

    def one(self, text: str) -> str:
        """Writes an entity, and gives a reference to it."""
        self._count += 1
        self._file.write(f"#{self._count}={text};\n".encode("ascii"))
        return f"#{self._count}"

    def many(self, template: str, *columns: Any) -> Ints:
        """Writes the template once for each row of the columns, and gives the entities' numbers."""
        numbers = self._count + 1 + np.arange(len(columns[0]))
        line = f"#%d={template};\n"
        for start in range(0, len(numbers), BATCH):
            parts = [column[start : start + BATCH] for column in (numbers, *columns)]
            self._file.write(joined(block(line, *parts)))
        self._count += len(numbers)
        return numbers

    def many_with_lists(
        self, head: str, before: Sequence[Any], members: Ints, counts: Ints, tail: str, after: Sequence[Any]
    ) -> Ints:
        """Like `many`, with a list of references between two templates that have their columns before and after.

        The first entity lists the first counts[0] members, the next one counts[1], and so on. No list is empty.
        """
        numbers = self._count + 1 + np.arange(len(counts))
        owner, position = ramps(counts)
        for start in range(0, len(members), BATCH):
            some = slice(start, start + BATCH)
            is_first, is_last = position[some] == 0, position[some] == counts[owner[some]] - 1
            opened, closed = owner[some][is_first], owner[some][is_last]
            heads = only_in(is_first, f"#%d={head}", *(column[opened] for column in (numbers, *before)))
            references = block("#%d%s", members[some], np.where(is_last, b"", b","))
            tails = only_in(is_last, f"{tail};\n", *(column[closed] for column in after))
            self._file.write(joined(heads, references, tails))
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
    return joined(block("#%d,\n", numbers)).decode("ascii").removesuffix(",\n")


def logicals(values: Any) -> NDArray[np.bytes_]:
    return np.where(values, b".T.", b".F.")


def quoted(texts: Sequence[str]) -> NDArray[np.bytes_]:
    """String literals, in ASCII whatever the texts."""
    escaped = (_NOT_PLAIN.sub(_escaped, text) for text in texts)
    return np.array([f"'{text}'".encode("ascii") for text in escaped], "S")


def _escaped(letter: re.Match[str]) -> str:
    return 2 * letter[0] if letter[0] in "\\'" else f"\\X4\\{ord(letter[0]):08X}\\X0\\"
