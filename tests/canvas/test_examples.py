"""The example definitions, run out of their files along their wires."""

import csv
import shutil

import numpy as np
import pytest
import rhino3dm
from canvas import rhinocommon as rc
from canvas.standin import BUILT, Definition, place

import lnet_cli
from lnet_core.panels import KINDS

EXAMPLES = BUILT / "examples"


def corners(brep):
    return np.array([(v.Location.X, v.Location.Y, v.Location.Z) for v in brep.Vertices])


def solved(name, units=rc.UnitSystem.Meters, folder=None):
    """The example in a new model, saved in the folder if there is one. None of its components may be orange or red."""
    rc.new_model(units)
    file = EXAMPLES / f"{name}.ghx"
    definition = Definition(shutil.copy(file, folder) if folder else file).solve()
    said = {name: each.said("Warning") + each.said("Error") for name, each in definition.scripts.items()}
    assert not any(said.values()), said
    return definition


def items(tree):
    return [item for branch in tree.values() for item in branch]


@pytest.mark.slow
@pytest.mark.parametrize("name", [file.stem for file in sorted(EXAMPLES.glob("*.ghx"))])
def test_an_example_is_the_same_building_in_any_units(model, name):
    sizes = []
    for units, metres in ((rc.UnitSystem.Meters, 1), (rc.UnitSystem.Millimeters, 0.001), (rc.UnitSystem.Feet, 0.3048)):
        scripts = solved(name, units).scripts
        (net,) = scripts.get("LNet", scripts.get("Quick L-net"))["net"]
        sizes.append((net.report["quality"]["size"] * metres, len(net.spheres)))
    assert 15 < sizes[0][0] < 40
    np.testing.assert_allclose(sizes[1:], [sizes[0]] * 2, rtol=0.05)


def test_first_definition_gives_the_panels_of_the_command_line(model, tmp_path):
    definition = solved("1-first-definition")
    panels = definition["Panels"]
    on_canvas = {name: brep for kind in KINDS for name, brep in zip(panels[f"{kind}_ids"], panels.shapes(kind))}

    file = rhino3dm.File3dm()
    file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
    file.Objects.AddBrep(definition["Sample"].shapes("surface")[0])
    assert file.Write(str(tmp_path / "canopy.3dm"), 7)
    flags = ["--tau", "0.75", "--theta", "30", "--spheres", "170", "--saddles", "roll", "--files", "panels.3dm"]
    assert lnet_cli.main(["run", str(tmp_path / "canopy.3dm"), "-o", str(tmp_path / "out"), *flags]) == 0
    written = rhino3dm.File3dm.Read(str(tmp_path / "out" / "panels.3dm"))

    assert [each.Attributes.Name for each in written.Objects] == list(on_canvas) and len(on_canvas) > 400
    for each in written.Objects:
        np.testing.assert_allclose(corners(on_canvas[each.Attributes.Name]), corners(each.Geometry), rtol=0, atol=1e-12)
    assert rc.RhinoDoc.ActiveDoc.Objects.all == []


