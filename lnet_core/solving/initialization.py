"""The paper's two initializations: tangent planes and tangent spheres on a quad mesh and on its dual."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, dot, tangential, unit
from ..failures import Cause, Failure
from ..halfedge import HalfEdgeMesh
from ..net.check import contact_points
from ..net.start import Start, tangent_spheres
from ..quadmesh import RegionMesh
from ..reference import SHEET_REACH
from ..surface import Frames
from .symmetry import NetSymmetry

_COLLAR_TAU = 0.9
"""That a sphere past the outline may reach before it is lowered. Part of its panel may be seen, so few should be."""
_SINGLY_CURVED = 0.15
"""The |k2 / k1| below which the cone across the weaker bend is narrow enough to give way to a mitre."""


def start_on(
    mesh: RegionMesh, at_vertices: str = "planes", boundary: str | None = None, is_rough: bool = False
) -> Start:
    """at_vertices: "planes" puts tangent planes at the mesh's vertices and spheres amid its faces, or "spheres".

    boundary: that of `remesh`. With "whole", spheres at vertices past the outline are left out.
    is_rough: whether the middles of the faces need only lie near the surface, as for a draft.
    """
    reference = mesh.radii.reference
    quads = mesh.faces
    reaches = SHEET_REACH * quads.mean_edge_lengths(mesh.frames.points)
    place = reference.roughly_at if is_rough else reference.closest_to
    middles = place(_middles(quads, mesh.frames), quads.means(reaches))
    if at_vertices == "spheres":
        vertices = reference.closest_to(mesh.frames, reaches)
        chosen = ~quads.faces_at(~vertices.inside & (boundary == "whole"))
        faces, kept = quads.select(chosen)
        feet = vertices[kept]
        touching = middles.frames[chosen]
    else:
        faces, kept = quads.dual().select(np.ones(quads.is_inner.sum(), bool))
        feet = middles[kept]
        touching = mesh.frames[quads.is_inner]
    if not feet.inside.any():
        raise Failure(Cause.TOO_SMALL)
    planes = np.column_stack([touching.normals, -dot(touching.normals, touching.points)])
    radii = _without_clashes(faces, feet.frames, mesh.radii.at(feet))
    if mesh.radii.is_continuous:
        radii = np.where(feet.inside, radii, _within_the_collar(faces, feet.frames, radii))
    spheres = tangent_spheres(feet.frames, NetSymmetry(mesh.symmetries, faces, feet.frames.points).least_radii(radii))
    hold_radii = not (mesh.radii.is_continuous and reference.region.is_convex)
    return Start(
        faces,
        spheres,
        planes,
        mesh.radii.frames_at(feet),
        feet.inside,
        lambda *at: reference.closest(*at).frames,
        hold_radii,
        mesh.radii.is_rolled(feet),
        _held_directions(faces, feet.frames, mesh.followed),
        _are_near(faces, feet.frames, mesh.plan.stations),
    )


def _are_near(faces: HalfEdgeMesh, feet: Frames, points: Floats) -> Bools | bool:
    """(n,) the spheres within a cell of the points (k, 3)."""
    return bool(len(points)) and cKDTree(points).query(feet.points)[0] < faces.mean_edge_lengths(feet.points)


def _held_directions(faces: HalfEdgeMesh, feet: Frames, followed: Floats) -> Floats | None:
    """(n, 3) for the spheres within a cell of the followed curves (k, 2, 3)."""
    if not len(followed):
        return None
    gaps, nearest = cKDTree(followed[:, 0]).query(feet.points)
    return followed[nearest, 1] * (gaps < faces.mean_edge_lengths(feet.points))[:, None]


def _within_the_collar(faces: HalfEdgeMesh, feet: Frames, radii: Floats) -> Floats:
    """The radii (n,), lowered where the rows turn too fast for them.

    Past the outline they are those of the border, but the collar may narrow, as it does above a tapering tower.
    """
    steps = feet.points[faces.head] - feet.points[faces.vertex]
    tilts = feet.normals[faces.head] - feet.normals[faces.vertex]
    taus = np.zeros(len(radii))
    np.maximum.at(taus, faces.vertex, -radii[faces.vertex] * dot(tilts, steps) / dot(steps, steps))
    usual = np.maximum(np.abs(radii * feet.k1), _COLLAR_TAU)
    # The factor is exactly 1 for the others, since one radius must stay one to the last digit.
    return radii * (usual / np.maximum(taus, usual))


def _without_clashes(faces: HalfEdgeMesh, feet: Frames, radii: Floats) -> Floats:
    """The radii (n,), with a 0 wherever a cone would lead from a positive one to a negative one.

    Where the surface bends one way only, there is a mitre and no cone along that bend, as at a wave's inflection.
    """
    pairs = faces.edges[radii[faces.edges].prod(axis=1) < 0]
    steps = unit(feet.points[pairs[:, 1]] - feet.points[pairs[:, 0]])
    is_along = dot(feet.t1[pairs], steps[:, None]) ** 2 > 0.9
    is_mitre = (is_along & (np.abs(feet.roundness[pairs]) < _SINGLY_CURVED)).all(axis=1)
    flatter = np.take_along_axis(pairs, np.abs(feet.k1[pairs]).argmin(axis=1)[:, None], axis=1)
    radii = radii.copy()
    radii[flatter[~is_mitre]] = 0
    return radii


def _middles(quads: HalfEdgeMesh, frames: Frames) -> Frames:
    """Guesses of the frames amid the quads, from the frames at their vertices."""
    normals = unit(quads.means(frames.normals))
    first = frames[quads.vertex[quads.starts]]
    t1 = unit(tangential(first.t1, normals))
    return replace(first, points=quads.means(frames.points), normals=normals, t1=t1)


def straddling_spheres(start: Start) -> Floats:
    """(n, 4) the start's spheres, moved out so that the skin will lie on both sides of the surface.

    The tangent spheres lie within the tangent planes, by a gap of about the skin's depth. They move by half of it.
    """
    faces = start.faces
    planes = start.planes[faces.face]
    gaps = dot(contact_points(start.spheres[faces.vertex], planes[:, :3]), planes[:, :3]) + planes[:, 3]
    # Roughness in the shift would have to be undone by sliding.
    shifts = faces.around(faces.means(faces.around(gaps))[faces.face]) / 2
    return np.column_stack([start.spheres[:, :3] - shifts[:, None] * start.feet.normals, start.spheres[:, 3]])
