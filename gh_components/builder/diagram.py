"""A definition as a picture for the manual."""

from __future__ import annotations

import base64
import textwrap
from collections.abc import Mapping, Sequence
from html import escape

from ..components import COMPONENTS
from .icons import icon
from .objects import LETTER, ROW, Box

_PADDING = 12
"""Between a group's edge and its members."""
_ICON_SIZE = 24


class Diagram:
    def __init__(self) -> None:
        self._wires: list[str] = []
        self._shapes: list[str] = []

    def wire(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        reach = max(abs(end[0] - start[0]) / 2, ROW)
        path = "M{:g} {:g}C{:g} {:g} {:g} {:g} {:g} {:g}".format(
            *start, start[0] + reach, start[1], end[0] - reach, end[1], *end
        )
        self._wires.append(f'<path d="{path}" fill="none" stroke="#555" stroke-width="2"/>')

    def control(self, text: str, box: Box) -> None:
        self._shapes += [_rectangle(box, "#fff"), _text(text, box)]

    def component(self, key: str, box: Box, ports: Mapping[str, Box]) -> None:
        self._shapes += [_rectangle(box, "#d5d7da"), _heading(COMPONENTS[key].title, box)]
        self._shapes += [_text(name, place) for name, place in ports.items()]
        first = next(iter(ports.values()))
        x = first[0] + first[2] + 3
        y = box[1] + (box[3] - _ICON_SIZE) / 2
        picture = f"data:image/png;base64,{base64.b64encode(icon(key)).decode()}"
        self._shapes.append(f'<image x="{x:g}" y="{y:g}" width="{_ICON_SIZE}" height="{_ICON_SIZE}" href="{picture}"/>')

    def to_svg(self, groups: Sequence[tuple[str, str, Box, float]]) -> str:
        """groups: for each its title, its note, the note's box at its top, and the bottom of its last member."""
        width = max(box[0] + box[2] for _, _, box, _ in groups) + 2 * _PADDING
        height = max(bottom for *_, bottom in groups) + 2 * _PADDING
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:g} {height:g}" '
                'font-family="sans-serif" font-size="12">',
                f'<rect width="{width:g}" height="{height:g}" fill="#f1efe9"/>',
                *(shape for group in groups for shape in _group(*group)),
                *self._wires,
                *self._shapes,
                "</svg>\n",
            ]
        )


def _group(title: str, note: str, note_box: Box, bottom: float) -> list[str]:
    left, top, width, _ = note_box
    frame = (left - _PADDING, top - _PADDING, width + 2 * _PADDING, bottom - top + 2 * _PADDING)
    lines = textwrap.wrap(note, int(width / LETTER))
    texts = [_text(line, (left, top + 4 + ROW * row, width, ROW)) for row, line in enumerate(lines)]
    return [_rectangle(frame, "#e0e8f0"), _heading(title, frame), _rectangle(note_box, "#fff"), *texts]


def _rectangle(box: Box, fill: str) -> str:
    place = " ".join(f'{name}="{value:g}"' for name, value in zip(("x", "y", "width", "height"), box))
    return f'<rect {place} rx="4" fill="{fill}" stroke="#333"/>'


def _heading(text: str, box: Box) -> str:
    return _text(text, (box[0], box[1] - ROW, box[2], ROW), ' font-weight="bold"')


def _text(text: str, box: Box, style: str = "") -> str:
    x = box[0] + box[2] / 2
    y = box[1] + box[3] / 2 + 4
    return f'<text x="{x:g}" y="{y:g}" text-anchor="middle"{style}>{escape(text)}</text>'
