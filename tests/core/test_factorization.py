"""The sparse factorizations under every stage, and the orders in which they eliminate."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.linalg import LinAlgError

from lnet_core import linalg
from lnet_core.bands import narrow_band
from lnet_core.dissection import dissect
from lnet_core.fronts import Fronts


@pytest.fixture(params=[(10**9, 0), (0, 10**9), (0, 0)], ids=["narrow band", "wide band", "sparse"])
def factorize(request, monkeypatch):
    monkeypatch.setattr(linalg, "_NARROW_BAND", request.param[0])
    monkeypatch.setattr(linalg, "_WIDTH_PER_ENTRY", request.param[1])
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


def grid_system(count, seed):
    """Three unknowns at each point of a square grid, coupled over two steps. The points are in no order."""
    line = sparse.diags([1.0, -2, 1], [-1, 0, 1], (count, count))
    mixing = np.random.default_rng(seed).normal(size=(3, 3))
    root = sparse.kron(sparse.kronsum(line, line), mixing)
    order = (3 * np.random.default_rng(seed).permutation(count**2)[:, None] + np.arange(3)).ravel()
    places = np.mgrid[:count, :count, :1].reshape(3, -1).T.repeat(3, axis=0).astype(float)
    return (root.T @ root + sparse.identity(len(order))).tocsr()[order][:, order], places[order]


@pytest.mark.parametrize("count", [3, 14, 31])
@pytest.mark.parametrize("arrangement", ["true", "shuffled", "in one point", "two sheets"])
def test_a_dissection_solves_its_system_wherever_the_unknowns_lie(count, arrangement):
    matrix, places = grid_system(count, 0)
    random = np.random.default_rng(1)
    if arrangement == "two sheets":
        matrix, places = sparse.block_diag([matrix, matrix], "csr"), np.r_[places, places + 100]
    places = {"shuffled": random.permutation(places), "in one point": 0 * places}.get(arrangement, places)
    x = random.normal(size=len(places))
    shifts = random.uniform(size=len(places))
    assert_allclose(Fronts(matrix, shifts, dissect(matrix, places)).solve(matrix @ x + shifts * x), x, atol=1e-10)


def test_a_dissection_keeps_far_fewer_numbers_than_a_band():
    matrix, places = grid_system(80, 0)
    fronts = Fronts(matrix, np.zeros(len(places)), dissect(matrix, places))._fronts
    band_width = 3 * 2 * 80
    assert sum(front.diagonal.size / 2 + front.below.size for front in fronts) < 0.6 * band_width * len(places)


@pytest.mark.parametrize("entry", [-1000.0, 0.0])
def test_a_dissection_refuses_a_matrix_that_is_not_positive_definite(entry):
    matrix, places = grid_system(14, 0)
    spoiled = sparse.block_diag([matrix, sparse.csr_matrix([[entry]])], "csr")
    with pytest.raises(LinAlgError):
        Fronts(spoiled, np.zeros(len(places) + 1), dissect(spoiled, np.r_[places, places[:1]]))


@pytest.mark.parametrize("costly", [0, np.inf], ids=["dissected", "not dissected"])
def test_the_shifts_are_added_to_the_diagonal(factorize, monkeypatch, costly):
    monkeypatch.setattr(linalg, "_COSTLY_BAND", costly)
    matrix, places = grid_system(12, 0)
    shifts, x = np.random.default_rng(0).random((2, len(places)))
    assert_allclose(factorize(matrix, places, shifts)(matrix @ x + shifts * x), x, atol=1e-10)


@pytest.mark.parametrize("costly", [0, np.inf], ids=["dissected", "not dissected"])
def test_the_order_of_one_matrix_serves_for_another_with_more_entries(monkeypatch, costly):
    monkeypatch.setattr(linalg, "_COSTLY_BAND", costly)
    matrix, places = grid_system(16, 0)
    factorize = linalg.Factorizer(places)
    factorize(matrix)
    links = sparse.random(20, len(places), 0.004, random_state=0)
    denser = matrix + links.T @ links
    x = np.random.default_rng(0).random(len(places))
    assert_allclose(factorize(denser)(denser @ x), x, atol=1e-10)


def test_a_singular_matrix_is_a_linalg_error(factorize):
    with pytest.raises(LinAlgError):
        factorize(sparse.csr_matrix([[1.0, -1, 0], [-1, 1, 0], [0, 0, 1]]))


def test_without_control_of_the_threads_no_wide_band_is_factorized(monkeypatch):
    monkeypatch.setitem(sys.modules, "threadpoolctl", None)
    monkeypatch.setattr(linalg, "_blas", linalg._blas.__wrapped__)
    monkeypatch.setattr(linalg, "cholesky_banded", None)
    matrix = sparse.csr_matrix(np.ones((100, 100)) + np.eye(100))
    assert_allclose(linalg.factorize(matrix)(np.full(100, 101.0)), 1)


@pytest.mark.parametrize("copies", [1, 3])
def test_the_band_of_a_long_mesh_is_about_as_wide_as_the_mesh(copies):
    """Each vertex has eight neighbours. A sweep from a corner has a front of twice the mesh's width."""
    across, along = (sparse.diags([1.0, 3, 1], [-1, 0, 1], (count, count)) for count in (50, 80))
    matrix = sparse.block_diag([sparse.kron(across, along, "csr")] * copies, "csr")
    shuffled = np.random.default_rng(0).permutation(matrix.shape[0])
    band = narrow_band(matrix[shuffled][:, shuffled])
    assert sorted(band.order) == list(range(len(shuffled)))
    assert band.width < 1.3 * 50


def test_a_fan_around_one_point_is_dissected_all_the_same():
    count = 1500
    angles = np.linspace(0, 1.5 * np.pi, count)
    places = np.r_[[[0, 0, 0]], np.c_[np.cos(angles), np.sin(angles), 0 * angles]]
    matrix = sparse.diags([1.0, 4, 1], [-1, 0, 1], (count + 1, count + 1), format="lil")
    matrix[0, 1:] = matrix[1:, 0] = 1
    assert np.diff(dissect(matrix.tocsr(), places).starts).max() < count / 4


def test_a_matrix_of_integers_is_factorized():
    assert_allclose(linalg.factorize(sparse.csr_matrix([[2, -1], [-1, 2]]))(np.array([0.5, 0.5])), 0.5)


def test_the_fronts_of_a_tube_border_on_a_few_runs_of_unknowns():
    """A cut around a tube is a ring, and sorting it along one axis would shuffle its two sides."""
    around = sparse.diags([1.0, 1, 4, 1, 1], [-89, -1, 0, 1, 89], (90, 90))
    matrix = sparse.kron(sparse.diags([1.0, 4, 1], [-1, 0, 1], (120, 120)), around, "csr")
    x, angle = np.mgrid[:120, :90].reshape(2, -1) * [[1], [2 * np.pi / 90]]
    places = np.c_[x, 14 * np.cos(angle), 14 * np.sin(angle)]
    fronts = Fronts(matrix, np.zeros(len(places)), dissect(matrix, places))._fronts
    assert np.mean([(np.diff(front.later) > 1).sum() for front in fronts]) < 10
