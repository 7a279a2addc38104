"""What shapely tells of paths, for all of them at once."""

from __future__ import annotations

import numpy as np
import shapely

from ..arrays import Floats, ramps
from .drawing import Paths, Points, xy


def rings(paths: Paths, segments: int = 4) -> Floats:
    """(paths,) shapely's rings, with this many lines for each arc."""
    if not len(paths):
        return np.empty(0, object)
    lines = paths.straightened(segments)
    # Closed by hand, and long enough for a ring even where a sliver has shrunk to a line.
    path, position = ramps(np.maximum(lines.sizes, 3) + 1)
    corners = lines.starts[path] + np.where(position < lines.sizes[path], position, 0)
    return shapely.linearrings(xy(lines.points[corners]), indices=path)


def complex_points(points: Floats) -> Points:
    """Shapely's points as ours."""
    return shapely.get_x(points) + 1j * shapely.get_y(points)
