"""Sliding a start along its surface until it is fair and its directions are L-conjugate.

The reduced solver makes the least change that gives contact. That is right for a mesh that follows L-conjugate
directions, but it would lift any other mesh off the surface, and it knows no weights. So these Gauss–Newton steps
come first. They use the paper's energies with three unknowns for each sphere, two along the surface and one off
it; the planes and the radii follow.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from ..arrays import Floats, cross, dot, norm, smoothstep, sum_by, unit
from ..linalg import factorize
from ..polygons import Polygons
from ..progress import Progress, silent
from ..surface import Frames
from .energies import Energies, Stencils, Term, sparse_rows, stacked, successive_arcs, successive_lines
from .paper import UnitScale
from .start import Start
from .weights import Weights

_MOST_STEPS = 15
_MOST_STRAIN = 0.4
"""The share of its length by which one step may change an edge."""
_SETTLED = 0.03
"""The strain of a step at which the mesh has come to rest."""
_STRETCH = 10.0
_ANCHOR = 50.0
_LIFT = 300.0
_CONTACT = 0.1
_BORDER = 0.3
_RADIUS_HOLD = 1e-3
"""The weight on E_td at which it counts as much as the prescribed radii."""
_GREATEST_TAU = 0.92


def relax(start: Start, weights: Weights | None = None, progress: Progress = silent) -> Start:
    """A start on the same faces whose spheres have moved along the surface, with the radii prescribed there."""
    weights, scale, faces = weights or Weights(), UnitScale.of(start), start.faces
    stencils, home = Stencils.of(faces), scale.frames(start.feet).points
    if weights.tangential_distance and not start.hold_radii:
        start = _with_shorter_rulings(start, weights.tangential_distance)
    feet, radii = start.feet, start.spheres[:, 3]
    pace, last_moves = 1.0, np.zeros_like(home)
    for count in range(_MOST_STEPS):
        progress("relax", count / _MOST_STEPS)
        term = _energy(faces, scale.frames(feet), radii / scale.size, home, weights, stencils)
        damping = weights.regularization / len(feet) * sparse.identity(3 * len(feet))
        solve = factorize(term.jacobian.T @ term.jacobian + damping)
        step = solve(-(term.jacobian.T @ term.residuals)).reshape(-1, 3) * scale.size
        moves = step[:, :1] * feet.t1 + step[:, 1:2] * feet.t2
        strain = _strain(faces, feet.points, moves)
        # A step that takes back much of the last one has overshot.
        pace = pace / 2 if np.sum(moves * last_moves) < -0.5 * np.sum(last_moves**2) else pace
        last_moves = moves * min(pace, _MOST_STRAIN / max(strain, 1e-9))
        feet = start.project(feet.points + last_moves, feet.uv)
        if start.radii_at and not start.hold_radii:
            radii = start.radii_at(feet)
        if pace * strain < _SETTLED:
            break
    middles = start.project(faces.means(feet.points), feet.uv[faces.vertex[faces.starts]])
    planes = np.c_[middles.normals, -dot(middles.normals, middles.points)]
    return replace(start, spheres=_tangent_spheres(feet, radii), planes=planes, feet=feet)


def _with_shorter_rulings(start: Start, weight: float) -> Start:
    """The radii after one step on E_td, against an energy that holds them.

    A step a along the surface gives a ruling (I − rW)a, so only larger radii shorten the rulings of a net that keeps
    its size. Each sphere's unknown is the share that it takes of the room left below the curvature radius.
    """
    faces, feet, radii, prescribed = start.faces, start.feet, start.spheres[:, 3], start.radii_at
    own, steps = feet[faces.vertex], feet.points[faces.head] - feet.points[faces.vertex]
    parts = np.stack([dot(steps, own.t1), dot(steps, own.t2)], axis=1) ** 2
    arcs = radii[faces.vertex, None] * np.stack([own.k1, own.k2], axis=1)
    room = np.maximum(_GREATEST_TAU / np.maximum(radii * feet.k1, 1e-9) - 1, 0)
    squares, slopes = dot(parts, (1 - arcs) ** 2), 2 * room[faces.vertex] * dot(parts, arcs * (1 - arcs))
    pull, resistance = weight * squares * slopes, weight * slopes**2 + _RADIUS_HOLD * squares**2
    taken = np.clip(np.bincount(faces.vertex, pull) / (np.bincount(faces.vertex, resistance) + 1e-300), 0, 1)
    for _ in range(4):  # Uneven radii would fold the planar panels.
        taken = _edge_means(faces, taken[faces.edges].mean(axis=1))
    factors = 1 + taken * room
    radii_at = (lambda frames: factors * prescribed(frames)) if prescribed else None
    return replace(start, spheres=_tangent_spheres(feet, factors * radii), radii_at=radii_at)


def _tangent_spheres(feet: Frames, radii: Floats) -> Floats:
    return np.c_[feet.points + radii[:, None] * feet.normals, radii]


def _strain(faces: Polygons, points: Floats, moves: Floats) -> float:
    first, second = faces.edges.T
    return float(np.max(norm(moves[first] - moves[second]) / np.maximum(norm(points[first] - points[second]), 1e-300)))


def _energy(faces: Polygons, feet: Frames, radii: Floats, home: Floats, weights: Weights, stencils: Stencils) -> Term:
    """All that a step minimizes, in the unknowns (n, 3): moves along t1, t2 and the normal."""
    count = len(feet)
    net = Energies(faces, _tangent_spheres(feet, radii), np.c_[faces.means(feet.normals), np.zeros(len(faces))])
    spacing = _edge_means(faces, norm(feet.points[faces.edges[:, 0]] - feet.points[faces.edges[:, 1]]))
    # Gaps are measured against the curvature, so that a shallow roof is treated like a steep one.
    bending = np.maximum(np.abs(feet.k1), max(np.median(np.abs(feet.k1)) / 2, 0.02))
    twist = sparse.diags(1 / faces.means(bending)[faces.face]) @ _twist(faces, feet.points, net.planes[:, :3])
    normals = net.planes[faces.face, :3]
    rulings = net.tangential_distance()
    full = stacked(
        [
            (weights.contact * _CONTACT, net.contact().mapped(twist)),
            (weights.line_fairness, net.line_fairness(stencils).mapped(_sideways(normals[successive_lines(faces)]))),
            (weights.arc_fairness, net.arc_fairness(stencils).mapped(_sideways(normals[successive_arcs(faces)]))),
            (weights.tangential_distance, rulings),
        ]
    )
    # Fairness and short rulings both pull the border inward. It is held against what the edges cannot resist.
    stretch = _STRETCH * weights.proximity
    pull = _BORDER * max(weights.line_fairness + weights.arc_fairness - 2 * stretch, 0)
    pulls = pull + 100 * weights.tangential_distance * _edge_means(faces, np.abs(rulings.residuals))
    hold = _ANCHOR * weights.proximity * (spacing * bending) ** 2 + np.where(faces.is_inner, 0, pulls)
    stiffness = np.sqrt(np.c_[hold, hold, _LIFT * weights.tangent_planes / bending**2]).ravel()
    away = np.c_[dot(feet.points - home, feet.t1), dot(feet.points - home, feet.t2), np.zeros(count)].ravel()
    staying = Term(stiffness * away, sparse.diags(stiffness, format="csr"))
    moved = Term(full.residuals, full.jacobian @ _motion(faces, feet, radii))
    return stacked([(1.0, moved), (1.0, staying), (stretch / 2, _stretch(faces, feet, home))])


def _sideways(normals: Floats) -> sparse.csr_matrix:
    """Takes from each fairness vector its part along the mean of normals (m, 4, 3).

    That part is the surface's own curvature, and could only be lessened by shrinking the net.
    """
    normal = unit(normals.sum(axis=1))
    columns = np.arange(normal.size).reshape(-1, 1, 3)
    return sparse_rows(np.eye(3) - normal[:, :, None] * normal[:, None], columns, normal.size)


def _rest_lengths(faces: Polygons, points: Floats) -> Floats:
    """(corners,) the sides' lengths. If they are noisy, they are evened out along each row of quads."""
    lengths = np.maximum(norm(points[faces.vertex] - points[faces.head]), 1e-12)
    opposite = np.where(faces.sizes[faces.face] == 4, faces.next[faces.next], np.arange(len(lengths)))
    twin = np.where(faces.twin < 0, np.arange(len(lengths)), faces.twin)
    evened = [lengths]
    for _ in range(4):
        means = (evened[-1] + evened[-1][opposite]) / 2
        evened.append((means + means[twin]) / 2)
    noise = np.quantile(np.abs(evened[1] / lengths - 1), 0.6)
    return lengths + smoothstep(noise, 0.02, 0.05) * (evened[-1] - lengths)