def test_cut_sheets_go_from_the_surface_to_the_files(model, tmp_path):
    definition = solved("2-cut-sheets", rc.UnitSystem.Millimeters, tmp_path)
    unroll, ids = definition["Unroll"], definition["Schedule"]["ids"]
    assert unroll["ids"] == ids and 1 <= len(definition["Moulds"]["radii"]) <= 3
    sheets = [each.GetBoundingBox() for each in unroll.shapes("sheets")]
    np.testing.assert_allclose([(box.Diagonal.X, box.Diagonal.Y) for box in sheets], [(3000, 1500)] * len(sheets))
    assert all(cut.IsClosed and any(box.Contains(cut.PointAtStart) for box in sheets) for cut in unroll.shapes("cuts"))
    assert not (tmp_path / "cut-sheets").exists()

    inputs = {"net": definition["Quick L-net"]["net"], "workshop": definition["Workshop"]["workshop"]}
    definition["Export"].solve(**inputs, folder="cut-sheets", files=["sheets.svg", "csv"], write=True)
    with open(tmp_path / "cut-sheets" / "schedule.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [line.split("\t") for line in definition["Schedule"]["table"]]


def test_wavy_roof_is_smooth_on_its_humps_and_kinked_between(model):
    definition = solved("3-wavy-roof")
    kinks = np.array(definition["Analyse"]["values"])
    assert definition["Quick L-net"]["bare"] == [] and definition["Analyse"].shapes("mesh")
    assert (kinks == 0).mean() > 0.3 and 1 < kinks.max() < 45


def test_laguerre_example_opens_buildable_and_folds_when_pushed(model):
    definition = solved("4-laguerre", rc.UnitSystem.Feet)
    assert definition["Offset"]["image"][0].is_buildable and definition["Offset"]["singular"] == []
    assert min(definition["Deconstruct"]["radii"]) > 1 / 0.3048
    pushed = definition["Offset"].solve(net=definition["Transform"]["image"], distance="-10m")
    assert pushed["singular"] and pushed.shapes("preview") and "not buildable" in pushed.said("Warning")


def test_the_form_found_mesh_gets_a_whole_skin_and_a_legend(model):
    definition = solved("5-form-found-mesh")
    (net,) = definition["Quick L-net"]["net"]
    assert isinstance(definition["Sample"].shapes("surface")[0], rhino3dm.Mesh)
    assert net.is_buildable and not net.bare and max(definition["Analyse"]["values"]) < 0.05
    legend = definition.displays["Legend"]
    assert len(items(legend["Colour"])) == len(items(legend["Tags"])) > 2


def test_the_attractor_shrinks_the_spheres_and_the_guide_turns_the_rows(model):
    definition = solved("6-attractors-and-guides")
    (net,) = definition["LNet"]["net"]
    spheres = net.spheres[net.inside]
    attractor = np.array(definition["Sample"]["attractor"][0].xyz)
    distances = np.linalg.norm(spheres[:, :3] - attractor, axis=1) - spheres[:, 3]
    plain = place("surface_radius").solve(surface=definition["Sample"]["surface"])["congruence"][0]
    _, (usual,) = plain.frames_near(attractor[None])
    assert spheres[distances.argmin(), 3] == pytest.approx(0.5 * usual, rel=0.15)

    (guide,) = definition["Sample"].shapes("guide")
    middle = (guide.Domain.T0 + guide.Domain.T1) / 2
    point, tangent = (np.array([each.X, each.Y]) for each in (guide.PointAt(middle), guide.TangentAt(middle)))
    ends = np.array([edge.ends for edge in definition["QuadMesh"]["edges"]])[..., :2]
    steps = np.diff(ends[np.linalg.norm(ends.mean(axis=1) - point, axis=1) < 1.5], axis=1)[:, 0]
    turns = np.degrees(np.arctan(steps[:, 1] / steps[:, 0]) - np.arctan(tangent[1] / tangent[0]))
    assert np.degrees(np.arctan(tangent[1] / tangent[0])) > 15 and np.abs(turns).min() < 5


def test_ribs_get_a_tag_each_and_a_legend(model):
    definition = solved("7-ribs", rc.UnitSystem.Millimeters)
    tags = definition.displays["Text Tag"]
    assert list(tags["Location"]) == list(tags["Text"]) and len(items(tags["Location"])) == len(items(tags["Text"]))
    assert (
        sorted(items(tags["Text"])) == sorted(definition["Unroll"]["ids"])
        and definition["Ribs"]["ribs"][0].depth == 250
    )
    assert items(definition.displays["Legend"]["Tags"])[:2] == ["Flat", "Rolled"]


def test_fitted_panels_keep_to_the_limit_and_one_row_is_tagged(model):
    definition = solved("8-setting-out")
    addresses = items(definition.displays["Text Tag"]["Text"])
    assert len(addresses) > 5 and all(address.startswith("A-3-") for address in addresses)
    schedule = place("schedule").solve(
        net=definition["Quick L-net"]["net"], workshop=definition["Workshop"]["workshop"]
    )
    assert 1.5 < max(schedule["lengths"]) <= 2 and max(schedule["widths"]) <= 1.2
