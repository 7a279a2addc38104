"""SVG files at full scale, with a group for each layer."""

from __future__ import annotations

import os
from html import escape

import numpy as np

from lnet_core.flat import Labels, Paths

from .plot import LAYERS, Plot, batches, by_path, filled

_CAPITALS = 0.72
"""Their height as a share of the font's size."""


def write_svg(path: str | os.PathLike[str], plot: Plot) -> None:
    span, decimals = plot.high - plot.low, max(plot.decimals - 3, 3)
    with open(path, "w", encoding="utf-8", newline="\n") as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg" '
            'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
            f'width="{span.real:.9g}mm" height="{span.imag:.9g}mm" '
            f'viewBox="{plot.low.real:.9g} {-plot.high.imag:.9g} {span.real:.9g} {span.imag:.9g}">\n'
            f"<title>{escape(plot.heading)}</title>\n"
        )
        for layer, paths in plot.drawing.paths.items():
            file.write(_group(layer, f'fill="none" stroke="{_colour(layer)}" stroke-width="{plot.stroke:.3g}"'))
            file.writelines(_paths(batch, f"%.{decimals}f") for batch in batches(paths))
            file.write("</g>\n")
        for layer, labels in plot.drawing.labels.items():
            file.write(_group(layer, f'fill="{_colour(layer)}" font-family="Arial, sans-serif" text-anchor="middle"'))
            file.writelines(_texts(batch, f"%.{decimals - 2}f") for batch in batches(labels))
            file.write("</g>\n")
        file.write("</svg>\n")


def _colour(layer: str) -> str:
    return "#" + bytes(LAYERS[layer].colour).hex()


def _group(layer: str, style: str) -> str:
    return f'<g id="{layer}" inkscape:groupmode="layer" inkscape:label="{layer}" {style}>\n'


def _paths(paths: Paths, number: str) -> str:
    """SVG's y runs down, so it is negated: the picture is the DXF's, not its mirror image."""
    ends, point = paths.ends, f"{number} {number}"
    chords, steps = np.abs(ends - paths.points), filled(point, ends.real, -ends.imag)
    commands = np.full(len(ends), "L", object)
    # Viewers work in single precision, which an arc with a vast radius defeats.
    arcs = np.abs(paths.bulges) > 1e-5
    bulges = paths.bulges[arcs]
    radii = chords[arcs] * (1 + bulges**2) / np.abs(4 * bulges)
    commands[arcs] = filled(f"A{point} 0 %d %d ", radii, radii, np.abs(bulges) > 1, bulges < 0)
    sides = [command + step for command, step in zip(commands.tolist(), steps)]
    for last in (paths.starts + paths.sizes - 1).tolist():
        sides[last] = (sides[last] if arcs[last] else "") + "Z" * paths.closed
    first = paths.points[paths.starts]
    return "".join(
        filled(f'<path d="M{point}%s"/>\n', first.real, -first.imag, np.array(by_path(paths, sides), object))
    )


def _texts(labels: Labels, number: str) -> str:
    feet, texts = labels.points - labels.ups / 2, np.array([escape(text) for text in labels.texts], object)
    template = f'<text transform="translate({number} {number})rotate(%.1f)" font-size="%.3g">%s</text>\n'
    angles, sizes = -np.angle(-1j * labels.ups, deg=True), np.abs(labels.ups) / _CAPITALS
    return "".join(filled(template, feet.real, -feet.imag, angles, sizes, texts))
