"""Conjugate gradients fit the same jets as a factorization does."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import smooth_meshes as made

from lnet_core import linalg
from lnet_core.reference.mesh import mesh_patch, normal_equations


def jets_of(monkeypatch, many):
    monkeypatch.setattr(normal_equations, "_MANY_JETS", many)
    return mesh_patch(*made.roof(21)).surface.jets


def test_iterating_gives_the_curvature_that_factorizing_gives(monkeypatch):
    factorized = jets_of(monkeypatch, np.inf)
    monkeypatch.setattr(normal_equations, "factorize", None)
    iterated = jets_of(monkeypatch, 0)
    assert_allclose(iterated.normals, factorized.normals, atol=1e-4)
    assert_allclose(iterated.hessians, factorized.hessians, atol=2e-3 * np.abs(factorized.hessians).max())


def test_steps_that_converge_too_slowly_give_way_to_a_factorization(monkeypatch):
    monkeypatch.setattr(linalg, "_MOST_GRADIENT_STEPS", 1)
    assert np.array_equal(jets_of(monkeypatch, 0).hessians, jets_of(monkeypatch, np.inf).hessians)


@pytest.mark.parametrize("scale", [0, 1e-30, 1, 1e30])
def test_conjugate_gradients_solve_a_system_of_any_scale(scale):
    random = np.random.default_rng(0)
    root = np.eye(50) + 0.03 * random.normal(size=(50, 50))
    matrix, x = root @ root.T, scale * random.normal(size=50)
    found = linalg.conjugate_gradients(matrix.dot, lambda b: b / matrix.diagonal(), matrix @ x)
    assert np.linalg.norm(found - x) <= 3 * linalg._RESIDUAL_SHARE * np.linalg.norm(x)
