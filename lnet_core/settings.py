"""Checks of the settings that users give, with messages that name them."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Real
from typing import Any

from .errors import InputError


def number(value: Any, name: str, low: float, high: float = float("inf")) -> float:
    """value, if it lies strictly between low and high."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low < float(value) < high:
        allowed = f"greater than {low:g}" if high == float("inf") else f"between {low:g} and {high:g}"
        raise InputError(f"{name} must be a number {allowed}, not {value!r}.")
    return float(value)


def count(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most or value % 1:
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}.")
    return int(float(value))


def choice(value: Any, name: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}, not {value!r}.")
    return value


def instance(value: Any, kind: type, maker: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"A {kind.__name__} is needed here, not {type(value).__name__}. {maker} makes one.")
