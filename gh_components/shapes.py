"""The library's values as things to see on the canvas."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import rhino3dm

from compas_bridge.breps.archive import PanelArchiver
from compas_bridge.breps.chunks import items
from compas_bridge.breps.files import panel_archives
from compas_bridge.breps.model import polyline_curve
from lnet_core import QuadMesh, draft_mesh
from lnet_core.arrays import Floats, Ints, ramps
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.net import LNet
from lnet_core.panels import COLOURS, Panels, SkinMesh, mesh_panels, preview_mesh
from lnet_core.panels.patches import shells_of

from .exchange import Archived, archived_mesh

BARE, FLAGGED = (150, 150, 150), (214, 48, 214)


def net_preview(net: LNet) -> Archived:
    """The quick mesh, in the paper's colours."""
    return _painted_by_kind(preview_mesh(net))


def draft_preview(quads: QuadMesh) -> Archived:
    """The same of a net that is not solved yet."""
    return _painted_by_kind(draft_mesh(quads))


def panel_mesh(panels: Panels, colours: Ints | None = None) -> Archived:
    """With a colour (panels, 3) for each; by default that of its kind."""
    mesh = mesh_panels(panels)
    return _painted_by_kind(mesh) if colours is None else _painted(mesh, colours[mesh.triangle_panel])


def _painted_by_kind(mesh: SkinMesh) -> Archived:
    return _painted(mesh, np.array(COLOURS)[mesh.triangle_kind])


def _painted(mesh: SkinMesh, triangle_colours: Ints) -> Archived:
    colours = np.zeros((len(mesh.vertices), 3), np.uint8)
    colours[mesh.triangles] = triangle_colours[:, None]
    return archived_mesh(mesh.vertices, mesh.triangles, mesh.normals, colours)


def panel_breps(panels: Panels) -> list[Archived]:
    return list(map(Archived.of_bytes, panel_archives(panels)))


def skin_breps(panels: Panels) -> list[Archived]:
    """One for each connected piece. They bypass rhino3dm, which would hold all threads for seconds to read them."""
    shell = shells_of(panels)
    order = np.argsort(shell, kind="stable")
    return list(map(Archived.of_bytes, items(PanelArchiver(panels).breps(order, shell[order]).fields)))


def polygon_mesh(vertices: Floats, faces: HalfEdgeMesh) -> Archived:
    """Rhino's faces have at most four sides, so the others become fans of quads and perhaps a triangle."""
    face, piece = ramps((faces.sizes - 1) // 2)
    corners = np.minimum(2 * piece[:, None] + np.arange(4), faces.sizes[face, None] - 1)
    corners[:, 0] = 0
    return archived_mesh(vertices, faces.vertex[faces.starts[face, None] + corners])


def polylines(lines: Any) -> list[rhino3dm.PolylineCurve]:
    """From arrays (k, 3)."""
    return [curve for curve in map(polyline_curve, lines) if curve is not None]


def report_lines(report: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """Nested figures as lines for a panel."""
    for name, value in report.items():
        if isinstance(value, Mapping):
            yield from report_lines(value, f"{prefix}{name}.")
        elif name != "warnings" and value is not None and value != []:
            yield f"{prefix}{name}: {_spelled(value)}"


def table_lines(table: Mapping[str, list[Any]]) -> list[str]:
    """A heading and rows with tabs between the cells, to paste into a spreadsheet."""
    rows = [list(table), *zip(*table.values())]
    return ["\t".join("" if cell is None else str(cell) for cell in row) for row in rows]


def _spelled(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return ", ".join(map(_spelled, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)
