"""Grasshopper's objects as chunks, item for item as Rhino 8 saves them."""

from __future__ import annotations

import base64
import uuid
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .. import spec
from ..spec import Component, Input, Output
from .archive import BITMAP, COLOUR, POINT_F, RECTANGLE_F, Chunk, chunk
from .icons import icon
from .script import script_of

Box = tuple[float, float, float, float]
"""Left, top, width and height on the canvas."""

PYTHON_SCRIPT = uuid.UUID("719467e6-7cf5-4848-99b0-c5dd57e5442c")
SCRIPT_LIBRARY = uuid.UUID("066d0a87-236f-4eae-a0f4-9e42f5327962")
RHINO_VERSION = "8.14.24314.1000"
MCNEEL_KEY = "Culture=neutral, PublicKeyToken=552281e97c755530"
ROW, LETTER, ICON_COLUMN = 20, 7, 30
NO_ID = uuid.UUID(int=0)

_SCRIPT_PARAMETER = uuid.UUID("08908df5-fa14-4982-9ab2-1aa0927566aa")
_NO_HINT = ("6a184b65-baa3-42d1-a548-3915b401de53", "System.Object")
_BOOLEAN = ("d60527f5-b5af-4ef6-8970-5f96fe412559", "System.Boolean")
_HINTS = {
    spec.NUMBER: ("9d51e32e-c038-4352-9554-f4137ca91b9a", "System.Double"),
    spec.INTEGER: ("48d01794-d3d8-4aef-990e-127168822244", "System.Int32"),
    spec.TEXT: ("3aceb454-6dbd-4c5b-9b6b-e71f8c1cdf88", "System.String"),
    spec.SWITCH: _BOOLEAN,
    spec.PRESS: _BOOLEAN,
    spec.POINT: ("e1937b56-b1da-4c12-8bd8-e34ee81746ef", "Rhino.Geometry.Point3d"),
    spec.VECTOR: ("15a50725-e3d3-4075-9f7c-142ba5f40747", "Rhino.Geometry.Vector3d"),
    spec.TRANSFORM: ("c4b38e4c-21ff-415f-a0d1-406d282428dd", "Rhino.Geometry.Transform"),
    spec.CURVE: ("9ba89ec2-5315-435f-a621-b66c5fa2f301", "Rhino.Geometry.Curve"),
    spec.BREP: ("2ceb0405-fdfe-403d-a4d6-8786da45fb9d", "Rhino.Geometry.Brep"),
    spec.SHAPE: ("c37956f4-d39c-49c7-af71-1e87f8031b26", "Rhino.Geometry.GeometryBase"),
}
_DROP_DOWN = _BOX_BORDER = _DISCRETE_VERTICAL = 1
"""Grasshopper's codes for the styles of a value list, a group and a legend."""
_GROUP_OPACITY = 150
"""Of 255, as Grasshopper gives it to a new group."""
_MARSHALLING: dict[str, Any] = {"MarshGuids": False, "MarshInputs": True, "MarshOutputs": True}
_STANDARD = {
    "Button": ("a8b97322-2d53-47cd-905e-b932c3ccd74e", "Button object with two values"),
    "Number Slider": ("57da07bd-ecab-415d-9d86-af36d7073abc", "Numeric slider for single values"),
    "Value List": ("00027467-0d24-4fa7-b178-8dc0ac5f42ec", "Provides a list of preset values to choose from"),
    "Panel": ("59e0b89a-e487-49f8-bab8-b5bab16be14c", "A panel for custom notes and text values"),
    "Group": ("c552a431-af5b-46a9-a8a4-0fcbc27ef596", "A group of Grasshopper objects"),
    "Legend": ("f6867cdd-2216-4451-9134-7da94bdcd5af", "Display a legend consisting of Tags and Colours"),
    "Text Tag": ("3b220754-4114-4170-b6c3-b286b86ed524", "Represents a list of text tags in a Rhino viewport"),
}


class _DisplayInput(NamedTuple):
    name: str
    description: str
    many: bool = False
    is_optional: bool = True


DISPLAYS: dict[str, tuple[list[_DisplayInput], dict[str, Any]]] = {
    "Legend": (
        [
            _DisplayInput("Colour", "Legend colours", many=True),
            _DisplayInput("Tags", "Legend tags", many=True),
            _DisplayInput("Rectangle", "Optional legend rectangle in 3D space"),
        ],
        {"LegendType": _DISCRETE_VERTICAL},
    ),
    "Text Tag": (
        [
            _DisplayInput("Location", "Location of text tag", is_optional=False),
            _DisplayInput("Text", "The text to display", is_optional=False),
            _DisplayInput("Colour", "Optional colour for tag"),
        ],
        {"TagHeight": 12},
    ),
}
"""Grasshopper's own components that show our outputs, with their inputs and their settings."""


