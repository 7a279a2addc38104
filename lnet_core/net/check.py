"""Whether spheres and planes make a skin that can be built."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints, cross, diagonal, dot, norm, ramps, rows_of, sum_by, unit
from ..halfedge import HalfEdgeMesh

CONTACT_TOLERANCE = 5e-11
"""As a share of the net's size."""
_SHORT_ARC = 0.5
"""Radians. Up to this length, the plane geometry of an arc is good to the factor of 2 that `_may_cross` allows."""


def contact_points(spheres: Floats, normals: Floats) -> Floats:
    """Where spheres (n, 4) touch the planes with these inward normals (n, 3)."""
    return spheres[..., :3] - spheres[..., 3:] * normals


def sphere_normals(normals: Floats, faces: HalfEdgeMesh) -> Floats:
    """(n, 3) at each sphere, the unit mean of its planes' normals (f, 3)."""
    return unit(sum_by(faces.vertex, normals.take(faces.face, axis=0), faces.vertex_count))


def apexes(spheres: Floats, planes: Floats, faces: HalfEdgeMesh) -> Floats:
    """(n, 3) the point of each sphere that faces the mean of its planes."""
    return contact_points(spheres, sphere_normals(planes[:, :3], faces))


@dataclass(frozen=True, eq=False)
class Faults:
    contact: float
    """The worst error of ⟨n, c⟩ + h = r as a share of the net's size, or of ‖n‖ = 1."""
    tolerance: float
    """The most that contact may be: rounding level at the net's distance from the origin."""
    planes: Bools
    """(faces,) planar panels that are turned over or not convex."""
    cones: Ints
    """The sides (corners of the faces) whose cone strips turn the wrong way."""
    crossed: Bools
    """(vertices,) spherical panels whose sides cross, as they can where the radius changes fast."""

    @property
    def folds(self) -> int:
        return int(self.planes.sum()) + len(self.cones) + int(self.crossed.sum())

    @property
    def none(self) -> bool:
        return bool(self.contact <= self.tolerance) and not self.folds

    def spheres(self, faces: HalfEdgeMesh) -> Bools:
        """(vertices,) the spheres at a fold."""
        marked = faces.vertices_of(self.planes) | self.crossed
        marked[faces.vertex[self.cones]] = marked[faces.head[self.cones]] = True
        return marked


def corner_sines(sides: Floats, normals: Floats, faces: HalfEdgeMesh) -> Floats:
    """(corners,) the sine of each planar panel's turn at the end of each side (corners, 3); positive if convex."""
    lengths = norm(sides)
    turns = dot(cross(sides.take(faces.next, axis=0), sides), normals.take(faces.face, axis=0))
    return turns / np.maximum(lengths * lengths[faces.next], 1e-300)


def cone_turns(sides: Floats, normals: Floats, faces: HalfEdgeMesh, edge: Ints) -> Floats:
    """(m,) the sine of the angle between the planes at these inner half-edges (m,): positive on a ridge."""
    left, right = normals.take(faces.face[[edge, faces.twin[edge]]], axis=0)
    rulings = sides.take(edge, axis=0)
    return dot(cross(left, right), rulings) / np.maximum(norm(rulings), 1e-300)


def crossed_spheres(spheres: Floats, normals: Floats, faces: HalfEdgeMesh, exempt: Ints | None = None) -> Bools:
    """(vertices,) the spherical panels with two sides that cross, but for the exempt ones.

    The normals along a side lie on a small circle about its cone's axis. Each two such circles meet in two points, and
    the sides cross if one of those lies within both arcs.
    """
    may_cross = _may_cross(spheres, normals, faces)
    if exempt is not None:
        may_cross[exempt] = False
    arc = faces.fans[may_cross[faces.vertex[faces.fans]]]
    if not len(arc):
        return np.zeros(len(spheres), bool)
    sphere = faces.vertex[arc]
    planes = faces.face[np.stack([arc, faces.twin[arc]], axis=1)]
    ends = normals[planes]
    axes = unit(spheres[faces.head[arc], :3] - spheres[sphere, :3])
    sines = dot(ends[:, 0], axes)
    cosines = norm(cross(ends[:, 0], axes))
    centres = sines[:, None] * axes
    middles = centres + cosines[:, None] * unit(ends.sum(axis=1) - 2 * centres)
    # A normal on the circle belongs to the arc if it is nearer to the arc's middle than the ends are.
    reaches = (1 - 1e-6) * norm(ends[:, 0] - middles)

    # All pairs of arcs on one sphere.
    a, step = ramps(np.searchsorted(sphere, sphere, side="right") - np.arange(len(sphere)) - 1)
    b = a + 1 + step
    meetings, do_meet = circle_meetings(axes[a], sines[a], axes[b], sines[b])
    crosses = do_meet & (norm(meetings - middles[a]) < reaches[a]) & (norm(meetings - middles[b]) < reaches[b])
    # Neighbouring arcs meet at their common corner. On a nearly flat panel, rounding would put that within both.
    is_common = (planes[a, :, None] == planes[b, None]).any(axis=2)
    corners = ends[a, is_common.argmax(axis=1)]
    at_corner = norm(meetings - corners).argmin(axis=0)
    crosses[at_corner, np.arange(len(a))] &= ~is_common.any(axis=1)
    return np.bincount(sphere[a[crosses.any(axis=0)]], minlength=len(spheres)) > 0


