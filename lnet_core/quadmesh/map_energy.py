"""What makes a map to the plane a good one for an L-net.

On each triangle, the Jacobian M = [[∇U·a, ∇U·b], [∇V·a, ∇V·b]] would be the identity if the cells had the sides a and b
of the frame field. No field is integrable at an even size, so three terms are weighed: conjugacy, without which there
is no L-net; then alignment with the field; then size. Jacobians are arrays (triangles, 4), row by row.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats
from ..directions import CrossField

_SIZE_WEIGHT = 0.02
"""Against 1 for conjugacy. Rows that follow a field must fan out, and more would turn them from it."""
_FACET_SIZE_WEIGHT = 0.07
"""The same in a skin with facets. At three times this, the rings of a torus begin to wander."""
_FACET_CONJUGACY = 3.0
"""A facet's twist counts so much more, since the optimizer can remove it only by making the neighbours uneven."""
_LEAST_ALIGNMENT = 0.05
"""The weight of alignment where θ is left to us: just enough to keep the map on the field's singularities."""
_FULL_ALIGNMENT = 1.2
"""What is added where the user asked for θ: about as much as conjugacy."""


class MapEnergy:
    def __init__(self, crosses: CrossField, a: Floats, b: Floats) -> None:
        metric = crosses.metric
        self._forms = np.array([metric.product(a, a), metric.product(b, b), metric.product(a, b)])
        self._flat_sag = 0.3 * np.abs(a * b) * metric.flatness
        # These are factors on residuals, so they are the roots of the weights.
        self._alignment = np.sqrt(_LEAST_ALIGNMENT + _FULL_ALIGNMENT * crosses.alignment_weights)
        has_facets = metric.dome_share.min() < 0.5
        self._size = np.sqrt(_FACET_SIZE_WEIGHT if has_facets else _SIZE_WEIGHT)
        self._conjugacy = _FACET_CONJUGACY if has_facets else 1.0
        self._facet_share = has_facets * (1 - 0.6 * metric.dome_share)

    def linearized(self, jacobians: Floats) -> tuple[Floats, Floats]:
        """Gauss–Newton's blocks H (t, 4, 4) and forces f (t, 4) here. The energy is about mᵀHm − 2fᵀm."""
        # Within, the triangles run along the last axis, since numpy is far quicker along them.
        entries = np.ascontiguousarray(jacobians.T)
        stretches = np.clip(entries[[0, 3]], 0.15, 6)
        forms = self._forms / self._twist_scales(stretches)
        # The rows turn from the field by M12 / M11 and M21 / M22, whatever the size of the cells.
        shears = np.clip(entries[1:3] / stretches, -0.5, 0.5)
        shear_gradients = np.zeros((2, *entries.shape))
        shear_gradients[[0, 1], [1, 2]] = 1 / stretches
        shear_gradients[[0, 1], [0, 3]] = -shears / stretches
        # The residual (m − 1/m) / 2 treats too large and too small alike, and bars a collapse.
        size_slopes = (1 + stretches**-2) / 2
        size_gradients = np.zeros((2, *entries.shape))
        size_gradients[[0, 1], [0, 3]] = size_slopes

        # Each of five residuals is about ⟨gradient, m⟩ − target.
        # The twist G(a, b) of the turned sides is forms[2] − ⟨forms[:2], shears⟩.
        twist_gradient = forms[0] * shear_gradients[0] + forms[1] * shear_gradients[1]
        twist_target = forms[2] - forms[0] * shears[0] - forms[1] * shears[1]
        size_targets = size_slopes * stretches - (stretches - 1 / stretches) / 2
        gradients = np.concatenate([[twist_gradient], self._alignment * shear_gradients, self._size * size_gradients])
        targets = np.concatenate([[twist_target], -self._alignment * shears, self._size * size_targets])
        return np.einsum("kat,kbt->abt", gradients, gradients).T, np.einsum("kat,kt->at", gradients, targets).T

    def _twist_scales(self, stretches: Floats) -> Floats:
        """(t,) the length against which a cell's twist counts: its own sag. stretches: (2, t).

        Among facets it is at least the usual sag, since the skin strays that far anyway. So faint ripples hardly
        bend the rows.
        """
        sags = np.hypot(*(self._forms[:2] / stretches**2))
        sags = np.hypot(sags, self._facet_share * np.quantile(sags, 0.85))
        return np.hypot(sags * stretches[0] * stretches[1], self._flat_sag) / self._conjugacy