def id_of(*names: str) -> uuid.UUID:
    """The same id at every build."""
    return uuid.uuid5(uuid.NAMESPACE_OID, "/".join(["LNet", *names]))


def size_of(component: Component) -> tuple[int, int]:
    width = _width(component.inputs) + ICON_COLUMN + _width(component.outputs) + 4
    return width, ROW * max(len(component.inputs), len(component.outputs)) + 4


def port_boxes(component: Component, x: float, y: float) -> dict[str, Box]:
    """Where the inputs and outputs lie, if the component's top left corner is here."""
    width, height = size_of(component)
    boxes = {}
    for ports, left in zip(component.sides, (x + 2, x + width - 2 - _width(component.outputs))):
        for row, port in enumerate(ports):
            step = (height - 4) // len(ports)
            boxes[port.name] = (left, y + 2 + row * step, float(_width(ports)), float(step))
    return boxes


def script_container(
    component: Component,
    own: uuid.UUID,
    x: float,
    y: float,
    sources: Mapping[str, list[uuid.UUID]],
    hidden: bool = False,
) -> Chunk:
    """A Python 3 Script component, with the sources of its wired inputs."""
    boxes, (width, height) = port_boxes(component, x, y), size_of(component)
    ports = [
        _parameter(port, position, id_of(str(own), port.name), boxes[port.name], sources.get(port.name, []))
        for side in component.sides
        for position, port in enumerate(side)
    ]
    ids: dict[str, Any] = {}
    for side, count in (("Input", len(component.inputs)), ("Output", len(component.outputs))):
        ids |= {f"{side}Count": count, f"{side}Id": [_SCRIPT_PARAMETER] * count}
    language = chunk("LanguageSpec", Taxon="*.*.python", Version="3.*")
    text = base64.b64encode(script_of(component).encode()).decode()
    return chunk(
        "Container",
        _attributes((x, y, width, height), (x + 2 + _width(component.inputs) + ICON_COLUMN / 2, y + height / 2)),
        chunk("ParameterData", *ports, **ids),
        chunk("Script", language, Text=text, Title=component.title, **_MARSHALLING),
        Description=component.description,
        GraftStandardOutputLines=True,
        Hidden=True if hidden else [],
        IconOverride=(BITMAP, icon(component.key)),
        InstanceGuid=own,
        Name=component.title,
        NickName=component.title,
        ScriptComponentVersion=3,
        Tooltip=component.description,
        UsingLibraryInputParam=False,
        UsingScriptInputParam=False,
        UsingScriptOutputParam=False,
        UsingStandardOutputParam=False,
        **_MARSHALLING,
    )


def script_object(container: Chunk) -> Chunk:
    return chunk("Object", container, GUID=PYTHON_SCRIPT, Lib=SCRIPT_LIBRARY, Name="Python 3 Script")


def slider(own: uuid.UUID, name: str, box: Box, low: float, value: float, high: float, digits: int) -> Chunk:
    span: dict[str, Any] = {"Min": float(low), "Value": float(value), "Max": float(high)}
    settings = chunk("Slider", Digits=digits, GripDisplay=1, Interval=int(not digits), SnapCount=0, **span)
    return _standard("Number Slider", own, name, [], _attributes(box, box[:2]), settings)


def panel(own: uuid.UUID, name: str, box: Box, text: str, sources: list[uuid.UUID]) -> Chunk:
    look = chunk(
        "PanelProperties",
        Colour=(COLOUR, (255, 255, 255, 255)),
        DrawIndices=False,
        DrawPaths=False,
        Multiline=True,
        SpecialCodes=False,
        Stream=False,
        Wrap=True,
    )
    attributes = _attributes(box, box[:2], MarginLeft=0, MarginRight=0, MarginTop=0)
    return _standard("Panel", own, name, sources, attributes, look, ScrollRatio=0.0, UserText=text)


def value_list(own: uuid.UUID, port: Input, box: Box, chosen: str) -> Chunk:
    """A drop-down list of an input's choices."""
    if chosen not in port.choices:
        raise ValueError(f"The input '{port.name}' has no choice {chosen!r}.")
    entries = [
        chunk("ListItem", position=position, Expression=f'"{word}"', Name=word, Selected=word == chosen)
        for position, word in enumerate(port.choices)
    ]
    # The name stands to the left of the pivot.
    attributes = _attributes(box, (box[0] + _width([port]), box[1]))
    return _standard(
        "Value List", own, port.name, [], *entries, attributes, ListCount=len(entries), ListMode=_DROP_DOWN
    )


