"""Panels as archived Breps. rhino3dm has no call that trims a curved face or joins faces, but it reads these bytes.

The layout is version 3.0 of openNURBS's Brep: lists of 2D curves, 3D curves and surfaces, then tables of vertices,
edges, trims, loops and faces that refer to one another by their positions within the Brep.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lnet_core.arrays import Bools, Floats, Ints, ramps
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.panels import Panels
from lnet_core.panels.patches import Patches, patches_of

from ..byte_rows import ByteRows
from . import nurbs
from .chunks import ANONYMOUS, Chunk, Entries, Field, chunk, doubles, guid, instance, integers, runs, slices

BREP = guid("60b5dbc5-e660-11d3-bfe4-0010830122f0")
BOUNDARY, MATED, SINGULAR = 1, 2, 4
OUTER, INNER = 1, 2
NOT_ISO, X_ISO, Y_ISO, WEST, SOUTH, EAST, NORTH = range(7)
ISO_TOLERANCE = 8 * 1.490116119385e-8 + np.finfo(float).eps
"""openNURBS's, on a unit domain. It finds a Brep invalid if it would have classed any trim otherwise."""


class Members:
    """Things of one kind in several Breps, listed Brep after Brep."""

    def __init__(self, brep: Ints) -> None:
        self.brep = brep
        self.counts = np.bincount(brep)
        self.index = ramps(self.counts)[1]
        """Each one's position within its Brep."""

    def objects(self, entries: Entries) -> Chunk:
        head: list[Field] = [b"\x10", integers(self.counts)]
        marks = [nurbs.PRESENT * count for count in self.counts.tolist()]
        return chunk(ANONYMOUS, *head, runs(entries.tolist(), self.counts), checked=[*head, marks])

    def table(self, records: ByteRows, sizes: Ints) -> Chunk:
        """The table of records with these sizes in bytes."""
        totals = np.bincount(self.brep, sizes).astype(np.int64)
        return chunk(ANONYMOUS, b"\x10", integers(self.counts), slices(records, totals))

    def table_with_lists(self, head: ByteRows, owner: Ints, values: Ints, tail: ByteRows) -> Chunk:
        """The table of records that hold a head, the list of those values (n,) that they own (n,), and a tail."""
        lengths = np.bincount(owner, minlength=len(head))
        fixed = np.concatenate([head, integers(lengths), tail], axis=1).view("<i4")
        order = np.argsort(owner, kind="stable")
        places = owner[order] * fixed.shape[1] + head.shape[1] // 4 + 1
        words = np.insert(fixed.ravel(), places, values[order])
        return self.table(words.view(np.uint8), 4 * (fixed.shape[1] + lengths))


class Faces(NamedTuple):
    """The topology and the edges of what is archived. `PanelBrep` describes these arrays."""

    vertices: Floats
    edges: Ints
    shoulders: Floats
    weights: Floats
    loops: HalfEdgeMesh
    loop_panel: Ints
    side_edge: Ints
    side_neighbour: Ints


