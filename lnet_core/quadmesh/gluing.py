"""Quads of a square lattice, glued wherever they must be the same."""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Ints, compacted
from ..failures import Cause, Failure
from ..halfedge import HalfEdgeMesh, components


def glued(quads: Ints, count: int) -> tuple[Ints, Ints, Ints]:
    """Merges quads (n, 4) over count vertices that share a half-edge, since only one cell lies to its left.

    Gives the distinct quads, the new number of each vertex, and that of each quad.
    """
    new_vertex = np.arange(count)
    new_quad = np.arange(len(quads))
    while True:
        keys = (quads * count + np.roll(quads, -1, axis=1)).ravel()
        order = np.argsort(keys, kind="stable")
        same = np.flatnonzero(np.diff(keys[order]) == 0)
        if not len(same):
            return quads, new_vertex, new_quad
        quad, corner = np.divmod(np.stack([order[same], order[same + 1]]), 4)
        if (quad[0] == quad[1]).any():
            raise Failure(Cause.TANGLED)
        vertices = quads[quad[..., None], (corner[..., None] + np.arange(4)) % 4]
        merged = components(vertices[0].ravel(), vertices[1].ravel(), count).astype(int)
        labels = components(quad[0], quad[1], len(quads))
        _, kept, renumbered = np.unique(labels, return_index=True, return_inverse=True)
        quads = merged[quads[kept]]
        new_vertex = merged[new_vertex]
        new_quad = renumbered[new_quad]
        count = int(merged.max()) + 1


def without_copies(quads: Ints, count: int) -> tuple[Ints, Ints]:
    """The quads (n, 4) without the copies of earlier ones, and the new number of each. It spares `glued` much work."""
    turned = np.take_along_axis(quads, (quads.argmin(axis=1)[:, None] + np.arange(4)) % 4, axis=1)
    _, firsts, group = np.unique(turned[:, 0] * count + turned[:, 1], return_index=True, return_inverse=True)
    own = np.arange(len(quads))
    original = np.where((turned == turned[firsts[group]]).all(axis=1), firsts[group], own)
    is_kept = original == own
    return quads[is_kept], (np.cumsum(is_kept) - 1)[original]


def with_completed_fans(mesh: HalfEdgeMesh, marked: Bools) -> tuple[HalfEdgeMesh, Ints, Ints]:
    """A mesh of quads with those added that bring each marked vertex on its border to four.

    Also gives the new numbers of the old vertices and of the old quads.
    """
    leaving = np.flatnonzero((mesh.twin < 0) & marked[mesh.vertex])
    # From each border half-edge, turn through the fan at its start to the border half-edge that arrives there.
    last = leaving.copy()
    valence = np.ones(len(leaving), int)
    while (going := mesh.twin[mesh.previous[last]] >= 0).any():
        last[going] = mesh.twin[mesh.previous[last[going]]]
        valence += going
    centre = mesh.vertex[leaving]
    first_spoke = mesh.head[leaving]
    spoke = mesh.vertex[mesh.previous[last]]
    # A fan that has four quads already only needs to be closed.
    closing = np.stack([spoke, first_spoke])[:, valence == 4]

    quads = [mesh.vertex.reshape(-1, 4)]
    count = mesh.vertex_count
    for filled in (1, 2, 3):
        going = valence <= filled
        diagonal, new_spoke = count + np.arange(2 * going.sum()).reshape(2, -1)
        count += 2 * int(going.sum())
        next_spoke = first_spoke[going] if filled == 3 else new_spoke
        quads.append(np.stack([centre[going], spoke[going], diagonal, next_spoke], axis=1))
        spoke[going] = next_spoke
    label = components(closing[0], closing[1], count).astype(int)
    distinct, new_vertex, new_quad = glued(label[np.concatenate(quads)], count)
    used, place = compacted(distinct, count)
    new_vertex = place[new_vertex[label[: mesh.vertex_count]]]
    return HalfEdgeMesh.from_lists(place[distinct], len(used)), new_vertex, new_quad[: len(mesh)]
