import exact
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import cKDTree

from lnet_core import QuadMesh, approximate, attach_spheres, direction_field, examples, make_panels, remesh, survey
from lnet_core.arrays import cross, dot, norm
from lnet_core.panels import SPHERICAL

ROOF = exact.paraboloid()
SURFACES = {
    "roof": ROOF,
    "dome": exact.dome(3, 3, 2),
    "tower": examples.surface("tower"),
    "closed": exact.ellipsoid(2, 2, 3),
}
FIELD = direction_field(attach_spheres(ROOF), 0)


def mesh_of(surface, spheres=400, theta="auto", **more):
    return remesh(direction_field(attach_spheres(surface), theta), spheres, **more)


def vector_areas(mesh):
    return mesh.faces.sums(cross(mesh.vertices[mesh.faces.vertex], mesh.vertices[mesh.faces.head])) / 2


def cells_on_roof(mesh):
    """The middles (n, 3) and the sizes (n,) of the cells within the outline."""
    middles = mesh.faces.means(mesh.vertices)
    within = np.abs(middles[:, :2]).max(axis=1) < 1
    return middles[within], np.sqrt(norm(vector_areas(mesh)))[within]


def singular_valences(mesh):
    return mesh.faces.valence[mesh.faces.is_inner & (mesh.faces.valence != 4)].tolist()


@pytest.mark.parametrize("spheres", [120, 600])
@pytest.mark.parametrize("boundary", ["cut", "whole"])
@pytest.mark.parametrize("name", SURFACES)
def test_there_are_about_as_many_spherical_panels_as_asked_for(name, boundary, spheres):
    panels = make_panels(approximate(SURFACES[name], spheres=spheres, boundary=boundary))
    assert_allclose((panels.kind == SPHERICAL).sum(), spheres, rtol=0.25)


@pytest.mark.parametrize(("name", "euler"), [("roof", 1), ("dome", 1), ("tower", 0), ("closed", 2)])
def test_the_mesh_is_of_quads_that_face_outward_with_the_surfaces_topology(name, euler):
    mesh = mesh_of(SURFACES[name], boundary="whole")
    faces = mesh.faces
    assert (faces.sizes == 4).all() and faces.is_oriented
    assert len(mesh.vertices) - len(faces.edges) + len(faces) == euler
    assert (dot(vector_areas(mesh), SURFACES[name].closest(faces.means(mesh.vertices)).convex().normals) < 0).all()
    assert np.median(norm(SURFACES[name].closest(mesh.vertices).points - mesh.vertices)) < 1e-6 * SURFACES[name].size


@pytest.mark.parametrize(("name", "count"), [("roof", 0), ("tower", 0), ("dome", 4), ("closed", 8)])
def test_there_are_only_the_singularities_that_the_shape_demands(name, count):
    assert singular_valences(mesh_of(SURFACES[name])) == [3] * count


@pytest.mark.parametrize("spheres", [200, 400, 1000])
@pytest.mark.parametrize("axes", [(3, 3, 2), (2, 2, 2), (3, 2.2, 1.6)], ids=["round", "hemisphere", "oval"])
def test_the_mesh_of_a_dome_has_the_domes_symmetry(axes, spheres):
    mesh = mesh_of(exact.dome(*axes), spheres)
    points, cell = mesh.vertices[mesh.vertices[:, 2] > 0], np.sqrt(np.median(norm(vector_areas(mesh))))
    images = [points[:, [1, 0, 2]] * (-1, 1, 1)] if axes[0] == axes[1] else [points * (-1, 1, 1), points * (1, -1, 1)]
    assert cKDTree(mesh.vertices).query(np.concatenate(images))[0].max() < 0.15 * cell


def test_a_tower_has_level_rings_and_no_spirals():
    mesh = mesh_of(SURFACES["tower"], boundary="whole")
    steps = np.subtract(*mesh.vertices[mesh.faces.edges.T])
    slopes = np.abs(steps[:, 2]) / norm(steps)
    assert (slopes < 0.01).mean() > 0.45 and ((slopes < 0.01) | (slopes > 0.8)).all()


@pytest.mark.parametrize("size", [0.07, 0.2])
def test_size_is_the_spacing(size):
    assert_allclose(np.median(cells_on_roof(remesh(FIELD, size=size))[1]), size, rtol=0.05)


