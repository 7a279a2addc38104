"""The reference surface of a region: all that the stages know of the designer's shape."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints, dot, norm, rows_of, smoothstep, tangential, unit
from ..linalg import factorize
from ..surface import Frames
from .analysis import DOMED
from .background import covering_mesh
from .continuation import Continuation
from .holes import with_holes_filled
from .outline import Outline
from .regions import Region
from .symmetry import Symmetry, find_symmetries
from .triangulation import Triangulation, principal

SHEET_REACH = 0.5
"""Cells. A guess from a frame one or two cells away is nearer than this to the sheet that it continues."""
_SAME_SHEET_COSINE = 0.8
"""And its normal is off by much less than this, which tells the sheets apart where they cross."""
_FILLED_HOLE = 7.0
"""Cells. The rings of the net that run past the outline would meet within a narrower hole."""
_FILLED_BAY = 5.0
"""Cells. The same for a bay, which is open at one end, so that a slight overlap does no harm."""
_LEAST_ROUNDNESS = 0.03
"""The k2 / k1 that a convex region is taken to have in its dents and past its outline, so that cones have a width."""
_BACKGROUND_VERTICES = (900, 12000)
"""The least that resolve a cross field, and the most that are worth it. Between them there is one for each cell."""
_FACET_SCALE = 0.7
"""Cells. Diffusion over this length spreads a ridge over the cells that the rows need to bend across it."""
_DOME_SCALE = 1.3
"""The same on a dome. Its rows need not follow the principal directions, and ridges would only add singularities."""
_BROAD = 12
"""Rounds of blurring. They reach over about five cells, which is wider than the band along a parabolic line."""
_KEPT_RESOLUTIONS = 4
"""A slider for the count moves back and forth over about so many."""


@dataclass(frozen=True, eq=False)
class SurfacePoints:
    """Points of a reference surface."""

    frames: Frames
    """With inward normals."""
    inside: Bools
    """(n,) whether each lies within the outlines."""
    triangle: Ints
    """(n,) the triangle of the background mesh that holds each, or the nearest one."""
    weights: Floats
    """(n, 3) the barycentric coordinates there."""

    def __len__(self) -> int:
        return len(self.inside)

    def __getitem__(self, rows: Ints | Bools | slice) -> SurfacePoints:
        return SurfacePoints(self.frames[rows], *rows_of(rows, self.inside, self.triangle, self.weights))

    def with_rows(self, rows: Ints | Bools, others: SurfacePoints) -> SurfacePoints:
        """A copy in which these rows are replaced."""
        columns = self.inside.copy(), self.triangle.copy(), self.weights.copy()
        for column, other in zip(columns, (others.inside, others.triangle, others.weights)):
            column[rows] = other
        return SurfacePoints(self.frames.with_rows(rows, others.frames), *columns)


class Reference:
    """A region as one smooth surface that goes on past its outlines, resolved for about 2**resolution cells.

    has_fine_detail: whether it has ridges or jumps of curvature that are finer than a cell.
    """

    def __init__(self, region: Region, resolution: int) -> None:
        self.region = region
        self.flatness = region.analysis.flatness
        cell_count = 2.0**resolution
        self.spacing = float(np.sqrt(region.area / cell_count))

        least, most = _BACKGROUND_VERTICES
        vertices = np.clip(cell_count, min(least, 8 * cell_count), most)
        cover, self.has_fine_detail = covering_mesh(region, np.sqrt(region.area / vertices), _FILLED_BAY * self.spacing)
        cover = cover.with_averaged_curvature()
        self._cover = replace(cover, frames=self._with_region_curvature(cover.frames))
        self._is_foreign = np.zeros(len(cover.frames), bool)
        if not region.is_whole:
            self._is_foreign = ~cover.mesh.faces.widened(region.level_on(cover, region.orientation) > 0, 1)
        if self._is_foreign.any():
            self._cover = self._with_continued_curvature(self._cover, self._is_foreign)
        self.background = self._cover
        if region.outlines:
            self.background = with_holes_filled(self._cover, _FILLED_HOLE * self.spacing, self._continuation)
        self.mesh = self.background.mesh

    @staticmethod
    def of(region: Region, cell_count: float) -> Reference:
        """The reference for about so many cells. The region keeps it, so that a moving slider can use it again."""
        resolution = int(np.clip(round(np.log2(max(cell_count, 1))), 3, 20))
        known = region.references
        if resolution not in known:
            if len(known) == _KEPT_RESOLUTIONS:
                del known[next(iter(known))]
            known[resolution] = Reference(region, resolution)
        return known[resolution]

    def closest(self, points: Floats, normals: Floats | None = None) -> SurfacePoints:
        """The feet of points (n, 3). normals (n, 3), if known, are roughly the inward ones there."""
        triangle, weights = self.background.locate(points, normals)
        if normals is None:
            normals = self.background.interpolate(self.background.frames.normals, triangle, weights)
        normals = unit(normals)
        inside = self.contains(points, normals, triangle, weights)
        parts = []
        if inside.any() or not len(points):
            parts.append(self._with_region_curvature(self.region.closest(points[inside])))
        if not inside.all():
            parts.append(self._continuation.closest(points[~inside], normals[~inside]))
        order = np.argsort(np.argsort(~inside, kind="stable"))
        return SurfacePoints(Frames.joined(parts)[order], inside, triangle, weights)

    def closest_to(self, guesses: Frames, reaches: Floats) -> SurfacePoints:
        """The feet of frames that are known to lie within these distances (n,) of the surface or its continuation.

        Past the outline the nearest sheet may be another one, as the next whorl of a shell is. There the guess stands.
        """
        found = self.closest(guesses.points, guesses.normals)
        is_turned = dot(found.frames.normals, guesses.normals) < _SAME_SHEET_COSINE
        strays = (norm(found.frames.points - guesses.points) > reaches) | (is_turned & np.isfinite(reaches))
        return replace(found, frames=found.frames.with_rows(strays, guesses[strays]), inside=found.inside & ~strays)

    def roughly_at(self, guesses: Frames, reaches: Floats) -> SurfacePoints:
        """A quick stand-in for `closest_to`: the guesses stay where they are, with the background's curvature."""
        background = self.background
        places = background.locate(guesses.points, guesses.normals)
        is_near = norm(background.interpolate(self.mesh.points, *places) - guesses.points) < reaches
        inside = is_near & self.contains(guesses.points, guesses.normals, *places)
        return SurfacePoints(self._with_region_curvature(background.curvature_at(guesses, *places)), inside, *places)

    def interpolate(self, values: Floats, points: SurfacePoints) -> Floats:
        """(n,) values (vertices,) of the background mesh at these points. Past its border they stay as they are."""
        return self.background.interpolate(values, points.triangle, points.weights)

    def nearest_within(self, points: Floats) -> Floats:
        """(n, 3) the centroid of the nearest triangle within the outlines to each of the points (n, 3)."""
        centroids = self.mesh.centroids[self.within]
        return centroids[cKDTree(centroids).query(points)[1]]

    def distances(self, points: Floats) -> Floats:
        """(n,) roughly how far points (n, 3) lie from the region."""
        nearest = self.background.interpolate(self.mesh.points, *self.background.locate(points))
        return norm(points - nearest)

    @cached_property
    def shape_operators(self) -> tuple[Floats, Floats]:
        """The mean curvature (triangles,) and the complex deviator (triangles,) that a cell sees.

        Where the mesh had to be refined at ridges or jumps, they are diffused. Rows could not follow such detail.
        """
        mean, deviator = self.background.shape_operators()
        if not self.has_fine_detail:
            return mean, deviator
        mesh = self.mesh
        length = self.spacing * (_DOME_SCALE if self.region.is_convex else _FACET_SCALE)
        mass = mesh.mass_matrix(length**-2)
        diffuse_scalars = factorize(mesh.connection_laplacian(np.ones(len(mesh.transport))) + mass)
        diffuse_lines = factorize(mesh.connection_laplacian(mesh.transport**2) + mass)
        return diffuse_scalars(mass @ mean), diffuse_lines(mass @ deviator)

    @cached_property
    def bends(self) -> Floats:
        """(vertices,) the |k1| that a cell sees."""
        if not self.has_fine_detail:
            return np.abs(self.background.frames.k1)
        mean, deviator = self.shape_operators
        return self.mesh.on_vertices(np.abs(mean) + np.abs(deviator))

    @cached_property
    def developable_share(self) -> Floats:
        """(vertices,) 1 on broad areas that bend one way only, as a barrel does; 0 elsewhere, as on parabolic lines."""
        mesh = self.mesh
        k1, k2, _ = principal(*self.shape_operators)
        weaker, stronger = (mesh.blurred(mesh.on_vertices(np.abs(k)), _BROAD) + 1e-3 * self.flatness for k in (k2, k1))
        return 1 - smoothstep(weaker / stronger, 0, DOMED)

    def averaged_bends(self, lengths: Floats) -> Floats:
        """(vertices,) |k1|, with ridges and jumps spread by two steps of diffusion over these lengths (vertices,)."""
        if not self.has_fine_detail:
            return np.abs(self.background.frames.k1)
        mesh = self.mesh
        mean, deviator = self.background.shape_operators()
        mass = mesh.mass_matrix(mesh.on_triangles(lengths) ** -2)
        diffuse = factorize(mesh.connection_laplacian(np.ones(len(mesh.transport))) + mass)
        return mesh.on_vertices(diffuse(mass @ diffuse(mass @ (np.abs(mean) + np.abs(deviator)))))

    @cached_property
    def outline(self) -> Outline:
        """Only for a region that has outlines."""
        lines = self.region.outlines
        frames = self.region.closest(np.concatenate(lines))
        return Outline(frames, [len(line) for line in lines], self._cover.normal_weight)

    @cached_property
    def outline_places(self) -> tuple[Ints, Floats]:
        """The triangle (n,) and the barycentric coordinates (n, 3) of each point of the outlines."""
        if not self.region.outlines:
            return np.empty(0, int), np.empty((0, 3))
        return self.background.locate(self.outline.frames.points, self.outline.frames.normals)

    @cached_property
    def symmetries(self) -> list[Symmetry]:
        """Generators of the region's mirror planes and rotations."""
        outline = self.outline if self.region.outlines else None
        return find_symmetries(self.region, self.background, self.vertex_areas, outline)

    @cached_property
    def within(self) -> Bools:
        """(triangles,) whether the centroid lies in the region, and not in a hole or past the outline."""
        count = len(self.mesh.areas)
        normals = self.mesh.on_triangles(self.background.frames.normals)
        return self.contains(self.mesh.centroids, normals, np.arange(count), np.full((count, 3), 1 / 3))

    @cached_property
    def vertex_areas(self) -> Floats:
        """(vertices,) each one's share of the region's area."""
        areas = self.mesh.on_vertices(self.within.astype(float)) * self.mesh.vertex_areas
        return areas * (self.region.area / max(areas.sum(), 1e-300))

    def contains(self, points: Floats, normals: Floats, triangle: Ints, weights: Floats) -> Bools:
        """(n,) whether points at these places lie in the region. Near the outlines, the exact ones decide."""
        inside = np.ones(len(points), bool)
        if self.region.outlines:
            is_near = self._is_near_outline[triangle] | (weights.min(axis=1) < -1)
            inside[is_near] = self.outline.signed_distances(points[is_near], normals[is_near])[0] <= 0
        return inside

    @cached_property
    def _is_near_outline(self) -> Bools:
        """(triangles,) all but those that lie well within the region."""
        faces = self.mesh.faces
        marked = np.arange(len(faces)) >= len(self._cover.mesh.faces)
        marked[: len(self._cover.mesh.faces)] = self._cover.mesh.faces.faces_at(self._is_foreign)
        marked[self.outline_places[0]] = True
        return faces.faces_at(faces.widened(faces.vertices_of(marked) | ~faces.is_inner, 1))

    @cached_property
    def _continuation(self) -> Continuation:
        outline = self.outline
        loops = outline.loops
        # Cells are smaller where the surface turns fast, and the frames must be about half a cell apart.
        cell_sizes = np.clip(0.3 / np.maximum(np.abs(outline.frames.k1), 1e-300), self.spacing / 4, self.spacing)
        steps = norm(outline.segments) / (0.6 * cell_sizes)
        steps *= np.maximum(8 / loops.sums(steps), 1)[loops.face]
        chosen = np.unique(np.floor(np.cumsum(steps)), return_index=True)[1]
        return Continuation(self._with_cell_curvature(outline.frames[chosen]), self._cover.normal_weight)

    def _with_continued_curvature(self, triangulation: Triangulation, marked: Bools) -> Triangulation:
        """With the curvature of the continuation at the marked vertices, where the patch's own is not the skin's."""
        own = triangulation.frames[marked]
        continued = self._continuation.closest(own.points, own.normals)
        t1 = unit(tangential(continued.t1, own.normals))
        frames = triangulation.frames.with_rows(marked, replace(own, t1=t1, k1=continued.k1, k2=continued.k2))
        return replace(triangulation, frames=frames)

    def _with_cell_curvature(self, frames: Frames) -> Frames:
        """The frames with the curvature of the background mesh. A pointwise one may hold for only a hair's breadth."""
        places = self._cover.locate(frames.points, frames.normals)
        return self._with_region_curvature(self._cover.curvature_at(frames, *places))

    def _with_region_curvature(self, frames: Frames) -> Frames:
        """The frames as they are; but in a convex region, with both curvatures positive."""
        if not self.region.is_convex:
            return frames
        k1 = np.maximum(np.abs(frames.k1), self.flatness)
        return replace(frames, k1=k1, k2=np.maximum(frames.k2, _LEAST_ROUNDNESS * k1))
