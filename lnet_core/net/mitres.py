"""Mitres: where the panels of a rolled saddle meet, once those that turn over are left out.

On a saddle, the cones across the weaker bend and the spherical panels turn over, and the rows of planes and cones on
both sides of them overlap. They are cut back to where they meet. Two planes meet in a line. Around a sphere, the two
rows meet in a *groin* (`groins`). A cone that is only a hairline is left out too, and its neighbours reach over it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints, diagonal, dot, norm, unit
from ..halfedge import HalfEdgeMesh, components
from .check import Faults, cone_turns, contact_points, find_faults
from .groins import Groins, distances_to_planes, groins_around

MITRE_TOLERANCE = 1e-8
"""Of the skin's size: how far the tip of a spherical panel may lie off its sphere, where a hairline ends."""
_SHORTEST_EDGE = 3e-6
"""Of the skin's size. The ends of a shorter piece of a groin merge, and stay on all their elements to 1e-10."""
_NARROW = 0.04
"""Of the turn of the cones across it. A row of cones that all turn less is no dome, and gets mitres."""


@dataclass(frozen=True, eq=False)
class Mitres:
    """Which elements of a net have a panel, and where the corners of those panels lie."""

    has_cone: Bools
    """(half-edges,) false on the border, between facets, and along mitres."""
    has_sphere: Bools
    """(vertices,)"""
    points: Floats
    """(corners + tips, 3) the corners of the planar panels, and then the tips of the spherical ones."""
    merged: Ints
    """(corners + tips,) one point that stands for all those in the same place."""
    starts: Ints
    """(half-edges,) the point at which the line along each begins. A mitre may begin at its neighbour's corner."""
    groins: Groins | None
    """None if the net has no mitres."""
    failed: Bools
    """(vertices,) the spheres around which the panels do not meet as they must."""


def without_mitres(spheres: Floats, contacts: Floats, faces: HalfEdgeMesh) -> Mitres:
    """Every element that has an area keeps its whole panel."""
    is_round = spheres[:, 3] != 0
    has_cone = (faces.twin >= 0) & (is_round[faces.vertex] | is_round[faces.head])
    corners = np.arange(len(contacts))
    # All planes touch a sphere of radius 0 in one point.
    some_corner = np.zeros(len(spheres), int)
    some_corner[faces.vertex] = corners
    merged = np.where(is_round[faces.vertex], corners, some_corner[faces.vertex])
    return Mitres(has_cone, faces.is_inner & is_round, contacts, merged, corners, None, np.zeros(len(spheres), bool))


def find_mitres(spheres: Floats, planes: Floats, faces: HalfEdgeMesh) -> Mitres:
    """Of spheres (n, 4) and planes (f, 4) that are in contact."""
    normals = planes[:, :3].take(faces.face, axis=0)
    contacts = contact_points(spheres.take(faces.vertex, axis=0), normals)
    sides = contacts.take(faces.next, axis=0) - contacts
    whole = without_mitres(spheres, contacts, faces)
    sizes = _skin_sizes(contacts, faces)
    radii = spheres[:, 3]
    is_round = (radii != 0)[faces.vertex]
    turns = signed_turns(sides, planes[:, :3], radii, faces)
    is_weak = weak_edges(turns, faces)
    is_mitre = whole.has_cone & _lacks_cone(turns, is_weak, radii, faces, MITRE_TOLERANCE * sizes)

    # Only one of the two families that cross at a sphere can be mitred.
    is_regular = ~faces.is_inner | (faces.valence == 4)
    is_stray = is_mitre & is_round & ~(is_weak & is_regular[faces.vertex])
    failed = np.bincount(faces.vertex[is_stray], minlength=len(radii)) > 0

    may_have_groin = is_weak & is_round & (faces.is_inner & is_regular & ~failed)[faces.vertex]
    first = np.unique(faces.vertex[may_have_groin], return_index=True)[1]
    groins = groins_around(
        spheres, normals, faces, np.flatnonzero(may_have_groin)[first], is_mitre, MITRE_TOLERANCE * sizes
    )
    if not is_mitre.any() and not len(groins):
        return whole
    points = np.concatenate([contacts, groins.tips.reshape(-1, 3)])
    points[groins.corners] = groins.ruling_ends
    starts = whole.starts.copy()
    starts[groins.crossed] = np.where(groins.is_mitred, groins.path[:, [0, 3]], groins.crossed)
    has_sphere = whole.has_sphere.copy()
    has_sphere[groins.sphere] = ~groins.is_mitred.all(axis=1)
    failed[groins.sphere] |= groins.failed

    on_border = np.flatnonzero(is_mitre & is_round & ~faces.is_inner[faces.vertex])
    pairs, ends = _ends_on_border(radii, contacts, normals, faces, on_border)
    points[pairs] = ends[:, None]
    steps = np.stack([groins.path[:, :-1].ravel(), groins.path[:, 1:].ravel()], axis=1)
    shortest = _SHORTEST_EDGE * sizes[groins.cones[:, 0]].repeat(3)
    steps = steps[norm(points[steps[:, 0]] - points[steps[:, 1]]) < shortest]
    at_facets = np.flatnonzero(~is_round)
    links = np.concatenate([pairs, steps, np.stack([at_facets, whole.merged[at_facets]], axis=1)])
    label = components(links[:, 0], links[:, 1], len(points))
    merged = np.unique(label, return_index=True)[1][label]

    # What is left of each line must still run forward.
    is_line = whole.has_cone & ~is_mitre | (faces.twin < 0)
    left = points.take(np.where(is_line, faces.next, starts[faces.twin]), axis=0) - points.take(starts, axis=0)
    is_used_up = dot(left, unit(sides)) < _SHORTEST_EDGE * sizes
    failed[faces.vertex[is_used_up & whole.has_cone]] = True
    failed[groins.sphere] |= (merged[groins.corners[..., 0]] == merged[groins.corners[..., 1]]).any(axis=1)
    return Mitres(whole.has_cone & ~is_mitre, has_sphere, points, merged, starts, groins, failed)