@pytest.mark.parametrize("aspect", [0.4, 1, 2])
def test_aspect_is_the_first_side_over_the_second(aspect):
    mesh = remesh(FIELD, 400, aspect=aspect, boundary="whole")
    steps = np.subtract(*mesh.vertices[mesh.faces.edges.T])
    along_t1 = np.abs(steps[:, 0]) > np.abs(steps[:, 1])
    assert_allclose(np.median(norm(steps[along_t1])) / np.median(norm(steps[~along_t1])), aspect, rtol=0.12)


@pytest.mark.parametrize("theta", ["auto", 40, "linear-u:0:60", "cos-u:0:45", "cos-v:0:90"])
def test_cells_are_even_under_any_theta(theta):
    small, large = np.percentile(cells_on_roof(mesh_of(ROOF, theta=theta))[1], [5, 95])
    # A full swing there and back bunches any conjugate lines somewhat.
    assert large / small < {"auto": 1.3, 40: 1.3, "cos-v:0:90": 2.5}.get(theta, 2)


def test_cells_follow_a_relative_size_and_keep_their_count():
    middles, sizes = cells_on_roof(mesh_of(ROOF, grading=lambda u, v: 1 + u))
    wanted = 1.5 + middles[:, 0] / 2
    assert 0.5 < np.polyfit(np.log(wanted), np.log(sizes), 1)[0] < 1.2
    assert_allclose(len(sizes), 400, rtol=0.2)


def test_graded_by_curvature_cells_are_smaller_where_the_surface_bends_more():
    def slope(grading):
        middles, sizes = cells_on_roof(mesh_of(exact.paraboloid(1.4, 0.3), 900, grading=grading))
        return np.polyfit(np.log(exact.paraboloid_curvatures(middles, 1.4, 0.3)[:, 0]), np.log(sizes), 1)[0]

    assert -0.6 < slope("curvature") < -0.1 < slope(None) < 0.1


@pytest.mark.parametrize("theta", [0, 30])
def test_cut_panels_reach_the_outline_and_whole_ones_stay_within(theta):
    cut, whole = (make_panels(approximate(ROOF, theta=theta, boundary=boundary)) for boundary in ("cut", "whole"))
    area, border = survey(ROOF).area, cut.loops.vertex[cut.side_neighbour < 0]
    assert_allclose(np.abs(cut.vertices[border, :2]).max(axis=1), 1, atol=2e-3)
    assert_allclose(cut.areas.sum(), area, rtol=2e-3)
    assert not whole.is_cut.any() and np.abs(whole.vertices[:, :2]).max() < 1.001
    assert whole.areas.sum() > 0.75 * area


@pytest.mark.parametrize("spheres", [300, 400, 500])
@pytest.mark.parametrize(("start", "rows"), [("planes", 0.85), ("spheres", 1.15)])
def test_whole_panels_stay_between_a_towers_rims_from_either_start(start, rows, spheres):
    """The grid is placed for the usual start. The other one has its spheres half a row away."""
    net = approximate(SURFACES["tower"], spheres=spheres, boundary="whole", start=start)
    heights = make_panels(net).vertices[:, 2]
    row = np.median(np.ptp(net.spheres[net.faces.vertex, 2].reshape(-1, 4), axis=1))
    assert -0.05 < heights.min() < rows * row and 70 - rows * row < heights.max() < 70.05


@pytest.mark.parametrize("order", [1, -1], ids=["facing out", "facing in"])
def test_a_rough_mesh_is_laid_onto_the_surface_and_faces_outward(order):
    x, y = np.mgrid[-0.8:0.8:5j, -0.8:0.8:5j].reshape(2, -1)
    quads = [[k, k + 5, k + 6, k + 1][::order] for k in range(19) if k % 5 < 4]
    mesh = QuadMesh.from_mesh(FIELD.congruence, np.c_[x, y, 0 * x - 0.1], quads)
    assert_allclose(mesh.vertices[:, :2] ** 2 @ (-0.3, -0.125), mesh.vertices[:, 2], atol=1e-9)
    assert len(mesh.faces) == 16 and (vector_areas(mesh)[:, 2] > 0).all()
