"""The example definitions. Their lengths carry units, so they give the same building in any model."""

from __future__ import annotations

from .definition import Definition, Grip, Slider

_OWN_SHAPE = "For a shape of your own, wire a Brep, Mesh or SubD parameter in place of Sample."


def _shape(page: Definition, name: str, note: str) -> dict[str, Grip]:
    page.group("Shape", f"{note} {_OWN_SHAPE}")
    return page.add("sample", hidden=True, shape=name)


def _legend(page: Definition, outputs: dict[str, Grip]) -> None:
    page.display("Legend", Colour=outputs["colours"], Tags=outputs["tags"])


def first_definition() -> Definition:
    page = Definition("LNet: first definition", "From a surface to exact panels, one step at a time.")
    sample = _shape(page, "canopy", "A canopy of 12 × 9 m.")
    page.group("Spheres", "A sphere touches the surface at each point. A larger tau gives larger spherical panels.")
    spheres = page.add("surface_radius", hidden=True, surface=sample["surface"], tau=Slider(0.1, 0.75, 0.9, 2))
    page.group("Pattern", "theta turns the rows, and spheres sets their number. Turn on a preview to see each step.")
    field = page.add("directions", hidden=True, congruence=spheres["congruence"], theta=Slider(0, 30, 90))
    mesh = page.add("quad_mesh", hidden=True, field=field["field"], spheres=Slider(30, 170, 2000))
    page.group(
        "Skin",
        "Planes are blue, cones beige and spheres red. Panels builds the exact Breps: disable it to keep the sliders "
        "quick. Press 'bake' to add them to the model.",
    )
    net = page.add("solve_net", mesh=mesh["mesh"])
    page.add("panels", hidden=True, net=net["net"])
    page.add("bake", net=net["net"])
    return page


def cut_sheets() -> Definition:
    page = Definition("LNet: from surface to cut sheets", "Moulds, joints, nested sheets and the workshop's files.")
    sample = _shape(page, "canopy", "Type each length with its unit; a bare number is in the model's units.")
    workshop = page.add("workshop", joint="10mm", thickness="3mm", sheet="3000x1500mm", density="2700")["workshop"]
    page.group("Net", "The rows follow the outline. All spherical panels come from three moulds.")
    net = page.add(
        "quick_net",
        surface=sample["surface"],
        spheres=Slider(30, 100, 2000),
        moulds=Slider(1, 3, 12),
        theta="outline",
    )["net"]
    page.group("Parts", "The sheets lie beside the canopy. Choose another layout from the list.")
    page.add("unroll", net=net, workshop=workshop, layout="sheets")
    page.group("Quote and files", "Save this definition, then press 'write'. The folder appears beside it.")
    moulds = page.add("moulds", hidden=True, net=net, workshop=workshop)
    schedule = page.add("schedule", hidden=True, net=net, workshop=workshop)
    export = page.add("export", net=net, workshop=workshop, folder="cut-sheets")
    page.show("moulds", moulds["table"])
    page.show("totals", schedule["totals"])
    page.show("written", export["written"])
    return page


def wavy_roof() -> Definition:
    page = Definition("LNet: a wavy roof", "One skin over two humps and a saddle, with its kinks and reflections.")
    sample = _shape(page, "wavy roof", "Two humps and a saddle, 30 × 12 m.")
    page.group(
        "Net",
        "With 'roll', the saddle gets planes and cones that are smooth along its stronger bend. "
        "Compare 'facet' and 'leave'.",
    )
    net = page.add("quick_net", hidden=True, surface=sample["surface"], spheres=Slider(100, 300, 3000), saddles="roll")
    page.group("Kinks", "The colours show each panel's greatest kink. Choose 'zebra' to see where reflections break.")
    _legend(page, page.add("analyse", net=net["net"], measure="kink"))
    return page


def laguerre() -> Definition:
    page = Definition("LNet: Laguerre geometry", "Boost and offset a finished net until swallowtails appear.")
    sample = _shape(page, "shell", "A shell of 16 × 12 m.")
    page.group("Net", "The transformations need no new solve, so this runs only once.")
    net = page.add("quick_net", hidden=True, surface=sample["surface"], spheres=Slider(30, 100, 1000))
    page.group("Transform", "Both steps keep each plane touching its spheres. Type -10m to make the skin fold over.")
    boosted = page.add("transform", hidden=True, net=net["net"], rapidity=Slider(-1, 0.2, 1, 2))
    moved = page.add("offset", net=boosted["image"], distance="1m")
    page.group("Elements", "The whole spheres, planes and cones of which the panels are pieces.")
    page.add("deconstruct", hidden=True, net=moved["image"])
    return page


