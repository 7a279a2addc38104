"""Draws the pictures of theory.md. Needs matplotlib."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

from compas_bridge.pictures import render
from lnet_core.laguerre import (
    CLASSES,
    ContactElements,
    Transformation,
    from_conical_net,
    offset_net,
    q_net,
    tangents_at,
    transform_net,
)

IMAGES = Path(__file__).parents[1] / "images"


def save(picture, name):
    picture.convert("RGB").quantize(128, dither=Image.Dither.NONE).save(IMAGES / name, optimize=True)


def egg(rows=9, columns=11):
    """A conical mesh on a spheroid."""
    latitude, longitude = np.meshgrid(np.linspace(-0.7, 1, rows), np.linspace(-1, 1, columns), indexing="ij")
    across = 10 * np.cos(latitude)
    points = np.stack([across * np.cos(longitude), across * np.sin(longitude), 13 * np.sin(latitude)], axis=-1)
    index = np.arange(rows * columns).reshape(rows, columns)
    faces = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    return q_net(points.reshape(-1, 3), faces.reshape(-1, 4))


def nets():
    mesh = egg()
    net = from_conical_net(mesh, 5)
    boosted = [transform_net(net, Transformation.boost((0, 0, 1), t, net.spheres.mean(axis=0))) for t in (0.55, 1.3)]
    row = [mesh, offset_net(mesh, 4), net, *boosted]
    titles = ["A Q-net", "Its offset", "Spheres in its corners", "That net, boosted", "Boosted too far"]
    figure, panes = plt.subplots(1, len(row), figsize=(14, 3.5), layout="constrained")
    for pane, each, title in zip(panes, row, titles):
        pane.imshow(render(each, (560, 620), view=(-20, 2), legend=False))
        pane.set_title(title, fontsize=14)
        pane.axis("off")
    return figure


def classes():
    radii = [0, 0.8, 1, 1.5, 2, 3]
    elements = ContactElements(1, 0.5, radii)
    figure, panes = plt.subplots(1, len(radii), figsize=(14, 3), layout="constrained")
    for k, pane in enumerate(panes):
        pane.add_patch(plt.Circle((0, 0), 1, color="#f1ead8"))
        for (x, y), name in (((1.1, 0), "t1"), ((0, 1.1), "t2")):
            pane.plot([-x, x], [-y, y], color="grey", linewidth=0.8)
            pane.text(1.12 * x, 1.1 * y, name, ha="center", va="center", fontsize=12)
        asymptotic = elements.asymptotic_angles[k]
        is_real = not np.isnan(asymptotic)
        angle, colour = (asymptotic, "#c8443c") if is_real else (elements.characteristic_angles[k], "#3f7cc0")
        for x, y in tangents_at([angle, -angle]):
            pane.plot([-x, x], [-y, y], color=colour, linewidth=3)
        pane.set_title(f"r = {radii[k]}\n{CLASSES[elements.classes[k]]}", fontsize=14)
        pane.set(xlim=(-1.35, 1.35), ylim=(-1.15, 1.35), aspect=1)
        pane.axis("off")
    return figure


if __name__ == "__main__":
    plt.switch_backend("agg")
    for drawing, name in ((nets, "theory-nets.png"), (classes, "theory-classes.png")):
        canvas = drawing().canvas
        canvas.draw()
        save(Image.fromarray(np.asarray(canvas.buffer_rgba())), name)
