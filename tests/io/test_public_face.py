"""What users build on must keep working: Python names, signatures, flags and file names.

public_face.txt has one promise a line. A line that no longer holds means that somebody's script breaks; a new
optional parameter or a new choice breaks none. After adding to the public face, record the new promises with

    PYTHONPATH=tests python tests/io/test_public_face.py
"""

import argparse
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest
from promises import keeps, subject

import lnet_core
from compas_bridge.output.files import ALL_FILES
from lnet_cli.parser import build_parser
from lnet_core import examples
from lnet_core.surface import Frames

ROOT, PROMISES = Path(__file__).parents[2], Path(__file__).with_name("public_face.txt")
MODULES = ["lnet_core", "lnet_core.examples", "lnet_core.experiments", "lnet_core.laguerre", "lnet_core.ribs"]
MODULES += ["compas_bridge"]
MODULES += [f"compas_bridge.{name}" for name in ("breps", "meshes", "page", "pictures", "step", "workshop")]
# Only the stages make these, so their constructors are no promise.
RESULTS = ("Congruence", "DirectionField", "QuadMesh", "Panels", "Fabrication", "Singularities", "Analysis", "Ribs")
# What the manual tells users to read from a value, by the expression that gives the value.
ATTRIBUTES = {
    "surface": "points weights degrees knots trims units name size",
    "survey": "size area convex_share least_radius greatest_radius",
    "frames": "uv points normals t1 t2 k1 k2 radii convex",
    "congruence": "surfaces bare warnings",
    "mesh": "vertices faces",
    "mesh.faces": "edges to_lists",
    "net": "spheres planes faces parts sphere_part inside surfaces bare units report",
    "net.faces": "edges to_lists",
    "net.parts[0]": "surface outlines",
    "panels": "ids kind element areas sizes radii middles deviations is_cut",
    "skin": "vertices normals triangles triangle_panel triangle_kind",
    "job": "panels skins parts rolling caps moulds strips sheets flags figures warnings",
    "job.parts": "loops blanks sizes areas flatten",
    "job.moulds": "radii counts",
    "job.sheets": "material_yield",
}
REPORT_KEYS = {
    "counts": "regions spheres planes cones singularities",
    "quality": "size contact folds deviation radius_error angle_error bare_share moulds",
    "settings": "tau radius moulds saddles theta spheres size aspect grading boundary solver start weights",
    "seconds": "regions directions remesh solve",
}


def signature_of(value):
    """Names, order and plain defaults; annotations print differently from one Python to the next."""
    if getattr(value, "__name__", "") in RESULTS:
        return ""
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return ""
    plain = (bool, int, float, str, type(None), type(inspect.Parameter.empty))
    shown = [
        p.replace(annotation=p.empty, default=p.default if isinstance(p.default, plain) else ...) for p in parameters
    ]
    return str(inspect.Signature(shown)).replace("Ellipsis", "...")


def public_values():
    modules = {name: import_module(name) for name in MODULES}
    return {f"{name}.{key}": getattr(module, key) for name, module in modules.items() for key in module.__all__}


def methods():
    """For the line of each method and property that our public classes define or inherit from ours, its name."""
    return {
        f"{name}.{key}{signature_of(getattr(value, key))}": key
        for name, value in public_values().items()
        if inspect.isclass(value)
        for owner in value.__mro__
        if owner.__module__.startswith(("lnet_core", "compas_bridge"))
        for key, member in vars(owner).items()
        if not key.startswith("_") and hasattr(member, "__get__")
    }


def commands():
    return next(each for each in build_parser()._actions if isinstance(each, argparse._SubParsersAction)).choices


def flags():
    return {
        " ".join(["lnet", command, flag, f"({'|'.join(action.choices or ()) or action.nargs})"]).replace(" (None)", "")
        for command, parser in commands().items()
        for action in parser._actions
        for flag in action.option_strings or [action.metavar]
    }


def names():
    files = {f"file {name}" for name in ALL_FILES}
    return {name + signature_of(value) for name, value in public_values().items()} | flags() | files


def promised():
    return set(PROMISES.read_text(encoding="utf-8").splitlines())


def broken_promises():
    current = {subject(line): line for line in names() | set(methods())}
    return sorted(line for line in promised() if not keeps(current.get(subject(line), ""), line))


