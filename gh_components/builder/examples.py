"""The example definitions."""

from __future__ import annotations

from . import samples
from .definition import Definition, Slider

_OWN_SURFACE = " For a surface of your own, right-click the Brep parameter and choose Set one Brep."


def first_definition() -> Definition:
    page = Definition("LNet: first definition", "Drag the sliders. Disable Panels to keep them quick." + _OWN_SURFACE)
    spheres = page.add("surface_radius", hidden=True, surface=samples.canopy(), tau=Slider(0.1, 0.75, 0.9, 2))
    field = page.add("directions", hidden=True, congruence=spheres["congruence"], theta=Slider(0, 30, 90))
    mesh = page.add("quad_mesh", hidden=True, field=field["field"], spheres=Slider(30, 120, 2000))
    net = page.add("solve_net", mesh=mesh["mesh"])
    page.add("bake", net=net["net"])
    page.add("panels", below=True, hidden=True, net=net["net"])
    return page


def cut_sheets() -> Definition:
    page = Definition(
        "LNet: from surface to cut sheets",
        "The numbers are meant as metres. Save this definition, then press 'write' for the workshop's files."
        + _OWN_SURFACE,
    )
    net = page.add(
        "quick_net", hidden=True, surface=samples.canopy(), spheres=Slider(30, 100, 2000), moulds=Slider(1, 3, 12)
    )
    workshop = page.add(
        "workshop",
        below=True,
        joint=Slider(0, 0.01, 0.05, 3),
        thickness=Slider(0, 0.003, 0.02, 3),
        sheet=[Slider(1, 3, 6, 2), Slider(1, 1.5, 3, 2)],
        spacing=Slider(0, 0.01, 0.05, 3),
        margin=Slider(0, 0.01, 0.05, 3),
    )
    both = net["net"], workshop["workshop"]
    page.add("unroll", net=both[0], workshop=both[1], layout="sheets")
    page.add("moulds", below=True, show="table", net=both[0], workshop=both[1])
    page.add("schedule", below=True, hidden=True, show="totals", net=both[0], workshop=both[1])
    page.add("export", below=True, show="written", net=both[0], workshop=both[1], folder="cut-sheets")
    return page


def wavy_roof() -> Definition:
    page = Definition(
        "LNet: a wavy roof", "Smooth on the humps, faceted in the saddle; the colours show the kinks." + _OWN_SURFACE
    )
    net = page.add(
        "quick_net", hidden=True, surface=samples.wavy_roof(), spheres=Slider(100, 300, 3000), saddles="facet"
    )
    page.add("analyse", show="tags", net=net["net"], measure="kink")
    return page


def laguerre() -> Definition:
    page = Definition(
        "LNet: Laguerre geometry", "Boost and offset a finished net until swallowtails appear." + _OWN_SURFACE
    )
    net = page.add("quick_net", hidden=True, surface=samples.shell(), spheres=Slider(30, 100, 1000))
    boosted = page.add("transform", hidden=True, net=net["net"], rapidity=Slider(-1, 0.2, 1, 2))
    moved = page.add("offset", net=boosted["image"], distance=Slider(-10, 1, 10, 1))
    page.add("deconstruct", hidden=True, net=moved["image"])
    return page


EXAMPLES = {
    "1-first-definition": first_definition,
    "2-cut-sheets": cut_sheets,
    "3-wavy-roof": wavy_roof,
    "4-laguerre": laguerre,
}
