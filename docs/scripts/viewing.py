"""Draws the pictures of viewing.md. Needs Chromium."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from compas_bridge.page import write_page
from compas_bridge.pictures import render
from lnet_core import approximate, examples
from lnet_core.flat import fabricate

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "tests"))
import chromium  # noqa: E402


def save(picture, name):
    few_colours = picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3)
    few_colours.save(ROOT / "docs" / "images" / name, optimize=True)


net = approximate(examples.surface("holed-roof"), moulds=4).replaced(name="Courtyard roof")

sheet = Image.new("RGB", (1040, 680))
for place, measure in enumerate(("mould", "deviation", "radius", "size")):
    sheet.paste(render(net, (520, 340), colours=measure), (place % 2 * 520, place // 2 * 340))
save(sheet, "viewing-measures.png")

pair = Image.new("RGB", (1240, 400))
smooth = approximate(examples.surface("canopy"), spheres=300)
faceted = approximate(examples.surface("wavy-roof"), spheres=800, saddles="facet")
for place, each in enumerate((smooth, faceted)):
    pair.paste(render(each, (620, 400), zebra=True), (place * 620, 0))
save(pair, "viewing-zebra.png")

with tempfile.TemporaryDirectory() as folder:
    page = Path(folder, "report.html")
    write_page(page, fabricate(net))
    browser = chromium.Browser(Path(folder, "profile"))
    try:
        browser.open(page.as_uri(), (1240, 720))
        browser.click((400, 420))
        save(Image.open(io.BytesIO(browser.screenshot())), "viewing-page.png")
    finally:
        browser.close()
