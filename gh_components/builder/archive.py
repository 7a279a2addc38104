"""Grasshopper's archives: a tree of chunks that hold typed items, as binary (.ghuser, .gh) or as XML (.ghx)."""

from __future__ import annotations

import base64
import io
import struct
import uuid
import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

BOOL, INT, SINGLE, DOUBLE, DATE, GUID, STRING, BYTES = 1, 3, 5, 6, 8, 9, 10, 20
POINT, POINT_F, RECTANGLE_F, COLOUR, BITMAP, VERSION = 30, 31, 35, 36, 37, 80


class _Type(NamedTuple):
    name: str
    number: str = ""
    """The `struct` code of the numbers that make up a value, if it is made of numbers."""
    tags: str = ""
    """Their XML tags, if there are several."""


_TYPES = {
    BOOL: _Type("bool", "?"),
    2: _Type("byte", "B"),
    INT: _Type("int32", "i"),
    4: _Type("int64", "q"),
    SINGLE: _Type("single", "f"),
    DOUBLE: _Type("double", "d"),
    DATE: _Type("date", "q"),
    GUID: _Type("guid"),
    STRING: _Type("string"),
    BYTES: _Type("bytearray", tags="stream"),
    POINT: _Type("drawing_point", "i", "X Y"),
    POINT_F: _Type("drawing_pointf", "f", "X Y"),
    32: _Type("drawing_size", "i", "W H"),
    33: _Type("drawing_sizef", "f", "W H"),
    34: _Type("drawing_rectangle", "i", "X Y W H"),
    RECTANGLE_F: _Type("drawing_rectanglef", "f", "X Y W H"),
    COLOUR: _Type("drawing_color", tags="ARGB"),
    BITMAP: _Type("drawing_bitmap", tags="bitmap"),
    50: _Type("point2d", "d", "X Y"),
    51: _Type("point3d", "d", "X Y Z"),
    60: _Type("interval1d", "d", "A B"),
    61: _Type("interval2d", "d", "Au Bu Av Bv"),
    72: _Type("plane", "d", "Ox Oy Oz Xx Xy Xz Yx Yy Yz"),
    VERSION: _Type("version", "i", "Major Minor Revision"),
}


class Item(NamedTuple):
    name: str
    type: int
    value: Any
    """A bool, number, UUID, text or bytes; a tuple for points, rectangles, versions and ARGB colours."""
    position: int = -1
    """Which of several items of one name."""


@dataclass
class Chunk:
    name: str
    items: list[Item] = field(default_factory=list)
    children: list[Chunk] = field(default_factory=list)
    position: int = -1

    def values(self, name: str) -> list[Any]:
        return [item.value for item in self.items if item.name == name]

    def chunks(self, name: str) -> list[Chunk]:
        return [child for child in self.children if child.name == name]

    def __getitem__(self, name: str) -> Any:
        """The first value, or else the first child, of that name."""
        found = self.values(name) or self.chunks(name)
        if not found:
            raise KeyError(f"{self.name} has no {name}")
        return found[0]


def chunk(name: str, *children: Chunk, position: int = -1, **values: Any) -> Chunk:
    """A chunk with its items in Grasshopper's order.

    A value's type follows from its class, or it is given as (type, value). A list becomes numbered items.
    """
    plain = {bool: BOOL, int: INT, float: DOUBLE, uuid.UUID: GUID, str: STRING, bytes: BYTES}
    items = []
    for key, given in sorted(values.items()):
        for index, value in enumerate(given) if isinstance(given, list) else [(-1, given)]:
            code, content = value if isinstance(value, tuple) else (plain[type(value)], value)
            items.append(Item(key, code, content, index))
    return Chunk(name, items, list(children), position)


def inflate(data: bytes) -> bytes:
    return zlib.decompress(data, wbits=-15)


def deflate(data: bytes) -> bytes:
    """Raw DEFLATE in stored blocks. Builds of zlib compress differently, and our files must not differ."""
    starts = range(0, max(len(data), 1), 0xFFFF)
    blocks = [(start == starts[-1], data[start : start + 0xFFFF]) for start in starts]
    return b"".join(struct.pack("<?HH", last, len(block), len(block) ^ 0xFFFF) + block for last, block in blocks)


def to_binary(root: Chunk) -> bytes:
    return deflate(_packed_chunk(root))


def from_binary(data: bytes) -> Chunk:
    return _read_chunk(io.BytesIO(inflate(data)))


def _packed_chunk(node: Chunk) -> bytes:
    head = _packed_text(node.name) + struct.pack("<3i", node.position, len(node.items), len(node.children))
    items = [_packed_text(i.name) + struct.pack("<2i", i.position, i.type) + _packed_value(i) for i in node.items]
    return b"".join([head, *items, *map(_packed_chunk, node.children)])


def _packed_text(text: str) -> bytes:
    data, prefix = text.encode(), bytearray()
    count = len(data)
    while count > 0x7F:
        prefix.append(count & 0x7F | 0x80)
        count >>= 7
    return bytes([*prefix, count]) + data


