"""DXF files. The entities, up to a million, are streamed into `frame.dxf`, which is an empty R2000 drawing."""

from __future__ import annotations

import os
import re
from pathlib import Path

import numpy as np

from lnet_core.arrays import Ints
from lnet_core.flat import Labels, Paths

from ..text_rows import block, joined, lines_of, only_in
from .plot import LAYERS, Plot, batches, first_corners

_FIRST_LAYER_HANDLE = 0x100
_FIRST_HANDLE = 0x1000
_MODEL_SPACE, _LAYER_TABLE, _PLOT_STYLE = "17", "1", "13"
"""Their handles in the frame."""
_ENTITIES = "  2\nENTITIES\n"
_NOT_PLAIN = re.compile(r"[^ -\[\]_-~\xa1-\xff\n]"), re.compile(r"%(?=%)")
"""What the file's code page may lack, and what begins one of DXF's codes within a text: \\, ^ and %%."""


def write_dxf(path: str | os.PathLike[str], plot: Plot) -> None:
    head, tail = _frame(plot).split(_ENTITIES)
    handle, number = _FIRST_HANDLE, f"%.{plot.decimals}f"
    with open(path, "wb") as file:
        file.write((head + _ENTITIES).encode("cp1252"))
        layers: list[tuple[str, Paths | Labels]] = [*plot.drawing.paths.items(), *plot.drawing.labels.items()]
        for layer, items in layers:
            common = f"5\n%X\n330\n{_MODEL_SPACE}\n100\nAcDbEntity\n8\n{layer}\n"
            for batch in batches(items):
                handles = handle + np.arange(len(batch))
                if isinstance(batch, Labels):
                    file.write(_texts(batch, common, handles, plot.decimals))
                else:
                    file.write((_polylines if batch.closed else _lines)(batch, common, handles, number))
                handle += len(batch)
        file.write(tail.encode("cp1252"))


def _frame(plot: Plot) -> str:
    """The file without its entities."""
    drawing = plot.drawing
    names = [name for name in LAYERS if name == "CUT" or name in drawing.paths or len(drawing.labels.get(name, ()))]
    count = sum(map(len, drawing.paths.values())) + sum(map(len, drawing.labels.values()))
    low, high = complex(plot.low), complex(plot.high)
    middle, span = (low + high) / 2, high - low
    return Path(__file__).with_name("frame.dxf").read_text("ascii") % {
        "left": low.real,
        "bottom": low.imag,
        "right": high.real,
        "top": high.imag,
        "middle_x": middle.real,
        "middle_y": middle.imag,
        "view_height": max(span.imag, span.real / 1.5),
        "next_handle": _FIRST_HANDLE + count,
        # Every drawing also has the layers 0 and Defpoints.
        "layer_count": len(names) + 2,
        "layers": "".join(_layer(name, handle) for handle, name in enumerate(names, _FIRST_LAYER_HANDLE)),
    }


def _layer(name: str, handle: int) -> str:
    layer = LAYERS[name]
    return (
        f"0\nLAYER\n5\n{handle:X}\n330\n{_LAYER_TABLE}\n100\nAcDbSymbolTableRecord\n100\nAcDbLayerTableRecord\n"
        f"2\n{name}\n70\n0\n62\n{layer.dxf_colour}\n6\nContinuous\n370\n-3\n390\n{_PLOT_STYLE}\n"
        f"1001\nAcAecLayerStandard\n1000\n\n1000\n{layer.meaning}\n"
    )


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
    lines = "\n".join(labels.texts.tolist())
    for pattern in _NOT_PLAIN:
        lines = pattern.sub(_escaped, lines)
    # What is left is the same in Latin-1 as in the file's code page.
    texts = lines_of(lines.encode("latin-1"))
    heights = np.maximum(np.abs(ups), 10.0**-decimals)
    angles = np.angle(-1j * ups, deg=True)
    return joined(block(template, handles, start.real, start.imag, heights, texts, angles, middle.real, middle.imag))


def _escaped(letter: re.Match[str]) -> str:
    """By its number, of which DXF has room for four hexadecimal digits."""
    return f"\\U+{ord(letter[0]):04X}" if ord(letter[0]) <= 0xFFFF else "?"
