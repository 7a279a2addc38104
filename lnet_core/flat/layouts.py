"""The drawings that go to the workshop: all parts in order, the strips, and the nested sheets."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .boxes import in_rows
from .drawing import Drawing, Labels, Paths, Points, heading, xy
from .marks import millimetre_text
from .sheets import Sheets
from .strips import Strips


def parts_layout(marked: Drawing, sizes: Floats) -> Drawing:
    """The parts, whose boxes are (parts, 2), in the order of their ids. Owners are panels."""
    return marked.moved(np.ones(len(sizes), complex), in_rows(sizes, 0.15 * float(np.median(sizes[:, 0]))))


def sheets_layout(marked: Drawing, sheets: Sheets, millimetres: float) -> Drawing:
    """Owners are panels, but sheets on the layers SHEET and NOTE."""
    sizes, each, gap = sheets.sizes, np.arange(len(sheets)), 0.15 * sheets.stock[1]
    corners = in_rows(sizes, gap)
    frames = corners[:, None] + sizes @ np.array([[0, 1, 1, 0], [0, 0, 1j, 1j]])
    texts = [
        f"{'OVERSIZE SHEET' if oversize else 'SHEET'} {number + 1}: {millimetre_text(length)} x "
        f"{millimetre_text(width)}, yield {share:.0%}"
        for number, oversize, (length, width), share in zip(
            each, sheets.is_oversize, (sizes * millimetres).tolist(), sheets.used / sizes.prod(axis=1)
        )
    ]
    placed = marked.moved(sheets.turns, sheets.shifts + corners[sheets.part_sheet])
    return (
        Drawing({"SHEET": Paths.polylines(frames, each, closed=True)}, {"NOTE": _captions(texts, corners, sizes, gap)})
        | placed
    )


def strips_layout(marked: Drawing, strips: Strips) -> Drawing:
    """Owners are panels, but strips on the layers CUT, BEND, FOLD and NOTE."""
    if not len(strips):
        return Drawing({}, {})
    gap, strip = 0.1 * float(np.median(strips.sizes[:, 0])), strips.panel_strip
    corners, upright = in_rows(strips.sizes, gap), np.ones(len(strips), complex)
    placed = marked.moved(strips.turns, strips.shifts + corners[strip])
    paths = {layer: placed.paths[layer].take(strip[placed.paths[layer].owner] >= 0) for layer in ("HOLE", "SCORE")}
    labels = {layer: texts.take(strip[texts.owner] >= 0) for layer, texts in placed.labels.items()}
    # A neighbour in the same strip is already there to be seen.
    named = dict(zip(marked.labels["LABEL"].texts, strip[marked.labels["LABEL"].owner]))
    others = labels["NEIGHBOUR"]
    labels["NEIGHBOUR"] = others.take(np.array([named.get(text, -1) for text in others.texts]) != strip[others.owner])

    bends, letter = strips.bends.moved(upright, corners), 0.5 * float(np.median(np.abs(marked.labels["LABEL"].ups)))
    own = Drawing(
        {"CUT": strips.outlines.moved(upright, corners), "BEND": bends},
        {
            "FOLD": _fold_notes(bends, strips.folds, letter),
            "NOTE": _captions(list(strips.ids), corners, strips.sizes, gap),
        },
    )
    return own | Drawing(paths, labels)


def extent(drawing: Drawing) -> tuple[complex, complex]:
    """The lower left and upper right corner of the paths."""
    points = np.concatenate(
        [np.zeros(1), *(p for paths in drawing.paths.values() for p in (paths.points, paths.at(0.5)))]
    )
    return complex(*xy(points).min(axis=0)), complex(*xy(points).max(axis=0))


def _captions(texts: list[str], corners: Points, sizes: Floats, gap: float) -> Labels:
    """Centred above each box."""
    points = corners + sizes @ np.array([0.5, 1j]) + 0.3j * gap
    return Labels.fitted(texts, points, np.full(len(texts), 0.3j * gap), sizes[:, 0], np.arange(len(texts)))


def _fold_notes(bends: Paths, folds: Floats, letter: float) -> Labels:
    is_sharp = np.abs(folds) >= 0.005
    start, end = bends.points.reshape(-1, 2)[is_sharp].T
    texts = [f"{'DOWN' if angle > 0 else 'UP'} {abs(angle):.2f} DEG" for angle in folds[is_sharp].tolist()]
    labels = Labels.fitted(
        texts, (start + end) / 2, 1j * letter * heading(end - start), 0.7 * np.abs(end - start), bends.owner[is_sharp]
    )
    return replace(labels, points=labels.points + labels.ups)
