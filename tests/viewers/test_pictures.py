import nets
import numpy as np
import pytest
from PIL import Image
from scipy.ndimage import binary_erosion

from compas_bridge.pictures import MEASURES, analyse, render, write_preview
from compas_bridge.pictures.bare import bare_mesh
from compas_bridge.pictures.camera import best_view
from lnet_core.errors import InputError
from lnet_core.laguerre import offset_net
from lnet_core.panels import COLOURS, PLANAR, SPHERICAL, make_panels
from lnet_core.surface import Surface

SMALL = (240, 180)
MAGENTA, GREEN = (214, 48, 214), (40, 200, 70)


def pixels(skin, **options):
    return np.asarray(render(skin, SMALL, legend=False, **options)).astype(float)


def near(picture, colour):
    """The pixels of this colour, under any light."""
    return picture @ colour > 0.997 * np.linalg.norm(picture, axis=2) * np.linalg.norm(colour)


def moved(net, turn=((1, 0, 0), (0, 1, 0), (0, 0, 1)), scale=1.0, shift=(0, 0, 0)):
    spheres = np.column_stack([net.spheres[:, :3] @ np.transpose(turn) * scale + shift, net.spheres[:, 3] * scale])
    normals = net.planes[:, :3] @ np.transpose(turn)
    return net.replaced(spheres=spheres, planes=np.column_stack([normals, net.planes[:, 3] * scale - normals @ shift]))


def test_the_preview_shows_the_three_kinds_within_its_frame(tmp_path):
    write_preview(tmp_path / "preview.png", make_panels(nets.patch(6)))
    with Image.open(tmp_path / "preview.png") as image:
        assert (image.format, image.size) == ("PNG", (1600, 1200))
        picture = np.asarray(image)[::4, ::4].astype(float)
    assert all(near(picture, colour).mean() > 0.02 for colour in COLOURS)
    assert picture[0].min() == picture[:, 0].min() == picture[:, -1].min() == 255


def test_zebra_stripes_on_a_ball_are_those_of_a_mirror():
    """A ball of radius 5 reflects a level ray at the height h to 2·asin(h / 5) above or below the horizon."""
    ball = nets.ball(40)
    directions = ball.spheres[:, :3] / np.linalg.norm(ball.spheres[:, :3], axis=1, keepdims=True)
    ball = nets.net_of(np.c_[1e-3 * directions, np.full(40, 5)], ball.faces.to_lists())
    column = np.asarray(render(ball, (400, 400), (0, 0), zebra=True))[:, 195:205, 0].mean(axis=1)
    changes = np.flatnonzero(np.diff(column[110:290] > 110)) + 110.5 - 199.5
    # In the lens's perspective, the angle grows by (2 + 2 / 5) / 5 for each unit of height near the middle.
    pixels_per_unit = 180 / np.tan(np.arcsin(1 / 6)) / 25
    assert np.median(np.diff(changes)) == pytest.approx(np.pi / 32 / 0.48 * pixels_per_unit, rel=0.15)


def test_zebra_stripes_are_grey_and_jump_from_facet_to_facet():
    facets = nets.revolved([(5, -1, 0), (5.05, 0, 0), (5, 1, 0)], 2, 0.4)
    picture = pixels(facets, view=(0, 0), zebra=True)
    assert np.ptp(picture, axis=2).max() < 30
    assert abs(picture[86, 120, 0] - picture[93, 120, 0]) > 150


def test_a_site_model_in_millimetres_looks_the_same():
    net = nets.patch(6)
    assert np.abs(pixels(net) - pixels(moved(net, scale=1000, shift=(4e8, 5e8, 1e5)))).mean() < 0.05


def test_the_near_side_hides_the_far_side_and_nothing_is_mirrored():
    panels = make_panels(nets.barrel(caps=True))
    x, y, z = panels.middles.T
    colours = np.where((y > 0)[:, None], GREEN, np.where(((x > 2) & (z > 2))[:, None], MAGENTA, COLOURS[0]))
    picture = pixels(panels, view=(-90, 0), colours=colours)
    rows, columns = np.nonzero(near(picture, MAGENTA))
    assert near(picture, GREEN).sum() < 10 < len(rows)
    assert rows.max() < 90 and columns.min() > 120


@pytest.mark.parametrize("seed", range(8))
def test_the_default_view_faces_the_convex_side(seed):
    turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    panels = make_panels(moved(nets.patch(5), turn * np.linalg.det(turn)))
    azimuth, elevation = np.radians(best_view(panels))
    eye = np.cos(elevation) * np.cos(azimuth), np.cos(elevation) * np.sin(azimuth), np.sin(elevation)
    assert np.average(panels.normals_at(panels.middles, np.arange(len(panels))) @ eye, weights=panels.areas) > 0.5


