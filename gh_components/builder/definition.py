"""A wired definition that lays itself out as a row of annotated groups."""

from __future__ import annotations

import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Union

from ..components import CHOICES, COMPONENTS
from ..spec import names_of
from . import objects
from .archive import COLOUR, DATE, POINT, SINGLE, VERSION, Chunk, chunk, to_xml
from .diagram import Diagram
from .objects import ROW, Box, id_of

# Lengths on the canvas.
_GAP = 30
_CONTROL_WIDTH = 150
_NOTE_TOP = 60
_NOTE_HEIGHT = 100
_COLUMN_TOP = _NOTE_TOP + _NOTE_HEIGHT + _GAP
_LEAST_GROUP_WIDTH = 300
_PANEL_SIZE = (300, 120)
_DISPLAY_SIZES = {"Legend": (220, 184), "Text Tag": (80, 64)}

_GROUP_COLOURS = ((200, 220, 240), (240, 228, 200))
"""Neighbouring groups take turns."""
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


Source = Union[Grip, Slider, str]
"""A text becomes a panel, or a value list if the input has choices."""


@dataclass
class _Group:
    """Columns of objects under a note."""

    title: str
    note: str
    left: float
    right: float
    bottom: float
    members: list[uuid.UUID] = field(default_factory=list)

    @property
    def note_box(self) -> Box:
        return self.left, _NOTE_TOP, self.right - self.left, _NOTE_HEIGHT


class Definition:
    def __init__(self, name: str, description: str) -> None:
        self._name = name
        self._description = description
        self._objects: list[Chunk] = []
        self._groups: list[_Group] = []
        self._corner: tuple[float, float] = (0, 0)
        """Under the last object."""
        self._diagram = Diagram()

    def group(self, title: str, note: str) -> None:
        """Starts the next step, to which all that is added from now on belongs."""
        left = self._groups[-1].right + 2 * _GAP if self._groups else _GAP
        numbered = f"{len(self._groups) + 1}. {title}"
        self._groups.append(_Group(numbered, note, left, left + _LEAST_GROUP_WIDTH, _COLUMN_TOP))
        self._corner = left, _COLUMN_TOP

    def add(self, key: str, hidden: bool = False, **inputs: Source) -> dict[str, Grip]:
        """Places a component with its controls and its button, and gives its outputs."""
        component = COMPONENTS[key]
        own = id_of(self._name, key)
        wired: dict[str, Source | None] = {**inputs, **({component.button: None} if component.button else {})}
        has_controls = not all(isinstance(given, Grip) for given in wired.values())
        left, y = self._next_corner(given for given in wired.values() if isinstance(given, Grip))
        x = left + (_CONTROL_WIDTH + _GAP if has_controls else 0)
        width, height = objects.size_of(component)
        boxes = objects.port_boxes(component, x, y)

        sources = {}
        free = y
        for name in sorted(wired, key=names_of(component.inputs).index):
            given = wired[name]
            if not isinstance(given, Grip):
                top = max(free, _middle(boxes[name]) - ROW / 2)
                given = self._control(name, given, (left, top, _CONTROL_WIDTH, ROW))
                free = top + ROW + 2
            sources[name] = self._wire(given, boxes[name])
        container = objects.script_container(component, own, x, y, sources, hidden)
        self._place(objects.script_object(container), (x, y, width, height))
        self._diagram.component(key, (x, y, width, height), boxes)
        outputs = names_of(component.outputs)
        return {name: Grip(id_of(str(own), name), x + width, _middle(boxes[name])) for name in outputs}

    def show(self, name: str, output: Grip) -> None:
        """Places a panel that lists the output."""
        box = (*self._next_corner([output]), *_PANEL_SIZE)
        self._place(objects.panel(self._new_id(), name, box, "", self._wire(output, box)), box)
        self._diagram.control(name, box)

    def display(self, kind: str, **inputs: Grip) -> None:
        """Places one of `objects.DISPLAYS`."""
        box = (*self._next_corner(inputs.values()), *_DISPLAY_SIZES[kind])
        boxes = objects.display_boxes(kind, box)
        sources = {name: self._wire(output, boxes[name]) for name, output in inputs.items()}
        self._place(objects.display(kind, self._new_id(), box, sources), box)
        self._diagram.control(kind, box)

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
            Description=self._description,
            KeepOpen=False,
            Name=self._name,
        )
        placed = [replace(each, position=position) for position, each in enumerate(self._with_groups())]
        content = chunk("DefinitionObjects", *placed, ObjectCount=len(placed))
        parts = header, properties, chunk("RcpLayout", GroupCount=0), _libraries(), content
        definition = chunk("Definition", *parts, plugin_version=(VERSION, (1, 0, 8)))
        return to_xml(chunk("Root", definition, ArchiveVersion=(VERSION, (0, 2, 2))))

    def to_svg(self) -> str:
        frames = [(each.title, each.note, each.note_box, each.bottom) for each in self._groups]
        return self._diagram.to_svg(frames)

    def _with_groups(self) -> list[Chunk]:
        """The groups come first, so that they lie behind their members."""
        groups = []
        notes = []
        for number, each in enumerate(self._groups):
            note = id_of(self._name, each.title, "note")
            colour = _GROUP_COLOURS[number % len(_GROUP_COLOURS)]
            notes.append(objects.panel(note, "", each.note_box, each.note, []))
            groups.append(objects.group(id_of(self._name, each.title), each.title, colour, [note, *each.members]))
        return [*groups, *notes, *self._objects]

    def _new_id(self) -> uuid.UUID:
        return id_of(self._name, str(len(self._objects)))

    def _next_corner(self, sources: Iterable[Grip]) -> tuple[float, float]:
        """Under the last object; or atop a new column, if a wire would run backwards."""
        if any(source.x > self._corner[0] for source in sources):
            self._corner = self._groups[-1].right + _GAP, _COLUMN_TOP
        return self._corner

    def _place(self, made: Chunk, box: Box) -> None:
        group = self._groups[-1]
        group.members.append(made["Container"]["InstanceGuid"])
        group.right = max(group.right, box[0] + box[2])
        group.bottom = max(group.bottom, box[1] + box[3])
        self._corner = self._corner[0], max(self._corner[1], box[1] + box[3] + _GAP)
        self._objects.append(made)

    def _wire(self, output: Grip, port: Box) -> list[uuid.UUID]:
        """The sources of the input that lies in this box."""
        self._diagram.wire((output.x, output.y), (port[0], _middle(port)))
        return [output.id]

    def _control(self, name: str, given: Slider | str | None, box: Box) -> Grip:
        own = self._new_id()
        if isinstance(given, Slider):
            made = objects.slider(own, name, box, given.low, given.value, given.high, given.digits)
            text = f"{name}  ◆  {given.value:g}"
        elif given is None:
            made = objects.button(own, name, box)
            text = name
        elif name in CHOICES:
            made = objects.value_list(own, CHOICES[name], box, given)
            text = f"{name}  {given} ▼"
        else:
            # A panel with a name has a title bar, for which one row has no room.
            made = objects.panel(own, "", box, given, [])
            text = given
        self._place(made, box)
        self._diagram.control(text, box)
        return Grip(own, box[0] + box[2], _middle(box))


def _middle(box: Box) -> float:
    return box[1] + box[3] / 2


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
