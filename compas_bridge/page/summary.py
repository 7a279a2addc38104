"""The page's totals, warnings and settings as HTML, which needs no script. All text passes through `escape`."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from lnet_core.flat import Fabrication
from lnet_core.panels import COLOURS, KINDS
from lnet_core.units import symbol_of

from ..output.report import radius_errors
from .wording import area_unit, figure, length

_LISTED_MOULDS, _OPEN_WARNINGS = 24, 4
_LONGEST_SETTING = 120


def subtitle(job: Fabrication) -> str:
    extent = np.ptp(job.panels.vertices, axis=0) * job.millimetres
    scale, symbol = (1000, "m") if extent.max() >= 2000 else (1, "mm")
    revision = f" · revision {job.workshop.revision}" * bool(job.workshop.revision)
    return f"{len(job.panels):,} panels · {' × '.join(figure(side / scale, 1) for side in extent)} {symbol}{revision}"


def totals(job: Fabrication, report: Mapping[str, Any], figures: dict[str, Any]) -> str:
    symbol, per_area = area_unit(job)
    tiles = {"Area of the panels": f"{figure(figures['areas']['total'] * per_area)} {symbol}"}
    if figures["deviation"]:
        tiles["Greatest deviation"] = length(figures["deviation"]["greatest"] * job.millimetres)
    else:
        tiles["Panels"] = f"{len(job.panels):,}"
    tiles["Moulds"] = f"{len(job.moulds):,}"
    tiles[f"Sheets, {job.sheets.material_yield:.0%} used"] = f"{job.figures['stock_sheets']:,}"
    if job.figures["oversize_sheets"]:
        tiles["Oversize sheets"] = f"{job.figures['oversize_sheets']:,}"
    tiles["Types of panel"] = f"{len(job.types):,}"
    tiles["Length of the joints"] = length(job.figures["joint_length"] * job.millimetres)
    if job.figures["mass"] is not None:
        tiles["Mass of the panels"] = f"{figure(job.figures['mass'], 1)} kg"
    if figures["kinks"]["count"]:
        tiles["Smooth area"] = f"{figures['smooth_share']:.0%}"
        tiles["Greatest kink"] = f"{figures['kinks']['angle']['greatest']:.1f}°"
    boxes = "".join(f"<div><b>{escape(value)}</b><span>{escape(label)}</span></div>" for label, value in tiles.items())

    given = report.get("warnings")
    warnings = dict.fromkeys([*job.warnings, *figures["warnings"], *map(str, given if isinstance(given, list) else ())])
    notes = [f'<p class="warning">{escape(warning)}</p>' for warning in warnings]
    if rest := notes[_OPEN_WARNINGS:]:
        notes[_OPEN_WARNINGS:] = [f"<details><summary>{len(rest)} more</summary>", *rest, "</details>"]
    errors = radius_errors(report)
    radii = f"<p>The radii differ from those asked for by {escape(errors)}.</p>" if errors else ""
    return (
        f'<section id="totals"><div class="tiles">{boxes}</div></section>'
        + f"<section><h2>Panels</h2>{_kinds(figures, symbol, per_area)}{radii}</section>"
        + (f'<section id="warnings"><h2>Warnings</h2>{"".join(notes)}</section>' if notes else "")
    )


def details(job: Fabrication, report: Mapping[str, Any]) -> str:
    workshop, scale = job.workshop, job.millimetres
    made = {
        "Sheet": " × ".join(f"{side * scale:,.6g}" for side in job.stock) + " mm",
        "Joint": f"{workshop.joint * scale:g} mm",
        "Thickness": f"{workshop.thickness * scale:g} mm",
        "K-factor": f"{workshop.k_factor:g}",
        "Allowance": f"{job.allowance * scale:.3g} mm",
        "Length to cut": length(job.figures["cut_length"] * scale),
    }
    given = {"model units": symbol_of(job.net.units) or "none", **_section(report, "settings")}
    settings = {str(key).replace("_", " ").capitalize(): _setting(v) for key, v in given.items() if v is not None}
    folds = (
        ("Workshop", _terms(made), " open"),
        ("Ribs", _ribs(_section(report, "ribs"), scale), " open"),
        ("Moulds", _moulds(job), ""),
        ("Settings", _terms(settings), ""),
    )
    return "".join(f"<details{state}><summary>{name}</summary>{body}</details>" for name, body, state in folds if body)


def _kinds(figures: dict[str, Any], symbol: str, per_area: float) -> str:
    bar, rows = "", ""
    for kind, colour in zip(KINDS, COLOURS):
        count, area, share = (figures[key][kind] for key in ("counts", "areas", "shares"))
        if count:
            bar += f'<i style="flex:{1000 * share:.1f};background:rgb{colour}"></i>'
            name = f'<td><i class="swatch" style="background:rgb{colour}"></i>{kind.capitalize()}</td>'
            rows += f"<tr>{name}{_cells('td', [f'{count:,}', figure(area * per_area), f'{share:.0%}'])}</tr>"
    heads = _cells("th", ["Kind", "Count", f"Area, {symbol}", "Share"])
    return f'<div class="shares">{bar}</div><table><tr>{heads}</tr>{rows}</table>'


def _moulds(job: Fabrication) -> str:
    moulds = job.moulds
    sizes = np.stack([moulds.radii, moulds.chords, moulds.rises], axis=1)[:_LISTED_MOULDS] * job.millimetres
    rows = [[name, f"{count:,}", *map(figure, row)] for name, count, row in zip(moulds.ids, moulds.counts, sizes)]
    if not rows:
        return ""
    heads = _cells("th", ["Mould", "Panels", "Radius, mm", "Chord", "Rise"])
    body = "".join(f"<tr>{_cells('td', row)}</tr>" for row in rows)
    rest = f"<p>And {len(moulds) - len(rows):,} more, in moulds.csv.</p>" * (len(moulds) > len(rows))
    return f"<table><tr>{heads}</tr>{body}</table>{rest}"


def _ribs(figures: Mapping[str, Any], scale: float) -> str:
    if not figures:
        return ""
    terms = {
        "Webs": f"{figures['depth'] * scale:g} × {figures['thickness'] * scale:g} mm",
        "Length": length(figures["length"] * scale),
        **{name.capitalize(): f"{figures['counts'][name]:,}" for name in ("ribs", "pieces", "nodes", "sheets")},
        "Greatest twist": f"{figures['twist']['greatest']:.1f}°",
    }
    return _terms(terms)


def _cells(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _terms(terms: Mapping[str, str]) -> str:
    return f"<dl>{''.join(_cells('dt', [term]) + _cells('dd', [value]) for term, value in terms.items())}</dl>"


def _setting(value: Any) -> str:
    if isinstance(value, (Mapping, Sequence)) and not isinstance(value, str):
        value = json.dumps(value, default=str, ensure_ascii=False)
    text = f"{value:g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST_SETTING else text[:_LONGEST_SETTING] + "…"


def _section(report: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    """A saved report is anybody's JSON."""
    section = report.get(name)
    return section if isinstance(section, Mapping) else {}