class BrepArchiver:
    """Archives any selection of the panels as Breps. Each curve and surface is archived once for all selections."""

    def __init__(self, panels: Faces, patches: Patches, tolerance: float) -> None:
        self._faces = panels
        self.patches = patches
        self.edge_degrees = np.where(panels.weights == 1, 1, 2)
        self.tolerance = tolerance
        self.trim_loop = panels.loops.face[patches.trim_side]
        self.trim_counts = np.bincount(panels.loop_panel[self.trim_loop])
        self.first_trims = np.cumsum(self.trim_counts) - self.trim_counts

    def breps(self, chosen: Ints, brep: Ints) -> Chunk:
        """Breps 0, 1, ..., where the panel chosen[i] is a face of brep[i], which ascends."""
        panels, patches = self._faces, self.patches
        trim_face, position = ramps(self.trim_counts[chosen])
        trim = self.first_trims[chosen][trim_face] + position
        side, has_edge = patches.trim_side[trim], ~patches.is_apex[trim]
        opens_loop = np.diff(self.trim_loop[trim], prepend=-1) != 0
        trim_loop, loop_face = np.cumsum(opens_loop) - 1, trim_face[opens_loop]
        faces, loops, trims = Members(brep), Members(brep[loop_face]), Members(brep[trim_face])

        head = panels.loops.head[side]
        ends = np.stack([np.where(has_edge, panels.loops.vertex[side], head), head], axis=1)
        vertices, vertex, trim_ends = _distinct(trims.brep[:, None], ends)
        edges, edge, used = _distinct(trims.brep[has_edge], panels.side_edge[side[has_edge]])
        is_reversed = has_edge & (panels.edges[panels.side_edge[side], 0] != ends[:, 0])
        edge_ends = np.empty((len(edge), 2), int)
        edge_ends[used] = np.where(is_reversed[:, None], trim_ends[:, ::-1], trim_ends)[has_edge]
        trim_edge, trim_type = np.full(len(trim), -1), np.full(len(trim), SINGULAR)
        trim_edge[has_edge] = edges.index[used]
        trim_type[has_edge] = np.where(np.bincount(used)[used] > 1, MATED, BOUNDARY)

        iso = self._trim_isos[trim]
        unit_domain, tolerances = np.broadcast_to([0.0, 1.0], (len(trim), 2)), np.full(len(edge), self.tolerance)
        trim_records = [
            integers(trims.index, trims.index),
            doubles(unit_domain),
            integers(trim_edge, vertices.index[trim_ends], is_reversed, trim_type, iso, loops.index[trim_loop]),
            # Two tolerances, the domain again, and 48 bytes that are reserved or obsolete.
            doubles(0, 0, unit_domain, *[0] * 6),
        ]
        edge_head = [integers(edges.index, edges.index, 0), doubles(unit_domain[: len(edge)])]
        return instance(
            BREP,
            b"\x30",
            trims.objects(self._trim_curves[trim]),
            edges.objects(self._edge_curves[edge]),
            faces.objects(self._surfaces[chosen]),
            vertices.table_with_lists(
                np.hstack([integers(vertices.index), doubles(panels.vertices[vertex])]),
                edge_ends.ravel(),
                np.repeat(edges.index, 2),
                doubles(np.full(len(vertex), self.tolerance)),
            ),
            edges.table_with_lists(
                np.hstack([*edge_head, integers(vertices.index[edge_ends])]),
                used,
                trims.index[has_edge],
                doubles(tolerances, 0, 1),
            ),
            trims.table(np.hstack(trim_records), np.full(len(trim), sum(part.shape[1] for part in trim_records))),
            loops.table_with_lists(
                integers(loops.index),
                trim_loop,
                trims.index,
                integers(np.where(position[opens_loop] == 0, OUTER, INNER), faces.index[loop_face]),
            ),
            faces.table_with_lists(integers(faces.index), loop_face, loops.index, integers(faces.index, 0, 0)),
            nurbs.NO_BOX,
        )

    @cached_property
    def _trim_isos(self) -> Ints:
        return _iso_classes(self.patches.trims[:, :2, :2], self.patches.trim_degrees == 1)

    @cached_property
    def _trim_curves(self) -> Entries:
        return nurbs.curves(self.patches.trims, self.patches.trim_degrees)

    @cached_property
    def _edge_curves(self) -> Entries:
        panels = self._faces
        control = np.ones((len(panels.edges), 3, 4))
        control[:, ::2, :3] = panels.vertices[panels.edges]
        control[:, 1, :3] = panels.shoulders
        control[:, 1] *= panels.weights[:, None]
        is_line = self.edge_degrees == 1
        control[is_line, 1] = control[is_line, 2]
        return nurbs.curves(control, self.edge_degrees)

    @cached_property
    def _surfaces(self) -> Entries:
        return nurbs.surfaces(self.patches.control, self.patches.degrees)


class PanelArchiver(BrepArchiver):
    """The archiver of a skin's panels."""

    def __init__(self, panels: Panels) -> None:
        faces = Faces(*(getattr(panels, name) for name in Faces._fields))
        super().__init__(faces, patches_of(panels), panels.carriers.noise)
        self.panels = panels


def _distinct(brep: Ints, things: Ints) -> tuple[Members, Ints, Ints]:
    """The distinct things of each Brep: as members, by their given numbers, and which member each given one is."""
    count = int(things.max()) + 1
    keys, member = np.unique((brep.astype(np.int64) * count + things).ravel(), return_inverse=True)
    return Members(keys // count), keys % count, member.reshape(things.shape)


def _iso_classes(ends: Floats, is_line: Bools) -> Ints:
    """(n,) which trims, given their ends (n, 2, 2), run along a parameter line or a border of the unit square."""
    (u0, v0), (u1, v1) = ends.transpose(1, 2, 0)
    axis = np.abs(v1 - v0) < np.abs(u1 - u0)
    first = np.where(axis, v0, u0)
    last = np.where(axis, v1, u1)
    low = np.minimum(first, last)
    high = np.maximum(first, last)
    cases = [
        ~is_line,
        (low >= -ISO_TOLERANCE) & (high <= ISO_TOLERANCE),
        (low >= 1 - ISO_TOLERANCE) & (high <= 1 + ISO_TOLERANCE),
        high - low <= 2 * ISO_TOLERANCE,
    ]
    return np.select(cases, [NOT_ISO, WEST + axis, EAST + axis, X_ISO + axis], NOT_ISO)
