"""What the flags' words may be. Ranges are left to the library, so that Python and the canvas say the same."""

from __future__ import annotations

import math
from argparse import ArgumentTypeError

_UNITS = {
    "mm": "Millimeters",
    "cm": "Centimeters",
    "dm": "Decimeters",
    "m": "Meters",
    "km": "Kilometers",
    "in": "Inches",
    "ft": "Feet",
    "yd": "Yards",
}


def number(word: str) -> float:
    try:
        value = float(word.replace("−", "-"))
    except ValueError:
        hint = "; write a decimal point, not a comma" if "," in word else ""
        raise ArgumentTypeError(f"{word!r} is not a number{hint}") from None
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{word!r} is not a finite number")
    return value


def count(word: str) -> int:
    value = number(word) if "," not in word else math.nan
    if not value.is_integer():
        raise ArgumentTypeError(f"{word!r} is not a whole number in plain digits")
    return int(value)


def share(word: str) -> float:
    """A fraction, or a percentage with its sign."""
    return number(word[:-1]) / 100 if word.endswith("%") else number(word)


def unit_name(word: str) -> str:
    """Rhino's spelling of a unit."""
    folded = word.lower().replace("metre", "meter")
    for short, name in _UNITS.items():
        if folded in (short, name.lower(), name.lower()[:-1]):
            return name
    raise ArgumentTypeError(f"{word!r} is not one of {', '.join(_UNITS)}")


def weight(word: str) -> tuple[str, float]:
    name, sign, value = word.partition("=")
    if not sign:
        raise ArgumentTypeError(f"write NAME=VALUE, such as proximity=0.001, not {word!r}")
    return name.strip().lower().replace("-", "_"), number(value)


def length_and_width(word: str) -> tuple[float, float]:
    """From "3x1.5"; one number stands for both."""
    sides = word.lower().replace("×", "x").split("x")
    if len(sides) > 2 or not all(sides):
        raise ArgumentTypeError(f"write a length and a width as in 3x1.5, not {word!r}")
    return number(sides[0]), number(sides[-1])


def counts(word: str) -> list[int]:
    return [count(part) for part in word.split(",")]


def symbol_of(units: str) -> str:
    """How to write a unit after a number; nothing for a model without units."""
    return {"None": "", **{name: short for short, name in _UNITS.items()}}.get(units, units.lower())
