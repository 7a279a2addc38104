"""Nets and quad meshes to and from COMPAS's own types."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from compas.datastructures import Mesh
from compas.geometry import Cone, Curve, Cylinder, Frame, Line, Plane, Polygon, Polyline, Sphere

import lnet_core
from lnet_core.errors import InputError
from lnet_core.laguerre import cones_of
from lnet_core.net import LNet
from lnet_core.panels import KINDS, Panels, make_panels, mesh_panels

if TYPE_CHECKING:
    from lnet_core import Congruence, QuadMesh

# Past this many strip widths, an apex is too far away to be told from none.
_FARTHEST_APEX = 1e9
_SIDES_PER_CURVE = 200


def to_compas_mesh(value: LNet | QuadMesh) -> Mesh:
    """A quad mesh as it is; a net as the mesh of its centres, with each vertex's `radius` and each face's `plane`."""
    if not isinstance(value, LNet):
        return Mesh.from_vertices_and_faces(value.vertices.tolist(), value.faces.to_lists())
    mesh = Mesh(units=value.units)
    for x, y, z, radius in value.spheres.tolist():
        mesh.add_vertex(x=x, y=y, z=z, radius=radius)
    for face, plane in zip(value.faces.to_lists(), value.planes.tolist()):
        mesh.add_face(face, plane=plane)
    return mesh


def from_compas_mesh(mesh: Mesh, congruence: Congruence | None = None) -> QuadMesh | LNet:
    """With a congruence, a rough mesh as the start of a net. Without, the uncut net of a mesh of centres."""
    if not isinstance(mesh, Mesh):
        raise InputError(f"A COMPAS Mesh is needed here, not a {type(mesh).__name__}.")
    vertices, faces = mesh.to_vertices_and_faces()
    if congruence is not None:
        return lnet_core.QuadMesh.from_mesh(congruence, vertices, faces)
    radii, planes = mesh.vertices_attribute("radius"), mesh.faces_attribute("plane")
    if not faces or None in radii or None in planes:
        raise InputError(
            "The mesh lacks a `radius` at each vertex and a `plane` on each face, so it is no net. "
            "Give a congruence too, and solve the quad mesh that you get."
        )
    return LNet(np.c_[vertices, radii], planes, faces, units=mesh.attributes.get("units", "None"))


def from_compas_curves(curves: Any) -> Any:
    """Polylines (k, 3) for `follow` or `Guides`, from one COMPAS curve or polygon, or a list. Other values stay."""
    if isinstance(curves, (Curve, Polygon)):
        curves = [curves]
    return [_polyline(curve) for curve in curves] if isinstance(curves, (list, tuple)) else curves


def _polyline(curve: Any) -> Any:
    if isinstance(curve, Polygon):
        return np.array([*curve.points, curve.points[0]])
    if isinstance(curve, (Line, Polyline)):
        return np.array(list(curve))
    if isinstance(curve, Curve):
        start, end = curve.domain
        return np.array([curve.point_at(t) for t in np.linspace(start, end, _SIDES_PER_CURVE + 1).tolist()])
    return curve


def skin_to_compas_mesh(skin: LNet | Panels, segments: int = 3) -> Mesh:
    """The panels as welded triangles, this many to a curved edge, each with the `panel` id and the `kind`."""
    panels = make_panels(skin) if isinstance(skin, LNet) else skin
    welded, mesh = mesh_panels(panels, segments).welded(), Mesh()
    for x, y, z in welded.vertices.tolist():
        mesh.add_vertex(x=x, y=y, z=z)
    for triangle, panel in zip(welded.triangles.tolist(), welded.triangle_panel.tolist()):
        mesh.add_face(triangle, panel=panels.ids[panel], kind=KINDS[panels.kind[panel]])
    return mesh


def to_compas_spheres(net: LNet) -> list[Sphere]:
    """One for each of `net.spheres`, without the radius's sign."""
    return [Sphere(abs(radius), point=centre) for *centre, radius in net.spheres.tolist()]


def to_compas_planes(net: LNet) -> list[Plane]:
    """One for each of `net.planes`, through the middle of its panel, with the normal inward."""
    middles = net.faces.sums(net.contacts) / net.faces.sizes[:, None]
    return [Plane(point, normal) for point, normal in zip(middles.tolist(), net.planes[:, :3].tolist())]


def to_compas_polygons(net: LNet) -> list[Polygon]:
    """The whole planar panel on each of `net.planes`, counter-clockwise as seen from outside."""
    return [Polygon(corners.tolist()) for corners in np.split(net.contacts, net.faces.starts[1:])]


def to_compas_cones(net: LNet) -> list[Cone | Cylinder | Line]:
    """For each of `net.faces.edges`, the cone from the wider of its two circles of contact to its apex.

    Between equal spheres it is a cylinder from circle to circle, and between two points a line.
    """
    cones = cones_of(net)
    (first, first_radii), (second, second_radii) = cones.circles_at(0.0), cones.circles_at(1.0)
    columns = first.tolist(), first_radii.tolist(), second.tolist(), second_radii.tolist(), cones.apexes
    return [_cone(*row) for row in zip(*columns)]


def _cone(first: Any, first_radius: float, second: Any, second_radius: float, apex: Any) -> Cone | Cylinder | Line:
    axis = Line(first, second)
    radius, base = max((first_radius, first), (second_radius, second))
    if not radius:
        return axis
    height = float(np.linalg.norm(apex - base))
    if not height < _FARTHEST_APEX * axis.length:
        return Cylinder(radius, axis.length, Frame.from_plane(Plane(axis.midpoint, axis.direction)))
    return Cone(radius, height, Frame.from_plane(Plane(base, (apex - base).tolist())))
