"""Panels picked by their names."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from lnet_core.arrays import Bools
from lnet_core.flat import Fabrication
from lnet_core.panels import KINDS

_ADDRESS = re.compile(r"([a-z]+|\*)(?:-([0-9]{1,9}|\*)(?:-([0-9]{1,9}|\*))?)?")
"""A zone, perhaps with a row, and that perhaps with a column."""


def picked_panels(job: Fabrication, texts: Sequence[str]) -> tuple[Bools, list[str]]:
    """(panels,) whether a word of the texts names each, and the words that name none. No word picks all."""
    words = list(dict.fromkeys(re.findall(r"[^\s,;]+", " ".join(texts))))
    named = _panels_by_name(job) if words else {}
    is_picked = np.full(len(job.panels), not words)
    unknown = []
    for word in words:
        found = named.get(word.lower()) or _at_address(job, word.lower())
        is_picked[found] = True
        if not found:
            unknown.append(word)
    return is_picked, unknown


def _panels_by_name(job: Fabrication) -> dict[str, list[int]]:
    """By id, kind and type, and by the address of a further piece, in lower case."""
    places = job.setting_out
    kinds = np.array(KINDS)[job.panels.kind].tolist()
    types = np.array(job.types.ids)[job.types.panel_type].tolist()
    further = np.where(places.piece > 1, places.addresses, "").tolist()
    named: dict[str, list[int]] = {}
    for names in (job.panels.ids, kinds, types, further):
        for panel, name in enumerate(names):
            named.setdefault(name.lower(), []).append(panel)
    return named


def _at_address(job: Fabrication, word: str) -> list[int]:
    """The panels of a zone, row or column, with all pieces of those that the outline has cut in two."""
    match = _ADDRESS.fullmatch(word)
    if match is None:
        return []
    places = job.setting_out
    zone, row, column = match.groups("*")
    is_there = np.array([zone in ("*", name.lower()) for name in places.zone_names])[places.zone]
    for wanted, numbers in ((row, places.row), (column, places.column)):
        if wanted != "*":
            is_there &= numbers == int(wanted)
    return np.flatnonzero(is_there).tolist()
