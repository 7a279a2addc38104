"""The legend along the foot of a picture."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .analysis import Legend

_TITLE, _LABEL = (40, 44, 52), (92, 98, 108)
_WELL_SPACED = 40
_BAR_LENGTH = 17
"""In letter heights."""


def legend_strip(width: int, letter: int, title: str, scale: Legend, classes: Legend) -> Image.Image:
    """A clear strip of this width with a title, the stops of a scale and the classes, in as many rows as it takes."""
    # Small letters are spaced badly, so the strip is drawn large and then reduced.
    factor = -(-_WELL_SPACED // letter)
    return _strip(width * factor, letter * factor, title, scale, classes).reduce(factor)


def _strip(width: int, letter: int, title: str, scale: Legend, classes: Legend) -> Image.Image:
    font = ImageFont.load_default(letter)
    row, margin = 2 * letter, 2 * letter
    strip = Image.new("RGBA", (width, 3 * letter * (len(classes) + 2)), (*_LABEL, 0))
    draw = ImageDraw.Draw(strip)
    x, y = float(margin), row // 2
    if title:
        draw.text((x, y), title, _TITLE, font, "lm")
        x += font.getlength(title) + 1.8 * letter
    if scale:
        length = max(min(_BAR_LENGTH * letter, int(width - margin - x)), 1)
        stops, colours = np.linspace(0, length - 1, len(scale)), np.array([colour for _, colour in scale])
        bar = np.stack([np.interp(np.arange(length), stops, channel) for channel in colours.T], axis=1)
        strip.paste(Image.fromarray(np.tile(bar.astype(np.uint8), (letter * 3 // 4, 1, 1))), (int(x), y - letter // 3))
        is_crowded = max(font.getlength(label) for label, _ in scale) > 0.85 * stops[1]
        for stop, (label, _) in list(zip(stops, scale))[:: 2 if is_crowded else 1]:
            draw.text((x + stop, y + 1.2 * letter), label, _LABEL, font, "mm")
        x += length + 3 * letter
    for label, colour in classes:
        length_needed = 1.4 * letter + font.getlength(label)
        if x + length_needed > width - margin and x > margin:
            x, y = margin, y + row + letter * bool(scale)
        draw.rounded_rectangle((x, y - 0.45 * letter, x + 0.9 * letter, y + 0.45 * letter), letter // 5, colour)
        draw.text((x + 1.4 * letter, y), label, _LABEL, font, "lm")
        x += length_needed + 1.5 * letter
    return strip.crop((0, 0, width, y + row + letter // 2 * bool(scale)))
