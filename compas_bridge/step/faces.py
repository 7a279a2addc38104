"""Each panel as a STEP face on its analytic surface."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lnet_core.arrays import Ints, cross, dot, norm, unit
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL, Panels
from lnet_core.panels.patches import Placements, placements_of

from .entities import REAL, Entities, logicals

CONIC = (
    "(BOUNDED_CURVE()B_SPLINE_CURVE(2,(#%d,#%d,#%d),.UNSPECIFIED.,.F.,.F.)"
    "B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,1.),.PIECEWISE_BEZIER_KNOTS.)CURVE()GEOMETRIC_REPRESENTATION_ITEM()"
    f"RATIONAL_B_SPLINE_CURVE((1.,{REAL},1.))REPRESENTATION_ITEM(''))"
)
FLATTEST_ARC = 1e-6
"""Rise over chord. The centre of a flatter arc is too far away to give its points all their digits."""


def write_faces(step: Entities, panels: Panels, names: NDArray[np.bytes_], scale: float) -> Ints:
    """(panels,) the faces, scaled to the file's unit. Neighbours share points and curves, but no topology."""
    loops, edge, places = panels.loops, panels.side_edge, placements_of(panels)
    points = step.points(scale * panels.vertices)
    curves = _curves(step, panels, points, scale)
    corners = step.many("VERTEX_POINT('',#%d)", points[loops.vertex])
    runs_along = logicals(panels.edges[edge, 0] == loops.vertex)
    edges = step.many("EDGE_CURVE('',#%d,#%d,#%d,%s)", corners, corners[loops.next], curves[edge], runs_along)
    sides = step.many("ORIENTED_EDGE('',*,*,#%d,.T.)", edges)
    rings = step.many_with_lists("EDGE_LOOP('',(", [], sides, loops.sizes, "))", [])
    is_outer = np.diff(panels.loop_panel, prepend=-1) != 0
    bounds = step.many("%s('',#%d,.T.)", np.where(is_outer, b"FACE_OUTER_BOUND", b"FACE_BOUND"), rings)
    surfaces = _surfaces(step, panels, places, scale)
    # A STEP cone or sphere faces away from its axis or centre, which in a hollow is inward.
    senses = logicals(places.radii >= 0)
    counts = np.bincount(panels.loop_panel)
    return step.many_with_lists("ADVANCED_FACE(%s,(", [names], bounds, counts, "),#%d,%s)", [surfaces, senses])


def _curves(step: Entities, panels: Panels, points: Ints, scale: float) -> Ints:
    """(edges,) a line, a circle or else a rational spline for each edge, running its way."""
    (first, last), weights = panels.vertices[panels.edges.T], panels.weights
    middles, along, half = (first + last) / 2, unit(last - first), norm(last - first) / 2
    skew = dot(panels.shoulders - middles, along)
    bulges = panels.shoulders - middles - skew[:, None] * along
    heights = norm(bulges)
    # How far the edge can be from the arc that has its ends and its rise.
    misfit = heights * (np.abs(skew) / half + np.abs(weights - half / np.hypot(half, heights)))
    rises = heights * weights / (1 + weights)
    is_line = weights == 1
    is_arc = ~is_line & (misfit <= panels.carriers.noise) & (rises > 2 * FLATTEST_ARC * half)
    curves = np.empty(len(weights), int)

    vectors = step.many("VECTOR('',#%d,1.)", step.directions(along[is_line]))
    curves[is_line] = step.many("LINE('',#%d,#%d)", points[panels.edges[is_line, 0]], vectors)

    rise, out = rises[is_arc], unit(bulges[is_arc])
    radii = (half[is_arc] ** 2 + rise**2) / (2 * rise)
    centres = middles[is_arc] + (rise - radii)[:, None] * out
    frames = step.placements(scale * centres, cross(out, along[is_arc]), -out)
    curves[is_arc] = step.many(f"CIRCLE('',#%d,{REAL})", frames, scale * radii)

    other = ~is_line & ~is_arc
    start, end = points[panels.edges[other].T]
    curves[other] = step.many(CONIC, start, step.points(scale * panels.shoulders[other]), end, weights[other])
    return curves


def _surfaces(step: Entities, panels: Panels, places: Placements, scale: float) -> Ints:
    """(panels,) surfaces placed so that their seams and poles are far from the panels."""
    (x, y, z), kind = places.axes.transpose(1, 0, 2), panels.kind
    is_plane, is_sphere = kind == PLANAR, kind == SPHERICAL
    signs, radii = np.sign(places.radii), scale * np.abs(places.radii)
    origins = places.origins - (is_sphere * places.radii)[:, None] * z
    # A STEP cone widens along its axis.
    axes = np.where(is_plane[:, None], z, np.where((signs * places.slopes < 0)[:, None], -y, y))
    frames = step.placements(scale * origins, axes, np.where(is_plane[:, None], x, -signs[:, None] * z))

    loops, owner = panels.loops, panels.side_panel
    heights = np.abs(dot(panels.vertices[loops.vertex] - origins[owner], y[owner]))
    tapers = np.bincount(owner, heights * np.abs(places.slopes[owner]) > panels.carriers.noise) > 0
    is_cylinder = (kind == CONICAL) & ~tapers

    surfaces = np.empty(len(panels), int)
    surfaces[is_plane] = step.many("PLANE('',#%d)", frames[is_plane])
    for own, name in ((is_sphere, "SPHERICAL"), (is_cylinder, "CYLINDRICAL")):
        surfaces[own] = step.many(f"{name}_SURFACE('',#%d,{REAL})", frames[own], radii[own])
    angles = np.arctan(np.abs(places.slopes[tapers]))
    surfaces[tapers] = step.many(f"CONICAL_SURFACE('',#%d,{REAL},{REAL})", frames[tapers], radii[tapers], angles)
    return surfaces