def mitred_faults(spheres: Floats, planes: Floats, faces: HalfEdgeMesh, mitres: Mitres) -> Faults:
    """Like `find_faults`, but what the mitres cut away is no fold."""
    if mitres.groins is None:
        return find_faults(spheres, planes, faces)
    faults = find_faults(spheres, planes, faces, mitres.groins.sphere)
    return replace(faults, cones=faults.cones[mitres.has_cone[faults.cones]], crossed=faults.crossed | mitres.failed)


def signed_turns(sides: Floats, normals: Floats, radii: Floats, faces: HalfEdgeMesh) -> Floats:
    """(half-edges,) the sine of each cone's turn, positive if it turns with its first sphere; 0 on the border."""
    turns = np.zeros(len(faces.vertex))
    edge = faces.inner_half_edges
    turns[edge] = turns[faces.twin[edge]] = cone_turns(sides, normals, faces, edge)
    return turns * np.sign(radii[faces.vertex])


def weak_edges(turns: Floats, faces: HalfEdgeMesh) -> Bools:
    """(half-edges,) whether each belongs to the family whose cones turn less, of the two at the sphere at its start."""
    own, across = _family_turns(turns, faces)
    return (faces.twin >= 0) & (own < across)


def _skin_sizes(contacts: Floats, faces: HalfEdgeMesh) -> Floats:
    """(corners,) the diagonal of each one's own skin, so that its mitres do not depend on the net's other skins."""
    if not faces.pieces.any():
        return np.full(len(contacts), diagonal(contacts))
    skin = faces.pieces[faces.vertex]
    order = np.argsort(skin, kind="stable")
    _, firsts, position = np.unique(skin[order], return_index=True, return_inverse=True)
    diagonals = norm(np.maximum.reduceat(contacts[order], firsts) - np.minimum.reduceat(contacts[order], firsts))
    return diagonals[position][np.argsort(order)]


def _family_turns(turns: Floats, faces: HalfEdgeMesh) -> tuple[Floats, Floats]:
    """(half-edges,) the mean turn of each and the one opposite, and that of the two beside it: infinite if none is."""
    left = faces.twin[faces.previous]
    right = faces.next[faces.twin]
    has_left = left >= 0
    has_right = faces.twin[right] >= 0
    own = np.where(faces.is_inner[faces.vertex], (turns + turns[faces.backward]) / 2, turns)
    counts = has_left.astype(int) + has_right
    across = (turns[left] * has_left + turns[right] * has_right) / np.maximum(counts, 1)
    return own, np.where(counts > 0, across, np.inf)


def _lacks_cone(turns: Floats, is_weak: Bools, radii: Floats, faces: HalfEdgeMesh, tolerance: Floats) -> Bools:
    """(half-edges,) whether the cone turns over, is a hairline, or lies in a row of narrow ones."""
    own_radii = np.abs(radii[faces.vertex])
    is_round = own_radii > 0

    def at_either_end(marked: Bools) -> Bools:
        return (faces.twin >= 0) & (marked | marked[faces.twin])

    is_turned = at_either_end(is_round & (turns <= 1e-12))
    is_regular = ~faces.is_inner | (faces.valence == 4)
    is_needed = at_either_end(is_round & ~(is_weak & is_regular[faces.vertex]))
    # The planes beside a cone meet r·turn²/8 above it.
    is_visible = at_either_end(own_radii * turns**2 > 8 * tolerance)
    is_sound = ~is_turned & (is_needed | is_visible)

    is_inner = is_round & faces.is_inner[faces.vertex]
    is_wide = is_needed | at_either_end(is_inner & (turns > _NARROW * _family_turns(turns, faces)[1]))
    # A spherical panel cannot end where it is wider than a hairline, so a row is mitred whole or not at all.
    edge = np.flatnonzero(is_sound)
    opposite = faces.backward[edge]
    onward = np.where(is_inner[edge] & is_sound[opposite], opposite, edge)
    links = np.stack([np.tile(edge, 2), np.append(faces.twin[edge], onward)])
    first, second = links[:, ~(is_wide[links[0]] & is_wide[links[1]])]
    row = components(first, second, len(turns))
    return ~(is_sound & (np.bincount(row, is_wide & is_sound) > 0)[row])


def _ends_on_border(
    radii: Floats, contacts: Floats, normals: Floats, faces: HalfEdgeMesh, edge: Ints
) -> tuple[Ints, Floats]:
    """For mitres (m,) that start on the border: the corners (m, 2) on both sides, and the point (m, 3) that they share.

    It lies on the ruling of a cone, if one of the two corners has any.
    """
    left = edge
    right = faces.next[faces.twin[edge]]
    is_right = faces.twin[right] >= 0
    corner = np.where(is_right, right, left)
    other = np.where(is_right, left, right)
    rulings = unit(contacts[np.where(is_right, faces.next[right], faces.previous[left])] - contacts[corner])
    distances = distances_to_planes(radii[faces.vertex[edge]], normals[corner], rulings, normals[other])
    return np.stack([left, right], axis=1), contacts[corner] + distances[:, None] * rulings
