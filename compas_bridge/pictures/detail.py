"""How finely to mesh a skin that is to be looked at."""

from __future__ import annotations

import numpy as np

from lnet_core.panels import Panels

_DEGREES_A_SEGMENT = 2.5
_MOST_SEGMENTS = 16


def segments_for(panels: Panels, triangles: int) -> int:
    """Into how many pieces to cut each arc so that it looks round, as far as about so many triangles allow."""
    wide_arc = 2 * np.degrees(np.arccos(np.clip(np.quantile(panels.weights, 0.02), -1, 1)))
    return int(
        np.clip(min(np.ceil(wide_arc / _DEGREES_A_SEGMENT), np.sqrt(triangles / len(panels))), 1, _MOST_SEGMENTS)
    )
