"""A trimmed NURBS surface, evaluated in batches."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, cross, diagonal, dot, frozen, norm, unit
from ..errors import InputError
from .basis import Basis
from .frames import Frames
from .sampling import even_lines, grid_of, probe_lines
from .shape import Shape
from .validation import checked_control_net, checked_knots, numbers

_BATCH = 2_048
"""Points that are evaluated at once, so that the temporary arrays stay in the processor's cache."""
_WHOLE = np.array([[0.0, 0.0], [1.0, 1.0]])
_ORDERS_U = (0, 1, 0, 2, 1, 0)
_ORDERS_V = (0, 0, 1, 0, 1, 2)
"""How often f, fu, fv, fuu, fuv and fvv are differentiated by u and by v."""
_FACTORS = {3: (1, 1), 4: (1, 2), 5: (2, 2)}
"""For the places of fuu, fuv and fvv among the `derivatives`: those of the two first derivatives that each combines."""
_CLOSE_SLIDE = 1e-4
"""Of the size. A foot that is off by this much gives its height to 1e-6 of the size, even in a tight bend."""
_POLE_STANDOFF = 2e-3
"""In u or v. At a pole the derivatives vanish, so its frame is taken from this far beside it."""


class Surface(Shape):
    """One face of a designer's model. Its parameters u and v run over [0, 1], whatever its knots were.

    points: (count u, count v, 3) control points, not multiplied by their weights.
    degrees: in u and v.
    knots: for u and v; full, in Rhino's shorter form, or None for uniform and clamped.
    weights: (count u, count v), or None for a polynomial surface.
    trims: closed polygons (k, 2) in [0, 1]², the outer border and the holes in any order and sense;
        none for the whole surface.
    units: the name of the length unit as Rhino spells it, such as "Meters", or "None".
    is_reversed: whether the designer's normal is −(fu × fv), as on a flipped face.
    """

    def __init__(
        self,
        points: Any,
        degrees: Sequence[int] = (3, 3),
        knots: Sequence[Any] = (None, None),
        weights: Any = None,
        trims: Sequence[Any] = (),
        units: str = "None",
        name: str | None = None,
        is_reversed: bool = False,
    ) -> None:
        super().__init__(units, name)
        self.is_reversed = bool(is_reversed)
        self.points, self.weights = map(frozen, checked_control_net(points, weights))
        if not all(hasattr(pair, "__len__") and len(pair) == 2 for pair in (degrees, knots)):
            raise InputError("A surface needs two degrees and two lists of knots, for u and v.")
        self.knots = tuple(frozen(checked_knots(*row)) for row in zip(knots, degrees, self.points.shape, "uv"))
        self.degrees = (int(degrees[0]), int(degrees[1]))
        self.trims = tuple(frozen(numbers(loop, "trims")) for loop in trims)
        if any(loop.ndim != 2 or loop.shape[1] != 2 or len(loop) < 3 for loop in self.trims):
            raise InputError("Each trim must be a polygon of at least three (u, v) points.")
        self.bases = tuple(map(Basis, self.degrees, self.knots))
        # Derivatives of a site model far from the origin would lose their digits.
        self._origin = self.points.mean(axis=(0, 1))
        weights = self.weights / self.weights.max()
        weighted = np.moveaxis(self.points - self._origin, 2, 0) * weights
        # (3 or 4, count u, count v): a polynomial surface needs no fourth coordinate.
        self._homogeneous = np.ascontiguousarray(weighted if weights.min() == 1 else [*weighted, weights])

    @property
    def __data__(self) -> dict[str, Any]:
        data = {
            "points": self.points.tolist(),
            "degrees": list(self.degrees),
            "knots": [knots.tolist() for knots in self.knots],
            "weights": self.weights.tolist(),
            "trims": [loop.tolist() for loop in self.trims],
            "units": self.units,
            "name": self._name,
        }
        return {**data, "is_reversed": True} if self.is_reversed else data

    def __repr__(self) -> str:
        return f"Surface({self.name!r}, {self.points.shape[0]} x {self.points.shape[1]} control points)"

    __str__ = __repr__

    def transformed(self, matrix: Floats) -> Surface:
        """A copy that is moved by the affine map matrix (4, 4). The front of a mirror image is the front's image."""
        matrix = numbers(matrix, "entries of the transformation")
        if matrix.shape != (4, 4):
            raise InputError(f"A transformation must be a matrix of shape (4, 4), not {matrix.shape}.")
        points = self.points @ matrix[:3, :3].T + matrix[:3, 3]
        is_reversed = self.is_reversed != (np.linalg.det(matrix[:3, :3]) < 0)
        return Surface(points, self.degrees, self.knots, self.weights, self.trims, self.units, self._name, is_reversed)

    def derivatives(self, uv: Floats, count: int = 6) -> Floats:
        """(count, n, 3) the points at uv (n, 2) and their derivatives: f, fu, fv, fuu, fuv, fvv.

        count: 1 for the points, 3 for fu and fv too, and 6 for all.
        """
        uv = np.asarray(uv, dtype=float).reshape(-1, 2)
        if len(uv) > _BATCH:
            batches = (uv[start : start + _BATCH] for start in range(0, len(uv), _BATCH))
            return np.concatenate([self.derivatives(batch, count) for batch in batches], axis=1)
        order = max(_ORDERS_U[:count])
        first_u, along_u = self.bases[0](uv[:, 0], order)
        first_v, along_v = self.bases[1](uv[:, 1], order)
        stride = self.points.shape[1]
        window = stride * np.arange(self.degrees[0] + 1)[:, None] + np.arange(self.degrees[1] + 1)
        # The points come last, since numpy is far quicker along them than along their coordinates.
        acting = window[..., None] + (stride * first_u + first_v)
        control = self._homogeneous.reshape(-1, self.weights.size).take(acting, axis=1)
        curves = np.einsum("kin,cijn->kcjn", along_u, control)
        table = [np.einsum("cjn,jn->cn", curves[u], along_v[v]) for u, v in zip(_ORDERS_U[:count], _ORDERS_V)]
        return self._rational(np.array(table))

    def points_at(self, uv: Floats) -> Floats:
        """(n, 3) the points at uv (n, 2)."""
        return self.derivatives(uv, 1)[0].copy()

    def grid_derivatives(self, lines: Sequence[Floats], count: int = 3) -> Floats:
        """(count, len(u), len(v), 3) where the lines u and v cross; far quicker than point by point.

        count: as for `derivatives`.
        """
        along_u = self.bases[0].matrices(lines[0])
        along_v = self.bases[1].matrices(lines[1])
        curves = [along_u[order] @ self._homogeneous for order in range(max(_ORDERS_U[:count]) + 1)]
        table = np.array([curves[u] @ along_v[v].T for u, v in zip(_ORDERS_U[:count], _ORDERS_V)])
        return self._rational(table.reshape(*table.shape[:2], -1)).reshape(count, len(lines[0]), len(lines[1]), 3)

    def _rational(self, table: Floats) -> Floats:
        """(k, n, 3) the first 1, 3 or 6 `derivatives`, from the homogeneous ones (k, 3 or 4, n), which are used up."""
        jets = table[:, :3]
        if table.shape[1] == 4:
            # The quotient rule, for one derivative after the other.
            w = table[:, 3]
            for k in range(len(table)):
                if k > 0:
                    jets[k] -= w[k] * jets[0]
                if k > 2:
                    a, b = _FACTORS[k]
                    jets[k] -= w[a] * jets[b] + w[b] * jets[a]
                jets[k] /= w[0]
        jets[0] += self._origin[:, None]
        return jets.swapaxes(1, 2)

    def frames(self, uv: Floats) -> Frames:
        """Principal frames at uv (n, 2), with normals along fu × fv. `Frames.convex` turns them inward."""
        uv = np.asarray(uv, dtype=float).reshape(-1, 2)
        jets = np.ascontiguousarray(self.derivatives(uv))
        # At a pole or a flattened corner the derivatives say nothing, so take them from just beside it.
        weak = norm(cross(jets[1], jets[2])) < 1e-4 * (dot(jets[1], jets[1]) + dot(jets[2], jets[2]))
        if not weak.any():
            return Frames.from_derivatives(uv, jets)
        beside = np.clip(uv[weak], _POLE_STANDOFF, 1 - _POLE_STANDOFF)
        points = jets[0, weak]
        jets[:, weak] = self.derivatives(beside)
        frames = Frames.from_derivatives(uv, jets)
        return frames.with_rows(weak, frames[weak].continued(points))

    @cached_property
    def domain(self) -> Any:
        """The trimmed part of [0, 1]², as a prepared shapely geometry."""
        area = shapely.Polygon() if self.trims else shapely.box(0, 0, 1, 1)
        for loop in self.trims:
            on_side = np.abs(loop - np.round(loop)) < 1e-6
            area = area.symmetric_difference(shapely.Polygon(np.where(on_side, np.round(loop), loop)).buffer(0))
        area = area.intersection(shapely.box(0, 0, 1, 1))
        if area.area < 1e-14:
            raise InputError("The face's trims enclose no area. Untrim it, or widen the domain.")
        shapely.prepare(area)
        return area

    def restricted(self, u0: float, u1: float, v0: float, v1: float) -> Surface:
        """The part within these parameters, which keep their meaning."""
        if not (0 <= u0 < u1 <= 1 and 0 <= v0 < v1 <= 1):
            raise InputError(f"The domain must be U0 < U1 and V0 < V1 within 0 to 1, not {u0} {u1} {v0} {v1}.")
        part = self.domain.intersection(shapely.box(u0, v0, u1, v1))
        if part.area < 1e-14:
            raise InputError("The domain misses the trimmed face. Choose a wider domain.")
        trims = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(part))]
        return Surface(
            self.points, self.degrees, self.knots, self.weights, trims, self.units, self._name, self.is_reversed
        )

    @cached_property
    def size(self) -> float:
        """The diagonal of the face's bounding box."""
        inner = self.grid_derivatives(self._sample_lines, 1).reshape(-1, 3)
        if self.trims:
            inner = inner[shapely.intersects_xy(self.domain, grid_of(self._sample_lines))]
        return diagonal(np.concatenate([inner, self.points_at(shapely.get_coordinates(self.domain))]))

    @cached_property
    def _sample_lines(self) -> list[Floats]:
        """In u and in v, evenly spread over the rectangle around the trims."""
        box = np.reshape(self.domain.bounds, (2, 2))
        probes = [probe_lines(basis.breaks, low, high) for basis, low, high in zip(self.bases, *box)]
        lines = even_lines(probes, self.grid_derivatives(probes, 1)[0], 6000)
        return [(t[1:] + t[:-1]) / 2 for t in lines]

    @cached_property
    def _samples(self) -> tuple[Floats, Floats, cKDTree]:
        """Where those lines cross: uv (n, 2), the derivatives (6, n, 3), and a tree of the points."""
        jets = np.ascontiguousarray(self.grid_derivatives(self._sample_lines, 6).reshape(6, -1, 3))
        return grid_of(self._sample_lines), jets, cKDTree(jets[0], balanced_tree=False, compact_nodes=False)

    def heights(self, points: Floats) -> Floats:
        """One step of Newton's method serves for most points, since a height errs by the square of its foot's error."""
        uv, jets, tree = self._samples
        nearest = tree.query(points)[1]
        start, jets = uv.take(nearest, axis=0), jets.take(nearest, axis=1)
        feet = start + _newton_steps(points - jets[0], jets, start, _WHOLE)[0]
        f, fu, fv = self.derivatives(feet, 3)
        offsets = np.ascontiguousarray(points - f)
        normals = unit(cross(fu, fv))
        heights = np.abs(dot(offsets, normals))
        # Over a slide s, the surface leaves its tangent plane by about s² times the curvature.
        squared_slides = dot(offsets, offsets) - heights**2
        is_far = ~(squared_slides < (_CLOSE_SLIDE * self.size) ** 2)
        # A side may be a pole, which has no normal.
        is_far |= np.maximum(*np.abs(feet.T - 0.5)) > 0.5 - _POLE_STANDOFF
        if is_far.any():
            heights[is_far] = super().heights(points[is_far])
        return heights

    def closest(self, points: Floats) -> Frames:
        """Frames at the points of the untrimmed surface that are closest to points (n, 3) near the face."""
        points = np.asarray(points, dtype=float).reshape(-1, 3)
        uv, jets, tree = self._samples
        nearest = tree.query(points)[1]
        best, gaps, settled = self.descend(points, uv[nearest], jets=jets.take(nearest, axis=1))
        # A descent that ends on a side may belong across a seam or a pole.
        doubtful = np.flatnonzero(~settled | ((best == 0) | (best == 1)).any(axis=1))
        for start in tree.query(points[doubtful], 6)[1].T[1:] if len(doubtful) else ():
            other, other_gaps, _ = self.descend(points[doubtful], uv[start])
            better = other_gaps < gaps[doubtful]
            best[doubtful[better]], gaps[doubtful[better]] = other[better], other_gaps[better]
        return self.frames(best)

    def descend(
        self,
        points: Floats,
        start: Floats,
        box: Floats = _WHOLE,
        jets: Floats | None = None,
    ) -> tuple[Floats, Floats, Floats]:
        """Newton's method for the locally closest points, from start (n, 2) within box [[u0, v0], [u1, v1]].

        Gives the parameters, the distances, and whether each has settled.
        jets are the derivatives at start, if they are known.
        """
        uv = np.array(start)
        best = np.array(start)
        gaps = np.full(len(points), np.inf)
        active = np.arange(len(points))
        tolerance = 1e-6 * self.size
        previous = np.zeros(len(points))
        for iteration in range(12):
            here = uv.take(active, axis=0)
            own = self.derivatives(here) if iteration or jets is None else jets
            f, fu, fv, fuu, fuv, fvv = own
            offset = np.asfortranarray(points.take(active, axis=0)) - f
            gap = norm(offset)
            better = gap <= gaps[active]
            best[active[better]] = here[better]
            gaps[active[better]] = gap[better]
            step, safe = _newton_steps(offset, own, here, box)
            uv[active] = np.clip(here + step, box[0], box[1])
            length = norm(step[:, :1] * fu + step[:, 1:] * fv)
            du, dv = step.T[..., None]
            bend = norm(du * du * fuu + 2 * du * dv * fuv + dv * dv * fvv)
            # A last step to confirm is saved if both the rate so far and the terms of second order foretell a tiny one.
            is_final = safe & (length**2 < tolerance * previous) & (bend < tolerance / 10)
            going = (length > tolerance) & ~is_final
            previous = length[going]
            best[active[better & ~going]] = uv[active[better & ~going]]
            active = active[going]
            if not len(active):
                break
        settled = np.ones(len(points), bool)
        settled[active] = False
        return best, gaps, settled


