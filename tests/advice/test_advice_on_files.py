"""The flags that the command advises are typed, and the warning is gone."""

import json
import re

import exact
import models
import pytest
from warned import about, advised

from compas_bridge.reading.selection import Selection, select_shapes
from lnet_cli import main
from lnet_core import MeshSurface, attach_spheres
from lnet_core.lengths import parse_length

VERTICES, QUADS = models.grid_mesh(models.cap(), 9, margin=0)


@pytest.fixture
def lnet(tmp_path, monkeypatch, capsys):
    """Runs a command that must succeed, in an empty folder. Gives what it printed."""
    monkeypatch.chdir(tmp_path)

    def run(words):
        code = main(words.split())
        out, err = capsys.readouterr()
        assert code == 0, err
        return out

    return run


@pytest.fixture
def report(lnet):
    return lambda words: json.loads(lnet(f"run {words} -o out --spheres 20 --files lnet.json --json"))


def hidden():
    own = models.attributes()
    own.Visible = False
    return own


def said(path, **flags):
    """The warnings of reading alone."""
    return select_shapes(path, Selection(**flags))[1]


def test_a_mesh_that_was_left_out_is_taken_as_advised(tmp_path):
    path = models.rhino_file(tmp_path / "a.3dm", models.cap(shift=(30, 0, 0)), models.rhino_mesh(VERTICES, QUADS))
    shapes, warnings = select_shapes(path, Selection(object=advised("as with --object {}.", said(path))))
    assert [type(shape) for shape in shapes] == [MeshSurface] and not warnings


def test_hidden_objects_are_left_out_as_advised(report):
    first, second, third = (models.cap(shift=(x, 0, 0)) for x in (0, 20, 40))
    models.rhino_file("a.3dm", first, (second, hidden()), third)
    shown = advised("give --object {} instead", report("a.3dm --object all")["warnings"])
    after = report(f"a.3dm --object {shown}")
    assert after["counts"]["regions"] == 2 and not about("hidden", after["warnings"])


def test_a_hidden_object_that_is_the_only_one_gets_no_advice(tmp_path):
    path = models.rhino_file(tmp_path / "a.3dm", (models.cap(), hidden()))
    assert said(path) == ["Took what is hidden in Rhino, or on a layer that is off: object 0."]


def test_objects_that_touch_get_one_pattern_with_join(tmp_path):
    path = models.rhino_file(tmp_path / "a.3dm", models.cap_strip(-6, 1), models.cap_strip(1, 6))
    assert about("With --join", said(path, object="all"))
    shapes, warnings = select_shapes(path, Selection(object="all", join=True))
    assert len(attach_spheres(shapes).regions) == 1 and not warnings


def test_a_mesh_file_takes_each_advised_unit(tmp_path):
    path = tmp_path / "a.obj"
    path.write_text(models.as_obj(VERTICES, QUADS))
    units = re.findall(r"--units (\w+)", said(path)[0])
    assert [said(path, units=unit) for unit in units] == [[]] * 3


@pytest.mark.parametrize(("units", "scale"), [("Millimeters", 1), ("Meters", 1000)])
def test_a_shape_of_an_unusual_size_has_a_usual_one_in_the_advised_units(tmp_path, units, scale):
    path = models.rhino_file(tmp_path / "a.3dm", exact.placed(models.cap(), scale), units=units)
    (shape,), warnings = select_shapes(path, Selection(units=advised("add --units {}.", said(path))))
    assert not about("unusual", warnings)
    assert shape.size / parse_length("1m", shape.units) == pytest.approx(models.cap().size)


def test_a_scale_model_is_not_told_the_units_that_it_has(tmp_path):
    (warning,) = said(models.rhino_file(tmp_path / "a.3dm", exact.placed(models.cap(), 0.01)))
    assert warning.endswith("unusual for a building.")


def test_the_command_that_inspect_advises_panels_the_largest_dome(lnet, report):
    models.rhino_file(
        "a.3dm", models.cap((1.0, -0.6)), exact.placed(models.cap(), 0.5, 30.0), models.cap(shift=(20, 0, 0))
    )
    flags = re.search(r"lnet run FILE -o DIR (.*)", lnet("inspect a.3dm"))[1]
    assert flags == "--object 2 --face 0"
    assert not report(f"a.3dm {flags}")["warnings"]


def test_the_saddles_that_inspect_points_out_are_covered_as_advised(lnet):
    models.rhino_file("a.3dm", exact.placed(exact.graph(lambda x, y: 0.1 * x**3 - 0.3 * y * y), 8))
    flag = advised("Add --saddles {} to cover", [lnet("inspect a.3dm")])
    report = json.loads(lnet(f"run a.3dm -o out --spheres 60 --files lnet.json --json --saddles {flag}"))
    assert report["quality"]["bare_share"] < 1e-9
