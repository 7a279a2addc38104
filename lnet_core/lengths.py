"""Lengths as people type them: 12mm, 0.5in, 1 1/2", 6ft 6in, 3000x1500mm. A bare number is in the model's units."""

from __future__ import annotations

import math
import re
import reprlib
import unicodedata
from collections.abc import Sequence
from numbers import Real
from typing import Any

from .errors import InputError
from .units import USUAL_SYMBOLS, converted, millimetres_per, symbol_of, unit_named

Length = Any
"""A number in the model's units, or a text that may name its own unit."""

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_FRACTION = r"(?:(?P<whole>[0-9]+)[\s-]+)?(?P<top>[0-9]+)/(?P<bottom>0*[1-9][0-9]*)"
_UNIT = r"[^\W\d_]+\.?|[\"'″′”’]"
_TERM = re.compile(rf"(?:{_FRACTION}|(?P<decimal>{_DECIMAL}))\s*(?P<unit>{_UNIT})?")
_FEET_FIRST = re.compile(r"([0-9]+)\s*(?:ft|['′’])[\s-]*(?=[0-9])", re.IGNORECASE)
_FRACTION_SIGN = re.compile(r"(?<=[0-9０-９])(?=[¼-¾⅐-⅞])")
"""The place before the ½ in 1½."""
_TYPOGRAPHIC = re.compile(r"[¼-¾⅐-⅞！-～㎜㎝]")
_TIMES = re.compile(r"[x×*]", re.IGNORECASE)
_LONGEST_TEXT = 100
"""Letters. No length needs more, and the patterns above are slow on a very long row of digits."""
_IMPERIAL = ("Inches", "Feet", "Yards")


def parse_length(length: Length, units: str = "None") -> float:
    """A length in the model's units, which have Rhino's name for them. A model without units counts as millimetres."""
    amount, unit = amount_and_unit(length)
    return amount if unit is None else converted(amount, unit, units)


def parse_lengths(lengths: Length | Sequence[Length], units: str = "None") -> tuple[float, ...]:
    """The lengths of a text such as "3000x1500mm", or of a list of such texts and numbers, in the model's units."""
    return tuple(parse_length(length, units) for length in listed(lengths))


def listed(lengths: Length | Sequence[Length]) -> list[Length]:
    """Each length by itself: "3000x1500mm" gives "3000mm" and "1500mm"."""
    items = [lengths] if isinstance(lengths, str) or not hasattr(lengths, "__iter__") else lengths
    return [length for item in items for length in (_sides(item) if isinstance(item, str) else [item])]


def with_last_unit(words: Sequence[str]) -> list[str]:
    """The lengths of one list, where a unit at the end stands for those that have none."""
    units = [amount_and_unit(word)[1] for word in words]
    last = symbol_of(units[-1] or "None")
    return [word.strip() + (last if unit is None else "") for word, unit in zip(words, units)]


def amount_and_unit(length: Length) -> tuple[float, str | None]:
    """The number, and Rhino's name of the unit if there is one."""
    if isinstance(length, Real) and not isinstance(length, bool) and math.isfinite(length):
        return float(length), None
    is_text = isinstance(length, str) and len(length) <= _LONGEST_TEXT
    text = _plain(length) if is_text else ""
    sign = -1 if text.startswith("-") else 1
    text = re.sub(r"^[+-]", "", text)
    feet = _FEET_FIRST.match(text)
    term = _TERM.fullmatch(text, feet.end() if feet else 0)
    if term is None or not math.isfinite(amount := _amount_of(term)):
        hint = "a decimal point, not a comma" if "," in text else "a finite number with or without a unit, as in 12mm"
        raise InputError(f"{reprlib.repr(length)} is not a length. Write {hint}.")
    unit = term["unit"] and unit_named(term["unit"])
    if term["unit"] and unit is None:
        raise InputError(f"{length!r} has the unknown unit {term['unit']!r}. Write one of {USUAL_SYMBOLS}.")
    if not feet:
        return sign * amount, unit
    # The Swiss 1'500mm is not a foot and 500 mm.
    if unit not in (None, "Inches") or amount >= 12 or re.match(r"[0-9]{3}", term[0]):
        raise InputError(f"{length!r} is not a length. Write under 12 inches after feet, and no ' between thousands.")
    return sign * (12 * int(feet[1]) + amount), "Inches"


def length_text(lengths: float | Sequence[float], units: str, space: str = " ") -> str:
    """One length or a length and a width, in a unit that suits them. Without the space, it can follow a flag."""
    sides = list(lengths) if isinstance(lengths, Sequence) else [lengths]
    if units in _IMPERIAL:
        shown = "Inches" if converted(max(sides), units, "Feet") < 1 else units
    else:
        shown = "Meters" if max(sides) * millimetres_per(units) >= 1000 else "Millimeters"
    numbers = (f"{converted(side, units, shown):.6g}" for side in sides)
    return f"{space}x{space}".join(numbers) + space + symbol_of(shown)


def round_down(length: float) -> float:
    """A positive length, down to two significant digits."""
    step = 10.0 ** (math.floor(math.log10(length)) - 1)
    return float(f"{math.floor(length / step) * step:.2g}")


def _plain(text: str) -> str:
    """With ASCII in place of full-width letters, fractions such as ½, and typographic signs."""
    # Normalizing everything would turn 10² into 102.
    text = _TYPOGRAPHIC.sub(lambda letter: unicodedata.normalize("NFKC", letter[0]), _FRACTION_SIGN.sub(" ", text))
    return text.replace("−", "-").replace("⁄", "/").replace("′′", '"').replace("''", '"').strip()


def _sides(text: str) -> list[str]:
    words = _TIMES.split(text)
    if not all(map(str.strip, words)):
        raise InputError(f"{text!r} lacks a number. Write a length and a width as in 3x1.5 or 3000x1500mm.")
    return with_last_unit(words)


def _amount_of(term: re.Match[str]) -> float:
    if term["decimal"]:
        return float(term["decimal"])
    return float(term["whole"] or 0) + float(term["top"]) / float(term["bottom"])
