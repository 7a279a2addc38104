"""The ways to say where the first direction shall point."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, frozen, norm, ramps, unit
from ..errors import InputError
from ..reference.symmetry import Symmetry
from ..surface import Frames
from ..surface.validation import numbers
from ..varying import Scalars, parameters_of

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*"
_PATTERN = re.compile(rf"(linear|cos)-([uv]):{_NUMBER}:{_NUMBER}", re.ASCII)
_LIMIT = 3600
"""Degrees. A greater angle is a slip."""
_EASY_SWING = 60.0
"""Degrees by which θ can change across the surface while the rows keep an even spacing."""


@dataclass(frozen=True, eq=False)
class Guides:
    """Polylines (k, 3) on or near the surface, which one family of mesh lines follows."""

    polylines: Sequence[Any]

    def __post_init__(self) -> None:
        given = self.polylines if hasattr(self.polylines, "__len__") else ()
        lines = tuple(frozen(numbers(line, "points of guide curves")) for line in given)
        if not lines or any(line.ndim != 2 or line.shape[1] != 3 or not np.diff(line, axis=0).any() for line in lines):
            raise InputError("Guides must be a list of polylines, each of at least two different points in space.")
        object.__setattr__(self, "polylines", lines)


def guide_samples(guides: Guides, step: float) -> tuple[Floats, Floats]:
    """Points (n, 3) on the guides about step apart, and their unit tangents."""
    starts = np.concatenate([line[:-1] for line in guides.polylines])
    sides = np.concatenate([np.diff(line, axis=0) for line in guides.polylines])
    counts = np.minimum(np.ceil(norm(sides) / step), 1000).astype(int)
    side, position = ramps(counts)
    return starts[side] + ((position + 0.5) / counts[side])[:, None] * sides[side], unit(sides[side])


class Theta:
    """The angle from t1 to the first direction, counter-clockwise as seen from outside."""

    def __init__(self, theta: Any) -> None:
        self.name: str | None = None
        self.guides: Guides | None = None
        self._wave: tuple[str, int, float, float] | None = None
        self._degrees = Scalars(0.0, "theta", -_LIMIT, _LIMIT)
        if isinstance(theta, dict) and "guides" in theta:
            theta = Guides(theta["guides"])
        if isinstance(theta, Guides):
            self.guides = theta
        elif isinstance(theta, str):
            self._parse(theta.strip().lower())
        else:
            self._degrees = Scalars(theta, "theta", -_LIMIT, _LIMIT)

    def _parse(self, text: str) -> None:
        match = _PATTERN.fullmatch(text)
        if re.fullmatch(_NUMBER, text, re.ASCII):
            self._degrees = Scalars(float(text), "theta", -_LIMIT, _LIMIT)
        elif match and max(abs(float(match[3])), abs(float(match[4]))) < _LIMIT:
            self.name = text
            self._wave = (match[1], "uv".index(match[2]), float(match[3]), float(match[4]))
        elif text in ("auto", "characteristic", "outline"):
            self.name = text
        else:
            raise InputError(
                "theta must be an angle in degrees, auto, outline, characteristic, linear-u:A:B, linear-v:A:B, "
                f"cos-u:A:B or cos-v:A:B, not {text!r}."
            )

    def at(self, frames: Frames, bounds: Floats) -> Floats:
        """(n,) radians. Linear and cosine fields run once across bounds [[u0, v0], [u1, v1]]."""
        if self._wave is None:
            return np.radians(self._degrees.at(frames))
        kind, axis, first, last = self._wave
        uv = parameters_of(frames, f"theta {self.name}", "an angle, attractors or guides")
        t = (uv[:, axis] - bounds[0, axis]) / (bounds[1, axis] - bounds[0, axis])
        share = t if kind == "linear" else (1 + np.cos(2 * np.pi * t)) / 2
        return np.radians(first + share * (last - first))

    @property
    def is_free(self) -> bool:
        """Whether the user leaves the angle to us."""
        return self.name in ("auto", "outline")

    def is_kept_by(self, symmetry: Symmetry) -> bool:
        """Whether the rows that it asks for can have this symmetry of the shape. A reflection turns θ into −θ."""
        if self.is_free or self.name == "characteristic":
            return True
        degrees = self._degrees.constant
        if self.guides is not None or self._wave is not None or degrees is None:
            return False
        return bool(degrees % 90 == 0 or np.linalg.det(symmetry.matrix) > 0)

    @property
    def alignment_weight(self) -> float:
        """From 0 to 1: what alignment counts for against even cells. Rows would bunch under a fast-changing θ."""
        if self._wave is not None:
            kind, _, first, last = self._wave
            return float(np.clip(_EASY_SWING / (abs(last - first) * (np.pi if kind == "cos" else 1) + 1e-9), 0, 1) ** 2)
        return 0.05 if self.is_free else 1.0

    @property
    def data(self) -> Any:
        if self.guides is not None:
            return {"guides": [line.tolist() for line in self.guides.polylines]}
        return self.name or self._degrees.data

    @property
    def summary(self) -> float | str:
        return "guides" if self.guides is not None else self.name or self._degrees.summary
