"""What a solver starts from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Callable

import numpy as np

from ..arrays import Bools, Floats
from ..halfedge import HalfEdgeMesh
from ..surface import Frames
from .lnet import LNet


@dataclass(frozen=True, eq=False)
class Start:
    """Spheres and planes that touch one region of a surface, but not yet each other. Model coordinates."""

    faces: HalfEdgeMesh
    spheres: Floats
    """(n, 4)"""
    planes: Floats
    """(f, 4)"""
    feet: Frames
    """Where each sphere touches the surface, with inward normals."""
    inside: Bools
    """(n,) whether that foot lies within the outline."""
    project: Callable[[Floats, Floats], Frames]
    """From points (m, 3), and roughly the normals (m, 3) there, to the closest frames of the surface, which is
    continued past its border."""
    hold_radii: bool = False
    """Whether no radius may change: they are moulds' radii, or the skin covers saddles."""
    is_rolled: Bools | bool = False
    """(n,) the spheres whose cones across the weaker bend may turn over, and give way to mitres."""
    held: Floats | None = None
    """(n, 3) where a sphere's row follows a curve, the unit vector across that curve; elsewhere 0."""
    is_fixed: Bools | bool = False
    """(n,) the spheres at a crease, whose rows meet those of another skin. They do not slide along it either."""

    @cached_property
    def origin(self) -> Floats:
        """(3,) a point amid the net. The solvers measure from it, or a site model would lose its digits."""
        return self.feet.points.mean(axis=0)

    @cached_property
    def visibility(self) -> Floats:
        """(n,) a weight for each sphere. Past the outline the surface is a guess, and little is left of the panels."""
        return np.select([self.inside, self.faces.widened(self.inside, 1)], [1.0, 0.7], 0.5)

    def net(self, spheres: Floats, planes: Floats) -> LNet:
        """The net of other spheres (n, 4) and planes (f, 4) on these faces. Raises `LinAlgError` if they are NaN."""
        if not (np.isfinite(spheres).all() and np.isfinite(planes).all()):
            raise np.linalg.LinAlgError("The net has collapsed.")
        return LNet(spheres, planes, self.faces, is_mitred=bool(np.any(self.is_rolled)))


def tangent_spheres(feet: Frames, radii: Any) -> Floats:
    """(..., n, 4) the spheres (f + rn, r) with signed radii (..., n) that touch the surface at n feet."""
    r = np.asarray(radii, dtype=float)[..., None]
    centres = feet.points + r * feet.normals
    return np.concatenate([centres, np.broadcast_to(r, (*centres.shape[:-1], 1))], axis=-1)