@pytest.fixture(scope="module")
def values():
    surface = examples.surface("canopy")
    congruence = lnet_core.attach_spheres(surface, moulds=2)
    net = lnet_core.approximate(surface, spheres=30, moulds=2)
    panels = lnet_core.make_panels(net)
    return {
        "surface": surface,
        "survey": lnet_core.survey(surface),
        "frames": surface.frames([(0.5, 0.5)]),
        "congruence": congruence,
        "mesh": lnet_core.remesh(lnet_core.direction_field(congruence), 30),
        "net": net,
        "panels": panels,
        "skin": lnet_core.mesh_panels(panels),
        "job": lnet_core.fabricate(net),
    }


def test_every_promise_still_holds():
    assert broken_promises() == []


def test_no_name_becomes_public_unnoticed():
    assert sorted(set(map(subject, names())) - set(map(subject, promised()))) == []


@pytest.mark.parametrize("expression", ATTRIBUTES)
def test_values_have_the_attributes_that_the_manual_names(values, expression):
    value = eval(expression, dict(values))
    assert [name for name in ATTRIBUTES[expression].split() if not hasattr(value, name)] == []


def test_the_report_has_the_keys_that_the_manual_names(values):
    report = values["net"].report
    assert [(part, key) for part, keys in REPORT_KEYS.items() for key in keys.split() if key not in report[part]] == []
    assert isinstance(report["warnings"], list)


def test_arrays_keep_their_shapes(values):
    net = values["net"]
    assert net.spheres.shape == (len(net.inside), 4)
    assert net.planes.shape == (len(net.faces), 4)
    assert net.faces.edges.shape == (len(net.faces.edges), 2)
    frames = values["frames"]
    assert isinstance(frames, Frames)
    assert signature_of(Frames).startswith("(uv, points, normals, t1, k1, k2")
    assert frames.uv.shape == frames.radii.shape == (1, 2)
    assert frames.points.shape == frames.normals.shape == frames.t1.shape == frames.t2.shape == (1, 3)
    assert frames.k1.shape == frames.k2.shape == (1,)


@pytest.mark.parametrize(
    ("current", "is_kept"),
    [
        ("f(a, b=1, *, c='x', **more)", True),
        ("f(a, b=1, d=None, *, c='x', **more)", True),
        ("f(a, b=1, *, d=0, c='x', **more)", True),
        ("f(a=None, b=1, c='x', **more)", True),
        ("f(a, d=None, b=1, *, c='x', **more)", False),
        ("f(a, b=2, *, c='x', **more)", False),
        ("f(a, b, *, c='x', **more)", False),
        ("f(z, b=1, *, c='x', **more)", False),
        ("f(a, /, b=1, *, c='x', **more)", False),
        ("f(a, *, b=1, c='x', **more)", False),
        ("f(a, b=1, *, c='x', d, **more)", False),
        ("f(a, b=1, **more)", False),
        ("f(a, b=1, *, c='x')", False),
        ("g(a, b=1, *, c='x', **more)", False),
        ("f", False),
        ("", False),
    ],
)
def test_a_call_may_only_gain_optional_parameters(current, is_kept):
    assert keeps(current, "f(a, b=1, *, c='x', **more)") == is_kept


@pytest.mark.parametrize(
    ("promise", "current", "is_kept"),
    [
        ("--saddles (leave|facet)", "--saddles (leave|roll|facet)", True),
        ("--saddles (leave|facet)", "--saddles (leave|roll)", False),
        ("--saddles (leave|facet)", "--saddle (leave|facet)", False),
        ("--domain (4)", "--domain (4)", True),
        ("--domain (4)", "--domain (2)", False),
        ("--quiet (0)", "--quiet", False),
        ("--theta", "--theta", True),
        ("--theta", "--theta (auto|outline)", False),
    ],
)
def test_a_flag_may_only_gain_choices(promise, current, is_kept):
    assert keeps(f"lnet run {current}", f"lnet run {promise}") == is_kept


def test_the_manual_has_every_command_flag_and_file():
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    known = {word for line in flags() for word in line.split() if word.startswith("--")} | {"--version"}
    assert set(re.findall(r"--[a-z][a-z-]*", manual)) == known
    assert set(re.findall(r"`lnet ([a-z][a-z-]*)", manual)) == set(commands())
    files = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    assert [name for name in ALL_FILES if f"`{name}`" not in files] == []


if __name__ == "__main__":
    if broken_promises():
        raise SystemExit("\n".join(["Nothing was recorded, since these promises are broken:", *broken_promises()]))
    # A method is public once the manual tells of it.
    docs = " ".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*.md"))
    known = set(map(subject, promised()))
    told = {line for line, name in methods().items() if subject(line) in known or re.search(rf"\.{name}\b", docs)}
    PROMISES.write_bytes("".join(f"{line}\n" for line in sorted(names() | told)).encode())
