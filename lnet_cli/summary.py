"""A report in a few lines."""

from __future__ import annotations

import textwrap
from typing import Any

from compas_bridge.job import LENGTH_SETTINGS
from compas_bridge.output.files import ON_REQUEST
from compas_bridge.output.previous import PREVIOUS
from compas_bridge.output.report import radius_errors
from lnet_core.errors import some_of
from lnet_core.flat.workshop import LENGTHS, SIZES
from lnet_core.lengths import length_text
from lnet_core.units import symbol_of

_KINDS = ("planar", "conical", "spherical")
_MOST_WARNINGS = 8
_MOST_RADII = 12
_SQUARE_METRE = {"mm": 1e6, "cm": 1e4}


def summary(report: dict[str, Any], directory: str) -> str:
    # A wrong unit is the cause of many other warnings.
    warnings = sorted(report["warnings"], key=lambda warning: "which is unusual" not in warning)
    others = [name for name in ON_REQUEST if name not in report["files"]]
    rows = [
        *_skin(report),
        ("Lengths", "; ".join(_lengths(report))),
        *_workshop(report),
        ("Ribs", _ribs(report)),
        *(("Warning", warning) for warning in warnings[:_MOST_WARNINGS]),
        ("Warning", f"{len(warnings) - _MOST_WARNINGS} more are in report.json." * (len(warnings) > _MOST_WARNINGS)),
        ("Kept", ", ".join(f"your edited {name} as {copy}" for name, copy in report["set_aside"].items())),
        ("Replaced", _replaced(report)),
        ("Files", ", ".join([*report["files"], "report.json"])),
        ("On request", f"{', '.join(others)}: name them in --files" * bool(others and report.get("fabrication"))),
    ]
    lines = [
        textwrap.fill(text, 100, initial_indent=f"{label:<11}", subsequent_indent=" " * 11, break_on_hyphens=False)
        for label, text in rows
        if text
    ]
    return "\n".join([*lines, f"{'Folder':<11}{directory}"])


def _skin(report: dict[str, Any]) -> list[tuple[str, str]]:
    panels, quality, unit = report["panels"], report["quality"], symbol_of(report["units"])
    counts = panels["counts"]
    kinds = ", ".join(f"{counts[kind]:,} {kind}" for kind in _KINDS)
    cut = f"; {counts['cut']:,} cut at the outline" * bool(counts["cut"])
    area = _area(panels["areas"]["total"] or 0, unit)
    shares = ", ".join(f"{panels['shares'][kind] or 0:.0%} {kind}" for kind in _KINDS)
    rows = [("Panels", f"{counts['panels']:,}: {kinds}{cut}")]
    if report["buildable"]:
        rows.append(("Area", f"{area}: {shares}"))
    if panels["deviation"]:
        greatest, median = (f"{panels['deviation'][key]:.3g} {unit}".strip() for key in ("greatest", "median"))
        rows.append(("Deviation", f"at most {greatest} from the surface, median {median}"))
    errors = radius_errors(report)
    if errors:
        rows.append(("Radii", f"differ from those asked for by {errors}"))
    if panels["kinks"]["count"]:
        smooth, angle = panels["smooth_share"], panels["kinks"]["angle"]["greatest"]
        rows.append(("Smooth", f"{smooth:.0%} of the area; kinks of up to {angle:.1f} degrees"))
    verdict = "valid" if report["buildable"] else "NOT BUILDABLE"
    contact = "lost" if quality["contact"] is None else f"to {quality['contact']:.0e} of the size"
    return [*rows, ("Check", f"{verdict}: contact {contact}, {quality['folds'] or 'no'} folds")]


def _area(area: float, unit: str) -> str:
    """A building's area is given in square metres, also if it was drawn in millimetres."""
    if area >= _SQUARE_METRE.get(unit, float("inf")):
        area, unit = area / _SQUARE_METRE[unit], "m"
    return (f"{area:,.0f}" if area >= 1e5 else f"{area:,.6g}") + (unit and f" {unit}2")


def _lengths(report: dict[str, Any]) -> list[str]:
    """Each length that was given, as it was understood. A saved report is anybody's JSON."""
    units, settings = report["units"], report["settings"]
    given = {name.replace("_", " "): report["workshop"].get(name) for name in (*LENGTHS, *SIZES)}
    given = {**{name: settings.get(name) for name in LENGTH_SETTINGS}, **given}
    told = [f"{name} {length_text(value, units)}" for name, value in given.items() if _is_length(value)]
    stock = settings.get("moulds")
    if isinstance(stock, list) and _is_length(stock):
        told.insert(0, f"stock radii {some_of([length_text(radius, units) for radius in stock], _MOST_RADII)}")
    return told


def _is_length(value: Any) -> bool:
    sides = value if isinstance(value, list) else [value]
    return all(isinstance(side, float) for side in sides) and any(sides)


def _workshop(report: dict[str, Any]) -> list[tuple[str, str]]:
    figures, units = report.get("fabrication"), report["units"]
    if not figures:
        return []
    stock = length_text(figures["settings"]["sheet"], units)
    oversize = f", and {_counted(figures['oversize_sheets'], 'oversize sheet')}" * bool(figures["oversize_sheets"])
    sheets = f"{_counted(figures['stock_sheets'], 'sheet')} of {stock}{oversize}, {figures['yield']:.0%} used"
    quote = [f"{_counted(figures['types'], 'type')} of panel in {_counted(figures['zones'], 'zone')}"]
    quote.append(f"{length_text(float(format(figures['joint_length'], '.4g')), units)} of joints")
    if figures["mass"] is not None:
        quote.append(f"{figures['mass']:,.0f} kg" if figures["mass"] >= 100 else f"{figures['mass']:.3g} kg")
    if figures["flat_cones"]:
        quote.append(f"{_counted(figures['flat_cones'], 'cone')} without rolling")
    moulds = f"{_counted(figures['moulds'], 'mould')}; " * bool(figures["moulds"])
    return [("Workshop", moulds + sheets), ("Totals", "; ".join(quote))]


def _ribs(report: dict[str, Any]) -> str:
    figures, units = report.get("ribs"), report["units"]
    if not figures:
        return ""
    counts = figures["counts"]
    length = length_text(float(format(figures["length"], ".4g")), units)
    return (
        f"{counts['ribs']:,} in {_counted(counts['pieces'], 'piece')} on {_counted(counts['sheets'], 'sheet')}; "
        f"{length} in all, {length_text(figures['thickness'], units)} thick; {_counted(counts['nodes'], 'node')}; "
        f"twisted by at most {figures['twist']['greatest']:.1f} degrees"
    )


def _replaced(report: dict[str, Any]) -> str:
    if not report["previous"]:
        return ""
    removed = f" Not written again: {', '.join(report['removed'])}." * bool(report["removed"])
    return f"The earlier job is kept in {PREVIOUS}, until another job replaces this one.{removed}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)
