"""A mesh stands for the smooth shape through its vertices."""

import numpy as np
import pytest
from reference import smooth_meshes as made

from lnet_core.arrays import cross, dot, norm, unit
from lnet_core.halfedge import HalfEdgeMesh
from lnet_core.reference.mesh import mesh_patch
from lnet_core.reference.mesh.flips import delaunay
from lnet_core.reference.mesh.triangulation import Triangulation
from lnet_core.surface.mesh.triangulation import triangulate


def circle(angles, radius=1.0):
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def rounded_square(radius):
    """Sides of length 2, each a single edge, between quarter circles."""
    quarter = np.linspace(0, np.pi / 2, 7)
    return np.concatenate([circle(quarter + a, radius) + circle([a + np.pi / 4], 2**0.5) for a in made.angles(4)])


def polygon(plan):
    return HalfEdgeMesh.from_lists([range(len(plan))], len(plan)), np.column_stack([plan, np.zeros(len(plan))])


def holed_roof():
    faces, points = made.roof(21)
    faces, kept = faces.select(np.abs(faces.means(points)[:, :2] - 0.3).max(axis=1) > 0.2)
    return faces, points[kept]


def frames_of(patch, count=1000):
    return patch.triangulate(np.sqrt(patch.area / count))[1]


@pytest.mark.parametrize("mesh", [made.cap(), made.cap(200, 3), made.cap(60, 1, 0.3), made.ball(100)])
def test_any_mesh_on_a_sphere_gives_that_sphere(mesh):
    frames = frames_of(mesh_patch(*mesh))
    assert norm(frames.points) == pytest.approx(1, abs=1e-4)
    assert frames.normals == pytest.approx(-frames.points, abs=1e-3)
    assert np.stack([frames.k1, frames.k2]) == pytest.approx(1, abs=3e-3)
    assert np.isnan(frames.uv).all()


def test_a_strip_of_long_faces_gives_a_cylinder():
    patch = mesh_patch(*made.extruded(circle(np.linspace(0, 2, 9)), [0, 5.0]))
    frames = frames_of(patch)
    assert frames.k1 == pytest.approx(1, abs=2e-3)
    assert frames.k2 == pytest.approx(0, abs=1e-3)
    assert frames.t1[:, 2] == pytest.approx(0, abs=1e-3)
    assert patch.area == pytest.approx(10, rel=1e-3)


def test_a_narrow_ribbon_does_not_curl():
    mesh = made.grid(lambda x, y: (x, y, made.roof_height(x, y)), np.linspace(-1, 1, 30), [0, 0.01])
    assert np.abs(frames_of(mesh_patch(*mesh)).k1).max() < 1


def test_flat_walls_between_fillets_stay_flat():
    frames = frames_of(mesh_patch(*made.extruded(rounded_square(0.2), [0, 3.0], closed=True)))
    plan = np.abs(frames.points[:, :2])
    on_walls = plan.min(axis=1) < 0.9
    assert plan[on_walls].max(axis=1) == pytest.approx(1.2, abs=0.005)
    assert np.abs(frames.k1[on_walls]).max() < 0.05


def test_points_and_curvatures_converge_up_to_the_border():
    errors = []
    for count in (11, 21):
        frames = frames_of(mesh_patch(*made.roof(count)))
        heights = frames.points[:, 2] - made.roof_height(*frames.points.T[:2])
        curvatures = np.stack([frames.k1, frames.k2]) / made.roof_curvatures(frames.points) - 1
        errors.append([np.abs(heights).max(), np.abs(curvatures).max()])
    coarse, fine = np.array(errors)
    assert (fine < [3e-5, 0.02]).all()
    assert (fine < coarse / 3).all()


def test_the_surface_passes_through_scattered_vertices_without_ripple():
    faces, points = made.scan(22, noise=0)
    patch = mesh_patch(faces, points)
    assert patch.closest(points).points == pytest.approx(points, abs=1e-6)
    frames = frames_of(patch)
    assert np.stack([frames.k1, frames.k2]) == pytest.approx(made.roof_curvatures(frames.points), rel=0.03)


def test_normals_and_curvatures_are_the_derivatives_of_the_points():
    turn = np.linspace(0, 1, 2000)
    path = np.column_stack([circle(2 * turn) * (1 + 0.4 * np.cos(6 * turn))[:, None], 0.4 * np.sin(6 * turn)])
    frames = mesh_patch(*made.torus(36, 18)).closest(path)
    steps = np.diff(frames.points, axis=0)
    start = frames[:-1]
    assert np.abs(dot(unit(steps), start.normals + frames.normals[1:])).max() < 0.01
    expected = sum((k * dot(steps, t))[:, None] * t for k, t in [(start.k1, start.t1), (start.k2, start.t2)])
    assert (norm(np.diff(frames.normals, axis=0) + expected) / norm(steps)).max() < 0.05 * 2.5
    assert np.abs(np.diff(frames.k2)).max() < 0.02


