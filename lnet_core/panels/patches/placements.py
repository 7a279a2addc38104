"""The plane, cone or sphere of each panel in standard position."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, cross, dot, least, unit
from ..value import CONICAL, Panels


@dataclass(frozen=True, eq=False)
class Placements:
    """A frame for each panel, in which it lies about x = y = 0 and faces +z.

    There a plane is z = 0, a sphere x² + y² + (z + radius)² = radius², and a cone x² + z² = (radius + slope·y)².
    Nothing refers to a cone's apex, so a cylinder is just the slope 0.
    """

    origins: Floats
    """(panels, 3)"""
    axes: Floats
    """(panels, 3, 3) the unit vectors x, y and z, right-handed."""
    radii: Floats
    """(panels,) negative in hollows; 0 for planes."""
    slopes: Floats
    """(panels,) 0 for all but cones."""


def placements_of(panels: Panels) -> Placements:
    carriers, is_cone = panels.carriers, (panels.kind == CONICAL)[:, None]
    heights, normals = carriers.measure(carriers.hubs, np.arange(len(panels)))
    levels = dot(carriers.hubs - carriers.centres, carriers.axes)
    on_axes = carriers.centres + levels[:, None] * carriers.axes
    origins = np.where(is_cone, on_axes, carriers.hubs - heights[:, None] * normals)

    # Along its longest side, a panel leaves the least of its patch unused.
    chords = panels.sides.chords
    longest = chords[least(panels.side_panel, -dot(chords, chords))]
    y = np.where(is_cone, carriers.axes, unit(cross(normals, longest)))
    x = unit(cross(y, normals))
    cosines = np.sqrt((1 - carriers.sines) * (1 + carriers.sines))
    radii = (carriers.radii + levels * carriers.sines) / cosines
    return Placements(origins, np.stack([x, y, cross(x, y)], axis=1), radii, carriers.sines / cosines)
