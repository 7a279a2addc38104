"""A wired definition that lays itself out in columns, as a .ghx file and as a diagram."""

from __future__ import annotations

import base64
import uuid
from dataclasses import dataclass, replace
from html import escape
from typing import Any, NamedTuple, Union

from ..components import CHOICES, COMPONENTS
from ..exchange import Archived
from ..spec import names_of
from . import objects
from .archive import COLOUR, DATE, POINT, SINGLE, VERSION, Chunk, chunk, to_xml
from .icons import icon
from .objects import ROW, Box, id_of

_MARGIN, _GAP, _SLIDER, _NOTE_HEIGHT, _PANEL_HEIGHT = 20, 30, 150, 50, 120
_NEW_YEAR_2025 = 638712864000000000
"""In .NET's ticks."""


class Grip(NamedTuple):
    """An output, from which wires start."""

    id: uuid.UUID
    x: float
    y: float


@dataclass(frozen=True)
class Slider:
    low: float
    value: float
    high: float
    digits: int = 0


Source = Union[Grip, Slider, Archived, str]
"""A text becomes a panel, or a value list if the input has choices. Geometry becomes a parameter that holds it."""


class Definition:
    def __init__(self, name: str, note: str) -> None:
        self._name, self._note = name, note
        self._objects: list[Chunk] = []
        self._wires: list[str] = []
        self._shapes: list[str] = []
        self._left = self._right = self._bottom = self._lowest = 0.0
        self._objects.append(objects.panel(self._new_id(), "", (_MARGIN, _MARGIN, 760, _NOTE_HEIGHT), note, []))

    def add(
        self, key: str, below: bool = False, hidden: bool = False, show: str = "", **inputs: Source | list[Source]
    ) -> dict[str, Grip]:
        """Places a component in a new column, or below the last one, and gives its outputs.

        Its button comes with it. show: an output to display in a panel underneath.
        """
        component, own = COMPONENTS[key], id_of(self._name, key, str(len(self._objects)))
        wired: dict[str, list[Any]] = {
            name: given if isinstance(given, list) else [given] for name, given in inputs.items()
        }
        buttons = [component.button] if component.button else []
        has_controls = bool(buttons) or any(not isinstance(each, Grip) for given in wired.values() for each in given)
        if not below:
            self._left, self._bottom = self._right + _GAP, _MARGIN + _NOTE_HEIGHT
        x, y = self._left + (_SLIDER + _GAP if has_controls or below else _GAP), self._bottom + _GAP
        (width, height), boxes = objects.size_of(component), objects.port_boxes(component, x, y)

        # Controls keep clear of the wire that comes from the component before.
        sources, free = {}, y + 2 * ROW * any(isinstance(given, Grip) for given in inputs.values())
        for name in sorted([*wired, *buttons], key=names_of(component.inputs).index):
            middle, grips = boxes[name][1] + boxes[name][3] / 2, []
            for given in wired.get(name, [None]):
                if not isinstance(given, Grip):
                    top = max(free, middle - ROW / 2)
                    given, free = self._control(name, given, (self._left, top, _SLIDER, ROW)), top + ROW + 2
                grips.append(given)
                self._draw_wire(given, x, middle)
            sources[name] = [grip.id for grip in grips]
        self._objects.append(objects.script_object(objects.script_container(component, own, x, y, sources, hidden)))
        self._draw_component(key, (x, y, width, height), boxes)

        outputs = {
            name: Grip(id_of(str(own), name), x + width, boxes[name][1] + boxes[name][3] / 2)
            for name in names_of(component.outputs)
        }
        self._right, self._bottom = max(self._right, x + width), max(y + height, free)
        if show:
            box = (x + width + _GAP, y + height / 2, 2 * _SLIDER, _PANEL_HEIGHT)
            self._objects.append(objects.panel(self._new_id(), show, box, "", [outputs[show].id]))
            self._right, self._bottom = max(self._right, box[0] + box[2]), max(self._bottom, box[1] + box[3])
        self._lowest = max(self._lowest, self._bottom)
        return outputs

    def to_ghx(self) -> bytes:
        header = chunk(
            "DocumentHeader",
            DocumentID=id_of(self._name),
            Preview="Shaded",
            PreviewMeshType=1,
            PreviewNormal=(COLOUR, (100, 150, 0, 0)),
            PreviewSelected=(COLOUR, (100, 0, 150, 0)),
        )
        properties = chunk(
            "DefinitionProperties",
            chunk("Revisions", RevisionCount=0),
            chunk("Projection", Target=(POINT, (0, 0)), Zoom=(SINGLE, 0.75)),
            chunk("Views", ViewCount=0),
            Date=(DATE, _NEW_YEAR_2025),
            Description=self._note,
            KeepOpen=False,
            Name=self._name,
        )
        placed = [replace(each, position=position) for position, each in enumerate(self._objects)]
        content = chunk("DefinitionObjects", *placed, ObjectCount=len(placed))
        parts = header, properties, chunk("RcpLayout", GroupCount=0), _libraries(), content
        definition = chunk("Definition", *parts, plugin_version=(VERSION, (1, 0, 8)))
        return to_xml(chunk("Root", definition, ArchiveVersion=(VERSION, (0, 2, 2))))

    def to_svg(self) -> str:
        """The components with their controls and wires."""
        top, width = _MARGIN + _NOTE_HEIGHT - _GAP / 2, self._right + _GAP
        height = self._lowest + _MARGIN - top
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 {top:g} {width:g} {height:g}" '
                'font-family="sans-serif" font-size="12">',
                f'<rect y="{top:g}" width="{width:g}" height="{height:g}" fill="#f1efe9"/>',
                *self._wires,
                *self._shapes,
                "</svg>\n",
            ]
        )

    def _new_id(self) -> uuid.UUID:
        return id_of(self._name, str(len(self._objects)))

    def _control(self, name: str, given: Slider | Archived | str | None, box: Box) -> Grip:
        own, text = self._new_id(), name
        if isinstance(given, Slider):
            made = objects.slider(own, name, box, given.low, given.value, given.high, given.digits)
            text = f"{name}  ◆  {given.value:g}"
        elif isinstance(given, Archived):
            made, text = objects.brep_parameter(own, name, box, given), "Brep"
        elif given is None:
            made = objects.button(own, name, box)
        elif name in CHOICES:
            made = objects.value_list(own, CHOICES[name], box, given)
            text = f"{name}  {given} ▼"
        else:
            made, text = objects.panel(own, "", box, given, []), given
        self._objects.append(made)
        self._draw_box(box, "#fff")
        self._draw_text(text, box)
        return Grip(own, box[0] + box[2], box[1] + box[3] / 2)

    def _draw_component(self, key: str, box: Box, ports: dict[str, Box]) -> None:
        self._draw_box(box, "#d5d7da")
        self._draw_text(COMPONENTS[key].title, (box[0], box[1] - ROW, box[2], ROW), ' font-weight="bold"')
        for name, place in ports.items():
            self._draw_text(name, place)
        first = next(iter(ports.values()))
        x, y, picture = first[0] + first[2] + 3, box[1] + box[3] / 2 - 12, base64.b64encode(icon(key)).decode()
        self._shapes.append(
            f'<image x="{x:g}" y="{y:g}" width="24" height="24" href="data:image/png;base64,{picture}"/>'
        )

    def _draw_box(self, box: Box, fill: str) -> None:
        place = " ".join(f'{name}="{value:g}"' for name, value in zip(("x", "y", "width", "height"), box))
        self._shapes.append(f'<rect {place} rx="4" fill="{fill}" stroke="#333"/>')

    def _draw_text(self, text: str, box: Box, style: str = "") -> None:
        x, y = box[0] + box[2] / 2, box[1] + box[3] / 2 + 4
        self._shapes.append(f'<text x="{x:g}" y="{y:g}" text-anchor="middle"{style}>{escape(text)}</text>')

    def _draw_wire(self, start: Grip, x: float, y: float) -> None:
        half = (start.x + x) / 2
        path = f"M{start.x:g} {start.y:g}C{half:g} {start.y:g} {half:g} {y:g} {x:g} {y:g}"
        self._wires.append(f'<path d="{path}" fill="none" stroke="#555" stroke-width="2"/>')


def _libraries() -> Chunk:
    version = objects.RHINO_VERSION
    own = chunk(
        "Library",
        position=0,
        Author="Robert McNeel & Associates",
        Id=objects.NO_ID,
        Name="Grasshopper",
        Version=version,
    )
    scripts = chunk(
        "Library",
        position=1,
        AssemblyFullName=f"RhinoCodePluginGH, Version={version}, {objects.MCNEEL_KEY}",
        AssemblyVersion=version,
        Author="",
        Id=objects.SCRIPT_LIBRARY,
        Name="RhinoCodePluginGH",
        Version="",
    )
    return chunk("GHALibraries", own, scripts, Count=2)
