"""Moving the singularities of a cross field to where the user wants them.

A field is multiplied by exp(iu), where the angle u is the smoothest one that winds once around each new place and
backwards around each old one. Its differential is the rotated gradient of the solution of a Poisson problem. Compare
Crane, Desbrun and Schröder, *Trivial Connections on Discrete Surfaces*, 2010.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import diags
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints, norm, phase
from ..linalg import factorize, stencils
from ..reference import Reference
from ..triangles import TriangleMesh
from .matching import holonomies, principal_matching

_REACH = 2.0
"""Cells. A point that lies further from a region is meant for another one."""


def with_singularities_at(reference: Reference, powers: Floats, points: Floats) -> tuple[Floats, Ints]:
    """The fourth powers (triangles,) of a field with a singularity by each of the points (n, 3), and those vertices.

    Each point takes the nearest singularity that the field has. Once these are used up it gets a new one: with three
    rows on a dome or a plane, and with five on a saddle.
    """
    # Few runs need it, and it is slow to import.
    from scipy.optimize import linear_sum_assignment

    mesh = reference.mesh
    inner = np.flatnonzero(~mesh.faces.widened(~mesh.faces.is_inner | (reference.vertex_areas == 0), 1))
    if not len(inner):
        return powers, inner
    gaps, nearest = cKDTree(mesh.points[inner]).query(points)
    wanted = np.unique(inner[nearest[gaps < _REACH * reference.spacing]])
    holonomy = holonomies(mesh, principal_matching(mesh, np.exp(0.25j * np.angle(powers))))
    former = np.flatnonzero(holonomy % 2)
    frames = reference.background.frames
    indices = np.where((frames.k1 * frames.k2)[wanted] < -(reference.flatness**2), -1, 1)
    new, old = linear_sum_assignment(norm(mesh.points[wanted, None] - mesh.points[former]))
    # A cross lags by a quarter turn around a vertex with three rows, whose index is positive.
    indices[new] = np.where(holonomy[former[old]] == 3, 1, -1)
    sources = np.zeros(len(mesh.points))
    sources[wanted] += indices
    sources[former[old]] -= indices[new]
    return powers * _winding(mesh, sources), wanted


def _winding(mesh: TriangleMesh, sources: Floats) -> Floats:
    """(triangles,) smooth unit complex numbers that wind so many times (vertices,) around each vertex."""
    faces = mesh.faces
    edge = faces.inner_half_edges
    pairs = np.stack([faces.vertex[edge], faces.head[edge]], axis=1)
    differences = stencils(pairs, np.tile([-1.0, 1.0], (len(edge), 1)), len(sources))
    # What the sources do not balance flows out over the border.
    laplacian = differences.T @ differences + diags(1e-9 + 1e-3 * ~faces.is_inner)
    turns = np.zeros(len(faces.vertex))
    turns[edge] = differences @ factorize(laplacian)(2 * np.pi * sources)
    turns[faces.twin[edge]] = -turns[edge]
    # The turns add up to whole ones around each vertex, so inverse iteration finds a section with no energy.
    diffuse = factorize(mesh.connection_laplacian(np.exp(1j * turns)) + mesh.mass_matrix(1e-6 / mesh.areas.sum()))
    return phase(diffuse(mesh.areas * phase(diffuse(mesh.areas + 0j))))
