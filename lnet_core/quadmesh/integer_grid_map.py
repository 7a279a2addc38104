"""The integer-grid map: the seamless map of least `MapEnergy`, by greedy rounding and a penalty on folds.

The term is that of Bommes, Campen, Ebke, Alliez and Kobbelt, *Integer-Grid Maps for Reliable Quad Meshing*, 2013. Their
method guarantees local injectivity. The penalty here does not, and a fold that remains ends in a `Failure`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import bsr_matrix, eye, vstack

from ..arrays import Floats, dot
from ..linalg import Factorizer, stencils
from ..triangles import TriangleMesh
from .isolines import Isolines
from .map_energy import MapEnergy
from .rounding import MixedIntegerProblem
from .seamless import SeamlessMaps

_GAUSS_NEWTON_STEPS = 3
"""The energy is nearly quadratic, and the rows hardly move after these."""
_SETTLED = 0.05
"""A smaller change of the cells' stretch and shear ends them earlier."""
_SCALES = 1 + 0.02 * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4])
"""Rounding is tried at these factors on the size of the cells. The one that distorts least is taken."""
_COUNT_WEIGHT = 0.02
"""Of the squared logarithm of the factor by which the size misses the count: as much as the size counts elsewhere."""
_SYMMETRY_WEIGHT = 1.0
"""Of the square of the asymmetry in cells. A lattice that is off by half a cell then loses to any that is not."""
_LEAST_STRETCH = 0.15
"""Of the usual. A triangle that is stretched by less in some direction is about to fold."""
_INJECTIVITY_STEPS = 8
"""Each at least halves what is left of a fold, if the integers allow an injective map at all."""


@dataclass(frozen=True, eq=False)
class IntegerGridMap:
    coordinates: Floats
    """(triangles, 3) X = U + iV at the corners."""
    translation: Floats | None
    """(triangles, 3) how they change when the whole lattice slides by 1; None if singularities hold it."""


def integer_grid_map(
    mesh: TriangleMesh,
    maps: SeamlessMaps,
    sides: tuple[Floats, Floats],
    energy: MapEnergy,
    isolines: Isolines,
    scale_for: Callable[[Floats], float],
    asymmetry: Callable[[Floats], float],
) -> IntegerGridMap:
    """The seamless map of least energy whose singularities, jumps and isolines lie on the lattice.

    sides: the frame field.
    scale_for: from coordinates to the factor on them that gives the right count.
    asymmetry: from coordinates to the cells by which their lattice misses the symmetries that it shall have.
    """
    # The levels of the isolines follow the unknowns of the seamless maps.
    curves = len(isolines.offsets)
    basis = _as_real(maps.basis)
    basis.resize(basis.shape[0], basis.shape[1] + curves)
    to_jacobians = _jacobian_operator(mesh, sides) @ basis
    curve_stiffness, fixed = _along_isolines(isolines, basis) if curves else (None, np.zeros(basis.shape[1]))
    offsets = np.append(np.zeros(2 * maps.integers), isolines.offsets)
    periods = np.append(np.ones(2 * maps.integers), isolines.periods)
    anchor = 2 * maps.integers - 2
    if curves and not len(maps.singular):
        periods[anchor : anchor + 2] = 0
    shares = mesh.areas / mesh.areas.sum()
    from_jacobians = to_jacobians.T.tocsr()
    factorize = Factorizer()
    block_columns = np.arange(4 * len(shares)).reshape(-1, 4).repeat(4, axis=0)

    def problem_of(blocks: Floats, forces: Floats) -> MixedIntegerProblem:
        weights = stencils(block_columns, (blocks * shares[:, None, None]).reshape(-1, 4), to_jacobians.shape[0])
        matrix = from_jacobians @ (weights @ to_jacobians)
        if curves:
            matrix += curve_stiffness
        scaled = from_jacobians @ (forces * shares[:, None]).ravel()
        return MixedIntegerProblem(matrix, scaled, fixed, len(periods), factorize)

    def coordinates_of(unknowns: Floats) -> Floats:
        return (basis @ unknowns).view(complex).reshape(-1, 3)

    # The relaxed problem, without integers.
    jacobians = np.tile([1.0, 0, 0, 1], (len(shares), 1))
    for _ in range(_GAUSS_NEWTON_STEPS):
        blocks, forces = energy.linearized(jacobians)
        problem = problem_of(blocks, forces)
        unknowns = problem.solution(problem.relaxed(1.0), 1.0)
        found = (to_jacobians @ unknowns).reshape(-1, 4)
        change = 2 / 3 * (found / _usual_stretch(found, shares) - jacobians)
        if np.abs(change).max() < _SETTLED:
            break
        jacobians = jacobians + change

    # Rounding. The integers themselves set the count wherever they span the region.
    scales = _SCALES * scale_for(coordinates_of(unknowns))
    choices, costs = problem.rounded(scales, offsets, periods)
    candidates = [coordinates_of(problem.solution(*each)) for each in zip(choices, scales)]
    costs += _COUNT_WEIGHT * np.log([scale_for(each) for each in candidates]) ** 2
    best = int(np.argmin(costs + _SYMMETRY_WEIGHT * np.square([asymmetry(each) for each in candidates])))

    # Towards local injectivity: a penalty that doubles on each triangle that is about to fold.
    for step in range(_INJECTIVITY_STEPS + 1):
        unknowns = problem.solution(choices[best], scales[best])
        found = (to_jacobians @ unknowns).reshape(-1, 4) / scales[best]
        least = _LEAST_STRETCH * _usual_stretch(found, shares)
        stretches, normals = _least_stretches(found)
        if step == _INJECTIVITY_STEPS or (stretches > least / 3).all():
            break
        weights = 2.0**step * (stretches < least)
        blocks = blocks + weights[:, None, None] * normals[:, :, None] * normals[:, None]
        forces = forces + (weights * 2 * least)[:, None] * normals
        problem = problem_of(blocks, forces)

    translation = None if len(maps.singular) else _translation(problem, anchor)
    return IntegerGridMap(coordinates_of(unknowns), None if translation is None else coordinates_of(translation))


