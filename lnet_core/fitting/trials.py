"""By how much the panels of a net miss their limits, and which limits they would meet."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Bools, Floats
from ..flat import Workshop
from ..lengths import length_text, parse_lengths
from ..panels import PLANAR, Panels

FEWEST_CELLS = 12
"""With fewer, a net is no approximation of anything."""
_CUT_SHARE = 0.03
"""Of the panels at the border: those that the corners of an outline may leave too small, whatever the size."""
_EASE = 1.03
"""The room that an eased limit leaves to the panels."""


@dataclass(frozen=True)
class Goal:
    limits: Workshop
    """In the model's units."""
    tolerance: float | None

    @property
    def wants_small(self) -> bool:
        """Whether the best net is the one with the smallest panels, which lies closest to the surface."""
        return self.tolerance is None and self.limits.min_size is not None

    def value(self, name: str) -> tuple[float, ...]:
        """Of the tolerance, or of a limit by its name in `Workshop`."""
        return parse_lengths(self.tolerance if name == "tolerance" else getattr(self.limits, name))


@dataclass(frozen=True, eq=False)
class Trial:
    panels: Panels
    goal: Goal

    @cached_property
    def ratios(self) -> dict[str, Floats]:
        """For each limit of the goal, the factor (panels,) by which each panel breaks it. Up to 1 it is met."""
        limits = self.goal.limits
        found = {}
        if limits.min_size is not None:
            found["min_size"] = self._shortfalls * self._counted
        if limits.max_size is not None:
            found["max_size"] = (self.sizes / np.array(limits.max_size)).max(axis=1)
        if self.goal.tolerance is not None:
            found["tolerance"] = np.nan_to_num(self.panels.deviations) / self.goal.tolerance
        if limits.min_rolling_radius is not None:
            found["min_rolling_radius"] = self.goal.value("min_rolling_radius") / self._rolling_radii
        return found

    @property
    def least_factor(self) -> float:
        """On the size: what would make the smallest panel large enough."""
        return self._worst("min_size")

    @property
    def greatest_factor(self) -> float:
        """On the size: what would keep the largest panel small enough, and the skin within the tolerance."""
        excess = max(self._worst("max_size"), self._worst("tolerance") ** 0.5)
        return 1 / excess if excess else np.inf

    @property
    def miss(self) -> float:
        """1 if the net meets all limits, else the factor by which it misses the worst."""
        return max(self.least_factor, 1 / self.greatest_factor, self._worst("min_rolling_radius"), 1.0)

    @property
    def broken_share(self) -> float:
        """Of the panels: those that break any limit."""
        return float((np.max(list(self.ratios.values()), axis=0) > 1).mean())

    @property
    def deviation(self) -> float:
        return float(self.panels.net.report["quality"]["deviation"])

    @property
    def rank(self) -> tuple[float, float]:
        """Lower for a better net: by its miss, and then by its deviation or its number of panels."""
        return self.miss, self.deviation if self.goal.wants_small else len(self.panels)

    @property
    def unmet(self) -> dict[str, Floats]:
        """For each limit that is broken, the middle (3,) of the panel that breaks it most."""
        return {name: self.panels.middles[each.argmax()] for name, each in self.ratios.items() if each.max() > 1}

    def eased(self) -> Goal:
        """A goal that this net meets, in the round numbers that a warning shows."""
        limits = self.goal.limits
        needs = {
            "min_size": lambda: np.minimum(self.goal.value("min_size"), self.sizes[self._counted].min(axis=0) / _EASE),
            "max_size": lambda: np.maximum(self.goal.value("max_size"), self.sizes.max(axis=0) * _EASE),
            "tolerance": lambda: [np.nanmax(self.panels.deviations) * _EASE**2],
            "min_rolling_radius": lambda: [self._rolling_radii.min() / _EASE],
        }
        units = self.panels.net.units
        changes: dict[str, Any] = {}
        for name in self.unmet:
            rounded = [float(f"{value:.3g}") for value in needs[name]()]
            values = parse_lengths(length_text(rounded, units, ""), units)
            changes[name] = values if len(values) > 1 else values[0]
        tolerance = changes.pop("tolerance", self.goal.tolerance)
        return Goal(replace(limits, **changes), tolerance)

    def _worst(self, name: str) -> float:
        return float(self.ratios[name].max()) if name in self.ratios else 0.0

    @cached_property
    def sizes(self) -> Floats:
        """(panels, 2) within their joints."""
        return np.maximum(self.panels.sizes - float(self.goal.limits.joint), 1e-12 * self.panels.net.size)

    @cached_property
    def _shortfalls(self) -> Floats:
        return (np.array(self.goal.limits.min_size) / self.sizes).max(axis=1)

    @cached_property
    def _counted(self) -> Bools:
        """(panels,) all but the worst offcuts. Where the rows cross the outline, no size helps those."""
        panels = self.panels
        is_offcut = panels.is_cut & (np.bincount(panels.side_panel, panels.side_neighbour >= 0) != 3)
        follows_outline = is_offcut.sum() < 0.15 * panels.is_cut.sum()
        worst = np.quantile(self._shortfalls[panels.is_cut], 1 - _CUT_SHARE) if follows_outline else -1
        counted = ~panels.is_cut | (self._shortfalls <= worst)
        return counted if counted.any() else ~counted

    @cached_property
    def _rolling_radii(self) -> Floats:
        """(panels,) the least radius of each that is not a cone's tip, to the inside of the bend."""
        radii = np.abs(self.panels.radii)
        least = np.where((self.panels.kind == PLANAR)[:, None] | (radii == 0), np.inf, radii).min(axis=1)
        return np.maximum(least - float(self.goal.limits.thickness) / 2, 1e-12 * self.panels.net.size)
