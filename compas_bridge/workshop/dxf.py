"""DXF files. ezdxf writes the header and tables; the entities, up to a million, are streamed in between."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
import numpy as np

from lnet_core.arrays import Ints
from lnet_core.flat import Labels, Paths

from ..text_rows import block, joined, only_in
from .plot import LAYERS, Plot, batches, first_corners

_FIRST_HANDLE = 0x1000
_ENTITIES = "  2\nENTITIES\n"
_NOT_PLAIN = re.compile(r"[^ -~\xa1-\xff\n]|[\\^]|%(?=%)")
"""What the file's code page may lack, and what begins one of DXF's codes within a text."""


def write_dxf(path: str | os.PathLike[str], plot: Plot) -> None:
    with _undated():
        head, tail, model_space = _frame(plot)
    handle, number = _FIRST_HANDLE, f"%.{plot.decimals}f"
    with open(path, "wb") as file:
        file.write((head + _ENTITIES).encode("cp1252"))
        layers: list[tuple[str, Paths | Labels]] = [*plot.drawing.paths.items(), *plot.drawing.labels.items()]
        for layer, items in layers:
            common = f"5\n%X\n330\n{model_space}\n100\nAcDbEntity\n8\n{layer}\n"
            for batch in batches(items):
                handles = handle + np.arange(len(batch))
                if isinstance(batch, Labels):
                    file.write(_texts(batch, common, handles, plot.decimals))
                else:
                    file.write((_polylines if batch.closed else _lines)(batch, common, handles, number))
                handle += len(batch)
        file.write(tail.encode("cp1252"))


@contextmanager
def _undated() -> Iterator[None]:
    """Without time stamps and random ids, the same net gives the same bytes. Other scripts may share this option."""
    options = ezdxf.options
    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def _frame(plot: Plot) -> tuple[str, str, str]:
    """The text before and after the entities, and the handle of their owner."""
    document, drawing = ezdxf.new("R2000", units=ezdxf.units.MM), plot.drawing
    for name, layer in LAYERS.items():
        if name == "CUT" or name in drawing.paths or len(drawing.labels.get(name, ())):
            document.layers.add(name, color=layer.dxf_colour).description = layer.meaning
    middle, span, space = (plot.low + plot.high) / 2, plot.high - plot.low, document.modelspace()
    document.set_modelspace_vport(max(span.imag, span.real / 1.5), (middle.real, middle.imag))
    space.reset_extents((plot.low.real, plot.low.imag, 0), (plot.high.real, plot.high.imag, 0))
    count = sum(map(len, drawing.paths.values())) + sum(map(len, drawing.labels.values()))
    document.entitydb.handles.reset(f"{_FIRST_HANDLE + count:X}")
    text = io.StringIO()
    document.write(text)
    head, tail = text.getvalue().split(_ENTITIES)
    return head, tail, space.block_record_handle


def _polylines(paths: Paths, common: str, handles: Ints, number: str) -> bytes:
    """common: the template of what every entity has, with a field for its handle."""
    head = f"0\nLWPOLYLINE\n{common}100\nAcDbPolyline\n90\n%d\n70\n1\n"
    is_arc = paths.bulges != 0
    return joined(
        only_in(first_corners(paths), head, handles, paths.sizes),
        block(f"10\n{number}\n20\n{number}\n", paths.points.real, paths.points.imag),
        only_in(is_arc, "42\n%.14f\n", paths.bulges[is_arc]),
    )


def _lines(paths: Paths, common: str, handles: Ints, number: str) -> bytes:
    start, end = paths.points.reshape(-1, 2).T
    template = f"0\nLINE\n{common}100\nAcDbLine\n10\n{number}\n20\n{number}\n11\n{number}\n21\n{number}\n"
    return joined(block(template, handles, start.real, start.imag, end.real, end.imag))


def _texts(labels: Labels, common: str, handles: Ints, decimals: int) -> bytes:
    # Centred on the second point. Programs that know no alignment start at the first, so that is estimated.
    middle, ups, number = labels.points, labels.ups, f"%.{max(decimals - 4, 1)}f"
    start = middle - ups / 2 + 0.4j * ups * labels.letters
    template = (
        f"0\nTEXT\n{common}100\nAcDbText\n10\n{number}\n20\n{number}\n40\n%.{decimals}f\n1\n%s\n50\n%.1f\n72\n1\n"
        f"11\n{number}\n21\n{number}\n100\nAcDbText\n73\n2\n"
    )
    texts = _NOT_PLAIN.sub(_escaped, "\n".join(labels.texts)).encode("cp1252").split(b"\n")
    heights = np.maximum(np.abs(ups), 10.0**-decimals)
    angles = np.angle(-1j * ups, deg=True)
    return joined(block(template, handles, start.real, start.imag, heights, texts, angles, middle.real, middle.imag))


def _escaped(letter: re.Match[str]) -> str:
    """By its number, of which DXF has room for four hexadecimal digits."""
    return f"\\U+{ord(letter[0]):04X}" if ord(letter[0]) <= 0xFFFF else "?"
