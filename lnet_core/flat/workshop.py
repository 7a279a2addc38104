"""What the workshop can make, and from what."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from numbers import Real
from typing import Any

from ..errors import InputError
from ..lengths import Length, amount_and_unit, listed, parse_length, parse_lengths
from ..settings import choice, count

LENGTHS = (
    *("joint", "thickness", "allowance", "spacing", "margin", "min_rolling_radius", "type_tolerance", "flat_rise"),
    *("ribs", "rib_thickness"),
)
SIZES = ("sheet", "max_size", "min_size")
"""The settings that are a length and a width."""
CHOICES = {"side": ("front", "back"), "grain": ("none", "rows", "columns"), "nest": ("parts", "strips")}
_ALWAYS_STORED = ("joint", "thickness", "k_factor", "allowance", "spacing", "margin", "min_rolling_radius", *SIZES)
"""The settings that every version of LNet knows."""
_LONGEST_NAME = 80
"""Letters. A name must fit into a sheet's title and into the name of its file."""
SPARSEST_RIBS = 200
"""The greatest `rib_every`: about half the lines of a family in the largest nets."""
_LARGEST_LOT = 1_000_000
"""Parts: more than any net has."""


@dataclass(frozen=True)
class Workshop:
    """Material, sheets and limits. All are optional. A length is in model units, or is a text such as "12mm"."""

    joint: Length = 0.0
    """The width of the gap between neighbouring panels."""
    thickness: Length = 0.0
    """Of the material, half of which lies on each side of the skin."""
    k_factor: float = 0.45
    """Where the layer that keeps its length lies, as a share of the thickness from the inside of a bend."""
    allowance: Length | None = None
    """What a blank has to spare around its spherical panel: by default 20 mm, and less for small panels."""
    sheet: Sequence[Length] | None = None
    """Length and width: by default the smallest stock size, from 3000 × 1500 mm up, that takes every part."""
    spacing: Length | None = None
    """The least distance between parts on a sheet: by default 10 mm."""
    margin: Length | None = None
    """The least distance from a part to the sheet's edge: by default 10 mm."""
    max_size: Length | Sequence[Length] | None = None
    """The greatest length and width of a panel; one number stands for both."""
    min_size: Length | Sequence[Length] | None = None
    """The least length and width of a panel; one number stands for both."""
    min_rolling_radius: Length | None = None
    """The tightest radius that can be rolled, measured to the inside of the bend."""
    type_tolerance: Length | None = None
    """How far a panel may differ from the first of its type: by default 0.5 mm, and less for small panels."""
    flat_rise: Length = 0.0
    """A cone that rises less than this above its chord needs no rolling."""
    density: float | None = None
    """Of the material, in kg/m³, for its mass."""
    side: str = "front"
    """From which side the parts are drawn and marked: "front", which is the skin's outside, or "back"."""
    grain: str = "none"
    """With "rows" or "columns", the sheets' length runs that way on every panel. With "none", parts turn freely."""
    nest: str = "parts"
    """With "strips", each strip is cut in place of its panels' parts."""
    lots: str | int = "none"
    """With "zones", no sheet mixes zones. With a number, each zone is nested row by row in lots of so many parts."""
    job: str = ""
    """The job's name, for the drawings."""
    revision: str = ""
    ribs: Length = 0.0
    """The depth of the ribs whose files a job writes. With 0, it has none."""
    rib_every: int = 2
    """This and the ribs' thickness are the `every` and `thickness` of `make_ribs`."""
    rib_thickness: Length | None = None

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            object.__setattr__(self, name, getattr(Workshop, name) if value is None else _checked(value, name))
        if self.k_factor > 1:
            raise InputError(f"The K-factor is a share of the thickness, so {self.k_factor:g} is too much. Try 0.45.")
        # Lengths with units can be compared with the others only when the model's units are known.
        if not self._with_units():
            self._check_sizes()

    def __repr__(self) -> str:
        """With only the settings that differ from their defaults."""
        given = (f"{name}={value!r}" for name, value in asdict(self).items() if value != getattr(Workshop, name))
        return f"Workshop({', '.join(given)})"

    def in_units(self, units: str) -> Workshop:
        """The same settings with every length as a number in the model's units, which have Rhino's name for them."""
        numbers: dict[str, Any] = {
            name: (parse_lengths if name in SIZES else parse_length)(value, units)
            for name, value in self._with_units().items()
        }
        return replace(self, **numbers)

    @property
    def stored(self) -> dict[str, Any]:
        """The arguments that give these settings. An older LNet can use them unless they need a newer one."""
        settings = asdict(self).items()
        return {name: value for name, value in settings if name in _ALWAYS_STORED or value != getattr(Workshop, name)}

    def _with_units(self) -> dict[str, Any]:
        lengths = {name: getattr(self, name) for name in (*LENGTHS, *SIZES)}
        return {name: value for name, value in lengths.items() if any(isinstance(x, str) for x in listed(value))}

    def _check_sizes(self) -> None:
        margin = self.margin or 0
        if self.sheet and self.sheet[1] <= 2 * margin:
            raise InputError(
                f"A sheet of {self.sheet[0]:g} × {self.sheet[1]:g} with a margin of {margin:g}, in model units, has no "
                "room for parts. Give a larger sheet or a smaller margin, or add their units, as in 10mm."
            )
        if self.max_size and self.min_size and any(least > most for least, most in zip(self.min_size, self.max_size)):
            raise InputError("The least panel size exceeds the greatest, so no panel could pass. Swap or change them.")


def _checked(value: Any, name: str) -> Any:
    words = name.replace("_", " ")
    if name in LENGTHS or name in SIZES:
        try:
            return _length(value) if name in LENGTHS else _length_and_width(value)
        except InputError as error:
            raise InputError(f"The {words}: {error}") from None
    if name in CHOICES:
        return choice(value, name, CHOICES[name])
    if name == "lots":
        is_word = isinstance(value, str)
        return (
            choice(value, "lots, if not a number,", ("none", "zones"))
            if is_word
            else count(value, name, 1, _LARGEST_LOT)
        )
    if name == "rib_every":
        return count(value, "The step from one line with a rib to the next", 1, SPARSEST_RIBS)
    if name in ("job", "revision"):
        if not isinstance(value, (str, int)) or len(str(value)) > _LONGEST_NAME or not str(value).isprintable():
            raise InputError(f"The {name} must be one line of text with at most {_LONGEST_NAME} letters.")
        return str(value).strip()
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value) or value < 0:
        raise InputError(f"The {words} must be a number that is 0 or more, not {value!r}.")
    return float(value)


def _length(value: Length) -> Length:
    """A number, or the text if it has a unit."""
    amount, unit = amount_and_unit(value)
    if amount < 0:
        raise InputError(f"{value!r} is negative. Give a length of 0 or more.")
    return amount if unit is None else value


def _length_and_width(value: Any) -> tuple[Length, Length]:
    sides = [_length(side) for side in listed(value)]
    if len(sides) not in (1, 2):
        raise InputError(f"Give a length and a width, not {len(sides)} numbers.")
    if not any(isinstance(side, str) for side in sides):
        sides.sort(reverse=True)
    return sides[0], sides[-1]
