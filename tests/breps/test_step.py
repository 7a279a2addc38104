"""STEP files: their text by the definitions of ISO 10303-42, and as OpenCascade reads them where it is installed."""

import re
from dataclasses import replace

import numpy as np
import pytest

from compas_bridge.step import write_step
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL

MILLIMETRES = {"Meters": 1000, "Millimeters": 1, "Feet": 304.8}
SURFACES = {PLANAR: {"PLANE"}, CONICAL: {"CONICAL_SURFACE", "CYLINDRICAL_SURFACE"}, SPHERICAL: {"SPHERICAL_SURFACE"}}


class Step:
    def __init__(self, path):
        self.text = path.read_text(encoding="ascii")
        self.entities = dict(re.findall(r"^#(\d+)=(.*?);$", self.text, re.M | re.S))

    def all(self, name):
        return [key for key in self.entities if self.name(key) == name]

    def name(self, key):
        return self.entities[key].partition("(")[0]

    def links(self, key):
        return re.findall(r"#(\d+)", self.entities[key])

    def reals(self, key):
        return np.array(re.findall(r"-?\d+\.\d*(?:E[-+]\d+)?", self.entities[key]), float)

    def is_true(self, key):
        return self.entities[key].endswith(".T.)")

    def frame(self, key):
        """The origin, axis and reference direction of a surface or circle."""
        return [self.reals(link) for link in self.links(self.links(key)[0])]

    def height_and_normal(self, surface, point):
        origin, axis, _ = self.frame(surface)
        offset = point - origin
        if self.name(surface) == "PLANE":
            return offset @ axis, axis
        radius, angle = [*self.reals(surface), 0][:2]
        across = offset if self.name(surface) == "SPHERICAL_SURFACE" else offset - (offset @ axis) * axis
        normal = np.cos(angle) * across / np.linalg.norm(across) - np.sin(angle) * axis
        return offset @ normal - radius * np.cos(angle), normal

    def middle(self, edge):
        """The point halfway along an EDGE_CURVE."""
        *ends, curve = self.links(edge)
        first, last = (self.reals(self.links(end)[0]) for end in (ends if self.is_true(edge) else ends[::-1]))
        if self.name(curve) == "LINE":
            point, vector = self.links(curve)
            direction = self.reals(self.links(vector)[0])
            return self.reals(point) + direction * np.linalg.norm(last - first) / 2
        if self.name(curve) == "CIRCLE":
            centre, axis, _ = self.frame(curve)
            return centre + self.reals(curve)[0] * np.cross(last - first, axis) / np.linalg.norm(last - first)
        weights = self.reals(curve)[-3:] * [1, 2, 1]
        return weights @ [self.reals(link) for link in self.links(curve)] / weights.sum()


@pytest.fixture
def path(tmp_path, panels):
    write_step(tmp_path / "panels.step", panels)
    return tmp_path / "panels.step"


def test_the_file_is_whole_and_names_its_bodies(path, panels):
    step = Step(path)
    assert step.text.startswith("ISO-10303-21;\n") and step.text.endswith("END-ISO-10303-21;\n")
    assert list(step.entities) == [str(number + 1) for number in range(len(step.entities))]
    assert set(re.findall(r"#(\d+)", step.text)) == set(step.entities)
    assert all(text.count("(") == text.count(")") for text in step.entities.values())
    assert not re.search(r"\bNAN\b|\bINF\b|,\)", step.text)
    assert tuple(re.findall(r"SHELL_BASED_SURFACE_MODEL\('(.*?)'", step.text)) == panels.ids
    assert "SI_UNIT(.MILLI.,.METRE.)" in step.text


def test_faces_are_the_panels_in_millimetres(path, panels):
    step, scale = Step(path), MILLIMETRES[panels.net.units]
    tolerance, middles = 1e-9 * scale * panels.net.size, []
    for index, face in enumerate(step.all("ADVANCED_FACE")):
        *bounds, surface = step.links(face)
        assert step.name(surface) in SURFACES[panels.kind[index]]
        assert [step.name(bound) for bound in bounds] == ["FACE_OUTER_BOUND"] + ["FACE_BOUND"] * (len(bounds) - 1)
        for bound in bounds:
            middles += [step.middle(step.links(side)[0]) for side in step.links(step.links(bound)[0])]
        height, normal = step.height_and_normal(surface, scale * panels.middles[index])
        assert abs(height) < tolerance
        outward = panels.normals_at(panels.middles[index], index)
        np.testing.assert_allclose(normal if step.is_true(face) else -normal, outward, atol=1e-7)
    sides, points = panels.sides, np.divide(middles, scale)
    # A conic that is all but an arc becomes one, and its middle may slide a little.
    t = np.where(np.abs(points - sides.at(0.5)).max(axis=1) < tolerance / scale, 0.5, sides.closest(points))
    np.testing.assert_allclose(middles, scale * sides.at(t), 0, tolerance)
    np.testing.assert_allclose(t, 0.5, atol=0.05)


def test_whole_panels_are_bounded_by_lines_and_circles(tmp_path, skin):
    panels = skin("hollow on site")
    write_step(tmp_path / "panels.step", panels)
    step = Step(tmp_path / "panels.step")
    assert len(step.all("LINE")) + len(step.all("CIRCLE")) == len(panels.edges)


def test_names_stay_text(tmp_path, skin):
    panels = skin("facets alone")
    write_step(tmp_path / "panels.step", replace(panels, ids=("it's\\é\n", *panels.ids[1:])))
    assert r"OPEN_SHELL('it''s\\\X4\000000E9\X0\\X4\0000000A\X0\'," in Step(tmp_path / "panels.step").text


def test_opencascade_finds_the_same_surfaces_areas_and_sides(path, panels):
    occ = pytest.importorskip("OCP", reason="needs the package cadquery-ocp")
    reader, scale = occ.STEPControl.STEPControl_Reader(), MILLIMETRES[panels.net.units]
    reader.ReadFile(str(path))
    assert reader.TransferRoots() == 1
    assert occ.BRepCheck.BRepCheck_Analyzer(reader.OneShape()).IsValid()
    kinds = {"GeomAbs_Plane": PLANAR, "GeomAbs_Cone": CONICAL, "GeomAbs_Cylinder": CONICAL, "GeomAbs_Sphere": SPHERICAL}
    as_face = getattr(occ.TopoDS.TopoDS, "Face", None) or occ.TopoDS.TopoDS.Face_s
    faces, found = occ.TopExp.TopExp_Explorer(reader.OneShape(), occ.TopAbs.TopAbs_FACE), []
    while faces.More():
        face, mass = as_face(faces.Current()), occ.GProp.GProp_GProps()
        occ.BRepGProp.BRepGProp.SurfaceProperties_s(face, mass, 1e-9)
        surface, point, normal = occ.BRepGProp.BRepGProp_Face(face), occ.gp.gp_Pnt(), occ.gp.gp_Vec()
        surface.Normal(*np.mean(np.reshape(surface.Bounds(), (2, 2)), axis=1), point, normal)
        kind = kinds[occ.BRepAdaptor.BRepAdaptor_Surface(face).GetType().name]
        found.append((kind, mass.Mass() / scale**2, np.divide(point.Coord(), scale), normal.Normalized().Coord()))
        faces.Next()
    kind, areas, points, normals = map(np.array, zip(*found))
    assert kind.tolist() == panels.kind.tolist()
    np.testing.assert_allclose(areas, panels.areas, rtol=1e-5, atol=1e-8 * panels.areas.max())
    np.testing.assert_allclose(normals, panels.normals_at(points, np.arange(len(panels))), atol=1e-6)
