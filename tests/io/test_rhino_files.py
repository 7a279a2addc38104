import models
import nets
import numpy as np
import pytest
import rhino3dm as r3
import shapely

from compas_bridge import read_surface, read_surfaces, surfaces_from_rhino3dm
from compas_bridge.breps import panel_breps
from compas_bridge.reading import limits
from compas_bridge.reading.faces import _parameter_map
from compas_bridge.reading.selection import Selection, select_shapes
from lnet_core import make_panels
from lnet_core.errors import InputError

UV = np.random.default_rng(0).random((40, 2))
ORIGIN = r3.Point3d(0, 0, 0)


def middles(surfaces):
    return np.array([surface.points_at((0.5, 0.5))[0] for surface in surfaces])


def triangle():
    mesh = r3.Mesh()
    for corner in np.eye(3):
        mesh.Vertices.Add(*corner)
    mesh.Faces.AddFace(0, 1, 2)
    return mesh


@pytest.mark.parametrize("version", [2, 3, 4, 5, 6, 7, 8])
def test_every_version_gives_the_same_surface(tmp_path, version):
    surface = read_surface(models.rhino_file(tmp_path / "a.3dm", models.cap(), version=version, units="Feet"))
    assert surface.units == "Feet"
    assert np.allclose(surface.points_at(UV), models.cap().points_at(UV), rtol=0, atol=1e-13)


@pytest.mark.parametrize("name", ["ROOF.3DM", "toit voûté 屋根 крыша.3dm", "renamed.3dmbak"])
def test_the_files_name_does_not_matter(tmp_path, name):
    path = models.rhino_file(tmp_path / "a.3dm", models.cap()).rename(tmp_path / name)
    assert np.allclose(read_surface(path).points, models.cap().points)


def test_a_revolved_sphere_is_whole_and_round():
    (ball,) = surfaces_from_rhino3dm(r3.Sphere(r3.Point3d(1, 2, 3), 5).ToBrep())
    assert not ball.trims
    assert np.allclose(np.linalg.norm(ball.points_at(UV) - (1, 2, 3), axis=1), 5)


def test_a_round_trim_is_followed_closely():
    (disc,) = surfaces_from_rhino3dm(r3.Brep.CreateTrimmedPlane(r3.Plane.WorldXY(), r3.Circle(3).ToNurbsCurve()))
    (loop,) = disc.trims
    chords = (loop + np.roll(loop, 1, axis=0)) / 2
    radii = np.linalg.norm(disc.points_at(np.r_[loop, chords]), axis=1)
    assert np.abs(radii - 3).max() < 2e-5 * disc.size


def test_a_trims_corners_are_kept():
    corners = [(0, 0), (4, 0.3), (3.7, 2), (1.9, 1.1), (0.2, 3)]
    outline = r3.PolylineCurve([r3.Point3d(x, y, 0) for x, y in [*corners, corners[0]]])
    (face,) = surfaces_from_rhino3dm(r3.Brep.CreateTrimmedPlane(r3.Plane.WorldXY(), outline))
    points = face.points_at(face.trims[0])[:, :2]
    assert np.linalg.norm(points[:, None] - corners, axis=2).min(axis=0).max() < 1e-12


