"""From a cross field to a quad mesh: frame field, seamless maps, integer-grid map, quad extraction, collar."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import LinAlgError
from scipy.spatial import cKDTree

from ..arrays import Floats
from ..directions import CrossField
from ..directions.curves import mirror_lines
from ..failures import Cause, Failure
from ..halfedge import HalfEdgeMesh
from ..reference import Reference
from ..reference.symmetry import Symmetry
from ..surface import Frames
from .collar import with_collar
from .extraction import extract_quads
from .frame_field import frame_field
from .integer_grid_map import integer_grid_map
from .isolines import isolines_of
from .map_energy import MapEnergy
from .placement import symmetric_placements, with_fewest_slivers
from .seamless import SeamlessMaps, seamless_maps
from .sizing import Sizing, scale_to_count
from .symmetrizing import asymmetry_measure, symmetrized

_VALENCES = (3, 6)
"""The fewest and the most rows that may meet at a vertex. Other counts come from singularities that have merged."""


def quadrangulate(
    reference: Reference,
    crosses: CrossField,
    sizing: Sizing,
    cell_sizes: Floats,
    clearance: float,
    symmetries: Sequence[Symmetry] = (),
) -> tuple[HalfEdgeMesh, Frames, tuple[Symmetry, ...]]:
    """The quads, the frames at their vertices, and which of the symmetries they have.

    Raises a `Failure` if these crosses give no sound mesh.

    cell_sizes: (vertices,) on the background mesh.
    clearance: the cells by which a cut net may slide before the outline would leave it, at most ½.
    """
    mesh = reference.mesh
    inner, border = sizing.counts(reference, cell_sizes)

    def scale_for(coordinates: Floats) -> float:
        cells = _signed_areas(coordinates)[reference.within].sum()
        if not 1e-3 * inner < cells or np.abs(np.diff(coordinates)).max() > 10 * np.sqrt(inner) + 100:
            raise Failure(Cause.TANGLED)
        return scale_to_count(cells, border * np.sqrt(cells / inner), max(inner + border, 0.3 * inner))

    sides = frame_field(reference, crosses, cell_sizes, sizing)
    maps = seamless_maps(mesh, crosses.representatives)
    curves = list(crosses.followed.curves)
    # The rows of a neighbouring skin hold the lattice already, and a mirror line could ask for another place.
    is_held = any(curve.counts is not None for curve in curves)
    for mirror in (each for each in symmetries if each.is_mirror and not is_held):
        curves += mirror_lines(reference, mirror, crosses.metric, crosses.representatives)
    isolines = isolines_of(mesh, crosses, curves, reference.spacing)
    asymmetry = asymmetry_measure(reference, symmetries)
    try:
        grid_map = integer_grid_map(mesh, maps, sides, MapEnergy(crosses, *sides), isolines, scale_for, asymmetry)
    except LinAlgError:
        raise Failure(Cause.TANGLED) from None
    if crosses.followed.curves:
        grid_map = replace(grid_map, translation=None)

    def extracted(coordinates: Floats, clearance: float) -> tuple[HalfEdgeMesh, Frames]:
        coordinates = _in_general_position(coordinates, maps)
        return with_collar(reference, extract_quads(mesh.faces, coordinates, maps.matching), coordinates, clearance)

    if sizing.boundary == "cut" or not reference.region.outlines:
        faces, frames = extracted(with_fewest_slivers(reference, crosses, grid_map, asymmetry), clearance)
    else:
        placements = symmetric_placements(reference, grid_map)
        meshes = []
        for coordinates in placements:
            try:
                meshes.append(_whole_cells(reference, *extracted(coordinates, 0.0)))
            except Failure:
                if coordinates is placements[-1] and not meshes:
                    raise
        faces, frames = min(meshes, key=lambda each: _bare_border(reference, *each))
    _check(faces, frames)
    return symmetrized(reference, faces, frames, symmetries)


def _signed_areas(coordinates: Floats) -> Floats:
    return ((coordinates[:, 1] - coordinates[:, 0]).conj() * (coordinates[:, 2] - coordinates[:, 0])).imag / 2


def _bare_border(reference: Reference, faces: HalfEdgeMesh, frames: Frames) -> float:
    """The sum of squared distances from the outline to the nearest cell, which is least for a thin, even border."""
    return float(np.sum(cKDTree(faces.means(frames.points)).query(reference.outline.frames.points)[0] ** 2))


def _in_general_position(coordinates: Floats, maps: SeamlessMaps) -> Floats:
    """The coordinates, moved a little so that no vertex lies on a lattice line unless it is singular."""
    count = maps.basis.shape[1]
    is_movable = np.arange(count) < count - maps.integers
    is_movable[-1] |= not len(maps.singular)
    golden_angle = np.pi * (3 - np.sqrt(5))
    moves = 1e-5 * np.exp(1j * golden_angle * np.arange(1, count + 1)) * is_movable
    return coordinates + (maps.basis @ moves).reshape(-1, 3)


def _whole_cells(reference: Reference, faces: HalfEdgeMesh, frames: Frames) -> tuple[HalfEdgeMesh, Frames]:
    """The part of a mesh whose panels stay within the outline."""
    inside = reference.closest(faces.means(frames.points), faces.means(frames.normals)).inside
    if not inside.any():
        raise Failure(Cause.TOO_SMALL)
    # Quads that carry no part of a spherical panel's ring of planes would stick out as spurs.
    has_panel = ~faces.faces_at(faces.vertices_of(~inside) | ~faces.is_inner)
    core = faces.largest_piece(has_panel if has_panel.any() else inside)
    faces, kept = faces.select(faces.faces_at(faces.vertices_of(core)) & inside)
    return faces, frames[kept]


def _check(faces: HalfEdgeMesh, frames: Frames) -> None:
    if not faces.is_inner.any():
        raise Failure(Cause.TOO_SMALL)
    is_irregular = faces.is_inner & ((faces.valence < _VALENCES[0]) | (faces.valence > _VALENCES[1]))
    if not faces.is_oriented or is_irregular.any():
        raise Failure(Cause.TANGLED, frames.points[is_irregular])
