"""One Brep a panel, or one a skin."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np
import rhino3dm

from lnet_core.arrays import Ints
from lnet_core.errors import InputError
from lnet_core.panels import COLOURS, KINDS, Panels
from lnet_core.panels.patches import shells_of

from .archive import BrepArchiver
from .chunks import Chunk, items
from .model import brep_records, decoded, object_ids, write_model

BATCH = 2000
"""How many panels are archived at once: enough to make numpy's overhead vanish, few enough to stay in the cache."""
FLAG_COLOUR = (255, 0, 255)
SKIN_LAYER, SKIN_COLOUR = "skin", (190, 190, 190)


def panel_breps(panels: Panels) -> list[rhino3dm.Brep]:
    """A single-face Brep for each panel, in the order of `panels.ids`, with its normal outward."""
    return [decoded(brep) for _, breps in _single_faces(panels) for brep in items(breps.fields)]


def skin_breps(panels: Panels) -> list[rhino3dm.Brep]:
    """A joined Brep for each connected part of the skin: a solid where it is closed. Joints keep panels apart."""
    return [decoded(brep) for brep in items(_joined(panels).fields)]


def write_panels(path: str | os.PathLike[str], panels: Panels, flags: Sequence[Sequence[str]] | None = None) -> None:
    """Writes a Rhino 7 file with a Brep for each panel, named by its id, on a layer for its kind.

    flags: for each panel, the names of the limits that it breaks. Such a panel gets a colour of its own and the
    user string `flags`.
    """
    marks = _marks(panels, flags)
    with open(path, "wb") as file:
        _write_panels(file, panels, marks)


def panels_model(panels: Panels, flags: Sequence[Sequence[str]] | None = None) -> rhino3dm.File3dm:
    """What `write_panels` writes, in memory."""
    file, api = io.BytesIO(), rhino3dm.File3dm
    _write_panels(file, panels, _marks(panels, flags))
    return api.FromByteArray(file.getvalue())


def write_skin(path: str | os.PathLike[str], panels: Panels) -> None:
    """Writes a Rhino 7 file with the Breps of `skin_breps`."""
    shell = shells_of(panels)
    parts = panels.part[np.unique(shell, return_index=True)[1]].tolist()
    count = len(parts)
    records = brep_records(
        _joined(panels),
        object_ids(panels.net, SKIN_LAYER, count),
        [f"skin {number}" for number in range(count)],
        np.zeros(count, int),
        [None] * count,
        {"part": list(map(str, parts))},
    )
    with open(path, "wb") as file:
        write_model(file, panels.net, {SKIN_LAYER: SKIN_COLOUR}, [records])


def _single_faces(panels: Panels) -> Iterator[tuple[Ints, Chunk]]:
    archiver = BrepArchiver(panels)
    for start in range(0, len(panels), BATCH):
        chosen = np.arange(start, min(start + BATCH, len(panels)))
        yield chosen, archiver.breps(chosen, chosen - start)


def _joined(panels: Panels) -> Chunk:
    shell = shells_of(panels)
    order = np.argsort(shell, kind="stable")
    return BrepArchiver(panels).breps(order, shell[order])


def _marks(panels: Panels, flags: Sequence[Sequence[str]] | None) -> list[str]:
    if flags is not None and len(flags) != len(panels):
        raise InputError(f"There are flags for {len(flags)} panels, not {len(panels)}. Give a list for each panel.")
    return [""] * len(panels) if flags is None else [", ".join(names) for names in flags]


def _write_panels(file: BinaryIO, panels: Panels, marks: list[str]) -> None:
    ids = object_ids(panels.net, "panels", len(panels))

    def records(chosen: Ints, breps: Chunk) -> Chunk:
        own = slice(chosen[0], chosen[-1] + 1)
        texts: dict[str, Any] = {
            "kind": [KINDS[kind] for kind in panels.kind[own].tolist()],
            "element": [str(i) if j < 0 else f"{i},{j}" for i, j in panels.element[own].tolist()],
            "flags": marks[own],
        }
        colours = [FLAG_COLOUR if mark else None for mark in marks[own]]
        return brep_records(breps, ids[own], panels.ids[own], panels.kind[own], colours, texts)

    write_model(file, panels.net, dict(zip(KINDS, COLOURS)), (records(*batch) for batch in _single_faces(panels)))
