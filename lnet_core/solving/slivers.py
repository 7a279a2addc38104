"""Moving the rows near the border a little, so that the outline cuts no sliver from a panel.

A sliver is what is left of a panel whose deepest corner lies just within the outline. That corner is pinned just
outside, or well within, whichever is nearer. The projection onto contact then moves the spheres around it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix, csr_matrix
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints, cross, dot, norm, ramps, unit
from ..halfedge import HalfEdgeMesh
from ..net import LNet
from ..net.start import Start
from ..reference.outline import Outline

_NARROW = 0.13
"""Of a panel's width. A sliver has a tenth, and the rest allows for the error of judging it by its corners."""
_AMPLE = 0.17
"""Of its width: where a corner is moved to, if inward."""
_SHALLOW = 0.3
"""Cells. No panel is so wide that a deeper corner leaves a sliver."""
_AT_RISK = (-0.6, 1.0)
"""Cells outside the outline: the corners that small moves could make shallow, or whose edges could cut off a tip."""
_BUMP_GAIN = 8.0
"""It makes a bump several times cheaper than the move of its middle sphere alone."""
_CLEAR = 0.012
"""Cells: how far outside it is moved, if outward. A panel's arc may reach a little further than its corners."""
_TIP_COSINE = 0.9
"""Of the turn of the outline at a corner whose tip can be left as a small triangle."""
_SHORT_TIP = 0.09
"""Cells: about a tenth of the widest panel."""
_TIP_EDGES = 24
"""Those that are tried for each tip: all of the nearest cell's, from both sides."""


@dataclass(frozen=True, eq=False)
class Pins:
    """Contact points p that shall have ⟨direction, p⟩ = level."""

    faces: HalfEdgeMesh
    corners: Ints
    directions: Floats
    """(m, 3)"""
    levels: Floats

    def __len__(self) -> int:
        return len(self.corners)

    def __getitem__(self, which: Ints | Bools) -> Pins:
        return Pins(self.faces, self.corners[which], self.directions[which], self.levels[which])

    def replacing(self, others: Pins) -> Pins:
        """These, and the others at other corners."""
        kept = others[~np.isin(others.corners, self.corners)]
        pairs = (self.corners, kept.corners), (self.directions, kept.directions), (self.levels, kept.levels)
        return Pins(self.faces, *map(np.concatenate, pairs))

    def misses(self, centres: Floats, radii: Floats, normals: Floats) -> Floats:
        """(m,) how far each point lies beyond its level."""
        sphere = self.faces.vertex[self.corners]
        points = centres[sphere] - radii[sphere, None] * normals[self.faces.face[self.corners]]
        return dot(self.directions, points) - self.levels

    def jacobian(self, centres: Floats, radii: Floats, normals: Floats) -> Any:
        """Sparse (m, 3n): of the misses by the centres.

        A point moves with its sphere's centre, and by r times the tilt of its plane. That tilt is the gradient of the
        linear function which fits the lifts of the plane's spheres.
        """
        faces = self.faces
        face = faces.face[self.corners]
        own = faces.vertex[self.corners]
        pin, position = ramps(faces.sizes[face])
        members = faces.vertex[faces.starts[face[pin]] + position]
        firsts = np.flatnonzero(position == 0)
        points = centres[members] - radii[members, None] * normals[face[pin]]
        spokes = points - (np.add.reduceat(points, firsts) / faces.sizes[face, None])[pin]
        moments = np.add.reduceat(spokes[:, :, None] * spokes[:, None], firsts)
        moments += np.trace(moments, axis1=1, axis2=2)[:, None, None] * normals[face, :, None] * normals[face, None]
        slopes = dot(spokes, np.linalg.solve(moments, self.directions[..., None])[pin, :, 0])
        gradients = (radii[own[pin]] * slopes)[:, None] * normals[face[pin]]
        gradients[members == own[pin]] += self.directions
        columns = 3 * members[:, None] + np.arange(3)
        starts = 3 * np.append(firsts, len(pin))
        return csr_matrix((gradients.ravel(), columns.ravel(), starts), (len(self), centres.size))

    def bumps(self, slides: Floats, blurring: Any) -> Any:
        """Sparse (3n, 2 · pinned spheres): their two slides, of those (n, 2, 3) of all, each spread over two rings.

        With these, the rows stay fair. blurring: sparse (n, n), whose rows hold the shares.
        """
        pinned = np.unique(self.faces.vertex[self.corners])
        shares = blurring[pinned.repeat(2)]
        vectors = np.repeat(slides[pinned].reshape(-1, 3), np.diff(shares.indptr), axis=0)
        entries = _BUMP_GAIN * shares.data[:, None] * vectors
        rows = 3 * shares.indices[:, None] + np.arange(3)
        shape = 3 * len(slides), 2 * len(pinned)
        return csc_matrix((entries.ravel(), rows.ravel(), 3 * shares.indptr), shape).tocsr()


def corners_at_risk(start: Start, outline: Outline, net: LNet, cells: Floats) -> Ints:
    """Those near the outline. cells: (n,) their size at each sphere."""
    near = np.flatnonzero(start.faces.along_border_of(start.inside, 1)[start.faces.vertex])
    sphere = start.faces.vertex[near]
    distances = outline.signed_distances(net.mitres.points[near], start.feet.normals[sphere])[0] / cells[sphere]
    return near[(distances > _AT_RISK[0]) & (distances < _AT_RISK[1])]


