"""The ribs as one value."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, Ints, ramps
from ..errors import some_of
from ..flat import Drawing, Fabrication
from ..flat.drawing import firsts_of
from ..lengths import length_text
from ..net import LNet
from .bands import Bands
from .curves import arc_lengths, parameters_along
from .marks import draw_pieces
from .nesting import Nesting, nested
from .nodes import SLOT_ABOVE, Nodes
from .pieces import Pieces
from .webs import Webs

NOTABLE_TWIST = 1.0
"""Degrees within one web. A plate takes less by hand, and the report warns of more."""


@dataclass(frozen=True, eq=False, repr=False)
class Ribs:
    """A net's substructure, in model units. A rib is a chain of webs, and is cut from sheet in one or more pieces."""

    fabrication: Fabrication
    depth: float
    thickness: float
    every: int
    stock: tuple[float, float]
    """The length and width of the sheets."""
    webs: Webs
    """The middle surfaces, rib after rib."""
    web_rib: Ints
    """(webs,) ascending. The ribs are numbered in an order in which they can be lowered into place."""
    web_edge: Ints
    """(webs,) the edge of `make_panels(net)` that each carries."""
    nodes: Nodes
    bands: Bands
    pieces: Pieces
    roomy_thickness: float | None
    """With which no node is tight: their own, or a smaller one. None if only a foil would do."""

    def __len__(self) -> int:
        return int(self.web_rib[-1]) + 1

    def __repr__(self) -> str:
        return f"Ribs({len(self)} ribs, {len(self.pieces)} pieces, {len(self.nodes)} nodes)"

    @property
    def net(self) -> LNet:
        return self.fabrication.net

    @cached_property
    def nesting(self) -> Nesting:
        job = self.fabrication
        return nested(self.pieces.sizes, self.stock, job.spacing, job.margin, job.workshop.grain == "none")

    @cached_property
    def twists(self) -> Floats:
        """(webs,) degrees by which each must be twisted from end to end: 0 if it is developable."""
        return np.degrees(self.webs.turning.twist)

    @cached_property
    def stop_piece(self) -> Ints:
        """(stops,) the piece that passes or ends at each stop of the nodes."""
        return self.pieces.at(self.bands.top.stations[self.nodes.stops.cell], self.nodes.stops.rib)

    @cached_property
    def placed_pieces(self) -> tuple[Webs, Ints, Ints]:
        """The webs divided at the splices, and for each the piece and the whole web. Ribs end on their nodes' axes."""
        rail, rib = self.bands.top, self.pieces.rib
        spans = self.pieces.spans.copy()
        cells = rail.cells_at(spans)
        # Only a ring has a splice at its start and end.
        firsts, lasts = np.flatnonzero(self.bands.is_first), np.flatnonzero(self.bands.is_last)
        is_open = (firsts == lasts) | (self.bands.web[firsts] != self.bands.web[lasts])
        starts = firsts_of(rib)
        ends = starts + np.bincount(rib) - 1
        spans[starts[is_open], 0], cells[starts[is_open], 0] = -np.inf, firsts[is_open]
        spans[ends[is_open], 1], cells[ends[is_open], 1] = np.inf, lasts[is_open]

        piece, step = ramps(cells[:, 1] - cells[:, 0] + 1)
        cell = cells[piece, 0] + step
        whole = self.webs[self.bands.web[cell]]
        low, high = (parameters_along(whole.tops, rail.shares(spans[piece, end], cell)) for end in (0, 1))
        return whole.between(low, high), piece, self.bands.web[cell]

    @cached_property
    def marked_pieces(self) -> Drawing:
        """Each piece in its own box at the origin, with its bend lines and labels. Owners are pieces."""
        millimetres = self.fabrication.millimetres
        return draw_pieces(self.bands, self.nodes, self.pieces, self.depth, self.thickness, millimetres)

    def draw(self) -> Drawing:
        """The pieces nested on their sheets."""
        return self.nesting.laid_out(self.marked_pieces)

    def mesh(self, segments: int = 4) -> tuple[Floats, Ints]:
        """Vertices (n, 3) and quads (m, 4) of the webs, for a preview. A curved web has so many quads."""
        counts = np.where(self.webs.tops.weights == 1, 1, segments)
        web, step = ramps(counts + 1)
        t = step / counts[web]
        vertices = np.stack([self.webs.tops[web].at(t), self.webs.bottoms[web].at(t)], axis=1).reshape(-1, 3)
        return vertices, 2 * np.flatnonzero(step < counts[web])[:, None] + [0, 1, 3, 2]

    @cached_property
    def figures(self) -> dict[str, Any]:
        """Settings and totals as plain JSON values, in model units and degrees. docs/ribs.md explains them."""
        area = float(self.pieces.outlines.areas.sum())
        stretches = np.abs(self.bands.bottom.lengths - arc_lengths(self.webs.bottoms)[self.bands.web])
        return {
            "depth": self.depth,
            "thickness": self.thickness,
            "every": self.every,
            "counts": {
                "ribs": len(self),
                "pieces": len(self.pieces),
                "nodes": len(self.nodes),
                "half_laps": int((self.nodes.stops.role == SLOT_ABOVE).sum()),
                "tight_nodes": int(self.nodes.is_tight.sum()),
                "sheets": len(self.nesting),
            },
            "length": float(self.webs.lengths.sum()),
            "area": area,
            "sheet": list(self.stock),
            "yield": area / (len(self.nesting) * self.stock[0] * self.stock[1]),
            "twist": {"median": float(np.median(self.twists)), "greatest": float(self.twists.max())},
            "stretch": float(stretches.max()),
            "tilt": float(np.degrees(self.nodes.tilts.max(initial=0))),
        }

    @cached_property
    def warnings(self) -> list[str]:
        found = []
        if self.twists.max() > NOTABLE_TWIST:
            _, piece, web = self.placed_pieces
            twisted = np.unique(piece[self.twists[web] > NOTABLE_TWIST])
            found.append(
                f"These pieces of the ribs must be twisted, by up to {self.twists.max():.1f}° within one web: "
                f"{some_of([self.pieces.ids[index] for index in twisted])}."
            )
        if self.nodes.is_tight.any():
            tight = [self.nodes.ids[index] for index in np.flatnonzero(self.nodes.is_tight)]
            advice = "Fit them on site"
            if self.roomy_thickness is not None:
                advice += f", or make the webs {length_text(self.roomy_thickness, self.net.units, '')} thick"
            found.append(
                f"These nodes of the ribs are too close to the next for full slots and cut ends: {some_of(tight)}. "
                f"{advice}."
            )
        return found
