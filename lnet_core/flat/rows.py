"""Finds the rows plane–cone–plane–cone of a skin, such that no panel is in two."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from ..arrays import Bools, Floats, Ints, cross, norm, unit
from ..halfedge import HalfEdgeMesh, components
from ..net import LNet
from ..panels import CONICAL, PLANAR, Panels


def find_rows(panels: Panels) -> tuple[Ints, Ints, Ints, Ints]:
    """All panels of all rows in order (n,), and for the joint from each to the next (n,), or −1 where a row ends:
    its side in this panel, its side in the next, and the side of the net's faces that it follows."""
    owner, neighbour = panels.side_panel, panels.side_neighbour
    sides, backs, hinges = _joints(panels)
    row = components(owner[sides], neighbour[sides], len(panels))
    # A ring has as many joints as panels, and is opened at its first.
    firsts = np.unique(row[owner[sides]], return_index=True)[1]
    is_ring = np.bincount(row[owner[sides]], minlength=len(panels)) >= np.bincount(row, minlength=len(panels))
    sides, backs, hinges = (np.delete(a, firsts[is_ring[row[owner[sides[firsts]]]]]) for a in (sides, backs, hinges))
    if not len(sides):
        return sides, sides, sides, sides

    pairs = np.stack([owner[sides], owner[backs]])
    ends = np.flatnonzero(np.bincount(pairs.ravel()) == 1)
    heads = ends[np.unique(row[ends], return_index=True)[1]]
    graph = coo_matrix((np.ones(len(sides)), tuple(pairs.astype(np.int32))), (len(panels),) * 2).tocsr()
    depth = dijkstra(graph, directed=False, indices=heads, min_only=True)
    members = np.unique(pairs)
    members = members[np.lexsort((depth[members], row[members]))]

    is_forward = depth[pairs[0]] < depth[pairs[1]]
    onward = np.full((3, len(panels)), -1)
    leaving = np.where(is_forward, sides, backs)
    onward[:, owner[leaving]] = leaving, np.where(is_forward, backs, sides), hinges
    return members, onward[0, members], onward[1, members], onward[2, members]


def _joints(panels: Panels) -> tuple[Ints, Ints, Ints]:
    """The joints that rows run across: the side in a planar panel, the same in its neighbour, and in the net."""
    net, owner, neighbour = panels.net, panels.side_panel, panels.side_neighbour
    is_outer = (np.diff(panels.loop_panel, prepend=-1) > 0)[panels.loops.face]
    is_developable = (neighbour >= 0) & (panels.kind[owner] <= CONICAL) & (panels.kind[neighbour] <= CONICAL)
    is_between_planes = (panels.kind[owner] == PLANAR) & (panels.kind[neighbour] == PLANAR)
    sides = np.flatnonzero(is_developable & (is_between_planes | ~panels.side_is_mitre))
    # Two panels that an outline left touching in two places would close around a hole.
    sides = sides[_occurs_once(owner[sides] * len(panels) + neighbour[sides]) & is_outer[sides]]
    keys, wanted = owner[sides] * len(panels) + neighbour[sides], neighbour[sides] * len(panels) + owner[sides]
    _, here, there = np.intersect1d(keys, wanted, assume_unique=True, return_indices=True)
    sides, backs = sides[here], sides[there]
    is_planar = panels.kind[owner[sides]] == PLANAR
    sides, backs = sides[is_planar], backs[is_planar]
    is_quad = net.faces.sizes[panels.element[owner[sides], 0]] == 4
    sides, backs = sides[is_quad], backs[is_quad]

    face = panels.element[owner[sides], 0]
    corners = net.faces.starts[face, None] + np.arange(4)
    offsets = panels.sides[sides].at(0.5)[:, None] - net.contacts[corners]
    directions = unit(net.contacts[net.faces.next[corners]] - net.contacts[corners])
    position = norm(cross(offsets, directions)).argmin(axis=1)
    hinges = net.faces.starts[face] + position

    is_fold = panels.kind[neighbour[sides]] == PLANAR
    is_mitre = is_fold & net.spheres[[net.faces.vertex[hinges], net.faces.head[hinges]], 3].any(axis=0)
    lengths = norm(panels.sides[sides].chords) * ~is_mitre
    kept = _along_rows(net.faces, _zones(net), hinges, lengths) & ~is_mitre
    kept &= _occurs_once(owner[sides] * 4 + position) & _occurs_once(neighbour[sides] * len(net.faces) + face)
    # Between two facets the joint was found from both, and counts if both agree.
    kept &= ~is_fold | (np.isin(backs, sides[kept]) & (sides < backs))
    return sides[kept], backs[kept], hinges[kept]


def _occurs_once(keys: Ints) -> Bools:
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return counts[inverse] == 1


def _zones(net: LNet) -> Floats:
    """(faces,) a label that changes where the rolled family may: between radii of opposite signs."""
    return np.sign(net.faces.means(net.spheres[:, 3])) * net.is_mitred


def _along_rows(faces: HalfEdgeMesh, zones: Floats, hinges: Ints, lengths: Floats) -> Bools:
    """(hinges,) which belong to the family of rows that saves the most joint. Neighbouring quads agree on the
    family along a spanning tree, so that rows run side by side and stop only near singular vertices."""
    count, parity = len(faces), (np.arange(len(faces.vertex)) - faces.starts[faces.face]) % 2
    is_quad = (faces.sizes == 4)[faces.face]
    left = np.flatnonzero((faces.twin >= 0) & is_quad & is_quad[faces.twin])
    left = left[zones[faces.face[left]] == zones[faces.face[faces.twin[left]]]]
    near, far = faces.face[left], faces.face[faces.twin[left]]
    region = components(near, far, count)
    roots = np.unique(region, return_index=True)[1]
    links = np.r_[near, np.full(len(roots), count)].astype(np.int32), np.r_[far, roots].astype(np.int32)
    graph = coo_matrix((np.ones(len(links[0])), links), (count + 1, count + 1)).tocsr()
    parent = breadth_first_order(graph, count)[1]
    parent[count] = count

    flips, in_tree = np.zeros(count + 1, int), parent[far] == near
    flips[far[in_tree]] = (parity[left] ^ parity[faces.twin[left]])[in_tree]
    while (parent != count).any():
        flips, parent = flips ^ flips[parent], parent[parent]
    face = faces.face[hinges]
    family = parity[hinges] ^ flips[face]
    lead = np.bincount(region[face], lengths * (2 * family - 1), len(roots))
    return family == (lead > 1e-6 * lengths.sum())[region[face]]