def pins_against_slivers(start: Start, outline: Outline, net: LNet, cells: Floats, near: Ints) -> Pins:
    """cells: (n,) their size at each sphere. near: the `corners_at_risk`."""
    faces = start.faces
    contacts = net.contacts
    points = net.mitres.points[: len(contacts)]
    depths = np.zeros(len(points))
    outward = np.zeros(points.shape)
    distances, outward[near] = outline.signed_distances(points[near], start.feet.normals[faces.vertex[near]])
    depths[near] = -distances

    corner = np.flatnonzero((depths > 0) & (depths < _SHALLOW * cells[faces.vertex]) & faces.is_inner[faces.vertex])
    widths = _widths_behind(start, outline, points, depths[corner], corner)
    is_narrow = depths[corner] < _NARROW * widths
    corner = corner[is_narrow]
    inward = _AMPLE * widths[is_narrow] - depths[corner]
    out = depths[corner] + _CLEAR * cells[faces.vertex[corner]]
    levels = dot(outward[corner], contacts[corner]) + np.where(out < inward, out, -inward)
    once = np.unique(net.mitres.merged[corner], return_index=True)[1]
    pins = Pins(faces, corner, outward[corner], levels)[once]
    return _pins_at_tips(faces, outline, contacts, points, cells, near).replacing(pins)


def _pins_at_tips(
    faces: HalfEdgeMesh, outline: Outline, contacts: Floats, points: Floats, cells: Floats, near: Ints
) -> Pins:
    """Where a sharp corner of the outline just crosses an edge, both ends of that edge move out past it.

    points: (corners, 3) where the mitres put the contact points. near: the corners by the outline.
    """
    tangents = unit(outline.segments)
    before = tangents[outline.loops.previous]
    is_tip = (dot(cross(tangents, before), outline.frames.normals) > 0) & (dot(tangents, before) < _TIP_COSINE)
    tips = outline.frames[is_tip]
    near = near[faces.twin[near] >= 0]
    if not len(tips) or not len(near):
        return Pins(faces, near[:0], points[:0], cells[:0])
    # The straight sides, and then the chords of the arcs. Arrays of two dimensions are (tips, nearest edges).
    ends = np.stack([np.tile(near, 2), np.append(faces.next[near], faces.next[faces.twin[near]])])
    tree = cKDTree(np.add(*points.take(ends, axis=0)) / 2, balanced_tree=False, compact_nodes=False)
    nearest = tree.query(tips.points, range(1, min(_TIP_EDGES, len(near)) + 1))[1]
    first, last = ends[:, nearest]
    chords = points[last] - points[first]
    spokes = tips.points[:, None] - points[first]
    across = unit(cross(chords, tips.normals[:, None]))
    heights = dot(spokes, across)
    reaches = cells[faces.vertex[first]]
    is_beside = (dot(spokes, chords) > 0) & (dot(spokes, chords) < dot(chords, chords))
    leaves_here = (dot(across, before[is_tip, None]) > 0) & (dot(across, tangents[is_tip, None]) < 0)
    is_crossed = is_beside & leaves_here & (heights > 0) & (heights < _SHORT_TIP * reaches)
    corners, once = np.unique(np.append(first[is_crossed], last[is_crossed]), return_index=True)
    directions = np.tile(across[is_crossed], (2, 1))[once]
    moves = np.tile((heights + _CLEAR * reaches)[is_crossed], 2)[once]
    return Pins(faces, corners, directions, dot(directions, contacts[corners]) + moves)


def _widths_behind(start: Start, outline: Outline, points: Floats, depths: Floats, corner: Ints) -> Floats:
    """(m,) the depth at which each corner would leave a whole width, of the panels that grow shallower from it.

    depths: (m,) of these corners.
    """
    faces = start.faces
    around = faces.twin[faces.previous[corner]], faces.next[faces.twin[corner]]
    neighbours = np.stack([faces.next[corner], faces.previous[corner], *around], axis=1)
    sides = points[neighbours] - points[corner, None]
    following = np.roll(sides, -1, axis=1)
    areas = norm(cross(sides, following))
    widths = areas / np.maximum(np.maximum(norm(sides), norm(following)), 1e-300)
    # The drop along each side is probed near the corner. Its far end may lie beyond the tip of a hole.
    shares = np.minimum(2 * depths[:, None] / np.maximum(norm(sides), 1e-300), 1)
    probes = (points[corner, None] + shares[..., None] * sides).reshape(-1, 3)
    distances = outline.signed_distances(probes, start.feet.normals[faces.vertex[corner]].repeat(4, axis=0))[0]
    drops = (depths[:, None] + distances.reshape(-1, 4)) / shares
    # The outline cuts off a triangle. Its width is its least height, which at an acute corner is less than the depth.
    legs = 1 / np.clip(drops, 1e-6 * depths[:, None], 1e6 * depths[:, None])
    next_legs = np.roll(legs, -1, axis=1)
    heights = areas * legs * next_legs / np.maximum(np.maximum(legs * norm(sides), next_legs * norm(following)), 1e-300)
    is_deepest = (drops >= 0) & (np.roll(drops, -1, axis=1) >= 0)
    return (is_deepest * widths / np.clip(heights, 0.5, 1)).max(axis=1, initial=0)
