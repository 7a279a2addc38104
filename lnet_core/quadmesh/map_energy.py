"""What makes a map to the plane a good one for an L-net.

On each triangle, the Jacobian M = [[∇U·a, ∇U·b], [∇V·a, ∇V·b]] would be the identity if the cells had the sides a and b
of the frame field. No field is integrable at an even size, so three terms are weighed: conjugacy, without which there
is no L-net; then alignment with the field; then size. Jacobians are arrays (triangles, 4), row by row.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, dot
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
        self._forms = np.stack([metric.product(a, a), metric.product(b, b), metric.product(a, b)], axis=1)
        self._flat_sag = 0.3 * np.abs(a * b) * metric.flatness
        self._alignment = _LEAST_ALIGNMENT + _FULL_ALIGNMENT * crosses.alignment_weights
        has_facets = metric.dome_share.min() < 0.5
        self._size = _FACET_SIZE_WEIGHT if has_facets else _SIZE_WEIGHT
        self._conjugacy = _FACET_CONJUGACY if has_facets else 1.0
        self._facet_share = has_facets * (1 - 0.6 * metric.dome_share)

    def linearized(self, jacobians: Floats) -> tuple[Floats, Floats]:
        """Gauss–Newton's blocks H (t, 4, 4) and forces f (t, 4) here. The energy is about mᵀHm − 2fᵀm."""
        stretches = np.clip(jacobians[:, [0, 3]], 0.15, 6)
        forms = self._forms / self._twist_scales(stretches)[:, None]
        # The rows turn from the field by M12 / M11 and M21 / M22, whatever the size of the cells.
        shears = np.clip(jacobians[:, 1:3] / stretches, -0.5, 0.5)
        shear_gradients = np.zeros((len(shears), 2, 4))
        shear_gradients[:, [0, 1], [1, 2]] = 1 / stretches
        shear_gradients[:, [0, 1], [0, 3]] = -shears / stretches

        # The twist G(a, b) of the turned sides is forms[2] − ⟨forms[:2], shears⟩.
        slopes = forms[:, :2]
        on_shears = slopes[:, :, None] * slopes[:, None] + self._alignment[:, None, None] * np.eye(2)
        blocks = shear_gradients.swapaxes(1, 2) @ on_shears @ shear_gradients
        forces = np.einsum("tk,tkd->td", slopes * forms[:, 2:] - dot(on_shears, shears[:, None]), shear_gradients)

        # The residual (m − 1/m) / 2 treats too large and too small alike, and bars a collapse.
        residuals = (stretches - 1 / stretches) / 2
        slopes = (1 + stretches**-2) / 2
        blocks[:, [0, 3], [0, 3]] += self._size * slopes**2
        forces[:, [0, 3]] += self._size * slopes * (slopes * stretches - residuals)
        return blocks, forces

    def _twist_scales(self, stretches: Floats) -> Floats:
        """(t,) the length against which a cell's twist counts: its own sag.

        Among facets it is at least the usual sag, since the skin strays that far anyway. So faint ripples hardly
        bend the rows.
        """
        sags = np.hypot(*(self._forms[:, :2] / stretches**2).T)
        sags = np.hypot(sags, self._facet_share * np.quantile(sags, 0.85))
        return np.hypot(sags * stretches.prod(axis=1), self._flat_sag) / self._conjugacy