def test_flags_and_folds_are_marked_and_nothing_else():
    panels = make_panels(nets.vase())
    plain, flagged = pixels(panels), pixels(panels, flags=[["max_size"] * (k == 100) for k in range(len(panels))])
    assert not near(plain, MAGENTA).any() and not near(plain, GREEN).any()
    assert 0 < near(flagged, MAGENTA).mean() < 0.01
    rows = np.nonzero(near(pixels(offset_net(nets.vase(), 0.3), view=(0, 0)), GREEN))[0]
    assert len(rows) > 50 and (np.abs(rows - 90) > 25).all(), "only the necks are saddle-shaped"


def test_bare_areas_are_what_the_skin_leaves(partly_bare):
    def area(mesh):
        a, b, c = mesh.vertices[mesh.triangles.T]
        return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2

    panels = make_panels(partly_bare)
    latitudes = np.linspace(-0.8, 1.0, 2000)
    whole = 2.2 * 1.8 * np.mean(10 * np.cos(latitudes) * np.hypot(10 * np.sin(latitudes), 14 * np.cos(latitudes)))
    assert 0.99 < area(bare_mesh(panels)) / (whole - panels.areas.sum()) < 1.04
    with_twin = make_panels(partly_bare.replaced(surfaces=partly_bare.surfaces * 2))
    assert area(bare_mesh(with_twin)) > 2 * whole - 1.01 * panels.areas.sum(), "a skin covers only its own surface"
    closed = nets.barrel(caps=True, surfaces=partly_bare.surfaces, parts=partly_bare.parts, bare=partly_bare.bare)
    assert not len(bare_mesh(make_panels(closed)).triangles)
    picture = pixels(panels, view=(0, 0))
    # Where blue meets beige a single pixel is grey too.
    is_grey = binary_erosion((np.ptp(picture, axis=2) < 8) & (picture[..., 0] < 215))
    assert is_grey.mean() > 0.1 and not is_grey[70:110, 105:135].any()


@pytest.mark.filterwarnings("error")
def test_faces_without_area_leave_the_picture_as_it_is(partly_bare):
    points = partly_bare.surfaces[0].points
    needle = Surface(np.repeat(points[:1], 3, axis=0), (2, 2))
    slit = Surface(points, (2, 2), trims=[[(0, 0), (0.5, 0.5), (1, 1)]])
    with_both = partly_bare.replaced(surfaces=[*partly_bare.surfaces, needle, slit])
    assert np.abs(pixels(with_both) - pixels(partly_bare)).mean() < 0.5


@pytest.mark.parametrize("measure", MEASURES)
def test_every_measure_suits_every_net(measure, partly_bare):
    for net in (partly_bare, nets.vase(hollow=True), nets.revolved([(5, 0, 0), (6, 1, 0), (5, 2, 0)], 6)):
        analysis = analyse(net, measure)
        assert analysis.colours.shape == (len(analysis.panels), 3) and analysis.legend
        if analysis.is_scale:
            assert tuple(analysis.colours[np.nanargmax(analysis.values)]) == analysis.legend[-1][1]
            low, high = np.nanmin(analysis.values), np.nanmax(analysis.values)
            assert float(analysis.legend[-1][0]) == pytest.approx(high, abs=0.02 * max(high - low, high))
    assert render(partly_bare, (64, 48), colours=measure).size == (64, 48)


def test_moulds_share_a_colour_exactly_if_they_share_a_radius():
    analysis = analyse(nets.barrel(8), "mould")
    own = analysis.panels.kind == SPHERICAL
    radii, colours = analysis.panels.radii[own, 0], analysis.colours[own]
    assert (np.isclose(radii[:, None], radii) == (colours[:, None] == colours).all(axis=2)).all()
    assert [label[:2] for label, _ in analysis.legend] == ["M1", "M2", "M3"]


def test_only_facets_have_kinks():
    analysis = analyse(nets.revolved([(5, 0, 0), (5, 1, 0), (5, 2, 0)], 6), "kink")
    assert analysis.values == pytest.approx(60)
    analysis = analyse(nets.vase(), "kink")
    assert not analysis.values[analysis.panels.kind != PLANAR].any() and analysis.values.any()


def test_more_colours_than_the_buffer_has_paints_still_draw(monkeypatch):
    panels = make_panels(nets.patch(8))
    colours = np.random.default_rng(0).integers(96, 112, (len(panels), 3))
    exact = pixels(panels, colours=colours)
    monkeypatch.setattr("compas_bridge.pictures.stage.MOST_PAINTS", 64)
    assert 0 < np.abs(pixels(panels, colours=colours) - exact).max() <= 8


@pytest.mark.parametrize(
    "options",
    [
        *({"size": size} for size in (800, (0, 100), (10**6, 100), (100.5, 100), (100, (1, 2)))),
        *({"view": view} for view in ("top", (0, np.nan), (1, 2, 3), (1, (2, 3)))),
        *({"colours": colours} for colours in ("beauty", [(1, 2, 3)], [(1, 2), (3,)])),
        {"flags": [[]]},
        {"panels": "net.json"},
    ],
)
def test_bad_input_is_refused(options):
    with pytest.raises(InputError):
        render(**{"panels": nets.patch(4), **options})
