"""SVG files at full scale, with a group for each layer."""

from __future__ import annotations

import os
from html import escape

import numpy as np

from lnet_core.flat import Labels, Paths

from ..text_rows import block, joined, lines_of, only_in
from .plot import LAYERS, Plot, batches, first_corners

_CAPITALS = 0.72
"""Their height as a share of the font's size."""


def write_svg(path: str | os.PathLike[str], plot: Plot) -> None:
    span, decimals = plot.high - plot.low, max(plot.decimals - 3, 3)
    with open(path, "wb") as file:
        head = (
            '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
            'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
            f'width="{span.real:.9g}mm" height="{span.imag:.9g}mm" '
            f'viewBox="{plot.low.real:.9g} {-plot.high.imag:.9g} {span.real:.9g} {span.imag:.9g}">\n'
            f"<title>{escape(plot.heading)}</title>\n"
        )
        file.write(head.encode())
        for layer, paths in plot.drawing.paths.items():
            file.write(_group(layer, f'fill="none" stroke="{_colour(layer)}" stroke-width="{plot.stroke:.3g}"'))
            file.writelines(_paths(batch, f"%.{decimals}f") for batch in batches(paths))
            file.write(b"</g>\n")
        for layer, labels in plot.drawing.labels.items():
            file.write(_group(layer, f'fill="{_colour(layer)}" font-family="Arial, sans-serif" text-anchor="middle"'))
            file.writelines(_texts(batch, decimals) for batch in batches(labels))
            file.write(b"</g>\n")
        file.write(b"</svg>\n")


def _colour(layer: str) -> str:
    return "#" + bytes(LAYERS[layer].colour).hex()


def _group(layer: str, style: str) -> bytes:
    return f'<g id="{layer}" inkscape:groupmode="layer" inkscape:label="{layer}" {style}>\n'.encode()


def _paths(paths: Paths, number: str) -> bytes:
    """SVG's y runs down, so it is negated: the picture is the DXF's, not its mirror image."""
    point, ends = f"{number} {number}", paths.ends
    is_first = first_corners(paths)
    is_last = np.roll(is_first, -1)
    first = paths.points[is_first]
    # Viewers work in single precision, which an arc with a vast radius defeats.
    is_arc = np.abs(paths.bulges) > 1e-5
    is_line = ~is_arc & ~is_last
    bulges = paths.bulges[is_arc]
    radii = np.abs(ends - paths.points)[is_arc] * (1 + bulges**2) / np.abs(4 * bulges)
    arc_columns = radii, radii, np.abs(bulges) > 1, bulges < 0, ends.real[is_arc], -ends.imag[is_arc]
    return joined(
        only_in(is_first, f'<path d="M{point}', first.real, -first.imag),
        only_in(is_line, f"L{point}", ends.real[is_line], -ends.imag[is_line]),
        only_in(is_arc, f"A{point} 0 %d %d {point}", *arc_columns),
        only_in(is_last, "Z" * paths.closed + '"/>\n'),
    )


def _texts(labels: Labels, decimals: int) -> bytes:
    feet, number = labels.points - labels.ups / 2, f"%.{decimals - 2}f"
    texts = lines_of(escape("\n".join(labels.texts.tolist())).encode())
    template = f'<text transform="translate({number} {number})rotate(%.1f)" font-size="%.{decimals}f">%s</text>\n'
    angles, sizes = -np.angle(-1j * labels.ups, deg=True), np.abs(labels.ups) / _CAPITALS
    return joined(block(template, feet.real, -feet.imag, angles, sizes, texts))
