"""DXF files. ezdxf writes the header and tables; the entities, up to a million, are streamed in between."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
import numpy as np

from lnet_core.flat import Labels, Paths

from .plot import LAYERS, Plot, batches, by_path, filled

_FIRST_HANDLE = 0x1000
_ENTITIES = "  2\nENTITIES\n"


def write_dxf(path: str | os.PathLike[str], plot: Plot) -> None:
    with _undated():
        head, tail, model_space = _frame(plot)
    handle = _FIRST_HANDLE
    with open(path, "w", encoding="cp1252", errors="replace", newline="\n") as file:
        file.write(head + _ENTITIES)
        for kind, layer, bodies in _entities(plot):
            template = f"0\n{kind}\n5\n%X\n330\n{model_space}\n100\nAcDbEntity\n8\n{layer}\n%s"
            file.write("".join([template % entity for entity in enumerate(bodies, handle)]))
            handle += len(bodies)
        file.write(tail)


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


def _entities(plot: Plot) -> Iterator[tuple[str, str, list[str]]]:
    for layer, paths in plot.drawing.paths.items():
        for batch in batches(paths):
            if paths.closed:
                yield "LWPOLYLINE", layer, _polylines(batch, f"%.{plot.decimals}f")
            else:
                yield "LINE", layer, _lines(batch, f"%.{plot.decimals}f")
    for layer, labels in plot.drawing.labels.items():
        for texts in batches(labels):
            yield "TEXT", layer, _texts(texts, f"%.{max(plot.decimals - 4, 1)}f")


def _polylines(paths: Paths, number: str) -> list[str]:
    corners = filled(f"10\n{number}\n20\n{number}\n", paths.points.real, paths.points.imag)
    arcs = np.flatnonzero(paths.bulges)
    for corner, bulge in zip(arcs.tolist(), paths.bulges[arcs].tolist()):
        corners[corner] += f"42\n{bulge:.14f}\n"
    return [
        f"100\nAcDbPolyline\n90\n{n}\n70\n1\n{text}" for n, text in zip(paths.sizes.tolist(), by_path(paths, corners))
    ]


def _lines(paths: Paths, number: str) -> list[str]:
    start, end = paths.points.reshape(-1, 2).T
    template = f"100\nAcDbLine\n10\n{number}\n20\n{number}\n11\n{number}\n21\n{number}\n"
    return filled(template, start.real, start.imag, end.real, end.imag)


def _texts(labels: Labels, number: str) -> list[str]:
    # Centred on the second point. Programs that know no alignment start at the first, so that is estimated.
    middle, ups = labels.points, labels.ups
    start = middle - ups / 2 + 0.4j * ups * labels.letters
    template = (
        f"100\nAcDbText\n10\n{number}\n20\n{number}\n40\n%.3g\n1\n%s\n50\n%.1f\n72\n1\n"
        f"11\n{number}\n21\n{number}\n100\nAcDbText\n73\n2\n"
    )
    angles = np.angle(-1j * ups, deg=True)
    return filled(template, start.real, start.imag, np.abs(ups), labels.texts, angles, middle.real, middle.imag)
