"""PNG files. Pillow tries five filters on every row, which takes several times as long and gains little here."""

from __future__ import annotations

import os
import struct
import zlib

import numpy as np
from PIL import Image

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_RGB = 2
"""PNG's code for the type of colour."""
_FROM_ABOVE = 2
"""PNG's code for the filter that stores each byte's difference from the one above it."""


def write_png(path: str | os.PathLike[str], image: Image.Image) -> None:
    """Writes an RGB image without loss."""
    pixels = np.asarray(image).reshape(image.height, -1)
    rows = np.empty((image.height, 1 + pixels.shape[1]), np.uint8)
    rows[:, 0] = _FROM_ABOVE
    rows[:, 1:] = pixels
    rows[1:, 1:] -= pixels[:-1]
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    chunks = {
        b"IHDR": struct.pack(">IIBB3x", *image.size, 8, _RGB),
        b"IDAT": packer.compress(rows.data) + packer.flush(),
        b"IEND": b"",
    }
    with open(path, "wb") as file:
        file.write(_SIGNATURE)
        for name, data in chunks.items():
            file.write(struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data)))
