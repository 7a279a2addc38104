"""A smooth cross field that follows θ as far as the surface is anisotropic.

In the plane of `Metric.to_isotropic`, a conjugate pair of directions is a right-angled cross. It is stored as the
fourth power z of a representative vector, which is the same for all four. We minimize ∫|∇z|² + w·|z − target|² over
|z| = 1 by diffusing and normalizing in turn (the MBO scheme). Singularities arise by themselves.

The energy is that of Knöppel, Crane, Pinkall and Schröder, *Globally Optimal Direction Fields*, 2013. For the scheme
see Viertel and Osting, *An Approach to Quad Meshing Based on Harmonic Cross-Valued Maps and the Ginzburg-Landau
Theory*, 2017.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, phase, smoothstep
from ..congruence import RadiusField
from ..linalg import factorize
from ..reference import Reference
from .edges import FollowedCurves, followed_curves
from .initial_guess import box_field
from .matching import holonomies, principal_matching
from .metric import Metric
from .row_settings import RowSettings
from .singular_points import with_singularities_at
from .targets import Targets, sealed_domes, theta_targets

_TIGHT_ALIGNMENT = 0.009
"""The distance over which a cross returns to a θ that was asked for, as a share of √area."""
_LOOSE_ALIGNMENT = 0.04
"""The same for `auto` on domes, where any pair of conjugate directions will do."""
_DIFFUSION_LENGTH = 0.09
"""Of one step, as a share of √area. It acts as the core of a singularity, and keeps two of index ¼ from merging."""
_STEPS = 24
"""By then the singularities have nearly stopped moving."""
_AT_REST = 0.003
"""The change of a fourth power in one step that ends them earlier. It turns a cross by a twentieth of a degree."""
_SEPARATION = 0.2
"""The room that a singularity needs around it, as a share of √area."""
_LEAST_SEPARATION = 3.0
"""The same in cells. Nearer singularities round to one lattice point, or to a crooked row."""
_DEVELOPABLE_ALIGNMENT = 5.0
"""Times that of a θ that was asked for. The rings of an extrusion then stay level where the cells shrink at a bend."""
_ROLLED_ALIGNMENT = 1.0
"""The same on rolled saddles. Rows that are skewed against the principal directions would meet in zigzag mitres."""
_HOLD = 10.0
"""The weight of a curve or a point of the user's on its triangles, against 1 for the smoothness between them."""
_LOOSENING = 0.03
"""The factor on the alignment with θ beside them. The field then has room to turn from them to θ."""
_RELAXATIONS = 3
"""How often the alignment is weakened around singularities that lack room, until they cancel or part."""


@dataclass(frozen=True, eq=False)
class CrossField:
    """On each triangle of a background mesh."""

    metric: Metric
    targets: Targets
    representatives: Floats
    """One direction of each cross, as a unit complex number in the isotropic plane."""
    alignment_weights: Floats
    """From 0 up: how closely the mesh must follow the crosses, where other conjugate pairs would be more even."""
    followed: FollowedCurves

    @property
    def directions(self) -> tuple[Floats, Floats]:
        """The two unit directions on the surface, the second counter-clockwise from the first."""
        first = self.metric.from_isotropic(self.representatives)
        second = self.metric.from_isotropic(1j * self.representatives)
        return phase(first), phase(second)


def cross_field(
    radii: RadiusField,
    rows: RowSettings,
    smoothing: float = 1.0,
    theta_share: float = 1.0,
    stations: Floats | None = None,
    most_edges: float = np.inf,
) -> CrossField:
    """The crosses on the background mesh of one region.

    smoothing: above 1 gives a smoother field with fewer singularities.
    theta_share: as for `theta_targets`.
    stations, most_edges: as for `followed_curves`.
    """
    reference = radii.reference
    theta = rows.theta
    metric = Metric.of(radii)
    targets = theta_targets(reference, metric, theta, theta_share * ~sealed_domes(reference.mesh, metric))
    smooth = metric.dome_share
    extent = np.sqrt(reference.region.area)

    confidence = targets.confidence
    separation = _SEPARATION * extent
    if theta.is_free:
        # On a saddle a cross is conjugate only along the principal directions, so there it is held tightly.
        lengths = _TIGHT_ALIGNMENT + (_LOOSE_ALIGNMENT - _TIGHT_ALIGNMENT) * smooth
    else:
        lengths = np.full(len(smooth), _TIGHT_ALIGNMENT)
        # An angle that was asked for holds even where the surface is nearly a sphere.
        is_defined = smoothstep(confidence, 0.003, 0.04)
        least_confidence = 0.1 * smooth * is_defined / smoothing**2
        confidence = confidence + least_confidence * (1 - confidence)
        # A small dome among facets can follow it only with singularities of its own.
        if smooth.min() == 0:
            separation = 0.0
    weights = (confidence / (smoothing * lengths * extent)) ** 2
    goals = phase(metric.to_isotropic(targets.directions)) ** 4
    separation = max(separation, _LEAST_SEPARATION * reference.spacing)
    followed = followed_curves(radii, metric, theta.name == "outline", rows.follow, stations, most_edges)
    goals, weights, is_held = _along_curves(reference, metric, followed, goals, weights)
    powers = _with_separated_singularities(reference, metric, goals, weights, is_held, separation)
    if rows.singularities is not None:
        powers = _with_given_singularities(reference, metric, powers, goals, weights, is_held, rows.singularities)
    representatives = _fourth_roots(powers)

    # On facets, a little alignment keeps the rows clear of the asymptotic directions.
    alignment = smooth * theta.alignment_weight / smoothing**2 + 0.03 * (1 - smooth)
    if radii.rule.rolls_saddles:
        alignment += _ROLLED_ALIGNMENT * (1 - smooth) * reference.mesh.on_triangles(np.abs(radii.fade)) / smoothing**2
    alignment *= smoothstep(confidence, 0.02, 0.3)
    # Where the surface is developable, any row is conjugate to the rulings, and only alignment keeps it level.
    developable = reference.mesh.on_triangles(reference.developable_share)
    alignment += _DEVELOPABLE_ALIGNMENT * (1 - smooth) * developable / smoothing**2
    return CrossField(metric, targets, representatives, alignment, followed)


