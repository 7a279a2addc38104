"""What the workshop can make, and from what."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..errors import InputError


@dataclass(frozen=True)
class Workshop:
    """Material, sheets and limits. All lengths are in model units, and all are optional."""

    joint: float = 0.0
    """The width of the gap between neighbouring panels."""
    thickness: float = 0.0
    """Of the material, half of which lies on each side of the skin."""
    k_factor: float = 0.45
    """Where the layer that keeps its length lies, as a share of the thickness from the inside of a bend."""
    allowance: float | None = None
    """What a blank has to spare around its spherical panel: by default 20 mm, and less for small panels."""
    sheet: Sequence[float] | None = None
    """Length and width: by default the smallest stock size, from 3000 × 1500 mm up, that takes every part."""
    spacing: float | None = None
    """The least distance between parts on a sheet: by default 10 mm."""
    margin: float | None = None
    """The least distance from a part to the sheet's edge: by default 10 mm."""
    max_size: float | Sequence[float] | None = None
    """The greatest length and width of a panel; one number stands for both."""
    min_size: float | Sequence[float] | None = None
    """The least length and width of a panel; one number stands for both."""
    min_rolling_radius: float | None = None
    """The tightest radius that can be rolled, measured to the inside of the bend."""

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {}
        for name in ("joint", "thickness", "k_factor", "allowance", "spacing", "margin", "min_rolling_radius"):
            value = getattr(self, name)
            checked[name] = getattr(Workshop, name) if value is None else _amount(value, name)
        for name in ("sheet", "max_size", "min_size"):
            checked[name] = _length_and_width(getattr(self, name), name)
        for name, value in checked.items():
            object.__setattr__(self, name, value)

        sheet, greatest, least = checked["sheet"], checked["max_size"], checked["min_size"]
        if self.k_factor > 1:
            raise InputError(f"The K-factor is a share of the thickness, so {self.k_factor:g} is too much. Try 0.45.")
        if sheet and sheet[1] <= 2 * (self.margin or 0):
            raise InputError(
                f"A sheet of {sheet[0]:g} × {sheet[1]:g} with a margin of {self.margin or 0:g} has no room for parts. "
                "Give a larger sheet or a smaller margin, in model units."
            )
        if greatest and least and (least[0] > greatest[0] or least[1] > greatest[1]):
            raise InputError("The least panel size exceeds the greatest, so no panel could pass. Swap or change them.")


def _amount(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value) or value < 0:
        raise InputError(f"The {name.replace('_', ' ')} must be a number that is 0 or more, not {value!r}.")
    return float(value)


def _length_and_width(value: Any, name: str) -> tuple[float, float] | None:
    if value is None:
        return None
    sides = [value] if isinstance(value, str) or not hasattr(value, "__iter__") else list(value)
    if len(sides) not in (1, 2):
        raise InputError(f"The {name.replace('_', ' ')} needs a length and a width, not {len(sides)} numbers.")
    amounts = [_amount(side, name) for side in sides]
    return max(amounts), min(amounts)