def _stretch(faces: Polygons, feet: Frames, home: Floats) -> Term:
    """How much each side of each face has grown, by a logarithm so that none can collapse."""
    ends = np.stack([faces.vertex, faces.head], axis=1)
    sides, rest = feet.points[faces.vertex] - feet.points[faces.head], _rest_lengths(faces, home)
    growth = np.maximum(norm(sides), 1e-12) / rest
    axes = np.stack([feet.t1, feet.t2], axis=1)[ends] * np.array([1, -1])[:, None, None]
    values = dot(axes, (unit(sides) / growth[:, None])[:, None, None]).reshape(-1, 4)
    columns = (3 * ends[:, :, None] + np.arange(2)).reshape(-1, 4)
    return Term(rest * np.log(growth), sparse_rows(values, columns, 3 * len(feet)))


def _edge_means(faces: Polygons, values: Floats) -> Floats:
    """(n,) the mean of values (edges,) at each vertex."""
    ends, count = faces.edges.ravel(), faces.vertex_count
    return sum_by(ends, values.repeat(2), count) / np.maximum(np.bincount(ends, minlength=count), 1)


def _motion(faces: Polygons, feet: Frames, radii: Floats) -> sparse.csr_matrix:
    """(4n + 4f, 3n) how spheres and planes follow the moves. A plane's normal is the mean of its spheres'."""
    count, zero = len(feet), np.zeros_like(feet.normals)
    turns = np.stack([-feet.k1[:, None] * feet.t1, -feet.k2[:, None] * feet.t2, zero], axis=2)
    shifts = np.stack([feet.t1, feet.t2, feet.normals], axis=2) + radii[:, None, None] * turns
    columns = np.arange(3 * count).reshape(-1, 1, 3)
    centres, normals = (sparse_rows(np.pad(x, ((0, 0), (0, 1), (0, 0))), columns, 3 * count) for x in (shifts, turns))
    means = sparse.csr_matrix((1 / faces.sizes[faces.face], (faces.face, faces.vertex)), (len(faces), count))
    return sparse.vstack([centres, sparse.kron(means, sparse.identity(4), "csr") @ normals], "csr")


def _twist(faces: Polygons, points: Floats, normals: Floats) -> sparse.csr_matrix:
    """The map from gaps at the corners to what no tilt or shift of each plane can close, per area of its face."""
    offsets = points[faces.vertex] - faces.means(points)[faces.face]
    first = unit(cross(normals, offsets[faces.starts]))
    x, y = dot(offsets, first[faces.face]), dot(offsets, cross(unit(normals), first)[faces.face])
    basis: list[Floats] = []
    for values in (np.ones_like(x), x, y):
        for other in basis:
            values = values - faces.sums(values * other)[faces.face] * other
        basis.append(values / np.sqrt(faces.sums(values**2) + 1e-300)[faces.face])
    affine = sparse_rows(np.stack(basis, axis=1), 3 * faces.face[:, None] + np.arange(3), 3 * len(faces))
    areas = 2 * faces.sums(dot(offsets, offsets)) / faces.sizes
    return (sparse.diags(1 / areas[faces.face]) @ (sparse.identity(len(x)) - affine @ affine.T)).tocsr()
