"""Makes the pictures of docs/ribs.md. Needs matplotlib."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from fabrication import draw, written
from PIL import Image

from compas_bridge.pictures.camera import Camera
from compas_bridge.pictures.stage import Stage
from compas_bridge.ribs import write_ribs_dxf
from lnet_core import approximate, examples, make_panels, mesh_panels
from lnet_core.arrays import cross, unit
from lnet_core.panels import COLOURS
from lnet_core.ribs import make_ribs

IMAGES = Path(__file__).parents[1] / "images"
WOOD, EDGE = (214, 170, 118), (70, 50, 30)


def save(image, name):
    image.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(IMAGES / f"ribs-{name}.png", optimize=True)


def cutaway(ribs, size=(1400, 700)):
    """The ribs, with the panels of the skin's left third on them."""
    panels = make_panels(ribs.net)
    skin = mesh_panels(panels)
    vertices, quads = ribs.mesh()
    camera = Camera.facing(vertices, -62, 32).framing(vertices, np.full(2, 20), np.subtract(size, 20))
    stage = Stage(camera, size, None)

    corners = vertices[quads]
    normals = unit(cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    triangles = (4 * np.arange(len(quads))[:, None] + [0, 1, 2, 0, 2, 3]).reshape(-1, 3)
    stage.add(corners.reshape(-1, 3), np.repeat(normals, 4, axis=0), triangles, np.tile(WOOD, (len(triangles), 1)))
    is_shown = panels.middles[:, 0] < np.percentile(panels.middles[:, 0], 35)
    shown = is_shown[skin.triangle_panel]
    stage.add(skin.vertices, skin.normals, skin.triangles[shown], np.array(COLOURS)[skin.triangle_kind[shown]])

    image = stage.develop()
    stage.trace(image, corners[:, [0, 3, 1, 2]].reshape(-1, 2, 3), EDGE, 0.7)
    return image


def sheet(ribs, number):
    """One sheet of the DXF."""
    figure = plt.figure(figsize=(16, 8.1), dpi=100)
    frame = ribs.draw().paths["SHEET"].take(np.array([number]))
    draw(figure.add_axes((0, 0, 1, 1)), written(write_ribs_dxf, ribs), frame, 20)
    figure.canvas.draw()
    return Image.fromarray(np.asarray(figure.canvas.buffer_rgba()))


if __name__ == "__main__":
    net = approximate(examples.surface("holed-roof"), spheres=200)
    save(cutaway(make_ribs(net, 0.6)), "roof")
    ribs = make_ribs(approximate(examples.surface("canopy"), spheres=400), 0.3, thickness=0.02)
    save(sheet(ribs, len(ribs.nesting) // 2), "sheet")