def test_an_extrusion_has_its_wall_and_caps():
    faces = surfaces_from_rhino3dm(r3.Extrusion.Create(r3.Circle(2).ToNurbsCurve(), 5, True))
    assert sorted(len(face.trims) for face in faces) == [0, 1, 1]
    assert sorted(middles(faces)[:, 2]) == pytest.approx([0, 2.5, 5])


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Caps at x = 0, 20 and 40 on the layers Roofs, Roofs::East and Other, then a mesh and a box."""
    model = r3.File3dm()
    for name in ("Roofs", "East", "Other"):
        layer = r3.Layer()
        layer.Name = name
        if name == "East":
            layer.ParentLayerId = model.Layers[0].Id
        model.Layers.Add(layer)
    names = ("Hall", "Café, east", "Annex")
    caps = [(models.cap(shift=(20 * k, 0, 0)), models.attributes(name, k)) for k, name in enumerate(names)]
    box = r3.Brep.CreateFromBoundingBox(r3.BoundingBox(ORIGIN, r3.Point3d(1, 1, 1)))
    others = [(geometry, models.attributes(layer=2)) for geometry in (triangle(), box)]
    return models.rhino_file(tmp_path_factory.mktemp("site") / "site.3dm", *caps, *others, model=model)


def test_an_object_is_found_by_index_name_and_id(site):
    identity = str(r3.File3dm.Read(str(site)).Objects[1].Attributes.Id)
    for word in (1, "1", "Café, east", "CAFE\u0301, EAST", identity, f"{{{identity.upper()}}}"):
        assert middles([read_surface(site, word)])[0, 0] == pytest.approx(20)


@pytest.mark.parametrize(
    ("choice", "places"),
    [
        ({"object": "0,2"}, [0, 40]),
        ({"object": ["annex", 0, 2]}, [0, 40]),
        ({"layer": "roofs"}, [0, 20]),
        ({"layer": "Roofs::East"}, [20]),
        ({"layer": "East"}, [20]),
    ],
)
def test_lists_and_layers(site, choice, places):
    assert middles(read_surfaces(site, **choice))[:, 0] == pytest.approx(places)


def test_without_a_choice_every_face_is_read_and_the_mesh_is_told_of(site):
    with pytest.warns(UserWarning, match="1 mesh.*--object 3"):
        surfaces = read_surfaces(site)
    assert len({surface.name for surface in surfaces}) == 3 + 6


def test_several_usable_faces_get_a_list(site):
    with pytest.raises(InputError, match=r"(?s)--object all.*--object 0 .*Hall.*--object 2 .*Annex$"):
        read_surface(site)


def test_one_usable_face_needs_no_choice(tmp_path):
    path = models.rhino_file(tmp_path / "a.3dm", models.cap((1, -1)), triangle(), models.cap(shift=(9, 0, 0)))
    assert middles([read_surface(path)])[0, 0] == pytest.approx(9)


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        ({"object": 9}, "no object '9'.*below 5"),
        ({"object": -1}, "no object"),
        ({"object": "Tower"}, "no object 'tower'.*Hall"),
        ({"object": 3, "domain": (0, 0.5, 0, 1)}, "a mesh has no u and v"),
        ({"object": 4, "face": 6}, "no face 6.*0 to 5"),
        ({"object": 4, "face": "top"}, "--face takes"),
        ({"object": 4}, "None of the 6 faces.*--saddles facet"),
        ({"layer": "Walls"}, "no layer 'walls'.*Roofs::East"),
        ({"object": 0, "domain": (0.5, 0.2, 0, 1)}, "domain"),
    ],
)
def test_a_wrong_choice_names_the_way_out(site, choice, words):
    with pytest.raises(InputError, match=words):
        select_shapes(site, Selection(**choice))


@pytest.mark.parametrize(
    ("geometry", "words"),
    [(r3.Circle(1).ToNurbsCurve(), "curve.*Loft"), (r3.Point(ORIGIN), "point")],
)
def test_other_geometry_is_told_what_to_do_in_rhino(tmp_path, geometry, words):
    with pytest.raises(InputError, match=words):
        read_surface(models.rhino_file(tmp_path / "a.3dm", geometry))
    with pytest.raises(InputError, match=words):
        surfaces_from_rhino3dm(geometry)


def nested_blocks(path, levels):
    """A cap in a block, placed twice by each of so many levels: moved along x, and turned and moved along y."""
    model, content = r3.File3dm(), [models.as_rhino(models.cap(shift=(1, 0, 0)))]
    turned = r3.Transform.Rotation(np.pi / 2, r3.Vector3d(0, 0, 1), ORIGIN)
    moves = [r3.Transform.Translation(10, 0, 0), r3.Transform.Multiply(r3.Transform.Translation(0, 30, 0), turned)]
    for level in range(levels):
        own = tuple(models.attributes() for _ in content)
        index = model.InstanceDefinitions.Add(f"level {level}", "", "", "", ORIGIN, tuple(content), own)
        content = [r3.InstanceReference(model.InstanceDefinitions[index].Id, move) for move in moves]
    return models.rhino_file(path, *content, model=model)


def test_nested_blocks_place_their_faces_and_the_definition_does_not_count(tmp_path):
    found = middles(read_surfaces(nested_blocks(tmp_path / "a.3dm", 2)))
    assert np.allclose(found[:, :2], [(21, 0), (10, 31), (0, 41), (-31, 30)])


def test_blocks_that_multiply_without_end_are_refused(tmp_path):
    with pytest.raises(InputError, match="more than 100,000 faces"):
        read_surfaces(nested_blocks(tmp_path / "a.3dm", 30))


def test_a_damaged_face_does_not_stop_the_others(tmp_path):
    point = models.as_rhino(models.cap())
    point.Scale(1e-20)
    path = models.rhino_file(tmp_path / "a.3dm", point, models.cap())
    with pytest.warns(UserWarning, match="object 0.*degenerate"):
        assert [surface.name for surface in read_surfaces(path)] == ["object 1"]


def test_missing_cut_and_foreign_files_are_told_apart(tmp_path, monkeypatch):
    whole = models.rhino_file(tmp_path / "whole.3dm", models.cap()).read_bytes()
    cases = {
        b"": "empty",
        whole[:100]: "cut short",
        whole[: len(whole) // 2]: "cut short",
        whole[:-200]: "cut short",
        b"PK\x03\x04 a zip": "not a Rhino file",
        whole[:24] + b"     120" + whole[32:100]: "newer",
    }
    for content, words in cases.items():
        (tmp_path / "a.3dm").write_bytes(content)
        with pytest.raises(InputError, match=f"a.3dm.*{words}"):
            read_surface(tmp_path / "a.3dm")
    with pytest.raises(InputError, match=r"no file .*absent\.3dm"):
        read_surface(tmp_path / "absent.3dm")
    with pytest.raises(InputError, match="folder"):
        read_surface(tmp_path)
    monkeypatch.setattr(limits, "MAX_RHINO_BYTES", 1000)
    with pytest.raises(InputError, match="limit"):
        read_surface(tmp_path / "whole.3dm")


def test_trims_on_a_revolved_surface_land_where_rhino_has_them():
    revolved = r3.Sphere(ORIGIN, 5).ToBrep().Faces[0].DuplicateSurface()
    (ball,) = surfaces_from_rhino3dm(revolved)
    angles = UV * (2 * np.pi, np.pi) - (0, np.pi / 2)
    expected = [(point.X, point.Y, point.Z) for point in (revolved.PointAt(*pair) for pair in angles)]
    assert np.allclose(ball.points_at(_parameter_map(revolved, revolved.ToNurbsSurface())(angles)), expected)


def test_the_trims_of_curved_faces_follow_their_edges():
    for brep in panel_breps(make_panels(nets.ball(8), joint=0.2))[::3]:
        (face,) = surfaces_from_rhino3dm(brep)
        points = [edge.PointAt(t) for edge in brep.Edges for t in np.linspace(edge.Domain.T0, edge.Domain.T1, 9)]
        ring = face.points_at(shapely.get_coordinates(face.domain.segmentize(1e-3)))
        offsets, steps = np.array([(p.X, p.Y, p.Z) for p in points])[:, None] - ring[:-1], np.diff(ring, axis=0)
        along = np.clip((offsets * steps).sum(axis=2) / (steps * steps).sum(axis=1), 0, 1)
        assert np.linalg.norm(offsets - along[..., None] * steps, axis=2).min(axis=1).max() < 2e-5 * face.size