def _along_isolines(isolines: Isolines, basis: Any) -> tuple[Any, Floats]:
    """The sparse matrix and the forces that draw the curves to their levels, which are the last of the unknowns."""
    curves = len(isolines.offsets)
    slopes = isolines.slopes @ basis
    misses = isolines.levels @ basis - eye(curves, basis.shape[1], basis.shape[1] - curves)
    rows = vstack([slopes, np.sqrt(isolines.level_weight) * misses], format="csr")
    return (rows.T @ rows).tocsr(), slopes.T @ isolines.changes


def _least_stretches(jacobians: Floats) -> tuple[Floats, Floats]:
    """The least eᵀMe (t,) over unit vectors e, and its gradient e⊗e (t, 4) in M.

    Where it is positive the triangle does not fold. It is concave in M, so a lower bound on it is a convex constraint.
    """
    m11, m12, m21, m22 = jacobians.T
    angles = np.arctan2(-(m12 + m21), m22 - m11) / 2
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    gradients = (directions[:, :, None] * directions[:, None]).reshape(-1, 4)
    return dot(gradients, jacobians), gradients


def _usual_stretch(jacobians: Floats, shares: Floats) -> float:
    """The geometric mean of M11 and M22, by area."""
    return float(np.exp(shares @ np.log(np.maximum(jacobians[:, [0, 3]], 0.02)).mean(axis=1)))


def _translation(problem: MixedIntegerProblem, anchor: int) -> Floats | None:
    """The change of the unknowns when the anchor moves by 1, unless that would change a jump around a hole."""
    response = problem.inverse_schur[anchor] / problem.inverse_schur[anchor, anchor]
    if np.abs(response[:anchor]).max(initial=0) > 1e-3:
        return None
    return problem.solution(response.round(), 0.0) - problem.solution(0 * response, 0.0)


def _as_real(matrix: Any) -> Any:
    """A complex matrix as a real one on interleaved real and imaginary parts."""
    matrix = matrix.tocsr()
    x = matrix.data.real
    y = matrix.data.imag
    blocks = np.stack([x, -y, y, x], axis=1).reshape(-1, 2, 2)
    real = bsr_matrix((blocks, matrix.indices, matrix.indptr), (2 * matrix.shape[0], 2 * matrix.shape[1])).tocsr()
    real.eliminate_zeros()
    return real


def _jacobian_operator(mesh: TriangleMesh, sides: tuple[Floats, Floats]) -> Any:
    """Sparse (4 · triangles, 2 · corners): from U and V at the corners to the entries of M, row by row."""
    count = len(mesh.areas)
    along = [(mesh.gradients.conj() * side[:, None]).real for side in sides]
    values = np.stack(along * 2, axis=1)
    columns = 6 * np.arange(count)[:, None, None] + np.array([0, 0, 1, 1])[:, None] + 2 * np.arange(3)
    return stencils(columns.reshape(-1, 3), values.reshape(-1, 3), 6 * count)
