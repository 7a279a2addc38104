"""The drawings that go to the workshop: all parts in order, the strips, and the nested sheets.

Each is made of boxes: a part's, a strip's or a sheet's. Seen from the back, each box is mirrored in itself.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, phase
from .boxes import in_rows
from .cuts import Cuts
from .drawing import Drawing, Labels, Paths, Points
from .marks import millimetre_text
from .sheets import Sheets
from .strips import Strips

_LEAST_FOLD = 0.005
"""In degrees: a smaller fold would be written as 0.00."""


def parts_layout(marked: Drawing, sizes: Floats, is_back: bool) -> Drawing:
    """The parts, whose boxes are (parts, 2), in the order of their ids. Owners are panels."""
    corners = in_rows(sizes, 0.15 * float(np.median(sizes[:, 0])))
    return _in_boxes(marked, np.arange(len(sizes)), corners, sizes, is_back)


def strips_layout(marked: Drawing, strips: Strips, is_back: bool) -> Drawing:
    """Owners are panels, but strips on the layers CUT, BEND, FOLD and NOTE."""
    if not len(strips):
        return Drawing({}, {})
    gap = 0.1 * float(np.median(strips.sizes[:, 0]))
    corners = in_rows(strips.sizes, gap)
    members = _in_strips(marked, strips.panel_strip).without("BLANK", "TRIM", "MOULD").take(strips.panel_strip >= 0)
    members = members.moved(strips.turns, strips.shifts)
    own = _in_boxes(_strip_marks(marked, strips, is_back), np.arange(len(strips)), corners, strips.sizes, is_back)
    captions = Drawing({}, {"NOTE": Labels.captions(strips.ids, corners, strips.sizes, gap)})
    return own | captions | _in_boxes(members, strips.panel_strip, corners, strips.sizes, is_back)


def strips_among_parts(marked: Drawing, strips: Strips, cuts: Cuts, is_back: bool) -> Drawing:
    """The marked parts, where the strips that are cut replace their panels' outlines. Their first panels own them."""
    first = strips.members[np.unique(strips.panel_strip[strips.members], return_index=True)[1]]
    back_turns = np.conj(strips.turns[first])
    own = _strip_marks(marked, strips, is_back).moved(back_turns, -strips.shifts[first] * back_turns)
    own = own.take(np.isin(np.arange(len(strips)), cuts.strip)).owned_by(first)
    # The strip's id stands above that of its first panel.
    used = cuts.strip[cuts.strip >= 0]
    names = marked.labels["LABEL"].take(np.isin(marked.labels["LABEL"].owner, first[used]))
    texts = [strips.ids[strip] for strip in strips.panel_strip[names.owner]]
    room = np.abs(names.ups) * names.letters
    ids = Labels.fitted(texts, names.points + names.ups, names.ups / 2, room, names.owner)
    return _in_strips(marked, cuts.panel_strip) | own | Drawing({}, {"STRIP": ids})


def sheets_layout(marked: Drawing, sheets: Sheets, millimetres: float, is_back: bool) -> Drawing:
    """Owners are panels, but sheets on the layers SHEET and NOTE."""
    sizes, each, gap = sheets.sizes, np.arange(len(sheets)), 0.15 * sheets.stock[1]
    corners = in_rows(sizes, gap)
    frames = corners[:, None] + sizes @ np.array([[0, 1, 1, 0], [0, 0, 1j, 1j]])
    texts = [
        f"{'OVERSIZE SHEET' if oversize else 'SHEET'} {number + 1}: {millimetre_text(length)} x "
        f"{millimetre_text(width)}, yield {share:.0%}{lot and f', {lot}'}"
        for number, oversize, (length, width), share, lot in zip(
            each, sheets.is_oversize, (sizes * millimetres).tolist(), sheets.used / sizes.prod(axis=1), sheets.lots
        )
    ]
    captions = Labels.captions(texts, corners, sizes, gap)
    placed = _in_boxes(marked.moved(sheets.turns, sheets.shifts), sheets.part_sheet, corners, sizes, is_back)
    return Drawing({"SHEET": Paths.polylines(frames, each, closed=True)}, {"NOTE": captions}) | placed


def single_sheet(layout: Drawing, sheets: Sheets, number: int) -> Drawing:
    """One sheet of a `sheets_layout`, with its lower left corner at the origin."""
    frames = layout.paths["SHEET"]
    corner = frames.points[frames.starts[number]]
    own = Drawing({"SHEET": frames}, {"NOTE": layout.labels["NOTE"]}).take(np.arange(len(sheets)) == number)
    drawing = own | layout.without("SHEET", "NOTE").take(sheets.part_sheet == number)
    return drawing.moved(np.ones(len(sheets.turns), complex), np.full(len(sheets.turns), -corner))


def extent(drawing: Drawing) -> tuple[complex, complex]:
    """The lower left and upper right corner of the paths and of the labels' middles."""
    corners = [
        points for paths in drawing.paths.values() for points in (paths.points, paths.middles[paths.bulges != 0])
    ]
    points = np.concatenate([np.zeros(0), *corners, *(labels.points for labels in drawing.labels.values())])
    if not len(points):
        return 0j, 0j
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


def _in_boxes(drawing: Drawing, box: Ints, corners: Points, sizes: Floats, is_back: bool) -> Drawing:
    """Moves each owner from the origin into its box (owners,), given the boxes' corners and sizes."""
    unturned = np.ones(len(box), complex)
    if is_back:
        return drawing.mirrored().moved(unturned, (corners + sizes[:, 0])[box])
    return drawing.moved(unturned, corners[box])


def _in_strips(marked: Drawing, strip: Ints) -> Drawing:
    """The marked parts without what their strips (panels,) make needless: outlines, and neighbours in the strip."""
    named = dict(zip(marked.labels["LABEL"].texts, strip[marked.labels["LABEL"].owner]))
    others = marked.labels["NEIGHBOUR"]
    own = strip[others.owner]
    is_beside = (own >= 0) & (own == np.array([named.get(text, -1) for text in others.texts]))
    outlines = marked.paths["CUT"]
    paths = {**marked.paths, "CUT": outlines.take(strip[outlines.owner] < 0)}
    return Drawing(paths, {**marked.labels, "NEIGHBOUR": others.take(~is_beside)})


def _strip_marks(marked: Drawing, strips: Strips, is_back: bool) -> Drawing:
    """Each strip's outline, bends and folds in its own box. Owners are strips."""
    letter = 0.5 * float(np.median(np.abs(marked.labels["LABEL"].ups)))
    folds = _fold_notes(strips.bends, -strips.folds if is_back else strips.folds, letter)
    return Drawing({"CUT": strips.outlines, "BEND": strips.bends}, {"FOLD": folds})


def _fold_notes(bends: Paths, folds: Floats, letter: float) -> Labels:
    is_sharp = np.abs(folds) >= _LEAST_FOLD
    start, end = bends.points.reshape(-1, 2)[is_sharp].T
    texts = [f"{'DOWN' if angle > 0 else 'UP'} {abs(angle):.2f} DEG" for angle in folds[is_sharp].tolist()]
    labels = Labels.fitted(
        texts, (start + end) / 2, 1j * letter * phase(end - start), 0.7 * np.abs(end - start), bends.owner[is_sharp]
    )
    return replace(labels, points=labels.points + labels.ups)
