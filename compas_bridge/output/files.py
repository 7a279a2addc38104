"""The names of a job's files, and choosing among them. It imports nothing heavy, since `lnet --help` lists them."""

from __future__ import annotations

from collections.abc import Sequence
from fnmatch import fnmatchcase

NET, REPORT = "lnet.json", "report.json"

FILES = {
    NET: "the net, from which all the other files can be written again",
    "panels.3dm": "one exact Brep for each panel",
    "outer.3dm": "with a thickness: the panels' outer faces",
    "inner.3dm": "and their inner faces",
    "skin.3dm": "the skin as joined polysurfaces, without joints",
    "panels.step": "the panels as true planes, cones and spheres",
    "skin.obj": "the skin as a welded mesh",
    "skin.glb": "the same as glTF",
    "preview.png": "a picture",
    "flat.dxf": "flat patterns in millimetres",
    "flat.svg": "the same as SVG",
    "flat.3dm": "the same as curves for Rhino",
    "strips.dxf": "whole rows unrolled, with bend lines",
    "sheets.dxf": "the flat patterns nested on sheets",
    "sheets.svg": "the same as SVG",
    "schedule.csv": "a row for each panel",
    "moulds.csv": "a row for each mould",
    "report.html": "the skin in 3D with each panel's data, for a browser",
    REPORT: "settings, figures, warnings and times; always written",
}


def matching(patterns: str | Sequence[str]) -> list[str]:
    """The files meant by names ("flat.dxf"), stems ("flat"), types ("dxf"), wildcards ("s*.dxf") or "all"."""
    chosen = set()
    for text in [patterns] if isinstance(patterns, str) else patterns:
        for word in str(text).lower().replace(",", " ").split():
            forms = ["*"] if word == "all" else [word, f"{word}.*", f"*.{word.lstrip('.')}"]
            found = [name for name in FILES if any(fnmatchcase(name, form) for form in forms)]
            if not found:
                from lnet_core.errors import InputError

                raise InputError(f"LNet writes no file {word!r}. Choose from {', '.join(FILES)}.")
            chosen.update(found)
    return [name for name in FILES if name in chosen]
