"""The sphere congruence: which regions get a skin, and with what radii."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from compas.data import Data

from .. import settings
from ..arrays import Bools, Floats, Ints, norm
from ..errors import InputError
from ..stored import FORMAT_VERSION, opening
from ..surface import Frames, Surface
from ..surface.region_mesh import RegionMesh
from ..surface.regions import MARGIN, Region, convexity, landscape
from ..surface.validation import numbers
from ..varying import Scalars, Varying
from .moulds import best_moulds, checked_moulds
from .radii import GREATEST_SHARE, RadiusRule
from .usable import place, usable_regions

_SURVEY_SPHERES = 512


def attach_spheres(
    surfaces: Surface | Sequence[Surface],
    tau: Varying = 0.75,
    radius: Varying | None = None,
    moulds: int | Sequence[float] | None = None,
    saddles: str = "leave",
) -> Congruence:
    """A tangent sphere at each point of the surfaces' usable regions.

    tau: the radius as a share of the smaller curvature radius, between 0 and 1.
    radius: the radius as a length; it takes the place of tau.
    moulds: at most so many distinct radii, or the radii in stock. Each radius is rounded down to one of them.
    saddles: where the surface is no dome, "leave" it bare or "facet" it with planar panels.
    """
    return Congruence(surfaces, tau, radius, moulds, saddles)


class Congruence(Data):
    """What `attach_spheres` gives."""

    def __init__(
        self,
        surfaces: Surface | Sequence[Surface],
        tau: Varying = 0.75,
        radius: Varying | None = None,
        moulds: int | Sequence[float] | None = None,
        saddles: str = "leave",
    ) -> None:
        super().__init__()
        self.surfaces = tuple(surfaces) if isinstance(surfaces, (list, tuple)) else (surfaces,)
        if not self.surfaces or not all(isinstance(surface, Surface) for surface in self.surfaces):
            raise InputError("A Surface, or a list of them, is needed here. compas_bridge.read_surface reads one.")
        self.saddles = settings.choice(saddles, "saddles", ("leave", "facet"))
        self._moulds = checked_moulds(moulds)
        self._rule = (
            RadiusRule(Scalars(tau, "tau", 0, 1), None)
            if radius is None
            else RadiusRule(None, Scalars(radius, "radius", 0))
        )
        self._regions, self._surface_of, self.warnings = usable_regions(self.surfaces, self.saddles == "facet")
        self._check_radii()

    @property
    def __data__(self) -> dict[str, Any]:
        return {"version": FORMAT_VERSION, "surfaces": [s.__data__ for s in self.surfaces], **self._settings("data")}

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> Congruence:
        with opening(data, "congruence"):
            surfaces = [Surface(**surface) for surface in data["surfaces"]]
            return cls(surfaces, data["tau"], data["radius"], data["moulds"], data["saddles"])

    def _settings(self, form: str) -> dict[str, Any]:
        return {
            "tau": getattr(self._rule.tau, form, None),
            "radius": getattr(self._rule.radius, form, None),
            "moulds": list(self._moulds) if isinstance(self._moulds, tuple) else self._moulds,
            "saddles": self.saddles,
        }

    def __repr__(self) -> str:
        return f"Congruence({len(self._regions)} regions on {len(self.surfaces)} surfaces)"

    __str__ = __repr__

    @cached_property
    def bare(self) -> tuple[Floats, ...]:
        """Closed polylines (k, 3) around the areas that can have no skin."""
        return tuple(line for surface in self.surfaces for line in landscape(surface).bare(self._regions_on(surface)))

    def sample_spheres(self, count: int = 60) -> Floats:
        """(about count, 4) spheres of the congruence, evenly spread."""
        spheres = []
        for ground, triangles in self._samples(count):
            frames = ground.frames(ground.chart.corner_uv[triangles].mean(axis=1))
            radii = self._rule.at(ground, frames)[:, None]
            spheres.append(np.hstack([frames.points + radii * frames.normals, radii])[radii[:, 0] != 0])
        return np.concatenate(spheres)

    def coverage(self) -> tuple[Floats, Ints, Bools]:
        """A mesh of the faces: vertices (n, 3), triangles (t, 3), and (n,) where the skin can be smooth."""
        vertices, triangles, smooth, count = [], [], [], 0
        for land in map(landscape, self.surfaces):
            for chart, areas in zip(land.charts, land.areas):
                mesh, kept = chart.triangles.mesh.select((areas[chart.triangles.corners] > 0).all(axis=1))
                frames = chart.frames[kept]
                vertices.append(frames.points)
                triangles.append(mesh.vertex.reshape(-1, 3) + count)
                smooth.append(convexity(frames.convex(), land.flatness) > MARGIN / 4)
                count += len(kept)
        return np.concatenate(vertices), np.concatenate(triangles), np.concatenate(smooth)

    def frames_near(self, points: Any) -> tuple[Frames, Floats]:
        """The frames, with inward normals, at the feet of points (n, 3) on the nearest region, and the radii (n,)."""
        points = np.atleast_2d(numbers(points, "points"))
        if points.ndim != 2 or points.shape[1] != 3 or not len(points):
            raise InputError("The points must be rows of three numbers.")
        nearest = np.argmin([ground.distances(points) for ground in self._grounds], axis=0)
        frames, radii = self._grounds[0].feet(points)[0], np.empty(len(points))
        for index in np.unique(nearest):
            ground, own = self._grounds[index], nearest == index
            frames = frames.with_rows(own, ground.feet(points[own])[0]) if index else frames
            radii[own] = self._rule.at(ground, frames[own])
        return frames, radii

    def _regions_on(self, surface: Surface) -> list[Region]:
        return [region for region, index in zip(self._regions, self._surface_of) if self.surfaces[index] is surface]

    @cached_property
    def _area(self) -> float:
        return sum(region.area for region in self._regions)

    @cached_property
    def _grounds(self) -> list[RegionMesh]:
        return [RegionMesh.of(region, _SURVEY_SPHERES * region.area / self._area) for region in self._regions]

    def _samples(self, count: int) -> list[tuple[RegionMesh, Ints]]:
        """For each region, triangles of its chart that are spread as far apart as may be."""
        samples, count = [], settings.count(count, "count", 1, 10**6)
        for ground in self._grounds:
            candidates = np.flatnonzero(ground.within)
            middles = ground.chart.triangles.on_triangles(ground.chart.frames.points)[candidates]
            gaps, chosen = norm(middles - middles.mean(axis=0)), [0]
            for step in range(int(np.clip(count * ground.region.area / self._area, 1, len(candidates)))):
                chosen.append(int(gaps.argmax() if step else gaps.argmin()))
                gaps = np.minimum(gaps if step else np.inf, norm(middles - middles[chosen[-1]]))
            samples.append((ground, candidates[chosen[1:]]))
        return samples

    def _check_radii(self) -> None:
        """Chooses the moulds, and says where a radius that was given as a length is too large."""
        if self._rule.radius is None and self._moulds is None:
            return
        smooth = [(g, np.abs(g.fade) * g.vertex_areas > 0.5 * g.vertex_areas) for g in self._grounds]
        parts = [g.chart.frames[own] for g, own in smooth]
        areas = np.concatenate([g.vertex_areas[own] for g, own in smooth])
        if not len(areas):
            self._rule = replace(self._rule, moulds=None)
            return
        limits = 1 / np.abs(np.concatenate([frames.k1 for frames in parts]))
        points = np.concatenate([frames.points for frames in parts])
        worst = f"{limits.min():.4g}, near {place(points[limits.argmin()], self.surfaces[0].size)}"
        if self._rule.radius is not None:
            too_large = np.concatenate([self._rule.prescribed(frames) for frames in parts]) > GREATEST_SHARE * limits
            share = areas[too_large].sum() / areas.sum()
            cause = (
                f"The radius would cause swallowtails on {share:.0%} of the surface, "
                f"whose least curvature radius is {worst}."
            )
            if share > 0.5:
                raise InputError(f"{cause} Give a radius below {GREATEST_SHARE * limits.min():.4g}, or use tau.")
            if too_large.any():
                self.warnings += (f"{cause} It gives way there.",)
        if isinstance(self._moulds, int):
            wanted = np.concatenate([self._rule.possible(frames) for frames in parts])
            self._rule = replace(self._rule, moulds=best_moulds(wanted, areas, self._moulds))
        elif self._moulds is not None:
            if self._moulds[0] > GREATEST_SHARE * limits.min() and self.saddles == "leave":
                raise InputError(
                    f"The least mould, {self._moulds[0]:.4g}, would cause swallowtails: the surface's least curvature "
                    f"radius is {worst}. Add a mould below {GREATEST_SHARE * limits.min():.4g}."
                )
            self._rule = replace(self._rule, moulds=np.array(self._moulds))
