"""The page's parts put into one file."""

from __future__ import annotations

import base64
import hashlib
import io
import json
import os
from collections.abc import Mapping
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from PIL import Image

from lnet_core.flat import Fabrication
from lnet_core.panels import COLOURS, KINDS, Panels, panel_figures
from lnet_core.settings import instance
from lnet_core.version import __version__

from ..pictures import MEASURES, analyse, render
from ..pictures.camera import best_view
from ..pictures.marks import BARE, marks_of
from ..pictures.stage import STRIPES
from ..workshop.plot import job_name
from . import summary
from .cards import cards
from .key_plan import key_plan
from .packing import packed
from .scene import scene

_SCRIPTS = ("unpack", "elements", "camera", "shaders", "viewer", "controls", "pattern", "keyplan", "card", "app")
_SELECTED = (255, 190, 30)
_POSTER_SIZE = (1100, 825)


def write_page(path: str | os.PathLike[str], fabrication: Fabrication, report: Mapping[str, Any] | None = None) -> None:
    """Writes the page. Its title, settings and further warnings come from the report, by default the net's own."""
    instance(fabrication, Fabrication, "fabricate")
    report = fabrication.net.report if report is None else report
    panels = fabrication.panels
    write_document(path, fabrication, report, panel_figures(panels), render(panels, flags=fabrication.flags))


def write_document(
    path: str | os.PathLike[str],
    fabrication: Fabrication,
    report: Mapping[str, Any],
    figures: dict[str, Any],
    picture: Image.Image,
) -> None:
    """`write_page` with the panels' figures and their picture, which other files need too."""
    script = "\n".join(['"use strict";', *(_source(f"{name}.js") for name in _SCRIPTS)])
    page = Template(_source("page.html")).substitute(
        title=escape(job_name(fabrication, report)),
        subtitle=escape(summary.subtitle(fabrication)),
        summary=summary.totals(fabrication, report, figures),
        details=summary.details(fabrication, report),
        version=__version__,
        poster=_poster(picture),
        style=_source("page.css"),
        script=script,
        # The browser then runs this script and no other, whatever a name in the model says.
        script_hash="sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=json.dumps(_data(fabrication), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
    )
    Path(path).write_bytes(page.encode("utf-8", "replace"))


def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _poster(picture: Image.Image) -> str:
    """What shows in print, and without WebGL or scripts."""
    stream = io.BytesIO()
    picture.resize(_POSTER_SIZE, Image.Resampling.HAMMING).save(stream, "JPEG", quality=85, subsampling=0)
    return "data:image/jpeg;base64," + base64.b64encode(stream.getvalue()).decode()


def _data(fabrication: Fabrication) -> dict[str, Any]:
    panels = fabrication.panels
    views = {"Overview": best_view(panels), "Top": (-90, 90), "Front": (-90, 0), "Right": (0, 0)}
    return {
        "scene": scene(panels),
        "views": [{"label": label, "angles": angles} for label, angles in views.items()],
        "keyPlan": key_plan(fabrication),
        "stripes": STRIPES,
        "measures": _measures(panels),
        "marks": [
            {"label": mark.label, "colour": mark.colour, "panels": packed(np.flatnonzero(mark.chosen))}
            for mark in marks_of(panels, fabrication.flags)
        ],
        "kinds": [{"label": kind.capitalize(), "colour": colour} for kind, colour in zip(KINDS, COLOURS)],
        "bareColour": BARE,
        "selectedColour": _SELECTED,
        **cards(fabrication),
    }


def _measures(panels: Panels) -> list[dict[str, Any]]:
    """Those that have something to show."""
    analyses = {measure: analyse(panels, measure) for measure in MEASURES}
    return [
        {
            "label": measure.capitalize(),
            "title": analysis.title,
            "legend": analysis.legend,
            "isScale": analysis.is_scale,
            "colours": packed(analysis.colours),
        }
        for measure, analysis in analyses.items()
        if measure == "kind" or np.nan_to_num(analysis.values).any()
    ]