def button(own: uuid.UUID, name: str, box: Box) -> Chunk:
    attributes = chunk("Attributes", Bounds=(RECTANGLE_F, box))
    return _standard("Button", own, name, [], attributes, ExpressionNormal="False", ExpressionPressed="True")


def group(own: uuid.UUID, name: str, colour: tuple[int, int, int], members: list[uuid.UUID]) -> Chunk:
    """Grasshopper fits its box to the members."""
    look: dict[str, Any] = {"Border": _BOX_BORDER, "Colour": (COLOUR, (_GROUP_OPACITY, *colour))}
    return _object("Group", own, name, chunk("Attributes"), ID=members, ID_Count=len(members), **look)


def display(kind: str, own: uuid.UUID, box: Box, sources: Mapping[str, list[uuid.UUID]]) -> Chunk:
    """One of `DISPLAYS`, with the sources of its wired inputs."""
    inputs, settings = DISPLAYS[kind]
    ports = [
        chunk(
            "param_input",
            _attributes(place),
            position=position,
            Access=1 if port.many else [],
            Description=port.description,
            InstanceGuid=id_of(str(own), port.name),
            Name=port.name,
            NickName=port.name[0],
            Optional=port.is_optional,
            Source=sources.get(port.name, []),
            SourceCount=len(sources.get(port.name, [])),
        )
        for position, (port, place) in enumerate(zip(inputs, display_boxes(kind, box).values()))
    ]
    return _object(kind, own, kind, _attributes(box), *ports, **settings)


def display_boxes(kind: str, box: Box) -> dict[str, Box]:
    """Where its inputs lie."""
    inputs = DISPLAYS[kind][0]
    step = (box[3] - 4) // len(inputs)
    return {port.name: (box[0] + 2, box[1] + 2 + row * step, 2 * LETTER, step) for row, port in enumerate(inputs)}


def _standard(kind: str, own: uuid.UUID, name: str, sources: list[uuid.UUID], *parts: Chunk, **items: Any) -> Chunk:
    """An object that is a parameter itself."""
    return _object(kind, own, name, *parts, Optional=False, Source=sources, SourceCount=len(sources), **items)


def _object(kind: str, own: uuid.UUID, name: str, *parts: Chunk, **items: Any) -> Chunk:
    guid, description = _STANDARD[kind]
    container = chunk("Container", *parts, Description=description, InstanceGuid=own, Name=kind, NickName=name, **items)
    return chunk("Object", container, GUID=uuid.UUID(guid), Name=kind)


def _parameter(port: Input | Output, position: int, own: uuid.UUID, box: Box, sources: list[uuid.UUID]) -> Chunk:
    is_input = isinstance(port, Input)
    hint, type_name = _HINTS.get(port.kind, _NO_HINT) if is_input else _NO_HINT
    assembly = "RhinoCommon" if type_name.startswith("Rhino") else "System.Private.CoreLib"
    takes_list, default = is_input and port.many, getattr(port, "shown_default", None)
    description = port.description if default is None else f"{port.description} Default: {default}."
    if is_input and port.kind == spec.LENGTH:
        description += " Give a number in the model's units, or a text such as 12mm."
    if isinstance(port, Output) and port.tree:
        description += f" Its branches are {port.tree}."
    description = description.replace("`", "")
    return chunk(
        "InputParam" if is_input else "OutputParam",
        _attributes(box),
        chunk("ConverterData", AssemblyName=assembly, TypeName=type_name),
        position=position,
        Access=1 if takes_list else [],
        AllowTreeAccess=is_input,
        Description=description,
        Hidden=True if getattr(port, "hidden", False) else [],
        InstanceGuid=own,
        Name=port.name,
        NickName=port.name,
        Optional=is_input,
        ScriptParamAccess=int(takes_list),
        ScriptParameterVersion=2,
        ShowTypeHints=True,
        Source=sources,
        SourceCount=len(sources),
        ToolTip=description,
        TypeHintID=uuid.UUID(hint),
    )


def _attributes(box: Box, pivot: tuple[float, float] | None = None, **more: Any) -> Chunk:
    middle = (box[0] + box[2] / 2, box[1] + box[3] / 2)
    return chunk("Attributes", Bounds=(RECTANGLE_F, box), Pivot=(POINT_F, pivot or middle), **more)


def _width(ports: Sequence[Input | Output]) -> int:
    return LETTER * max((len(port.name) for port in ports), default=0) + 4
