"""Makes the pictures of docs/fabrication.md from the files that LNet writes. Needs matplotlib."""

import tempfile
from pathlib import Path

import ezdxf
import matplotlib.pyplot as plt
import numpy as np
from ezdxf.addons.drawing import Frontend, RenderContext, config
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from PIL import Image

from compas_bridge import workshop
from lnet_core import Workshop, approximate, compare_moulds, examples, fabricate
from lnet_core.panels import CONICAL, PLANAR, SPHERICAL

IMAGES = Path(__file__).parents[1] / "images"
ANCHORS = {"LINE": "start", "TEXT": "align_point"}


def save(figure, name):
    path = IMAGES / f"fabrication-{name}.png"
    figure.savefig(path, dpi=100, facecolor="white", bbox_inches="tight")
    Image.open(path).convert("RGB").quantize(48, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def draw(axes, space, paths, border):
    """The piece of a DXF around these paths, which are in metres."""
    points = 1000 * paths.points
    left, right = points.real.min() - border, points.real.max() + border
    low, high = points.imag.min() - border, points.imag.max() + border

    def is_shown(entity):
        x, y, *_ = entity[0] if entity.dxftype() == "LWPOLYLINE" else entity.dxf.get(ANCHORS[entity.dxftype()])
        return left < x < right and low < y < high

    style = config.Configuration(background_policy=config.BackgroundPolicy.WHITE)
    backend = MatplotlibBackend(axes, adjust_figure=False)
    Frontend(RenderContext(space.doc), backend, config=style).draw_layout(space, filter_func=is_shown)
    axes.set_aspect("equal", "box")
    axes.set(xlim=(left, right), ylim=(low, high))


def written(write, job):
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder) / "drawing.dxf", job)
        return ezdxf.readfile(Path(folder) / "drawing.dxf").modelspace()


def parts(job):
    panels, space, drawing = job.panels, written(workshop.write_flat_dxf, job), job.draw("parts")
    cuts = drawing.paths["CUT"].joined([drawing.paths["CUT"], drawing.paths["BLANK"]])
    taper, filled = np.zeros(len(panels)), job.parts.areas / job.parts.sizes.prod(axis=1)
    taper[job.rolling.panel] = job.rolling.half_angles
    chosen = [
        np.argmax((panels.kind == PLANAR) * panels.areas),
        np.argmax(taper * ~panels.is_cut * panels.areas**2),
        np.argmax((panels.kind == CONICAL) * panels.is_cut * (filled < 0.8) * panels.areas),
        np.argmax((panels.kind == SPHERICAL) * ~panels.is_cut * panels.areas),
    ]
    figure, row = plt.subplots(1, 4, figsize=(15, 4), width_ratios=job.parts.sizes[chosen, 0] + 0.08)
    for axes, panel in zip(row, chosen):
        draw(axes, space, cuts.take(np.array([panel])), 40)
    figure.subplots_adjust(wspace=0.03)
    save(figure, "parts")


def strip(job):
    figure, axes = plt.subplots(figsize=(15, 4))
    longest = np.argmax(job.strips.sizes[:, 0], keepdims=True)
    draw(axes, written(workshop.write_strips_dxf, job), job.draw("strips").paths["CUT"].take(longest), 60)
    save(figure, "strip")


def sheets(job):
    frames = job.draw("sheets").paths["SHEET"]
    corners = frames.points[frames.starts]
    first = corners[corners.real == 0][-3]
    shown = (corners.real < 9) & (corners.imag <= first.imag) & (corners.imag > first.imag - 3)
    figure, axes = plt.subplots(figsize=(15, 6))
    draw(axes, written(workshop.write_sheets_dxf, job), frames.take(shown), 130)
    save(figure, "sheets")


def key_plan(job):
    outlines, places = job.draw("key plan").paths["PANEL"], job.setting_out
    shown = (np.abs(places.row - 19) <= 4) & (np.abs(places.column - 18) <= 6)
    figure, axes = plt.subplots(figsize=(15, 6))
    draw(axes, written(workshop.write_key_plan_dxf, job), outlines.take(shown[outlines.owner]), 20)
    save(figure, "key-plan")


def moulds(surface):
    rows = compare_moulds(surface, range(1, 9))
    figure, axes = plt.subplots(figsize=(6, 3))
    axes.plot([row["moulds"] for row in rows], [1000 * row["deviation"] for row in rows], "o-")
    axes.set(xlabel="moulds", ylabel="greatest deviation (mm)", ylim=(0, None))
    axes.spines[["top", "right"]].set_visible(False)
    save(figure, "moulds")


if __name__ == "__main__":
    canopy = examples.surface("canopy")
    net = approximate(canopy, moulds=4)
    job = fabricate(net, Workshop(joint=0.01))
    parts(job)
    sheets(job)
    key_plan(job)
    strip(fabricate(net, Workshop(joint=0.01, sheet=(6, 2))))
    moulds(canopy)
