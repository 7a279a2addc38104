"""From flags to the library's settings, reading the files that they name."""

from __future__ import annotations

import os
import re
from argparse import ArgumentTypeError, Namespace
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import lnet_core
from compas_bridge.job import in_units
from compas_bridge.output.files import matching
from compas_bridge.reading.marks import read_curves, read_points
from compas_bridge.reading.selection import Selection
from compas_bridge.reading.tables import read_grid, read_radii
from lnet_core.errors import InputError
from lnet_core.flat import Workshop
from lnet_core.lengths import parse_length, parse_lengths, with_last_unit
from lnet_core.net.weights import Weights

from .values import length, number

_PLAIN = (
    *("outside", "fairing"),
    *("spheres", "size", "tolerance", "aspect", "boundary", "saddles", "symmetry"),
    *("solver", "start", "sphere_share"),
)
_PARSED = ("tau", "radius", "theta", "grading", "moulds", "follow", "singularities")
"""The flags whose word may name a file."""
_THETA_WORD = re.compile(r"auto|outline|characteristic|(linear|cos)-[uv]:.*", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+−]?([\d.,;\s]+(e[-+]?\d+)?|nan|inf)", re.IGNORECASE)
_WITH_UNITS = re.compile(r"[-+−]?[\d.][\w\s.,;/'\"-]*(?<!\.csv)(?<!\.txt)(?<!\.json)", re.IGNORECASE)


class Settings:
    """The arguments of `approximate` that the flags give, in the model's units, and the files read for them."""

    def __init__(self, args: Namespace, units: str) -> None:
        self.units = units
        self.inputs: list[Path] = []
        self.values = in_units(_given(args, _PLAIN), units)
        for name, word in _given(args, _PARSED).items():
            try:
                self.values[name] = self._parsed(name, word.strip())
            except ArgumentTypeError as error:
                raise InputError(f"--{name}: {error}. See `lnet run --help`.") from None
        weights = {**dict(args.weight or ()), **_given(args, ["tangential_distance"])}
        known = [field.name for field in fields(Weights)]
        for name in weights.keys() - known:
            raise InputError(f"There is no --weight {name!r}. Choose from {', '.join(known)}.")
        if weights:
            self.values["weights"] = Weights(**weights)
        if getattr(args, "fit", False):
            self.values["fit"] = True

    def _parsed(self, name: str, word: str) -> Any:
        if name == "moulds":
            return self._moulds(word)
        if name in ("follow", "singularities") and not os.path.exists(word):
            raise ArgumentTypeError(f"there is no file {word!r}")
        if name == "follow":
            return read_curves(self._file(word), self.units)
        if name == "singularities":
            return read_points(self._file(word), self.units)
        return self._varying(name, word)

    def _varying(self, name: str, word: str) -> Any:
        kind, _, rest = word.partition(":")
        if name == "theta" and _THETA_WORD.fullmatch(word):
            return word.lower()
        if name == "theta" and kind.lower() == "guides":
            return lnet_core.Guides(read_curves(self._file(rest), self.units))
        if name == "grading" and word.lower() in ("even", "curvature"):
            return None if word.lower() == "even" else "curvature"
        if kind.lower() == "attractors":
            *values, file = rest.split(":", 3)
            if len(values) != 3:
                raise ArgumentTypeError(f"write attractors:NEAR:FAR:REACH:FILE, not {word!r}")
            near, far = map(self._length if name == "radius" else number, values[:2])
            return lnet_core.Attractors(read_points(self._file(file), self.units), near, far, self._length(values[2]))
        if name == "radius":
            return self._length(word) if _is_lengths(word) else read_grid(self._file(word), self.units)
        return number(word) if _NUMERIC.fullmatch(word) else read_grid(self._file(word))

    def _length(self, word: str) -> float:
        return parse_length(length(word), self.units)

    def _moulds(self, word: str) -> int | list[float]:
        if re.fullmatch(r"[-+]?\d{1,12}", word):
            return int(word)
        if not _is_lengths(word):
            return read_radii(self._file(word), self.units)
        parts = re.split(r";" if ";" in word else r",|(?<=[\d.])\s+(?=[\d.]+(?![\d/]))", word)
        radii = [length(part) for part in parts if part.strip()] or [length(word)]
        return list(parse_lengths(with_last_unit(radii), self.units))

    def _file(self, word: str) -> Path:
        if not os.path.exists(word):
            raise ArgumentTypeError(f"{word!r} is neither a value that it takes nor a file")
        self.inputs.append(Path(word))
        return Path(word)


def _is_lengths(word: str) -> bool:
    """Rather than a file, whose name may also begin with a digit."""
    return bool(_NUMERIC.fullmatch(word) or (_WITH_UNITS.fullmatch(word) and not os.path.exists(word)))


def workshop_of(args: Namespace, base: Workshop | None = None) -> Workshop:
    """base, or the default, with what the flags change."""
    workshop = replace(base or Workshop(), **_given(args, [field.name for field in fields(Workshop)]))
    if not workshop.ribs and _given(args, ["rib_every", "rib_thickness"]):
        raise InputError("Give the depth of the ribs too, as in --ribs 300mm.")
    return workshop


def files_of(args: Namespace) -> list[str] | None:
    """None if the flags leave the choice to the library."""
    if args.files is None and args.without is None:
        return None
    unwanted = matching(args.without or ())
    return [name for name in matching(args.files or "all") if name not in unwanted]


def selection_of(args: Namespace) -> Selection:
    """Which surfaces to read, and how."""
    choice = _given(args, ("object", "face", "layer", "domain", "units", "join", "crease_angle"))
    return Selection(facets=args.saddles not in (None, "leave"), **choice)


def _given(args: Namespace, names: Any) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name, None) is not None}
