"""The scripts that users have stored with the first release give the same outputs with this library."""

import json
from pathlib import Path

import numpy as np
import pytest
from canvas import release
from canvas.rhinocommon import geometry
from canvas.standin import BUILT, Definition, inside_rhino, place

from gh_components import samples

pytestmark = pytest.mark.usefixtures("model")
EXAMPLES = ["1-first-definition", "2-cut-sheets", "3-wavy-roof", "4-laguerre"]
FIGURES = ("report", "figures", "totals")
"""Lines of names and values, to which later versions may add."""

# The blanks of spherical panels are cut closer than in the release. That changes these outputs, columns and figures.
OF_BLANKS = {
    "unroll": {"cuts", "marks", "places", "heights"},
    "moulds": {"chords", "rises", "chord_mm", "girth_mm", "rise_mm", "blank_length_mm", "blank_width_mm"},
    "schedule": {"flat_length_mm", "flat_width_mm", "sheet", "part_area", "cut_length", "sheets", "yield"},
}


@pytest.fixture(scope="module")
def recorded():
    return json.loads((release.unpacked() / "outputs.json").read_bytes())


def pairs(then, now):
    """For each output: its names, and what it gave then and gives now."""
    assert {name: list(ports) for name, ports in now.items()} == {name: list(ports) for name, ports in then.items()}
    return [((name, port), then[name][port], now[name][port]) for name in then for port in then[name]]


def columns(lines):
    return {column[0]: column[1:] for column in zip(*(line.split("\t") for line in lines))}


def figures(lines):
    return dict(line.split(": ", 1) for line in lines)


def assert_same(where, then, now):
    assert len(now) == len(then), where
    for old, new in zip(then, now):
        if isinstance(old, (float, list)):
            # The record has seven digits.
            np.testing.assert_allclose(new, old, rtol=1e-6, atol=1e-6, err_msg=str(where))
        else:
            assert new == old, where


def assert_alike(then, now):
    """For a new net, which a better solver may lay out a little differently: the same types, and about as many."""
    for where, (old_types, old_count), (new_types, new_count) in pairs(then, now):
        assert new_types == old_types, where
        assert new_count >= old_count if where[1] in FIGURES else new_count == pytest.approx(old_count, rel=0.2), where


@pytest.fixture(scope="module")
def from_the_net(tmp_path_factory):
    with inside_rhino():
        solved = release.on_the_saved_net(release.unpacked(), tmp_path_factory.mktemp("stored"))
    return release.outputs(solved, release.values_of)


def test_a_stored_net_gives_the_same_geometry_numbers_and_texts(recorded, from_the_net):
    for where, then, now in pairs(recorded["net"], from_the_net):
        changed = OF_BLANKS.get(where[0], ())
        if where[1] in (*FIGURES, "table"):
            named = columns if where[1] == "table" else figures
            then = named(then)
            now = named(now)
            assert then.keys() <= now.keys(), where
            assert [name for name in then if name not in changed and now[name] != then[name]] == [], where
        elif where[1] == "written":
            assert [Path(file).name for file in now if Path(file).is_file()] == then
        elif where[1] in changed:
            assert np.shape(now) == np.shape(then), where
        else:
            assert_same(where, then, now)


def test_planar_and_conical_parts_keep_their_sizes_and_moulds_nearly_so(recorded, from_the_net):
    then = recorded["net"]
    is_exact = [not name.startswith("S") for name in then["unroll"]["ids"]]
    old, new = (np.array(each["unroll"]["cuts"])[is_exact] for each in (then, from_the_net))
    assert len(old) == 54
    np.testing.assert_allclose(new[:, 3:] - new[:, :3], old[:, 3:] - old[:, :3], atol=1e-4)
    np.testing.assert_allclose(from_the_net["moulds"]["chords"], then["moulds"]["chords"], rtol=0.05)


def test_a_surface_gives_outputs_like_the_releases_and_equal_to_those_of_new_components(recorded):
    stored = release.on_a_surface(release.unpacked())
    assert_alike(recorded["surface"], release.outputs(stored, release.kinds_of))
    new = release.outputs(release.on_a_surface(BUILT, saddles="leave"), release.values_of)
    for name, ports in release.outputs(stored, release.values_of).items():
        for port in set(ports) - {"report"}:
            assert_same((name, port), ports[port], new[name][port])


@pytest.mark.parametrize("key", ["surface_radius", "quick_net"])
def test_stored_components_leave_saddles_bare_and_new_ones_roll_them(key):
    roof = geometry(samples.wavy_roof().decoded())
    size = {"spheres": 100} if key == "quick_net" else {}
    stored = place(key, folder=release.unpacked()).solve(surface=roof, **size)
    new = place(key).solve(surface=roof, **size)
    assert stored["bare"] and "saddles = roll" in stored.said("Warning")
    assert not new["bare"] and "saddles" not in new.said("Warning")
    settings = new["net"][0].report["settings"] if size else vars(new["congruence"][0])
    assert settings["saddles"] == "roll"


def test_every_stored_user_object_is_covered(recorded):
    keys = {file.stem.removeprefix("lnet_") for file in release.unpacked().glob("*.ghuser")}
    assert keys == {*recorded["net"], *recorded["surface"], "self_test"} and len(keys) == 22
    lines = place("self_test", folder=release.unpacked()).solve().trees["lines"][0, 0]
    assert lines[-1].startswith("ok, net: Rhino finds")


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_stored_definition_runs(recorded, name):
    definition = Definition(release.unpacked() / "examples" / f"{name}.ghx").solve()
    assert_alike(recorded[name], release.outputs(definition.scripts, release.kinds_of))