def _packed_value(item: Item) -> bytes:
    if item.type == STRING:
        return _packed_text(item.value)
    if item.type == GUID:
        return item.value.bytes_le
    if item.type == COLOUR:
        return bytes(reversed(item.value))
    if item.type in (BYTES, BITMAP):
        return struct.pack("<i", len(item.value)) + item.value
    numbers = item.value if _TYPES[item.type].tags else [item.value]
    return struct.pack(f"<{len(numbers)}{_TYPES[item.type].number}", *numbers)


def _read(stream: io.BytesIO, layout: str) -> tuple[Any, ...]:
    return struct.unpack("<" + layout, stream.read(struct.calcsize("<" + layout)))


def _read_chunk(stream: io.BytesIO) -> Chunk:
    name, (position, items, children) = _read_text(stream), _read(stream, "3i")
    node = Chunk(name, position=position)
    for _ in range(items):
        key, (index, code) = _read_text(stream), _read(stream, "2i")
        node.items.append(Item(key, code, _read_value(stream, code), index))
    node.children = [_read_chunk(stream) for _ in range(children)]
    return node


def _read_text(stream: io.BytesIO) -> str:
    count, shift, byte = 0, 0, 0x80
    while byte & 0x80:
        (byte,) = stream.read(1)
        count, shift = count | (byte & 0x7F) << shift, shift + 7
    return stream.read(count).decode()


def _read_value(stream: io.BytesIO, code: int) -> Any:
    if code == STRING:
        return _read_text(stream)
    if code == GUID:
        return uuid.UUID(bytes_le=stream.read(16))
    if code == COLOUR:
        return tuple(reversed(stream.read(4)))
    if code in (BYTES, BITMAP):
        return stream.read(*_read(stream, "i"))
    _, number, tags = _TYPES[code]
    return _read(stream, number * len(tags.split())) if tags else _read(stream, number)[0]


def to_xml(root: Chunk) -> bytes:
    archive = _chunk_element(root)
    archive.tag = "Archive"
    ElementTree.indent(archive)
    text = ElementTree.tostring(archive, "unicode", short_empty_elements=False)
    return f'<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n{text}\n'.encode()


def from_xml(data: bytes) -> Chunk:
    return _parsed_chunk(ElementTree.fromstring(data))


def _element(tag: str, name: str, position: int) -> ElementTree.Element:
    return ElementTree.Element(tag, {"name": name, **({"index": str(position)} if position >= 0 else {})})


def _chunk_element(node: Chunk) -> ElementTree.Element:
    element = _element("chunk", node.name, node.position)
    groups = {"items": list(map(_item_element, node.items)), "chunks": list(map(_chunk_element, node.children))}
    for tag, members in groups.items():
        if members:
            ElementTree.SubElement(element, tag, count=str(len(members))).extend(members)
    return element


def _item_element(item: Item) -> ElementTree.Element:
    name, number, tags = _TYPES[item.type]
    element = _element("item", item.name, item.position)
    element.attrib.update(type_name=f"gh_{name}", type_code=str(item.type))
    if item.type in (BYTES, BITMAP):
        ElementTree.SubElement(element, tags, length=str(len(item.value))).text = base64.b64encode(item.value).decode()
    elif item.type == COLOUR:
        ElementTree.SubElement(element, tags).text = ";".join(map(str, item.value))
    elif tags:
        for tag, value in zip(tags.split(), item.value):
            ElementTree.SubElement(element, tag).text = _spelled(value, number)
    else:
        element.text = _spelled(item.value, number)
    return element


def _spelled(value: Any, number: str) -> str:
    if number in ("f", "d"):
        return str(np.float32(value) if number == "f" else float(value)).removesuffix(".0").replace("e", "E")
    return str(value).lower() if number == "?" else str(value)


def _parsed_chunk(element: ElementTree.Element) -> Chunk:
    items = [
        Item(item.attrib["name"], int(item.attrib["type_code"]), _parsed_value(item), int(item.get("index", -1)))
        for item in element.findall("items/item")
    ]
    children = list(map(_parsed_chunk, element.findall("chunks/chunk")))
    return Chunk(element.attrib["name"], items, children, int(element.get("index", -1)))


def _parsed_value(element: ElementTree.Element) -> Any:
    code, text = int(element.attrib["type_code"]), element.text or ""
    _, number, tags = _TYPES[code]
    texts = [element.findtext(tag, "") for tag in tags.split()]
    if code in (BYTES, BITMAP):
        return base64.b64decode(texts[0])
    if code == COLOUR:
        return tuple(map(int, texts[0].split(";")))
    if not number:
        return uuid.UUID(text) if code == GUID else text
    return tuple(_parsed_number(each, number) for each in texts) if tags else _parsed_number(text, number)


def _parsed_number(text: str, number: str) -> Any:
    if number in ("f", "d"):
        return float(np.float32(text) if number == "f" else text)
    return text == "true" if number == "?" else int(text)
