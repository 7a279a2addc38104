"""Draws the pictures of the README, surfaces.md, patterns.md and saddles.md, or only those named, such as "readme".

Needs matplotlib.
"""

import sys

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from theory import save

from compas_bridge.pictures import render
from lnet_core import Attractors, Guides, Surface, Workshop, approximate, examples, make_panels
from lnet_core.panels import panel_figures

WIDTH, CAPTION = 1200, 36
ABOVE, PLAN = (-90, 68), (-90, 90)


def pane(caption, skin, view=None, colours=None):
    return caption, skin, view, colours


def sheet(height, *panes, columns=None):
    """The panes in rows, each above its caption."""
    columns = columns or len(panes)
    width, pitch = WIDTH // columns, height + CAPTION
    picture = Image.new("RGB", (WIDTH, pitch * -(-len(panes) // columns)), "white")
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(18)
    for place, (caption, skin, view, colours) in enumerate(panes):
        left, top = place % columns * width, place // columns * pitch
        look = {"zebra": True} if colours == "zebra" else {"colours": colours}
        picture.paste(render(skin, (width, height), view, legend=colours not in (None, "zebra"), **look), (left, top))
        pen.text((left + width / 2, top + height + CAPTION / 2), caption, "#222838", font, anchor="mm")
    return picture


def net(name, **settings):
    return approximate(examples.surface(name), **settings)


def readme():
    return render(net("holed-roof", spheres=350, theta="outline"), (WIDTH, 600), (-65, 32))


def surfaces_borders():
    return sheet(380, *(pane(each, net("holed-roof", spheres=250, boundary=each), ABOVE) for each in ("cut", "whole")))


def surfaces_closed():
    views = {"dome": (-60, 40), "tower": (-60, 15), "ovoid": (-60, 25)}
    return sheet(400, *(pane(name, net(name), view) for name, view in views.items()))


def surfaces_singular():
    return sheet(480, *(pane(f"{name}, from above", net(name, spheres=300), PLAN) for name in ("dome", "ovoid")))


def surfaces_sizes():
    top = examples.surface("canopy").points_at([(0.3, 0.5)])
    return sheet(
        330,
        pane("size 1.5", net("canopy", size=1.5), ABOVE),
        pane("aspect 2", net("canopy", size=1.5, aspect=2), ABOVE),
        pane("grading by an attractor", net("canopy", size=1.5, grading=Attractors(top, 0.5, 1.2, 14)), ABOVE),
        pane("grading by curvature, on the nautilus", net("nautilus", spheres=500, grading="curvature"), (-40, 40)),
        columns=2,
    )


def surfaces_theta():
    t = np.linspace(0, 1, 40)
    curve = examples.surface("canopy").points_at(np.column_stack([t, 0.2 + 0.6 * t]))
    thetas = {"auto": "auto", "characteristic": "characteristic", "a slanting guide curve": Guides([curve])}
    return sheet(250, *(pane(name, net("canopy", spheres=160, theta=each), ABOVE) for name, each in thetas.items()))


def surfaces_partly():
    return sheet(380, *(pane(name, net(name, spheres=250)) for name in ("wavy-roof", "torus")))


def surfaces_creases():
    """Two bays of one surface, whose double knot lets it kink between them."""
    x, y = np.meshgrid(np.linspace(-14, 14, 5), np.linspace(-8, 8, 3), indexing="ij")
    z = np.array([0, 6, 0, 6, 0])[:, None] + np.array([0, 6, 0])
    vault = Surface(np.stack([x, y, z], axis=-1), (2, 2), ([0, 0, 0, 1, 1, 2, 2, 2], None))
    canopy, dome = examples.surface("canopy"), examples.surface("dome")
    moved = Surface(0.6 * dome.points + (26, 4, 0), dome.degrees, dome.knots, dome.weights)
    return sheet(
        340,
        pane("one face with a crease", approximate(vault, spheres=250), (-70, 35)),
        pane("two faces in one net", approximate([canopy, moved], size=1.5), (-70, 35)),
    )


def patterns_outline():
    thetas = ("auto", "outline")
    return sheet(420, *(pane(each, net("holed-roof", spheres=350, theta=each), PLAN) for each in thetas))


def patterns_points():
    t = np.linspace(0, 1, 40)
    ridge = examples.surface("canopy").points_at(np.column_stack([t, 0.5 + 0.12 * np.sin(np.pi * t)]))
    points = [(x, y, 10) for x in (-4.5, 4.5) for y in (-3, 3)]
    return sheet(
        420,
        pane("a row along a curve", net("canopy", spheres=220, follow=[ridge]), PLAN),
        pane("singular vertices at four points", net("oval-dome", spheres=350, singularities=points), PLAN),
    )


def patterns_fit():
    glass = Workshop(min_size=(0.5, 0.3), max_size=(3, 2))
    fitted = net("oval-dome", theta="outline", fit=glass)
    assert not fitted.report["warnings"]
    return sheet(
        400,
        pane("400 spheres", net("oval-dome", theta="outline"), (-70, 45)),
        pane("fitted between 0.5 x 0.3 and 3 x 2 m", fitted, (-70, 45)),
    )


def saddles_choices():
    """Also prints the figures of the table."""
    for name in ("wavy-roof", "torus"):
        skins = {each: make_panels(net(name, saddles=each, spheres=600)) for each in ("leave", "facet", "roll")}
        for saddles, panels in skins.items():
            kinks = panel_figures(panels)["kinks"]
            print(name, saddles, np.bincount(panels.kind), panels.net.report["quality"]["bare_share"], kinks)
    panes = [pane(name, panels, (-170, 50), look) for look in (None, "zebra") for name, panels in skins.items()]
    return sheet(280, *panes, columns=3)


def saddles_roof():
    return render(net("wavy-roof", saddles="roll", spheres=900), (WIDTH, 620), (-70, 35))


def saddles_measures():
    """A sheet with two humps and two hollows."""
    x, y = np.meshgrid(*[np.linspace(-1, 1, 12)] * 2, indexing="ij")
    waves = Surface(np.stack([16 * x, 12 * y, 2.4 * np.sin(np.pi * x) * np.sin(np.pi * y)], axis=-1), units="Meters")
    panels = make_panels(approximate(waves, saddles="roll", spheres=900))
    return sheet(420, *(pane(measure, panels, (-70, 45), measure) for measure in ("radius", "kink")))


if __name__ == "__main__":
    for drawing in (
        *(readme, surfaces_borders, surfaces_closed, surfaces_singular, surfaces_sizes, surfaces_theta),
        *(surfaces_partly, surfaces_creases, patterns_outline, patterns_points, patterns_fit),
        *(saddles_choices, saddles_roof, saddles_measures),
    ):
        name = drawing.__name__.replace("_", "-")
        if name in sys.argv[1:] or len(sys.argv) == 1:
            save(drawing(), f"{name}.png")
