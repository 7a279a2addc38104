import numpy as np
import pytest
from PIL import Image

from compas_bridge.pictures import raster
from compas_bridge.pictures.png import write_png
from compas_bridge.pictures.raster import Buffer, dots_along, spread


@pytest.mark.parametrize("at_once", [7, 100_000])
def test_each_sample_shows_the_nearest_triangle_and_its_light(at_once, monkeypatch):
    monkeypatch.setattr(raster, "_TRIANGLES_AT_ONCE", at_once)
    monkeypatch.setattr(raster, "_SAMPLES_AT_ONCE", at_once)
    random = np.random.default_rng(0)
    points, light = random.uniform((-20, -20, 0.1), (70, 60, 0.9), (45, 3)), random.uniform(0.1, 0.9, 45)
    triangles = np.arange(45).reshape(-1, 3)
    buffer = Buffer.empty(50, 40)
    buffer.fill(points, light, triangles, np.arange(1, 16))

    y, x = np.mgrid[:40, :50].reshape(2, -1) + 0.5
    corners = (points * (1, 1, 0) + (0, 0, 1))[triangles].swapaxes(1, 2)
    shares = np.linalg.inv(corners) @ np.stack([x, y, np.ones_like(x)])
    depths = np.where((shares >= 0).all(axis=1), np.einsum("tk,tks->ts", points[triangles, 2], shares), np.inf)
    nearest, is_hit = depths.argmin(axis=0), np.isfinite(depths).any(axis=0)
    paints, lights = np.divmod(buffer.shades().ravel(), 256)
    assert 0.3 < is_hit.mean() < 1
    assert (paints == (nearest + 1) * is_hit).all()
    expected = np.einsum("tk,tks->ts", light[triangles], shares)[nearest, np.arange(len(x))]
    assert np.abs(lights + 0.5 - 256 * expected)[is_hit].max() < 0.6


def test_neighbours_leave_no_gap_even_through_the_samples_themselves():
    square = np.array([[0.5, 0.5, 0.5], [8.5, 0.5, 0.5], [8.5, 8.5, 0.5], [0.5, 8.5, 0.5], [4.5, 4.5, 0.5]])
    fan = np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [0, 4, 2], [1, 1, 1]])
    buffer = Buffer.empty(12, 12)
    buffer.fill(square, np.ones(5), fan, np.ones(6, int))
    paints = buffer.shades() // 256
    assert paints.sum() == paints[:8, :8].sum() == 64
    assert buffer.shows(np.array([[4, 4, 0.4], [4, 4, 0.6], [11, 11, 0.9]]), 0.01).tolist() == [True, False, True]


def test_a_line_has_as_much_ink_as_it_is_long():
    dots, lengths = dots_along(np.array([[[2.0, 3, 0], [32, 43, 0]], [[5, 5, 0], [5, 5, 1]]]), 0.7)
    ink = np.zeros((50, 50))
    spread(ink, dots, lengths)
    assert ink.sum() == pytest.approx(50)


def test_a_png_holds_every_pixel(tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (7, 13, 3), np.uint8)
    write_png(tmp_path / "noise.png", Image.fromarray(pixels))
    with Image.open(tmp_path / "noise.png") as image:
        assert (np.asarray(image) == pixels).all()
