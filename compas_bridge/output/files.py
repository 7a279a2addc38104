"""The table of a job's files, and choosing among them. It imports nothing heavy, since `lnet --help` lists them."""

from __future__ import annotations

from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

NET, REPORT = "lnet.json", "report.json"


class File(NamedTuple):
    content: str
    writer: str
    """A module of this package and its function. It is imported on use, so a file that is left out costs nothing."""
    sources: tuple[str, ...] = ("fabrication",)
    """The attributes of `Contents` that the function takes after the path."""
    needs: str = ""
    """A setting of the workshop. A job has this file only if that setting differs from its default."""

    @property
    def is_for_workshop(self) -> bool:
        """Whether it needs the flat parts."""
        return not {"fabrication", "parts_plot", "sheets_plot"}.isdisjoint(self.sources)


FILES = {
    NET: File("the net, from which all the other files can be written again", "saving.write_net", ("stored_net",)),
    "panels.3dm": File("one exact Brep for each panel", "breps.files.write_faces", ("archiver", "flags")),
    "outer.3dm": File("with a thickness: the panels' outer faces", "breps.write_panels", ("outer",), "thickness"),
    "inner.3dm": File("and their inner faces", "breps.write_panels", ("inner",), "thickness"),
    "skin.3dm": File("the skin as joined polysurfaces, without joints", "breps.files.write_shells", ("skin_archiver",)),
    "panels.step": File("the panels as true planes, cones and spheres", "step.write_step", ("panels",)),
    "skin.obj": File("the skin as a welded mesh", "meshes.write_mesh_as_obj", ("mesh", "units")),
    "skin.glb": File("the same as glTF", "meshes.write_mesh_as_glb", ("mesh", "units")),
    "preview.png": File("a picture", "pictures.png.write_png", ("picture",)),
    "flat.dxf": File("flat patterns in millimetres", "workshop.dxf.write_dxf", ("parts_plot",)),
    "flat.svg": File("the same as SVG", "workshop.svg.write_svg", ("parts_plot",)),
    "flat.3dm": File("the same as curves for Rhino", "workshop.curves.write_curves", ("parts_plot", "net", "ids")),
    "strips.dxf": File("whole rows unrolled, with bend lines", "workshop.write_strips_dxf"),
    "sheets.dxf": File("the flat patterns nested on sheets", "workshop.dxf.write_dxf", ("sheets_plot",)),
    "sheets.svg": File("the same as SVG", "workshop.svg.write_svg", ("sheets_plot",)),
    "schedule.csv": File("a row for each panel, with its type and its place", "workshop.write_schedule"),
    "moulds.csv": File("a row for each mould", "workshop.write_moulds"),
    "report.html": File(
        "the skin in 3D and the key plan, for a browser",
        "page.document.write_document",
        ("fabrication", "report", "figures", "picture"),
    ),
    REPORT: File("settings, figures, warnings and times; always written", "", ()),
}
"""Those of an ordinary job."""
EXTRA_FILES = {
    "key-plan.dxf": File("every panel in its place, with its id and address", "workshop.write_key_plan_dxf"),
    "corners.csv": File("a row for each corner of each panel", "workshop.write_corners"),
    "types.csv": File("a row for each type of panel, with its quantity", "workshop.write_types"),
    "cutting": File("a folder with one DXF for each sheet", "workshop.write_cutting_files"),
    "strips.csv": File("with --nest strips: a row for each strip", "workshop.write_strips", needs="nest"),
    "ribs.3dm": File("with --ribs: one exact Brep for each piece of a rib", "ribs.write_ribs", ("ribs",), "ribs"),
    "ribs.dxf": File("their flat patterns, nested on sheets", "ribs.write_ribs_dxf", ("ribs",), "ribs"),
    "ribs.csv": File("a row for each piece", "ribs.write_rib_table", ("ribs",), "ribs"),
    "nodes.csv": File("a row for each node where ribs meet", "ribs.write_nodes", ("ribs",), "ribs"),
}
"""Those that few jobs have: each comes with the setting that it needs, or else when it is asked for by name."""
ALL_FILES = {**FILES, **EXTRA_FILES}
ON_REQUEST = tuple(name for name, file in EXTRA_FILES.items() if not file.needs)


def matching(patterns: str | Sequence[str]) -> list[str]:
    """The files meant by names ("flat.dxf"), stems ("flat"), types ("dxf"), wildcards ("s*.dxf") or "all".

    A file that is written on request is meant only by its name or its stem.
    """
    chosen = set()
    for text in [patterns] if isinstance(patterns, str) else patterns:
        for word in str(text).lower().replace(",", " ").split():
            if word in ALL_FILES:
                chosen.add(word)
                continue
            forms = ["*"] if word == "all" else [word, f"{word}.*", f"*.{word.lstrip('.')}"]
            found = [name for name in ALL_FILES if name not in ON_REQUEST and any(fnmatchcase(name, f) for f in forms)]
            found += [name for name in ON_REQUEST if word == name.partition(".")[0]]
            if not found:
                from lnet_core.errors import InputError

                raise InputError(f"LNet writes no file {word!r}. Choose from {', '.join(ALL_FILES)}.")
            chosen.update(found)
    return [name for name in ALL_FILES if name in chosen]