def test_closest_points_are_feet_also_far_from_the_origin():
    faces, points = made.torus(24, 12)
    patch = mesh_patch(faces, points + np.array([4e5, 5e6, 0]))
    frames = frames_of(patch)
    heights = np.random.default_rng(0).uniform(-0.05, 0.05, (len(frames), 1))
    assert norm(patch.closest(frames.points + heights * frames.normals).points - frames.points).max() < 2e-4
    assert len(patch.closest(np.empty((0, 3)))) == 0


def test_sheets_that_pass_close_by_do_not_mix():
    turns = np.linspace(0, 6 * np.pi, 70)
    patch = mesh_patch(*made.extruded(circle(turns, 1 + 0.001 * turns[:, None]), np.linspace(0, 1, 4)))
    frames = frames_of(patch)
    assert frames.k1 == pytest.approx(1 / norm(frames.points[:, :2]), rel=2e-3)
    assert norm(patch.closest(frames.points + 1e-3 * frames.normals).points - frames.points).max() < 3e-4


def test_a_coarse_round_border_is_round():
    patch = mesh_patch(*made.cap(12))
    (outline,) = patch.outlines
    assert norm(outline[:, :2]) == pytest.approx(np.sin(1.05), abs=5e-4)
    assert norm(outline - np.roll(outline, 1, axis=0)).max() <= np.sqrt(patch.area) / 100
    assert (cross(outline, np.roll(outline, -1, axis=0))[:, 2] > 0).all()
    assert patch.area == pytest.approx(2 * np.pi * (1 - np.cos(1.05)), rel=2e-3)


def test_corners_are_kept_and_straight_edges_stay_straight():
    arc = circle(np.linspace(0, np.pi / 2, 5))
    patch = mesh_patch(*polygon(np.vstack([arc, [0, 0]])))
    (outline,) = patch.outlines
    on_arc = np.abs(norm(outline) - 1) < 3e-4
    on_sides = np.abs(outline[:, :2]).min(axis=1) < 1e-12
    assert (on_arc | on_sides).all()
    frames = frames_of(patch, 50)
    assert all(norm(frames.points - corner).min() < 1e-9 for corner in ([0, 0, 0], [1, 0, 0], [0, 1, 0]))
    assert not frames.k1.any()


@pytest.mark.parametrize(
    ("mesh", "euler"),
    [(made.cap(200, 3), 1), (made.ball(100), 2), (made.torus(24, 12), 0), (holed_roof(), 0), (made.scan(20, 0), 1)],
)
def test_triangles_are_even_and_keep_the_topology(mesh, euler):
    patch = mesh_patch(*mesh)
    for count, least_quality in [(1500, 0.5), (200, 0.3), (0.01, 0.05)]:
        spacing = np.sqrt(patch.area / count)
        faces, frames = patch.triangulate(spacing)
        assert faces.is_oriented
        assert len(frames) - len(faces.edges) + len(faces) == euler
        a, b, c = frames.points[faces.vertex.reshape(-1, 3).T]
        areas = dot(cross(b - a, c - a), -unit(faces.means(frames.normals))) / 2
        squares = dot(b - a, b - a) + dot(c - b, c - b) + dot(a - c, a - c)
        assert (4 * np.sqrt(3) * areas / squares).min() > least_quality
        if count > 1:
            assert norm(b - a).mean() == pytest.approx(spacing, rel=0.15)
            assert norm(b - a).max() < 1.8 * spacing
        for point in frames.points[~faces.is_inner]:
            assert norm(np.concatenate(patch.outlines) - point).min() < np.sqrt(patch.area) / 200


def test_a_triangulation_does_not_depend_on_earlier_ones():
    used = mesh_patch(*made.roof(25))
    used.triangulate(0.4)
    fresh = mesh_patch(*made.roof(25))
    assert np.array_equal(used.triangulate(0.25)[1].points, fresh.triangulate(0.25)[1].points)


def test_a_dense_mesh_is_thinned_and_its_noise_falls(monkeypatch):
    monkeypatch.setattr("lnet_core.reference.mesh.patch._MOST_JETS", 800)
    faces, points = made.scan(110, noise=2e-4)
    patch = mesh_patch(faces, points)
    frames = frames_of(patch)
    errors = frames.points[:, 2] - made.roof_height(*frames.points.T[:2])
    assert len(patch.surface.jets) <= 800
    assert errors.std() < 1e-4
    assert np.abs(patch.outlines[0][:, :2]).max(axis=1) == pytest.approx(1, abs=2e-3)
    assert np.abs(frames.points[:, :2]).sum(axis=1).max() == pytest.approx(2, abs=1e-3)


def test_flips_keep_each_half_edge_with_its_twin():
    faces, points = made.roof(21)
    given = Triangulation.from_faces(faces, triangulate(faces, points))
    sheared = points @ [[1, 0, 0], [2.5, 1, 0], [0, 0, 0]]
    flipped = delaunay(given, sheared, given.vertex_normals(sheared))
    assert (flipped.corners != given.corners).any(axis=1).mean() > 0.5
    assert np.array_equal(flipped.twin, Triangulation(flipped.corners, flipped.successor).twin)
