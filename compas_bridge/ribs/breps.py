"""One Brep for each piece of a rib: the middle surfaces of its webs, joined along the axes."""

from __future__ import annotations

import os
from collections.abc import Iterator

import numpy as np
import rhino3dm

from lnet_core.arrays import Ints
from lnet_core.flat.drawing import firsts_of
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.panels.assembly import Borders
from lnet_core.panels.patches import Patches
from lnet_core.panels.patches.charts import SQUARE
from lnet_core.ribs import Ribs
from lnet_core.ribs.webs import Webs
from lnet_core.settings import instance

from ..breps.archive import BrepArchiver, Faces
from ..breps.chunks import Chunk, items
from ..breps.files import BATCH
from ..breps.model import brep_records, decoded, object_ids, write_model

LAYERS = {"ribs": (150, 110, 70)}


def rib_breps(ribs: Ribs) -> list[rhino3dm.Brep]:
    """A Brep for each piece, in the order of `ribs.pieces.ids`. Its normals point to the side that is marked."""
    instance(ribs, Ribs, "make_ribs")
    return [decoded(brep) for _, breps in _batches(ribs) for brep in items(breps.fields)]


def user_strings(ribs: Ribs) -> dict[str, list[str]]:
    """For each key, the text of each piece."""
    return {
        "rib": [name.partition(".")[0] for name in ribs.pieces.ids],
        "sheet": list(map(str, ribs.nesting.sheet + 1)),
    }


def write_ribs(path: str | os.PathLike[str], ribs: Ribs) -> None:
    """Writes a Rhino 7 file with the Breps of `rib_breps`, named by their ids, with user strings `rib` and `sheet`."""
    instance(ribs, Ribs, "make_ribs")
    pieces = ribs.pieces
    strings = user_strings(ribs)
    ids = object_ids(ribs.net, f"ribs {ribs.depth} {ribs.every}", len(pieces))

    def records(batch: slice, breps: Chunk) -> Chunk:
        names = pieces.ids[batch]
        texts = {key: values[batch] for key, values in strings.items()}
        return brep_records(breps, ids[batch], names, np.zeros(len(names), int), [None] * len(names), texts)

    with open(path, "wb") as file:
        write_model(file, ribs.net.replaced(bare=()), LAYERS, (records(*each) for each in _batches(ribs)))


def _batches(ribs: Ribs) -> Iterator[tuple[slice, Chunk]]:
    webs, piece, _ = ribs.placed_pieces
    for start in range(0, len(ribs.pieces), BATCH):
        own = np.arange(*np.searchsorted(piece, [start, start + BATCH]))
        brep = piece[own] - start
        archiver = BrepArchiver(_faces(webs[own], brep), _patches(webs[own]), 1e-10 * ribs.net.size)
        yield slice(start, start + BATCH), archiver.breps(np.arange(len(own)), brep)


def _faces(webs: Webs, piece: Ints) -> Faces:
    """The webs of one piece (webs,) share their rulings. Ruling k has the vertices 2k below and 2k + 1 above."""
    tops, bottoms = webs.tops, webs.bottoms
    ruling = np.arange(len(webs)) + piece
    vertices = np.empty((len(webs) + len(firsts_of(piece)), 2, 3))
    vertices[ruling + 1] = np.stack([bottoms.ends, tops.ends], axis=1)
    vertices[ruling] = np.stack([bottoms.starts, tops.starts], axis=1)
    loops = HalfEdgeMesh.from_lists(2 * ruling[:, None] + [0, 2, 3, 1], 2 * len(vertices))
    middles = vertices.mean(axis=1)
    shoulders = np.stack([bottoms.shoulders, middles[ruling + 1], tops.shoulders, middles[ruling]], axis=1)
    weights = np.where([True, False, True, False], tops.weights[:, None], 1.0)
    borders = Borders(vertices.reshape(-1, 3), loops, np.arange(len(webs)), shoulders.reshape(-1, 3), weights.ravel())
    return Faces(**borders.shared())


def _patches(webs: Webs) -> Patches:
    """Each web is a whole patch, with u along its edges and v up its rulings."""
    count, is_straight = len(webs), webs.tops.weights == 1
    control = np.ones((count, 3, 3, 4))
    for v, edges in enumerate((webs.bottoms, webs.tops)):
        middles = np.where(is_straight[:, None], edges.ends, edges.shoulders)
        control[:, :, v, :3] = np.stack([edges.starts, middles, edges.ends], axis=1)
    control[:, 1] *= webs.tops.weights[:, None, None]
    degrees = np.c_[np.where(is_straight, 1, 2), np.ones(count, int)]
    trims = np.ones((4, 4, 3))
    trims[:, :2, :2] = np.stack([SQUARE, np.roll(SQUARE, -1, axis=0)], axis=1)
    sides = np.arange(4 * count)
    return Patches(control, degrees, trims[sides % 4], np.ones_like(sides), sides, np.zeros(len(sides), bool))