def _newton_steps(offsets: Floats, jets: Floats, uv: Floats, box: Floats) -> tuple[Floats, Bools]:
    """(n, 2) from uv (n, 2), where the derivatives are jets (6, n, 3), towards the feet of points at offsets (n, 3).

    They stay within the box. Also gives (n,) where the curvature counted; elsewhere it would have led astray.
    """
    fu, fv, fuu, fuv, fvv = jets[1:]
    e, m, g = dot(fu, fu), dot(fu, fv), dot(fv, fv)
    bent = e - dot(offsets, fuu), m - dot(offsets, fuv), g - dot(offsets, fvv)
    is_safe = (bent[0] > 0) & (bent[0] * bent[2] - bent[1] ** 2 > 0.2 * (e * g - m * m))
    e, m, g = np.where(is_safe, bent, (e, m, g))
    # A trace of damping lets a point leave a pole, where one derivative is zero.
    damping = 1e-14 * (e + g) + 1e-150
    e = e + damping
    g = g + damping
    # Arrays (2, n) hold u and then v.
    slopes = np.array([dot(offsets, fu), dot(offsets, fv)])
    steps = np.array([g * slopes[0] - m * slopes[1], e * slopes[1] - m * slopes[0]]) / (e * g - m * m)
    here = np.ascontiguousarray(uv.T)
    low, high = box[..., None]
    is_held = (here <= low) & (steps < 0) | (here >= high) & (steps > 0)
    slides = np.where(is_held & ~is_held[::-1], 0, slopes / (e, g))
    steps = np.clip(np.where(is_held.any(axis=0), slides, steps), -0.15, 0.15)
    return (np.clip(here + steps, low, high) - here).T, is_safe