def _freedom(metric: Metric) -> Floats:
    """(triangles,) 1 on domes and flats; 0 on saddles, where a cross that was let go would turn asymptotic."""
    return 1 - metric.significance * smoothstep(-metric.k2 / (metric.k1 + 1e-300), -0.05, 0.05)


def _along_curves(
    reference: Reference, metric: Metric, followed: FollowedCurves, goals: Floats, weights: Floats
) -> tuple[Floats, Floats, Bools]:
    """The goals and weights (triangles,) with those of the curves, and the triangles that the curves hold."""
    is_held = np.zeros(len(goals), bool)
    if not followed.curves:
        return goals, weights, is_held
    mesh = reference.mesh
    goals = goals.copy()
    on_curves = np.concatenate([curve.middles for curve in followed.curves])
    gaps = cKDTree(on_curves).query(mesh.centroids)[0] / (_SEPARATION * np.sqrt(reference.region.area))
    weights = weights * _LOOSENING ** (_freedom(metric) * (1 - smoothstep(gaps, 1, 2)))
    for curve in followed.curves:
        goals[curve.triangle] = curve.isotropic_directions(metric) ** 4
        weights[curve.triangle] = _HOLD * np.abs(curve.chords) / mesh.areas[curve.triangle] ** 1.5
        is_held[curve.triangle] = True
    return goals, weights, is_held


def _with_given_singularities(
    reference: Reference, metric: Metric, powers: Floats, goals: Floats, weights: Floats, is_held: Bools, points: Floats
) -> Floats:
    """(triangles,) the fourth powers, with singularities at the points (n, 3), and aligned again where they must be."""
    moved, vertices = with_singularities_at(reference, powers, points)
    if not len(vertices):
        return powers
    mesh = reference.mesh
    gaps = cKDTree(mesh.points[vertices]).query(mesh.centroids)[0]
    is_pinned = (gaps < _LEAST_SEPARATION * reference.spacing / 2) & ~is_held
    is_pinned |= mesh.faces.faces_at(np.isin(np.arange(len(mesh.points)), vertices))
    weights = np.where(is_held, weights, weights * _LOOSENING ** (2 * _freedom(metric)))
    # The moved field is known only up to a constant turn.
    moved *= phase(np.sum(mesh.areas * weights * goals * moved.conj(), keepdims=True))
    return _diffused(
        reference, moved, np.where(is_pinned, moved, goals), np.where(is_pinned, _HOLD / mesh.areas, weights)
    )


def _with_separated_singularities(
    reference: Reference, metric: Metric, goals: Floats, weights: Floats, is_held: Bools, separation: float
) -> Floats:
    """(triangles,) the fourth powers of the smooth field, with its singularities about this far apart."""
    may_relax = _freedom(metric) * ~is_held
    powers = _diffused(reference, 0.1 * box_field(reference), goals, weights)
    for _ in range(_RELAXATIONS):
        crowded = _crowded_singularities(reference, _fourth_roots(powers), separation)
        if not len(crowded):
            break
        gaps = cKDTree(crowded).query(reference.mesh.centroids)[0] / separation
        weights = weights * 0.15 ** (may_relax * (1 - smoothstep(gaps, 0.5, 1.7)))
        powers = _diffused(reference, powers, goals, weights)
    return powers


def _diffused(reference: Reference, powers: Floats, goals: Floats, weights: Floats) -> Floats:
    """(triangles,) the unit fourth powers that the MBO scheme reaches from these."""
    mesh = reference.mesh
    inverse_time_step = 1 / max(_DIFFUSION_LENGTH * np.sqrt(reference.region.area), 1.5 * reference.spacing) ** 2
    solve = factorize(mesh.cross_laplacian, shifts=mesh.areas * (weights + inverse_time_step))
    pulls = mesh.areas * weights * goals
    inertias = mesh.areas * inverse_time_step
    for step in range(_STEPS):
        former = powers
        powers = solve(pulls + inertias * powers)
        # In the first steps the targets may overrule the initial guess, which normalizing would make as strong.
        if step >= 3:
            powers = phase(powers)
            if np.abs(powers - former).max() < _AT_REST:
                break
    return powers


def _fourth_roots(powers: Floats) -> Floats:
    return np.exp(0.25j * np.angle(powers))


def _crowded_singularities(reference: Reference, representatives: Floats, separation: float) -> Floats:
    """(n, 3) those that lie close to another or to the border, or have merged. Those in holes are not seen."""
    mesh = reference.mesh
    holonomy = holonomies(mesh, principal_matching(mesh, representatives)) * (reference.vertex_areas > 0)
    points = mesh.points[holonomy != 0]
    if not len(points):
        return points
    obstacles = np.concatenate([points, mesh.points[~mesh.faces.is_inner]])
    gaps = cKDTree(obstacles).query(points, [2])[0][:, 0]
    return points[(gaps < separation) | (holonomy[holonomy != 0] == 2)]
