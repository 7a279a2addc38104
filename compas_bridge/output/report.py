"""report.json: what was asked for, what came out, and what gave way."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lnet_core.flat import Workshop
from lnet_core.net import LNet
from lnet_core.version import __version__

from .folder import GENERATOR

FORMAT_VERSION = 1
NOT_BUILDABLE = "The net is not buildable: it is folded or out of contact. It can only be saved and drawn."
_RADIUS_ERRORS = {
    "radius_error": "at the median",
    "radius_error_90": "at the 90th percentile",
    "radius_error_worst": "at worst",
}
_NOTABLE_RADIUS_ERROR = 0.02
"""A share of the radius. Smaller changes are the usual price of exact contact, and are not worth a line."""


def opening(net: LNet, workshop: Workshop) -> dict[str, Any]:
    """What the net itself tells. A saved report is anybody's JSON, so only parts of the right type count."""
    sections = {key: net.report.get(key) for key in ("input", "settings", "counts", "quality", "repairs", "seconds")}
    warnings = net.report.get("warnings")
    report: dict[str, Any] = {
        "generator": GENERATOR,
        "version": __version__,
        "format": FORMAT_VERSION,
        "fingerprint": fingerprint(net, workshop),
        "buildable": net.is_buildable,
        "units": net.units,
        **{key: dict(section) if isinstance(section, dict) else {} for key, section in sections.items()},
        "workshop": workshop.stored,
        "warnings": [str(warning) for warning in warnings] if isinstance(warnings, list) else [],
    }
    report["quality"].update(contact=net.faults.contact, folds=net.faults.folds)
    if not net.is_buildable and not any("not buildable" in warning for warning in report["warnings"]):
        report["warnings"].insert(0, NOT_BUILDABLE)
    return plain(report)


def add_figures(report: dict[str, Any], section: str, figures: dict[str, Any], warnings: Any = ()) -> None:
    """Files figures under a heading, and their warnings with the others, each once."""
    report[section] = plain({key: value for key, value in figures.items() if key != "warnings"})
    report["warnings"] = list(dict.fromkeys([*report["warnings"], *figures.get("warnings", ()), *warnings]))


def radius_errors(report: Mapping[str, Any]) -> str:
    """How far the radii are from those asked for, in words; nothing if they hold. Older nets have only the median."""
    quality = report.get("quality")
    figures = quality if isinstance(quality, Mapping) else {}
    # With moulds, each radius is exactly one of theirs, and the error only tells which one it took.
    if figures.get("moulds"):
        return ""
    errors = {words: figures[key] for key, words in _RADIUS_ERRORS.items() if isinstance(figures.get(key), float)}
    if not any(error >= _NOTABLE_RADIUS_ERROR for error in errors.values()):
        return ""
    return ", ".join(f"{error:.1%} {words}" for words, error in errors.items())


def fingerprint(net: LNet, workshop: Workshop) -> str:
    """The same for two jobs exactly if their files belong together."""
    digest = hashlib.sha256(repr((__version__, net.units, workshop)).encode())
    outlines = [line for part in net.parts for line in part.outlines]
    for array in (net.spheres, net.planes, net.faces.vertex, net.faces.sizes, net.inside, *outlines):
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]


def plain(value: Any) -> Any:
    """Strict JSON values: lists for arrays and tuples, and null for what is not finite."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_report(file: Path, report: dict[str, Any]) -> None:
    file.write_bytes(json.dumps(report, indent=2, allow_nan=False).encode() + b"\n")