def _may_cross(spheres: Floats, normals: Floats, faces: HalfEdgeMesh) -> Bools:
    """(vertices,) the spherical panels but those whose arcs plainly keep to their own sectors about the middle.

    An arc does so if it leaves its chord at a smaller angle than the spokes from the middle do.
    """
    first = normals.take(faces.face, axis=0)
    last = first.take(faces.twin, axis=0)
    middles = sphere_normals(normals, faces).take(faces.vertex, axis=0)
    spokes = first - middles, last - middles
    chords = norm(last - first)
    # Twice the sector's area, over its chord and its longer spoke, is the sine of its lesser base angle.
    areas = dot(cross(*spokes), middles)
    centres = spheres[:, :3]
    sines = dot(first, unit(centres.take(faces.head, axis=0) - centres.take(faces.vertex, axis=0)))
    bulges = chords * np.abs(sines) / np.sqrt(np.maximum(1 - sines**2, 1e-300))
    is_plain = (areas > bulges * chords * np.maximum(*map(norm, spokes))) & (chords < _SHORT_ARC)
    return (spheres[:, 3] != 0) & ((faces.around(~is_plain) > 0) | (faces.valence > 4))


def circle_meetings(a: Floats, a_sines: Floats, b: Floats, b_sines: Floats) -> tuple[Floats, Bools]:
    """The unit vectors x (2, n, 3) with ⟨x, a⟩ = a_sines and ⟨x, b⟩ = b_sines, and (n,) whether there are any."""
    cosines = dot(a, b)
    line = cross(a, b)
    squares = np.maximum(dot(line, line), 1e-300)[:, None]
    foot = (a_sines - cosines * b_sines)[:, None] * a + (b_sines - cosines * a_sines)[:, None] * b
    foot = np.clip(foot / squares, -2, 2)
    room = 1 - dot(foot, foot)
    along = np.sqrt(np.maximum(room, 0)[:, None] / squares) * line
    return np.stack([foot - along, foot + along]), (room > 0) & (squares[:, 0] > 1e-12)


def find_faults(spheres: Floats, planes: Floats, faces: HalfEdgeMesh, exempt: Ints | None = None) -> Faults:
    """The faults of spheres (n, 4) and planes (f, 4) on these faces. exempt: the spheres whose sides may cross."""
    normals = np.ascontiguousarray(planes[:, :3])
    centres, own_radii = rows_of(faces.vertex, spheres[:, :3], spheres[:, 3])
    own_normals, offsets = rows_of(faces.face, normals, planes[:, 3])
    contacts = centres - own_radii[:, None] * own_normals
    size = max(diagonal(contacts), 1e-300)
    gaps = dot(centres, own_normals) + offsets - own_radii
    contact = float(np.max([np.abs(gaps).max() / size, np.abs(norm(normals) - 1).max()]))
    tolerance = max(CONTACT_TOLERANCE, 8e-16 * np.abs(spheres).max() / size)

    sides = contacts.take(faces.next, axis=0) - contacts
    is_reflex = ~(corner_sines(sides, normals, faces) > 1e-9)
    is_folded = np.bincount(faces.face[is_reflex], minlength=len(faces)) > 0

    edge = faces.inner_half_edges
    radii = own_radii[[edge, faces.next[edge]]]
    turns = cone_turns(sides, normals, faces, edge) * np.sign(radii)
    turns_wrongly = ((turns <= 1e-12) & (radii != 0)).any(axis=0)
    crossed = crossed_spheres(spheres, normals, faces, exempt)
    return Faults(contact, tolerance, is_folded, edge[turns_wrongly], crossed)
