"""What the flags' words may be. Ranges are left to the library, so that Python and the canvas say the same.

Lengths stay text until the model's units are known. The library is imported on use, since `lnet --help` needs none.
"""

from __future__ import annotations

import math
from argparse import ArgumentTypeError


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
    from lnet_core.units import USUAL_SYMBOLS, unit_named

    name = unit_named(word)
    if name is None:
        raise ArgumentTypeError(f"{word!r} is not one of {USUAL_SYMBOLS}")
    return name


def length(word: str) -> str:
    """A number with or without a unit."""
    from lnet_core import InputError, parse_length

    try:
        parse_length(word)
    except InputError as error:
        raise ArgumentTypeError(str(error).removesuffix(".")) from None
    return word


def lots(word: str) -> str | int:
    """A number of parts, or a word."""
    return count(word) if word[:1].isdigit() else word


def weight(word: str) -> tuple[str, float]:
    name, sign, value = word.partition("=")
    if not sign:
        raise ArgumentTypeError(f"write NAME=VALUE, such as proximity=0.001, not {word!r}")
    return name.strip().lower().replace("-", "_"), number(value)


def counts(word: str) -> list[int]:
    return [count(part) for part in word.split(",")]
