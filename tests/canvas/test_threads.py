"""A solve does not depend on threadpoolctl, which looks through every library that Rhino has loaded."""

import numpy as np
import pytest
from scipy import sparse

from lnet_core import linalg


@pytest.mark.parametrize("step", ["__init__", "info"])
@pytest.mark.parametrize("fault", [OSError("GetModuleFileNameEx failed"), AttributeError("no version")])
def test_a_fault_in_threadpoolctl_does_not_stop_a_solve(monkeypatch, step, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr(f"threadpoolctl.ThreadpoolController.{step}", fail)
    monkeypatch.setattr(linalg, "_blas", linalg._blas.__wrapped__)
    wide_band = sparse.csr_matrix(np.ones((100, 100)) + np.eye(100))
    np.testing.assert_allclose(linalg.factorize(wide_band)(np.full(100, 101.0)), 1)
