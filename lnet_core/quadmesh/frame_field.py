"""The frame field: the two sides that a cell should have on each triangle, from the crosses and the sizing field.

See Panozzo, Puppo, Tarini and Sorkine-Hornung, *Frame Fields: Anisotropic and Non-Orthogonal Cross Fields*, 2014.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..directions import CrossField
from ..linalg import factorize
from ..reference import Reference
from .sizing import Sizing

_UNNOTICED_TURN = 0.065
"""Radians across a cell. Below it, a shorter cell would hardly lie closer to the surface."""
_GREATEST_ASPECT = 1.9
"""That cells take by themselves. Longer ones look like strips."""


def frame_field(reference: Reference, crosses: CrossField, cell_sizes: Floats, sizing: Sizing) -> tuple[Floats, Floats]:
    """The complex sides a and b (triangles,) of cells of these sizes (vertices,), with their aspect if it can hold."""
    aspect = sizing.aspect
    a, b = crosses.directions
    sines = np.clip((a.conj() * b).imag, 0.3, 1)
    lengths = 1 / reference.mesh.on_triangles(1 / cell_sizes) / np.sqrt(sines)
    if aspect is None:
        # Of the cells with one area, those stray least that are shorter where the surface turns more.
        turn_a, turn_b = (np.maximum(lengths * crosses.metric.bend_along(side), _UNNOTICED_TURN) for side in (a, b))
        ratios = np.clip(turn_b / turn_a, 1 / _GREATEST_ASPECT, _GREATEST_ASPECT)
    else:
        ratios = np.ones(len(a)) if aspect == 1 else aspect ** _first_family(reference, crosses)
    if sizing.stretches is not None:
        forms = sizing.stretches.at(reference.mesh.centroids)
        sides = (np.conj([a, b])[..., None] * reference.mesh.axes).real
        along_a, along_b = np.einsum("sti,tij,stj->st", sides, forms, sides)
        ratios = ratios * np.exp(along_a - along_b)
    return a * lengths * np.sqrt(ratios), b * lengths / np.sqrt(ratios)


def _first_family(reference: Reference, crosses: CrossField) -> Floats:
    """(triangles,) 1 where a is the direction that θ names, and −1 where b is.

    Around a singularity the two families trade places, so this fades to 0 there.
    """
    mesh = reference.mesh
    faces = mesh.faces
    lines = crosses.representatives**2
    swaps = np.sign((lines[faces.face] * mesh.transport**2 / lines[faces.face[faces.twin]]).real)
    diffuse = factorize(mesh.connection_laplacian(swaps) + mesh.mass_matrix(1 / (2 * reference.spacing) ** 2))
    named = crosses.metric.to_isotropic(crosses.targets.directions)
    family = np.cos(np.angle(lines / named**2)) * (crosses.targets.confidence + 1e-3)
    for _ in range(30):
        family = diffuse(mesh.areas * family)
        family = np.clip(1.5 * family / np.sqrt(np.mean(family**2) + 1e-300), -1, 1)
    return family
