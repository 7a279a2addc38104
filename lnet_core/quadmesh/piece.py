"""The quad mesh of one region."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError

from ..arrays import Bools, Floats, Ints, dot, norm
from ..directions.crosses import Crosses
from ..errors import NoValidNetError
from ..polygons import Polygons, patches
from ..surface import Frames
from ..surface.region_mesh import RegionMesh
from ..surface.triangles import Triangles
from .collar import extrapolated, spread
from .gluing import grown
from .lattice import Lattice, extract
from .parametrization import Parametrization, parametrize
from .seamless import SeamlessMaps, seamless_maps
from .sizing import Sizing, cell_sides, perimeter, scale_to_count


@dataclass(frozen=True, eq=False)
class Piece:
    ground: RegionMesh
    faces: Polygons
    frames: Frames
    """At the vertices."""
    misalignment: float = 0.0
    """The median angle in degrees between the mesh lines and θ, where θ matters."""


def mesh_region(ground: RegionMesh, crosses: Crosses, sizing: Sizing, spacing: float, margin: float) -> Piece:
    """margin: the cells by which the solver may move the net before the outline would leave it, at most ½.

    Raises `NoValidNetError` if these crosses give no sound mesh.
    """
    triangles, densities = ground.chart.triangles, sizing.densities(ground, spacing)
    rows = sizing.border_rows(ground.region.is_faceted) if sizing.size is None else 0.0
    border = rows * perimeter(ground, densities) / spacing
    cells = float(ground.vertex_areas @ densities**2) / spacing**2

    def scale_for(coordinates: Floats) -> float:
        area = _signed_areas(coordinates)[ground.within].sum()
        if not area > 1e-3 * cells:
            raise NoValidNetError("the quad mesh collapsed")
        return scale_to_count(area, border * np.sqrt(area / cells), max(cells + border, 0.3 * cells))

    maps = seamless_maps(triangles, crosses.arms)
    sides = cell_sides(ground, crosses, spacing / triangles.on_triangles(densities), sizing.aspect)
    try:
        found = parametrize(triangles, crosses, maps, sides, scale_for)
    except LinAlgError:
        raise NoValidNetError("the region is too thin to be meshed") from None
    outline = ground.chart.locate(np.concatenate([np.empty((0, 2)), *ground.region.borders]))
    if (outline[0] < 0).sum() > 0.05 * len(outline[0]):
        raise NoValidNetError("the region is too thin to be meshed")
    outline = outline[0][outline[0] >= 0], outline[1][outline[0] >= 0]
    coordinates = _placed(found, outline, maps)
    lattice = extract(triangles.mesh, coordinates, maps.quarters, int(200 * (cells + len(triangles.areas))))
    faces, frames = _trimmed(ground, lattice, coordinates, outline, margin if sizing.boundary == "cut" else None)
    inner_valences = faces.valence[faces.is_inner]
    if not faces.is_oriented or not len(inner_valences) or inner_valences.min() < 3 or inner_valences.max() > 6:
        raise NoValidNetError("singularities of the quad mesh ran into each other")
    return Piece(ground, faces, frames, _misalignment(triangles, crosses, found))


def _signed_areas(coordinates: Floats) -> Floats:
    return ((coordinates[:, 1] - coordinates[:, 0]).conj() * (coordinates[:, 2] - coordinates[:, 0])).imag / 2


def _off_lines(points: Floats) -> Floats:
    """(2, n) how far complex points lie from the lattice lines in U and in V."""
    parts = np.stack([points.real, points.imag])
    return np.abs(parts - parts.round())


def _placed(found: Parametrization, outline: tuple[Ints, Floats], maps: SeamlessMaps) -> Floats:
    """The coordinates, slid to where the outline leaves fewest slivers, and nudged off the lattice lines."""
    coordinates = found.coordinates
    if found.drift is not None and len(outline[0]):
        # Whole and half steps alone keep a symmetric surface's symmetry.
        slides = [coordinates + step * found.drift for step in (0, 0.5, 0.5j, 0.5 + 0.5j)]
        grazing = [(np.abs(_off_lines(dot(slid[outline[0]], outline[1])) - 0.14) < 0.08).sum() for slid in slides]
        coordinates = slides[int(np.argmin(grazing))]
    nudge = np.zeros(maps.basis.shape[1], complex)
    free = len(nudge) - (maps.integers if len(maps.singular) else maps.integers - 1)
    nudge[:free] = 1e-5 * np.exp(2.399963j * np.arange(1, free + 1))
    if not len(maps.singular):
        nudge[[free - 1, -1]] = nudge[[-1, free - 1]]
    return coordinates + (maps.basis @ nudge).reshape(-1, 3)


def _trimmed(
    ground: RegionMesh, lattice: Lattice, coordinates: Floats, outline: tuple[Ints, Floats], margin: float | None
) -> tuple[Polygons, Frames]:
    """The lattice with just the quads that the region needs, on the surface. Without a margin it stays within."""
    chart, faces = ground.chart, lattice.faces
    known = lattice.weights.min(axis=1) > -1e-3
    points = np.einsum("nk,nkd->nd", lattice.weights, chart.frames.points[chart.triangles.corners[lattice.triangle]])
    near = np.clip(lattice.weights, 0, None)
    uv = np.einsum("nk,nkd->nd", near / near.sum(axis=1, keepdims=True), chart.corner_uv[lattice.triangle])
    is_deep = chart.triangles.mesh.is_inner[chart.triangles.corners[lattice.triangle]].all(axis=1)
    if not faces.is_inner[(lattice.weights.min(axis=1) > 1e-3) | known & is_deep].all():
        raise NoValidNetError("a fold tore the quad mesh")
    if not len(outline[0]):
        return faces, ground.project(points, uv)

    needed = faces.faces_at(known & ground.contains(uv) & ~chart.in_cap[lattice.triangle])
    crossings = dot(coordinates[outline[0]], outline[1])
    quad, vertex = lattice.at(outline[0], crossings)
    needed[quad[quad >= 0]] = True
    grazed = vertex[(vertex >= 0) & (_off_lines(crossings).min(axis=0) < (margin or 0))]
    hubs = np.bincount(grazed, minlength=faces.vertex_count) > 0
    for ring in range(2):
        faces, vertex, quad = grown(faces, hubs)
        needed = np.bincount(quad, needed, len(faces)) > 0
        if ring == 0:
            needed |= faces.faces_at(np.bincount(vertex, hubs, faces.vertex_count) > 0)
        hubs = faces.vertices_of(needed)
        source = np.zeros(faces.vertex_count, int)
        source[vertex] = np.arange(len(vertex))
        if (norm(points - points[source[vertex]])[known] > ground.spacing).any():
            raise NoValidNetError("the quad mesh's border closed up on itself")
        was = np.bincount(vertex, minlength=faces.vertex_count) > 0
        source = source[spread(faces, was)]
        points, uv, known = points[source], uv[source], known[source] & was
    if not faces.is_inner[hubs].all():
        raise NoValidNetError("a fold tore the quad mesh")
    faces, kept = faces.select(faces.faces_at(hubs))
    if known[kept].sum() < 3:
        raise NoValidNetError("the region is smaller than a cell")
    frames = ground.project(extrapolated(faces, points[kept], known[kept]), uv[kept])
    if margin is not None:
        return faces, frames
    inside = ground.feet(faces.means(frames.points), frames.uv[faces.vertex[faces.starts]])[1]
    if not inside.any():
        raise NoValidNetError("no whole panel fits into the region")
    # Quads that carry no part of a spherical panel's ring of planes would stick out as spurs.
    cores = ~faces.faces_at(faces.vertices_of(~inside) | ~faces.is_inner)
    inside = faces.faces_at(faces.vertices_of(_largest_patch(faces, cores if cores.any() else inside))) & inside
    faces, kept = faces.select(inside)
    return faces, frames[kept]


def _largest_patch(faces: Polygons, marked: Bools) -> Bools:
    side = faces.inner_sides
    patch = patches(faces.face[np.stack([side, faces.twin[side]])], marked)
    return patch == np.bincount(patch[marked]).argmax()


def _misalignment(triangles: Triangles, crosses: Crosses, found: Parametrization) -> float:
    matters = crosses.firmness > 0.1
    if not matters.any():
        return 0.0
    slopes = [dot(part, triangles.gradients) for part in (found.coordinates.real, found.coordinates.imag)]
    wanted = crosses.metric.unrounded(crosses.wanted)
    errors = np.min([np.abs(np.angle(-((slope / wanted) ** 2))) / 2 for slope in slopes], axis=0)
    return float(np.degrees(np.median(errors[matters])))
