"""Arrays as short text for a page. `unpack.js` is the other half."""

from __future__ import annotations

import base64
import zlib
from typing import Any

import numpy as np

_LEVEL = 2
"""zlib's. Level 4 takes two thirds longer and saves a twentieth."""


def packed(values: Any) -> dict[str, Any]:
    """Rows (n,) or (n, width) as 32-bit integers or floats.

    Each column's differences are stored with the sign in the lowest bit, and bytes of equal rank together:
    neighbouring rows are alike, so this deflates to a fraction.
    """
    array = np.asarray(values)
    is_float = array.dtype.kind == "f"
    words = array.astype(np.float32).view(np.int32) if is_float else array.astype(np.int32)
    rows = words if words.ndim == 2 else words[:, None]
    steps = np.diff(rows, axis=0, prepend=np.zeros((1, rows.shape[1]), np.int32)).T.ravel()
    planes = ((steps << 1) ^ (steps >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
    text = base64.b64encode(zlib.compress(planes.tobytes(), _LEVEL)).decode("ascii")
    return {"packed": text, "width": rows.shape[1], "isFloat": is_float}
