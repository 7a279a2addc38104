"""The derivatives with which folds are mended, and the factorization under every stage."""

import exact
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.linalg import LinAlgError

from lnet_core import attach_spheres, direction_field, linalg, remesh
from lnet_core.net.fast import solve_fast
from lnet_core.net.neighbourhood import Neighbourhood
from lnet_core.solving.starts import start_on


@pytest.mark.parametrize(
    ("surface", "saddles", "spheres"),
    [(exact.dome(3, 2.5, 2), "leave", 40), (exact.dome_and_hollow(), "facet", 400)],
    ids=["singular faces", "signed radii"],
)
def test_the_jacobians_of_a_neighbourhood_agree_with_finite_differences(surface, saddles, spheres):
    mesh = remesh(direction_field(attach_spheres(surface, saddles=saddles)), spheres)
    start, random = start_on(mesh._meshed[0].piece, mesh.congruence._rule), np.random.default_rng(0)
    around, _, x = Neighbourhood.of(start, solve_fast(start), random.random(len(start.faces)) < 0.9)
    x = x + 0.02 * random.normal(size=len(x))
    active = random.random(len(around.residuals(x)[2])) < 0.7
    for change in random.normal(size=(3, len(x))):
        ahead, behind = (around.residuals(x + sign * 1e-6 * change) for sign in (1, -1))
        differences = [(a - b) / 2e-6 for a, b in zip(ahead, behind)]
        for jacobian, difference in zip(around.jacobians(x, active), [*differences[:2], differences[2][active]]):
            assert_allclose(jacobian @ change, difference, rtol=1e-5, atol=1e-6)


@pytest.fixture(params=[10**9, 0], ids=["band", "sparse"])
def factorize(request, monkeypatch):
    monkeypatch.setattr(linalg, "_WIDEST_BAND", request.param)
    return linalg.factorize


@pytest.mark.parametrize("twist", [0, 1j], ids=["real", "hermitian"])
@pytest.mark.parametrize("columns", [(), (3,)], ids=str)
def test_a_factorization_solves_its_system(factorize, twist, columns):
    random = np.random.default_rng(0)
    first, second = (sparse.random(150, 150, 0.02, random_state=seed) for seed in (1, 2))
    root = first + twist * second
    matrix = (root @ root.conj().T + sparse.identity(150)).tocoo()
    solve = factorize(matrix)
    for _ in range(2):
        x = random.normal(size=(150, *columns)) * (1 + twist)
        assert_allclose(solve(matrix @ x), x, atol=1e-11)


def test_a_singular_matrix_is_a_linalg_error(factorize):
    with pytest.raises(LinAlgError):
        factorize(sparse.csr_matrix([[1.0, -1, 0], [-1, 1, 0], [0, 0, 1]]))
