"""report.html in a real browser, used as a person would use it."""

import io
import re

import chromium
import nets
import numpy as np
import pytest
import shapely
from PIL import Image

from compas_bridge.page import write_page
from lnet_core.flat import Workshop, fabricate

NAME = '</title></script><img src=x onerror="window.ran=1"> & $data <!-- Überdachung 屋根'
WARNING = "<script>window.ran=1</script> is only a name"
SIZE, MIDDLE = (900, 520), (260, 260)
needs_chromium = pytest.mark.skipif(chromium.PROGRAM is None, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def job(partly_bare):
    return fabricate(partly_bare.replaced(name=NAME), Workshop(min_size=0.5))


@pytest.fixture(scope="module")
def file(job, tmp_path_factory):
    path = tmp_path_factory.mktemp("pàge 一") / "report.html"
    write_page(path, job, {"warnings": [WARNING], "settings": {NAME: NAME, "moulds": [1.5, 2]}})
    return path


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    started = chromium.Browser(tmp_path_factory.mktemp("profile"))
    yield started
    started.close()


@pytest.fixture
def page(browser, file):
    """Loading is slow without a graphics card, so a page that is running is only put back as it was."""
    if browser.value("document.body.classList.contains('running')"):
        browser.value("document.querySelectorAll('.switch :first-child, .heading button').forEach((b) => b.click())")
        browser.settle()
    else:
        browser.open(file.as_uri(), SIZE)
    yield browser
    assert not browser.errors


def stage(page):
    return np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB")).astype(int)[90:400, :520]


def selected(page):
    return "".join(page.texts("#card h3"))


def numbers(page, label):
    text = dict(zip(page.texts("#card dt"), page.texts("#card dd")))[label]
    return [float(number) for number in re.findall(r"[\d.]+", text)]


def test_the_same_job_gives_the_same_file_with_its_text_escaped(job, file, tmp_path):
    write_page(tmp_path / "again.html", job, {"warnings": [WARNING], "settings": {NAME: NAME, "moulds": [1.5, 2]}})
    text = file.read_text(encoding="utf-8")
    assert (tmp_path / "again.html").read_bytes() == file.read_bytes()
    assert text.count("<script") == text.count("</script>") == 2 and text.count("<img") == 1


@pytest.mark.parametrize(
    "report", [None, {"input": 3, "settings": "x", "warnings": 7}, {"input": {"file": "\udce9.3dm"}}]
)
def test_any_report_and_a_skin_of_facets_alone_make_a_page(report, tmp_path):
    write_page(tmp_path / "report.html", fabricate(nets.revolved([(5, 0, 0), (6, 1, 0), (5, 2, 0)], 6)), report)
    assert "12 panels" in (tmp_path / "report.html").read_text(encoding="utf-8")


@needs_chromium
def test_the_page_fetches_nothing_and_shows_text_as_text(page, job, file):
    assert [url for url in page.requests if not url.startswith("data:")] == [file.as_uri()]
    assert page.texts("h1") == [NAME] and not page.value("window.ran")
    assert {WARNING, *job.warnings} <= set(page.texts("#warnings p"))
    assert page.texts("#totals b")[0] == f"{job.panels.areas.sum():.1f} m²"
    flagged = [name for name, flags in zip(job.panels.ids, job.flags) if flags]
    assert flagged and page.texts("#marked button")[: min(len(flagged), 30)] == flagged[:30]


@needs_chromium
def test_a_click_shows_the_panel_under_it(page, job):
    panels = job.panels
    page.press("#views button", "Right")
    page.click((300, 200))
    panel = panels.ids.index(selected(page))
    assert panels.middles[panel, 1] > 0 and panels.middles[panel, 2] > 1.5, "to the right of the middle, and above"
    red, green, blue = stage(page)[200 - 90, 300]
    assert red > green > 2 * blue, "it is drawn in amber where it was clicked"
    assert numbers(page, "Area") == pytest.approx([panels.areas[panel]], abs=1e-3)
    assert numbers(page, "Size") == pytest.approx(1000 * panels.sizes[panel], abs=0.5)
    assert numbers(page, "Deviation") == pytest.approx([1000 * panels.deviations[panel]], abs=0.5)
    assert numbers(page, "Sheet") == [job.sheets.part_sheet[panel] + 1]
    neighbours = [panels.ids[k] for k in panels.side_neighbour[panels.side_panel == panel]]
    assert page.texts("#card .chips button") == page.texts("#card .neighbour") == neighbours

    page.press("#card .chips button", neighbours[1])
    assert selected(page) == neighbours[1]
    page.press("#views button", "Right")
    page.click((8, 260))
    assert selected(page) == ""


@needs_chromium
def test_a_search_shows_the_true_flat_pattern(page, job):
    for kind in range(3):
        panel = np.flatnonzero(job.panels.kind == kind)[-2]
        page.enter("#query", f" {job.panels.ids[panel].lower()} ")
        assert selected(page) == job.panels.ids[panel]
        path = page.value("document.querySelector('#card .outline').getAttribute('d')")
        drawn = np.array(re.findall(r"[-\d.e]+", path), float).reshape(-1, 2) @ (1, -1j)
        true = job.parts.outlines.take(np.array([panel])).straightened(12).points
        rings = [(points - points[0]) / np.ptp(points.real) for points in (drawn, true)]
        assert shapely.hausdorff_distance(*(shapely.linearrings(ring.real, ring.imag) for ring in rings)) < 2e-3
    assert numbers(page, "Radius") == pytest.approx([1000 * job.panels.radii[panel, 0]], abs=0.5)
    assert numbers(page, "Mould") == [job.moulds.panel_mould[panel] + 1]
    page.click(MIDDLE)
    assert selected(page) == job.panels.ids[panel], "the search has brought it to the middle"
    page.enter("#query", "<b>Q1")
    assert "No panel is called “<b>Q1”" in page.texts("#answer")[0]


@needs_chromium
def test_the_skin_can_be_coloured_turned_moved_and_zoomed(page):
    def skin():
        """The number of strongly coloured pixels, and their middle. The focus ring does not count."""
        rows, columns = np.nonzero(np.ptp(stage(page)[:, 4:-4], axis=2) > 35)
        return len(rows), columns.mean()

    def touch(kind, *places):
        points = [{"x": x, "y": y, "id": k} for k, (x, y) in enumerate(places)]
        page.call("Input.dispatchTouchEvent", type=kind, touchPoints=points)
        page.settle()

    size, middle = skin()
    page.drag(MIDDLE, (300, 260), "right")
    assert skin() == pytest.approx((size, middle + 40), rel=0.04)
    page.call("Input.dispatchMouseEvent", type="mouseWheel", x=300, y=260, deltaX=0, deltaY=240)
    page.settle()
    smaller = skin()[0]
    assert smaller < 0.6 * size
    touch("touchStart", (260, 260), (340, 260))
    touch("touchMove", (240, 260), (360, 260))
    touch("touchEnd")
    assert skin()[0] > 1.7 * smaller
    page.press("#views button", "Overview")
    page.drag(MIDDLE, (260 - 7 * 30, 260))
    assert skin()[0] < 0.7 * size and selected(page) == ""

    for _ in range(7):
        page.call("Input.dispatchKeyEvent", type="keyDown", key="ArrowRight")
    page.settle()
    assert skin()[0] == pytest.approx(size, rel=0.01), "the keys have turned it back"
    touch("touchStart", MIDDLE)
    touch("touchEnd")
    assert selected(page)
    page.call("Input.dispatchKeyEvent", type="keyDown", key="Escape")
    assert not selected(page)

    page.press("#views button", "Overview")
    for measure, title in (("Mould", "Moulds"), ("Deviation", "Deviation (m)")):
        before = stage(page)
        page.press("#measures button", measure)
        assert page.texts("#legend b") == [title] and (np.abs(stage(page) - before).max(axis=2) > 30).sum() > size / 3


@needs_chromium
def test_the_key_plan_finds_a_panel_and_tells_its_address(page, job):
    page.press("#views button", "Key plan")
    page.click((300, 200))
    panel = job.panels.ids.index(selected(page))
    assert job.panels.middles[panel, 1] > 0 and job.panels.middles[panel, 2] > 1.5, "to the right, and above"
    assert page.texts("#card dd")[0] == job.setting_out.addresses[panel]
    page.enter("#query", "S11")
    page.call("Input.dispatchKeyEvent", type="keyDown", key="Escape")
    page.click(MIDDLE)
    assert selected(page) == "S11"


@needs_chromium
def test_zebra_stripes_replace_the_colours(page):
    page.press("#measures button", "Zebra")
    page.settle()
    picture = stage(page)[:, 4:-4]
    assert np.ptp(picture, axis=2).max() < 35 and (picture.max(axis=2) < 50).mean() > 0.05


@needs_chromium
def test_without_webgl_there_is_a_picture_a_reason_and_the_search(browser, file, job):
    browser.open(f"{file.as_uri()}#{job.panels.ids[5]}", SIZE, "HTMLCanvasElement.prototype.getContext = () => null")
    assert "WebGL" in browser.texts("#notice")[0] and selected(browser) == job.panels.ids[5]
    assert (np.ptp(stage(browser), axis=2) > 35).mean() > 0.03 and not browser.errors
