"""The sizes of the panels that a cell splits into, before there is a net.

With q = k2 / k1, a cell of sides a × b along the principal directions splits into a sphere τa × τqb, a plane
(1 − τ)a × (1 − τq)b, and two cones τa × (1 − τq)b and (1 − τ)a × τqb.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Floats


def panel_sizes(taus: Floats, roundness: Floats, aspect: float) -> Floats:
    """(m, 2) the lengths and widths of all panels of cells with the area 1, at points with these τ and q (n,).

    aspect: a / b. Where q is not positive the cell is rolled, and has only a plane and a cone; where τ is 0, a facet.
    """
    across = np.stack([taus, 1 - taus]) * aspect**0.5
    shares = taus * np.maximum(roundness, 0)
    along = np.stack([shares, 1 - shares]) / aspect**0.5
    sides = np.stack(np.broadcast_arrays(across[:, None], along[None]), axis=-1).reshape(-1, 2)
    return np.sort(sides[sides.min(axis=1) > 0], axis=1)[:, ::-1]


def sags(taus: Floats, bends: Floats, roundness: Floats, aspect: float) -> Floats:
    """(n,) by how much the skin rises and falls across a cell with the area 1. bends: (n,) |k1|."""
    return bends * ((1 - taus) * aspect + np.abs(roundness) * (1 - taus * roundness) / aspect) / 8
