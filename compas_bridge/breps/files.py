"""One Brep a panel, or one a skin."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import rhino3dm

from lnet_core.arrays import Ints
from lnet_core.errors import InputError, NoValidNetError
from lnet_core.net import LNet
from lnet_core.panels import COLOURS, KINDS, Panels
from lnet_core.panels.patches import shells_of
from lnet_core.settings import instance

from .archive import PanelArchiver
from .chunks import Chunk, items
from .model import WRITE_BUFFER, Colour, api, brep_records, decoded, object_ids, write_model

BATCH = 2000
"""How many panels are archived at once: enough to hide numpy's overhead, few enough to need little memory."""
PANEL_LAYERS = dict(zip(KINDS, COLOURS))
SKIN_LAYERS = {"skin": (190, 190, 190)}
FLAG_COLOUR = (214, 48, 214)


def panel_breps(panels: Panels) -> list[rhino3dm.Brep]:
    """A single-face Brep for each panel, in the order of `panels.ids`, with its normal outward."""
    return list(map(decoded, panel_archives(panels)))


def panel_archives(panels: Panels) -> list[bytes]:
    """The Breps of `panel_breps` as openNURBS archives, which RhinoCommon reads without rhino3dm in between."""
    return [brep for _, breps in _single_faces(checked_archiver(panels)) for brep in items(breps.fields)]


def skin_breps(panels: Panels) -> list[rhino3dm.Brep]:
    """A joined Brep for each connected piece of the skin: a solid where it is closed. Joints keep panels apart."""
    return list(map(decoded, items(_joined(checked_archiver(panels))[1].fields)))


def write_panels(path: str | os.PathLike[str], panels: Panels, flags: Sequence[Sequence[str]] | None = None) -> None:
    """Writes a Rhino 7 file with a Brep for each panel, named by its id, on a layer for its kind.

    flags: for each panel, the names of the limits that it breaks. Such a panel gets a colour of its own and the
    user string `flags`.
    """
    write_faces(path, checked_archiver(panels), flags)


def write_faces(path: str | os.PathLike[str], archiver: PanelArchiver, flags: Sequence[Sequence[str]] | None) -> None:
    """`write_panels` from an archiver, which several files can share."""
    records = _panel_records(archiver, flags)
    with open(path, "wb", WRITE_BUFFER) as file:
        write_model(file, archiver.panels.net, PANEL_LAYERS, records)


def panels_model(panels: Panels, flags: Sequence[Sequence[str]] | None = None) -> rhino3dm.File3dm:
    """What `write_panels` writes, in memory."""
    records = _panel_records(checked_archiver(panels), flags)
    return _model(panels.net, PANEL_LAYERS, records)


def write_skin(path: str | os.PathLike[str], panels: Panels) -> None:
    """Writes a Rhino 7 file with the Breps of `skin_breps`. The user string `part` tells which part of the net."""
    write_shells(path, checked_archiver(panels))


def write_shells(path: str | os.PathLike[str], archiver: PanelArchiver) -> None:
    """`write_skin` from an archiver."""
    panels = archiver.panels
    parts, breps = _joined(archiver)
    count = len(parts)
    ids, names = object_ids(panels.net, "skin", count), [f"skin {number}" for number in range(count)]
    records = brep_records(breps, ids, names, np.zeros(count, int), [None] * count, {"part": list(map(str, parts))})
    with open(path, "wb", WRITE_BUFFER) as file:
        write_model(file, panels.net, SKIN_LAYERS, [records])


def checked_archiver(panels: Panels) -> PanelArchiver:
    """An archiver whose Breps openNURBS accepts. A net with folds is drawn as it is.

    Asking takes several times as long as archiving, so we ask about the panels that can differ from the rest: all
    that an outline has cut, and of each kind and number of trims, the first and the one with the shortest side.
    """
    instance(panels, Panels, "make_panels")
    archiver = PanelArchiver(panels)
    if panels.net.is_buildable:
        shapes = len(KINDS) * archiver.trim_counts + panels.kind
        by_length = panels.side_panel[np.argsort(np.abs(panels.curves.chords).max(axis=1)[panels.side_edge])]
        typical, finest = (np.unique(some, return_index=True)[1] for some in (shapes, shapes[by_length]))
        chosen = np.unique(np.concatenate([np.flatnonzero(panels.is_cut), typical, by_length[finest]]))
        if (invalid := _invalid(archiver, chosen)).size:
            raise NoValidNetError(
                f"Panel {panels.ids[invalid[0]]} does not make a valid Brep; it is probably too thin. "
                "Change the number of spheres or the joint width a little."
            )
    return archiver


def _invalid(archiver: PanelArchiver, chosen: Ints) -> Ints:
    """Those of the chosen panels that openNURBS rejects. It reads a model in half the time of its single Breps."""
    net, count = archiver.panels.net, len(chosen)
    breps = archiver.breps(chosen, np.arange(count))
    names = list(map(str, chosen.tolist()))
    records = brep_records(breps, object_ids(net, "check", count), names, np.zeros(count, int), [None] * count, {})
    model = _model(net.replaced(bare=()), SKIN_LAYERS, [records])
    valid = [int(each.Attributes.Name) for each in model.Objects if each.Geometry.IsValid] if model else []
    return np.setdiff1d(chosen, valid)


def _model(net: LNet, layers: Mapping[str, Colour], records: Iterable[Chunk]) -> Any:
    file = io.BytesIO()
    write_model(file, net, layers, records)
    return api.File3dm.FromByteArray(file.getvalue())


def _single_faces(archiver: PanelArchiver) -> Iterator[tuple[slice, Chunk]]:
    everything = np.arange(len(archiver.panels))
    for start in range(0, len(everything), BATCH):
        batch = slice(start, start + BATCH)
        yield batch, archiver.breps(everything[batch], everything[batch] - start)


def _joined(archiver: PanelArchiver) -> tuple[Ints, Chunk]:
    """The part of each connected piece, and its Brep."""
    panels = archiver.panels
    shell = shells_of(panels)
    order = np.argsort(shell, kind="stable")
    return panels.part[np.unique(shell, return_index=True)[1]], archiver.breps(order, shell[order])


def _panel_records(archiver: PanelArchiver, flags: Sequence[Sequence[str]] | None) -> Iterator[Chunk]:
    """Batches that are made as they are asked for. What can go wrong does so at once, before a file is opened."""
    panels = archiver.panels
    if flags is not None and len(flags) != len(panels):
        raise InputError(f"There are {len(flags)} lists of flags for {len(panels)} panels. Give one for each panel.")
    marks = [""] * len(panels) if flags is None else [", ".join(names) for names in flags]
    ids = object_ids(panels.net, "panels", len(panels))

    def records(batch: slice, breps: Chunk) -> Chunk:
        texts = {
            "kind": [KINDS[kind] for kind in panels.kind[batch].tolist()],
            "element": [str(i) if j < 0 else f"{i},{j}" for i, j in panels.element[batch].tolist()],
            "flags": marks[batch],
        }
        colours = [FLAG_COLOUR if mark else None for mark in marks[batch]]
        return brep_records(breps, ids[batch], panels.ids[batch], panels.kind[batch], colours, texts)

    return (records(*each) for each in _single_faces(archiver))
