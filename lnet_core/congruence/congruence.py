"""The sphere congruence: which regions get a skin, and with what radii."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from compas.data import Data

from .. import settings
from ..arrays import Bools, Floats, Ints, norm
from ..errors import InputError
from ..reference import Reference, Region, bare_outlines
from ..reference.analysis import DOMED, convexity
from ..stored import opening, version_for
from ..surface import Frames, Shape
from ..surface.storing import shape_data, shape_from_data
from ..surface.validation import numbers
from ..varying import Scalars, Varying
from .fitting import fitted_rule
from .moulds import checked_moulds
from .radius_field import RadiusField
from .rule import DEFAULT_TAU, RadiusRule
from .usable import outer_side, usable_regions

SADDLES = ("leave", "facet", "roll")
"""What can become of the areas that are no domes."""
_PREVIEW_CELLS = 512
"""What is shown or checked before the count of spheres is known is resolved for about the default count."""


def attach_spheres(
    surfaces: Shape | Sequence[Shape],
    tau: Varying = DEFAULT_TAU,
    radius: Varying | None = None,
    moulds: int | Sequence[float] | None = None,
    saddles: str = "leave",
    outside: str = "auto",
    fairing: float | None = None,
) -> Congruence:
    """A tangent sphere at each point of the usable regions of NURBS faces, polysurfaces or meshes.

    tau: the radius as a share of the smaller curvature radius, between 0 and 1.
    radius: the radius as a length; it takes the place of tau.
    moulds: at most so many distinct radii, or the radii in stock. Each radius is rounded down to one of them,
        or up to the least.
    saddles: where the surface is no dome, "leave" it bare, "facet" it with planar panels, or "roll" it: planes and
        cones that are smooth along the stronger bend.
    outside: "auto" for the convex side; or the side of the designer's "normal", or the "reversed" one.
    fairing: the distance by which ripples and noise may be smoothed away. With None it is estimated.
    """
    return Congruence(surfaces, tau, radius, moulds, saddles, outside, fairing)


class Congruence(Data):
    """What `attach_spheres` gives."""

    def __init__(
        self,
        surfaces: Shape | Sequence[Shape],
        tau: Varying = DEFAULT_TAU,
        radius: Varying | None = None,
        moulds: int | Sequence[float] | None = None,
        saddles: str = "leave",
        outside: str = "auto",
        fairing: float | None = None,
    ) -> None:
        super().__init__()
        self.surfaces = tuple(surfaces) if isinstance(surfaces, (list, tuple)) else (surfaces,)
        if not self.surfaces or not all(isinstance(surface, Shape) for surface in self.surfaces):
            raise InputError(
                "A Surface, a Polysurface or a MeshSurface, or a list of them, is needed here. "
                "compas_bridge.read_surface reads one."
            )
        self.saddles = settings.choice(saddles, "saddles", SADDLES)
        self.outside = settings.choice(outside, "outside", ("auto", "normal", "reversed"))
        self.fairing = None if fairing is None else settings.length_or_zero(fairing, "fairing")
        self._moulds = checked_moulds(moulds)
        if radius is None:
            self.rule = RadiusRule(Scalars(tau, "tau", 0, 1), None, rolls_saddles=saddles == "roll")
        else:
            self.rule = RadiusRule(None, Scalars(radius, "radius", 0), rolls_saddles=saddles == "roll")

        usable = usable_regions(self.surfaces, self.saddles, self.outside, self.fairing)
        self.analyses = usable.analyses
        self.regions = usable.regions
        self.owners = usable.owners
        self.area = sum(region.area for region in self.regions)
        self.warnings = usable.warnings
        if radius is not None or moulds is not None:
            self.rule, warnings = fitted_rule(self.rule, self._moulds, self.references)
            self.warnings += warnings

    @property
    def __data__(self) -> dict[str, Any]:
        surfaces = [shape_data(surface) for surface in self.surfaces]
        own = self.settings("data")
        is_extended = "outside" in own or "fairing" in own or self.rule.rolls_saddles
        return {"version": version_for(surfaces, is_extended), "surfaces": surfaces, **own}

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> Congruence:
        with opening(data, "congruence"):
            surfaces = [shape_from_data(surface) for surface in data["surfaces"]]
            radii = data["tau"], data["radius"], data["moulds"]
            return cls(surfaces, *radii, data["saddles"], data.get("outside", "auto"), data.get("fairing"))

    def settings(self, form: str) -> dict[str, Any]:
        """The arguments of `attach_spheres` as JSON values. form: "data" to store them, or "summary" for a report."""
        return {
            "tau": getattr(self.rule.tau, form, None),
            "radius": getattr(self.rule.radius, form, None),
            "moulds": list(self._moulds) if isinstance(self._moulds, tuple) else self._moulds,
            "saddles": self.saddles,
            **({} if self.outside == "auto" else {"outside": self.outside}),
            **({} if self.fairing is None else {"fairing": self.fairing}),
        }

    def __repr__(self) -> str:
        return f"Congruence({len(self.regions)} regions on {len(self.surfaces)} surfaces)"

    __str__ = __repr__

    @cached_property
    def bare(self) -> tuple[Floats, ...]:
        """Closed polylines (k, 3) around the areas that can have no skin."""
        return self.left_bare_by(self.regions)

    def left_bare_by(self, regions: Sequence[Region]) -> tuple[Floats, ...]:
        """Closed polylines (k, 3) around the areas of the surfaces outside these regions."""
        return tuple(line for analysis in self.analyses for line in bare_outlines(analysis, regions))

    def is_hollow(self, region: Region) -> bool:
        """Whether a region, which is laid out from its convex side, is to be seen from the other one."""
        return self.outside != "auto" and region.orientation != outer_side(region.analysis, self.outside)

    @cached_property
    def references(self) -> list[Reference]:
        """For each region, a reference surface at the resolution of a preview."""
        return [Reference.of(region, _PREVIEW_CELLS * region.area / self.area) for region in self.regions]

    @cached_property
    def radius_fields(self) -> list[RadiusField]:
        """On those references."""
        return [
            RadiusField.of(each, self.rule, np.full(len(each.mesh.points), each.spacing)) for each in self.references
        ]

    def sample_spheres(self, count: int = 60) -> Floats:
        """(about count, 4) spheres of the congruence, evenly spread."""
        spheres = []
        for field, triangles in zip(self.radius_fields, self.sample_triangles(count)):
            feet = field.reference.closest(field.reference.mesh.centroids[triangles])
            radii = field.asked(feet)
            spheres.append(np.column_stack([feet.frames.points + radii[:, None] * feet.frames.normals, radii]))
        every = np.concatenate(spheres)
        return every[every[:, 3] != 0]

    def sample_triangles(self, count: int) -> list[Ints]:
        """For each of the references, triangles that lie far apart; about so many in all."""
        count = settings.count(count, "count", 1, 10**6)
        samples = []
        for reference in self.references:
            candidates = np.flatnonzero(reference.within)
            own = int(np.clip(count * reference.region.area / self.area, 1, len(candidates)))
            samples.append(candidates[_farthest_points(reference.mesh.centroids[candidates], own)])
        return samples

    def coverage(self) -> tuple[Floats, Ints, Bools]:
        """A mesh of the surfaces: vertices (n, 3), triangles (t, 3), and (n,) where the skin can be smooth."""
        vertices: list[Floats] = []
        triangles = []
        is_smooth = []
        for analysis in self.analyses:
            for each in analysis.patches:
                triangles.append(each.coarse.mesh.corners + sum(len(points) for points in vertices))
                vertices.append(each.coarse.mesh.points)
                is_smooth.append(convexity(each.coarse.frames.convex(), analysis.flatness) > DOMED / 4)
        return np.concatenate(vertices), np.concatenate(triangles), np.concatenate(is_smooth)

    def frames_near(self, points: Any) -> tuple[Frames, Floats]:
        """The frames, with inward normals, at the feet of points (n, 3) on the nearest region, and the radii (n,)."""
        points = np.atleast_2d(numbers(points, "points"))
        if points.ndim != 2 or points.shape[1] != 3 or not len(points):
            raise InputError("The points must be rows of three numbers.")
        nearest = np.argmin([reference.distances(points) for reference in self.references], axis=0)
        frames = []
        radii = []
        for index in np.unique(nearest):
            feet = self.references[index].closest(points[nearest == index])
            frames.append(feet.frames)
            radii.append(self.radius_fields[index].asked(feet))
        order = np.argsort(np.argsort(nearest, kind="stable"))
        return Frames.joined(frames)[order], np.concatenate(radii)[order]


def _farthest_points(points: Floats, count: int) -> list[int]:
    """Farthest-point sampling of points (n, 3), from the one nearest to their middle."""
    chosen = [int(norm(points - points.mean(axis=0)).argmin())]
    gaps = np.full(len(points), np.inf)
    while len(chosen) < count:
        gaps = np.minimum(gaps, norm(points - points[chosen[-1]]))
        chosen.append(int(gaps.argmax()))
    return chosen