def form_found_mesh() -> Definition:
    page = Definition("LNet: a form-found mesh", "A smooth skin on a mesh, and its distance from that mesh.")
    sample = _shape(page, "vault", "A form-found quad mesh of 20 × 14 m, as Kangaroo or RhinoVAULT gives it.")
    page.group(
        "Net",
        "LNet takes the smooth shape through the mesh's vertices, and lays rows of its own over it. "
        "Towards the supports, where the vault is saddle-shaped, the skin is rolled.",
    )
    net = page.add("quick_net", hidden=True, surface=sample["surface"], spheres=Slider(100, 500, 3000))
    page.group("Deviation", "How far each panel lies from the shape. Twice the spheres give about half the distance.")
    _legend(page, page.add("analyse", net=net["net"], measure="deviation"))
    return page


def attractors_and_guides() -> Definition:
    page = Definition(
        "LNet: attractors and guides", "Steer the spheres, the rows and the cells with points and curves."
    )
    sample = _shape(page, "shell", "A shell of 16 × 12 m, with a point and a curve on it.")
    page.group("Spheres", "Near the attractor, the radii are multiplied by 'factor', so the planar panels grow.")
    spheres = page.add(
        "surface_radius",
        hidden=True,
        surface=sample["surface"],
        attractors=sample["attractor"],
        factor=Slider(0.2, 0.5, 1, 2),
        reach="8m",
    )
    page.group("Rows", "The rows turn to run like the guide. For a row exactly on a curve, wire it to 'follow'.")
    field = page.add("directions", hidden=True, congruence=spheres["congruence"], guides=sample["guide"])
    page.group("Cells", "Here the same attractor makes the cells smaller.")
    mesh = page.add(
        "quad_mesh",
        hidden=True,
        field=field["field"],
        spheres=Slider(30, 150, 2000),
        attractors=sample["attractor"],
        factor=Slider(0.3, 0.7, 1, 2),
        reach="8m",
    )
    page.add("solve_net", mesh=mesh["mesh"])
    return page


def ribs() -> Definition:
    page = Definition("LNet: ribs", "The substructure under a skin, with its tags, legend, flat patterns and files.")
    sample = _shape(page, "canopy", "A canopy of 12 × 9 m.")
    page.group(
        "Net",
        "With 'whole', the ribs end at the last uncut panels. With 'cut' they also run along the outline, "
        "where some webs must be twisted.",
    )
    net = page.add("quick_net", hidden=True, surface=sample["surface"], spheres=Slider(30, 80, 1000), boundary="whole")
    page.group(
        "Ribs",
        "With 'every' at 2, each row has one rib. The legend says how the webs are formed, "
        "and the tags name the pieces.",
    )
    made = page.add("ribs", net=net["net"], depth="250mm", every=Slider(1, 2, 8), thickness="10mm")
    page.display("Text Tag", Location=made["places"], Text=made["ids"])
    _legend(page, made)
    page.group(
        "Sheets and files",
        "The pieces lie nested beside the canopy, with their slots. 'bake' adds panels and ribs to the model. "
        "Save this definition before you press 'write'.",
    )
    page.add("unroll", net=net["net"], layout="ribs", ribs=made["ribs"])
    page.add("bake", net=net["net"], ribs=made["ribs"])
    page.add("export", net=net["net"], folder="ribs", ribs=made["ribs"])
    return page


def setting_out() -> Definition:
    page = Definition("LNet: setting out", "Panels within a supplier's sizes, as data trees and on a key plan.")
    sample = _shape(page, "canopy", "A canopy, and the largest panel that its supplier can make.")
    workshop = page.add("workshop", joint="10mm", max_size="2x1.2m")["workshop"]
    page.group("Net", "With a workshop wired to 'fit', LNet chooses the size of the panels and the radii.")
    net = page.add("quick_net", hidden=True, surface=sample["surface"], theta="outline", fit=workshop)["net"]
    page.group(
        "Pick",
        "Each row is a branch. Row 3 of zone A is picked: try an id (P12), a kind (conical), a type (T3) or a column "
        "(A-*-3), or unwire 'pick' for all panels.",
    )
    row = page.add("set_out", net=net, workshop=workshop, pick="A-3", column="length_mm")
    page.display("Text Tag", Location=row["centres"], Text=row["addresses"])
    page.show("lengths", row["values"])
    page.group(
        "Key plan", "It lies beside the canopy. Wire 'places', 'labels' and 'heights' to Text Tag 3D to label it."
    )
    page.add("unroll", net=net, workshop=workshop, layout="key plan")
    return page


EXAMPLES = {
    "1-first-definition": first_definition,
    "2-cut-sheets": cut_sheets,
    "3-wavy-roof": wavy_roof,
    "4-laguerre": laguerre,
    "5-form-found-mesh": form_found_mesh,
    "6-attractors-and-guides": attractors_and_guides,
    "7-ribs": ribs,
    "8-setting-out": setting_out,
}
