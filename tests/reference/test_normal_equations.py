"""The linear problem of a step of a fit: its derivatives, and the two ways of solving it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import smooth_meshes as made

from lnet_core import linalg
from lnet_core.reference.mesh import energy, mesh_patch, normal_equations
from lnet_core.reference.mesh.jets import FREEDOMS
from lnet_core.reference.mesh.surface import JetSurface


def jets_of(monkeypatch, many):
    monkeypatch.setattr(normal_equations, "_MANY_JETS", many)
    return mesh_patch(*made.roof(21)).surface.jets


def test_iterating_gives_the_curvature_that_factorizing_gives(monkeypatch):
    factorized = jets_of(monkeypatch, np.inf)
    monkeypatch.setattr(linalg.Factorizer, "__call__", None)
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


@pytest.mark.parametrize("freedom", range(FREEDOMS))
def test_the_derivatives_of_a_fit_agree_with_finite_differences(freedom):
    surface = mesh_patch(*made.roof(21)).surface
    mesh = surface.mesh
    random = np.random.default_rng(freedom)
    points = surface.jets.points[mesh.corners].mean(axis=1)
    samples = energy.Samples.on(surface, points, mesh.corners[:, 0])
    step = np.outer(random.normal(size=len(surface.jets)), 1e-6 * np.eye(FREEDOMS)[freedom])
    ahead, behind = (JetSurface(mesh, surface.jets.moved(sign * step)) for sign in (1, -1))
    trends = np.zeros((3, 3, mesh.edges.shape[1]))

    on_edges = (energy.edge_residuals(ahead, trends) - energy.edge_residuals(behind, trends)) / 2
    predicted = np.einsum("ekfm,emf->km", energy.edge_derivatives(surface), step[mesh.edges])
    # A height changes the other rows only by turning the edge's axes, which the fit holds during a step.
    rows = slice(3) if freedom == 0 else slice(None)
    assert_allclose(predicted[rows], on_edges[rows], atol=0.02 * np.abs(on_edges[rows]).max())
    at_samples = (samples.heights(ahead) - samples.heights(behind)) / 2
    predicted = energy.sample_jacobian(surface, samples) @ step.ravel()
    assert_allclose(predicted, at_samples, atol=1e-3 * np.abs(at_samples).max())
