"""The example definitions, run out of their files along their wires."""

import csv
import shutil

import numpy as np
import rhino3dm
from canvas.standin import BUILT, Definition

import lnet_cli
from lnet_core.panels import KINDS

EXAMPLES = BUILT / "examples"


def corners(brep):
    return np.array([(v.Location.X, v.Location.Y, v.Location.Z) for v in brep.Vertices])


def test_first_definition_gives_the_panels_of_the_command_line(model, tmp_path):
    definition = Definition(EXAMPLES / "1-first-definition.ghx").solve()
    assert not [name for name, script in definition.scripts.items() if script.said("Error")]
    panels = definition["Panels"]
    on_canvas = {name: brep for kind in KINDS for name, brep in zip(panels[f"{kind}_ids"], panels.shapes(kind))}

    file = rhino3dm.File3dm()
    file.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Meters
    file.Objects.AddBrep(definition.surface.shape)
    assert file.Write(str(tmp_path / "canopy.3dm"), 7)
    flags = ["--tau", "0.75", "--theta", "30", "--spheres", "120", "--files", "panels.3dm"]
    assert lnet_cli.main(["run", str(tmp_path / "canopy.3dm"), "-o", str(tmp_path / "out"), *flags]) == 0
    written = rhino3dm.File3dm.Read(str(tmp_path / "out" / "panels.3dm"))

    assert [each.Attributes.Name for each in written.Objects] == list(on_canvas) and len(on_canvas) > 400
    for each in written.Objects:
        np.testing.assert_allclose(corners(on_canvas[each.Attributes.Name]), corners(each.Geometry), rtol=0, atol=1e-12)
    assert model.Objects.all == []


def test_cut_sheets_go_from_the_surface_to_the_files(model, tmp_path):
    definition = Definition(shutil.copy(EXAMPLES / "2-cut-sheets.ghx", tmp_path)).solve()
    unroll, ids = definition["Unroll"], definition["Schedule"]["ids"]
    assert unroll["ids"] == ids and 1 <= len(definition["Moulds"]["radii"]) <= 3
    sheets = [each.GetBoundingBox() for each in unroll.shapes("sheets")]
    np.testing.assert_allclose([(box.Diagonal.X, box.Diagonal.Y) for box in sheets], [(3, 1.5)] * len(sheets))
    assert all(cut.IsClosed and any(box.Contains(cut.PointAtStart) for box in sheets) for cut in unroll.shapes("cuts"))
    assert not (tmp_path / "cut-sheets").exists()

    inputs = {"net": definition["Quick L-net"]["net"], "workshop": definition["Workshop"]["workshop"]}
    definition["Export"].solve(**inputs, folder="cut-sheets", files=["sheets.svg", "csv"], write=True)
    with open(tmp_path / "cut-sheets" / "schedule.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [line.split("\t") for line in definition["Schedule"]["table"]]


def test_wavy_roof_is_smooth_on_its_humps_and_kinked_between(model):
    definition = Definition(EXAMPLES / "3-wavy-roof.ghx").solve()
    kinks = np.array(definition["Analyse"]["values"])
    assert definition["Quick L-net"]["bare"] == [] and definition["Analyse"].shapes("mesh")
    assert (kinks == 0).mean() > 0.3 and 1 < kinks.max() < 45


def test_laguerre_example_opens_buildable_and_folds_when_pushed(model):
    definition = Definition(EXAMPLES / "4-laguerre.ghx").solve()
    assert definition["Offset"]["image"][0].is_buildable and definition["Offset"]["singular"] == []
    assert min(definition["Deconstruct"]["radii"]) > 1
    pushed = definition["Offset"].solve(net=definition["Transform"]["image"], distance=-10)
    assert pushed["singular"] and pushed.shapes("preview") and "not buildable" in pushed.said("Warning")
